import { catalogueFor, modelOf } from '../../catalogue';
import type { Catalogue, KnownModel } from '../../catalogue/types';
import { datagramText, decode, type Message } from '../../protocol/decode';
import { encodeRequest } from '../../protocol/encode';
import type { Endpoint } from '../../protocol/endpoint';
import { messageOf, type SscError } from '../../protocol/errors';
import { IDENTITY, OSC } from '../../protocol/osc';
import type { Value } from '../../protocol/value';
import type { Device } from '../operations/device';
import type { AbortCode, Call, Task } from '../requests/call';
import { Dispatcher } from '../requests/dispatcher';
import type { Flight } from '../requests/flight';
import { DEFAULT_TIMEOUT_MS, Job, type AnyJob } from '../requests/job';
import { WatchedValues } from '../values/watched-values';
import { objectionTo } from '../write-guards';
import { identityText, sameUnit, type Identity } from './identity';
import { Presence, type ConnectionState } from './presence';
import { adviceOn, Transport } from './transport';

const GOODBYE_MS = 400;
const RECOVERY_INTERVAL_MS = 5000;

export interface ConnectionObserver {
  /** The state, identity or problem may have changed, or subscriptions have been refused or granted. */
  changed(): void;
  trace(direction: 'sent' | 'received', text: string): void;
  /** A fault of ours, which must not take the process down. */
  fault(text: string): void;
}

/** One address: who is there, and the wiring between its socket, its requests and its watched values. */
export class Connection implements Device {
  identity: Identity | undefined;
  catalogue: Catalogue = catalogueFor('unknown');
  /** Goes up whenever values may have changed unseen. Watchers then start over. */
  epoch = 0;
  tracing = false;
  readonly schemaCache = new Map<string, readonly string[]>();
  readonly transport: Transport;
  readonly dispatcher: Dispatcher = new Dispatcher({
    catalogue: () => this.catalogue,
    offline: () => this.state === 'offline',
    send: (text) => this.send(text),
    departed: (flight) => this.values.departed(flight),
    settled: (call, flight) => this.settled(call, flight),
    overdue: () => this.presence.overdue(),
  });
  readonly values = new WatchedValues(this.dispatcher, {
    catalogue: () => this.catalogue,
    told: (address, value, message) => this.told(address, value, message),
    missedNotification: () => this.missedNotification(),
    repair: (task) => this.repair(task),
    allCancelled: () => this.finishGoodbye?.(),
    pollingChanged: () => this.observer.changed(),
  });
  private readonly presence = new Presence(this.dispatcher, {
    identified: (identity, returned) => this.identified(identity, returned),
    lost: () => this.lost(),
    interrupted: () => this.interrupted(),
    beat: () => this.beat(),
    probing: () => this.probing(),
  });
  private forcedModel: KnownModel | undefined;
  private recoveredAt = -Infinity;
  private finishGoodbye: (() => void) | undefined;

  constructor(
    readonly endpoint: Endpoint,
    origin: { localPort: number; portFree: Promise<void> },
    private readonly observer: ConnectionObserver,
  ) {
    this.transport = new Transport(endpoint, origin.localPort, origin.portFree, {
      opened: () => this.dispatcher.opened(),
      received: (datagram) => this.received(datagram),
    });
  }

  get state(): ConnectionState {
    return this.presence.state;
  }

  get modelKnown(): boolean {
    return this.forcedModel !== undefined || this.identity !== undefined;
  }

  get adviceOnSilence(): string {
    return adviceOn(this.transport.problem);
  }

  open(): void {
    this.transport.open();
    this.presence.inquire();
  }

  identify(): Task<AbortCode | undefined> {
    return this.presence.identify();
  }

  objection(address: string, value: Value): SscError | undefined {
    return objectionTo({ endpoint: this.endpoint, serial: this.identity?.serial ?? null, address, value });
  }

  pause(ms: number): void {
    this.dispatcher.pause(ms);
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
    if (wasOnline && this.values.hasAbandoned) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, GOODBYE_MS);
        this.finishGoodbye = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
    this.values.stop();
    this.dispatcher.abort('SSC_CLOSED', () => true);
    if (this.values.hasAbandoned) this.send(encodeRequest([[OSC.close, true]]));
    await this.transport.close();
  }

  private received(datagram: Buffer): void {
    try {
      if (this.tracing) this.observer.trace('received', datagramText(datagram));
      this.presence.heard();
      const message = decode(datagram);
      this.values.received(message, this.dispatcher.receive(message));
      if (this.state === 'offline') this.presence.inquire();
    } catch (error) {
      this.observer.fault(messageOf(error));
    }
  }

  private send(text: string): boolean {
    const sent = this.transport.send(text);
    if (sent && this.tracing) this.observer.trace('sent', text);
    return sent;
  }

  private settled(call: Call, flight: Flight): void {
    if (!this.values.accepts(call, flight)) return;
    const hasValue = call.kind === 'read' || call.kind === 'write';
    if (hasValue && call.address === IDENTITY.name) this.named(call.value, call.routine);
    this.values.settled(call, flight);
  }

  private told(address: string, value: Value, { xid }: Message): void {
    if (address === OSC.close && value === true && this.state === 'online') this.interrupted();
    if (address === IDENTITY.name && xid === undefined) this.named(value, false);
  }

  private identified(identity: Identity, returned: boolean): void {
    const replaced = !sameUnit(this.identity, identity);
    if (replaced && this.identity) {
      this.dispatcher.limits.forget();
      this.values.forget();
    }
    this.identity = identity;
    this.chooseCatalogue();
    if (returned || replaced) this.startOver();
  }

  private lost(): void {
    this.values.stop();
    this.dispatcher.abort('SSC_TIMEOUT', (job) => job.options.lane === 'background');
    this.observer.changed();
  }

  private interrupted(): void {
    this.presence.inquire();
    this.startOver();
  }

  private beat(): void {
    if (this.identity?.product === null) this.recover(() => this.presence.inquire());
    this.values.beat();
  }

  private probing(): void {
    this.transport.repair();
    this.observer.changed();
  }

  /** Perhaps only a datagram was lost. Or the device restarted unseen, or is another one. */
  private missedNotification(): void {
    this.recover(() => {
      this.presence.inquire();
      this.values.renew();
    });
  }

  private recover(action: () => void): void {
    const now = performance.now();
    if (now - this.recoveredAt < RECOVERY_INTERVAL_MS) return;
    this.recoveredAt = now;
    action();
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
    this.values.startOver(() => this.observer.changed());
  }

  private repair(task: Task<void>): void {
    this.command(
      new Job(task, { lane: 'writes', owner: this, timeout: DEFAULT_TIMEOUT_MS }, () => undefined),
    );
  }
}
