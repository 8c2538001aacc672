import { catalogueFor, modelOf } from '../catalogue';
import type { Catalogue, KnownModel } from '../catalogue/types';
import { datagramText, decode, type Message } from '../protocol/decode';
import { encodeRequest } from '../protocol/encode';
import { messageOf } from '../protocol/errors';
import { IDENTITY, OSC } from '../protocol/osc';
import type { Value } from '../protocol/value';
import type { Call, Task } from './call';
import { Dispatcher, type DispatcherHost } from './dispatcher';
import type { Endpoint } from './endpoint';
import { isReplyXid, type Flight } from './flight';
import { identityText, sameUnit, type Identity } from './identity';
import { Job, type AnyJob } from './job';
import { Poller } from './poller';
import { Presence, type LinkState, type PresenceHost } from './presence';
import { RecentWrites } from './recent-writes';
import { Subscriber } from './subscriber';
import { Transport, type TransportListener } from './transport';
import { Upkeep } from './upkeep';
import { ValueStore, type StoreHost } from './value-store';

export const DEFAULT_TIMEOUT_MS = 2000;
const GOODBYE_MS = 400;
const RECOVERY_INTERVAL_MS = 5000;

export interface ConnectionObserver {
  /** The state, identity or problem may have changed, or subscriptions have been refused or granted. */
  changed(): void;
  trace(direction: 'sent' | 'received', text: string): void;
  /** A fault of ours, which must not take the process down. */
  fault(text: string): void;
}

/** Everything about one device. It routes events between the parts, which do the work. */
export class Connection implements TransportListener, DispatcherHost, PresenceHost, StoreHost {
  identity: Identity | undefined;
  catalogue: Catalogue = catalogueFor('unknown');
  /** Goes up whenever values may have changed unseen. Watchers then start over. */
  epoch = 0;
  tracing = false;
  /** How many addresses are read because the device refuses to subscribe to them. */
  polledCount = 0;
  /** What wildcards and containers stood for in the device's own schema. */
  readonly schemaCache = new Map<string, readonly string[]>();
  readonly transport: Transport;
  readonly dispatcher = new Dispatcher(this);
  readonly presence = new Presence(this.dispatcher, this);
  readonly store = new ValueStore(this, this.dispatcher.link);
  private readonly poller = new Poller(this.store);
  private readonly subscriber = new Subscriber(this.store, () => this.wake());
  private readonly upkeep = new Upkeep(
    [this.subscriber, this.poller],
    (job) => this.dispatcher.submit(job),
    () => this.choreDone(),
  );
  private readonly recentWrites = new RecentWrites(this.dispatcher.link, (task) => this.repair(task));
  private forcedModel: KnownModel | undefined;
  private recoveredAt = -Infinity;
  private finishGoodbye: (() => void) | undefined;

  constructor(
    readonly endpoint: Endpoint,
    origin: { localPort: number; portFree: Promise<void> },
    private readonly observer: ConnectionObserver,
  ) {
    this.transport = new Transport(endpoint, origin.localPort, origin.portFree, this);
  }

  get state(): LinkState {
    return this.presence.state;
  }

  get offline(): boolean {
    return this.state === 'offline';
  }

  get modelKnown(): boolean {
    return this.forcedModel !== undefined || this.identity !== undefined;
  }

  open(): void {
    this.transport.open();
    this.presence.inquire();
  }

  forceModel(model: KnownModel | undefined): void {
    if (model === this.forcedModel) return;
    this.forcedModel = model;
    if (this.chooseCatalogue() && this.state === 'online') this.startOver();
  }

  command(job: AnyJob): void {
    this.presence.dropProbe();
    this.dispatcher.submit(job);
  }

  /** Cancels the subscriptions, giving a silent device only a moment, and releases the socket. */
  async close(): Promise<void> {
    const wasOnline = this.state === 'online';
    this.presence.close();
    if (wasOnline && this.store.abandoned.size > 0) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, GOODBYE_MS);
        this.finishGoodbye = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
    this.stopUpkeep();
    this.dispatcher.abort('SSC_CLOSED', () => true);
    if (this.store.abandoned.size > 0) this.send(encodeRequest([[OSC.close, true]]));
    await this.transport.close();
  }

  opened(): void {
    this.dispatcher.opened();
  }

  received(datagram: Buffer): void {
    try {
      if (this.tracing) this.observer.trace('received', datagramText(datagram));
      this.presence.heard();
      this.route(decode(datagram));
      this.store.flush();
      if (this.offline) this.presence.inquire();
    } catch (error) {
      this.observer.fault(messageOf(error));
    }
  }

  send(text: string): boolean {
    const sent = this.transport.send(text);
    if (sent && this.tracing) this.observer.trace('sent', text);
    return sent;
  }

  departed(flight: Flight): void {
    if (flight.batch.kind === 'write') this.recentWrites.departed(flight);
  }

  settled(call: Call, flight: Flight): void {
    if (call.kind !== 'read' && call.kind !== 'write') {
      this.subscriber.settled(call);
      return;
    }
    const wait = call.kind === 'read' && !call.refusal ? this.recentWrites.doubt(call) : 0;
    if (wait > 0) {
      call.reopen();
      this.dispatcher.pause(wait);
      return;
    }
    if (call.kind === 'write' && !call.refusal) this.recentWrites.confirmed(call, flight);
    if (call.address === IDENTITY.name) this.named(call.value, call.routine);
    this.store.replied(call, flight.startedAt);
  }

  overdue(): void {
    this.presence.overdue();
  }

  identified(identity: Identity, returned: boolean): void {
    const replaced = !sameUnit(this.identity, identity);
    if (replaced && this.identity) {
      this.dispatcher.limits.forget();
      this.subscriber.forget();
    }
    this.identity = identity;
    this.chooseCatalogue();
    if (returned || replaced) this.startOver();
  }

  lost(): void {
    this.stopUpkeep();
    this.dispatcher.abort('SSC_TIMEOUT', (job) => job.options.lane === 'background');
    this.observer.changed();
  }

  interrupted(): void {
    this.presence.inquire();
    this.startOver();
  }

  beat(): void {
    if (this.identity?.product === null) this.recover(() => this.presence.inquire());
    this.recentWrites.prune();
    this.poller.beat();
    this.subscriber.beat();
    this.wake();
  }

  probing(): void {
    this.transport.repair();
    this.observer.changed();
  }

  wake(): void {
    this.upkeep.wake();
  }

  /** Perhaps only a datagram was lost. Or the device restarted unseen, or is another one. */
  missedNotification(): void {
    this.recover(() => {
      this.presence.inquire();
      this.subscriber.renew();
    });
  }

  private recover(action: () => void): void {
    const now = performance.now();
    if (now - this.recoveredAt < RECOVERY_INTERVAL_MS) return;
    this.recoveredAt = now;
    action();
  }

  private route(message: Message): void {
    const flight = this.dispatcher.receive(message);
    const { xid, values, statuses } = message;
    if (!flight && typeof xid === 'number' && (isReplyXid(xid) || values.has(OSC.subscribe))) {
      this.dispatcher.link.answeredLate(xid);
    }
    if (!flight && isReplyXid(xid)) {
      this.recentWrites.lateReply(xid, message);
      for (const [address, value] of values) this.store.heardLate(address, value);
      return;
    }
    const asked = flight?.batch.kind === 'subscribe' ? undefined : flight?.batch.arguments;
    for (const [address, value] of values) {
      if (address === OSC.close && value === true && this.state === 'online') this.interrupted();
      if (asked?.has(address)) continue;
      if (address === IDENTITY.name && xid === undefined) this.named(value, false);
      this.recentWrites.notified(address, value);
      this.store.notified(address, value);
    }
    for (const status of statuses) this.subscriber.announced(status, flight !== undefined);
  }

  /** A new name that only a heartbeat reveals may belong to another unit, which has taken the address. */
  private named(value: Value | undefined, byHeartbeat: boolean): void {
    const name = identityText(value);
    if (!this.identity || name === null || this.identity.name === name) return;
    this.identity = { ...this.identity, name };
    if (byHeartbeat && this.state === 'online') this.interrupted();
  }

  private chooseCatalogue(): boolean {
    const before = this.catalogue;
    this.catalogue = catalogueFor(this.forcedModel ?? modelOf(this.identity?.product ?? ''));
    return this.catalogue !== before;
  }

  private startOver(): void {
    this.epoch++;
    this.schemaCache.clear();
    this.upkeep.pause();
    this.store.reset();
    this.observer.changed();
    this.upkeep.resume();
  }

  private stopUpkeep(): void {
    this.upkeep.pause();
    this.subscriber.stop();
    this.recentWrites.prune(0);
  }

  private choreDone(): void {
    if (this.store.abandoned.size === 0) this.finishGoodbye?.();
    this.store.flush();
    const { polledCount } = this.subscriber;
    if (polledCount === this.polledCount) return;
    this.polledCount = polledCount;
    this.observer.changed();
  }

  private repair(task: Task<void>): void {
    this.command(
      new Job(task, { lane: 'writes', owner: this, timeout: DEFAULT_TIMEOUT_MS }, () => undefined),
    );
  }
}
