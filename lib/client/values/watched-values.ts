import type { Catalogue } from '../../catalogue/types';
import type { Message } from '../../protocol/decode';
import { IDENTITY, OSC } from '../../protocol/osc';
import type { Value } from '../../protocol/value';
import type { Call, Task } from '../requests/call';
import type { Dispatcher } from '../requests/dispatcher';
import { isReplyXid, type PendingRequest } from '../requests/pending-request';
import { BackgroundWork } from './background-work';
import type { ValueListener } from './cached-value';
import { Interest } from './interest';
import { Poller } from './poller';
import { RecentWrites } from './recent-writes';
import { Subscriber } from './subscriber';
import { ValueStore } from './value-store';

export interface ValuesHost {
  catalogue(): Catalogue;
  /** A datagram had a value that no request had asked for. */
  receivedUnasked(address: string, value: Value, message: Message): void;
  /** A poll found a change that had not been notified. */
  missedNotification(): void;
  /** Gives a read of the serial, to detect another device at the address, unless none is needed. */
  serialCheck(): Call | undefined;
  /** Repeats a write that a late copy of an earlier write has undone. */
  repair(task: Task<void>): void;
  /** Every unwanted subscription has been cancelled. */
  allCancelled(): void;
  /** Subscriptions have been refused or granted. */
  pollingChanged(): void;
}

/** The watched values of one device, and the parts that keep them current. */
export class WatchedValues {
  /** How many addresses are read because the device refuses to subscribe to them. */
  polledCount = 0;
  /** What each heartbeat reads first, in this order. */
  heartbeat: readonly string[] = [IDENTITY.name];
  readonly store: ValueStore;
  private readonly poller: Poller;
  private readonly subscriber: Subscriber;
  private readonly background: BackgroundWork;
  private readonly recentWrites: RecentWrites;

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly host: ValuesHost,
  ) {
    const wake = () => this.background.wake();
    this.store = new ValueStore(
      { catalogue: () => host.catalogue(), wake, missedNotification: () => host.missedNotification() },
      dispatcher.network,
    );
    this.poller = new Poller(this.store, () => this.heartbeat);
    this.subscriber = new Subscriber(this.store, wake, () => host.serialCheck());
    this.background = new BackgroundWork(
      [this.subscriber, this.poller],
      (job) => dispatcher.submit(job),
      () => this.workerDone(),
    );
    this.recentWrites = new RecentWrites(dispatcher.network, (task) => host.repair(task));
  }

  /** Whether the device may hold subscriptions that nobody wants. */
  get hasAbandoned(): boolean {
    return this.store.abandoned.size > 0;
  }

  interest(listener: ValueListener): Interest {
    return new Interest(this.store, listener);
  }

  /** A request has been sent for the first time. */
  firstSent(pending: PendingRequest): void {
    if (pending.batch.kind === 'write') this.recentWrites.firstSent(pending);
  }

  /** Whether a call's outcome can be trusted. If not, the call is reopened and sent again. */
  accepts(call: Call, pending: PendingRequest): boolean {
    if (call.refusal) return true;
    if (call.kind === 'write') this.recentWrites.confirmed(call, pending);
    if (call.kind !== 'read' || this.recentWrites.empty) return true;
    const wait = this.recentWrites.rereadDelay(call, this.store.entries.get(call.address)?.value);
    if (wait > 0) {
      call.reopen();
      this.dispatcher.pause(wait);
      return false;
    }
    return true;
  }

  settled(call: Call, pending: PendingRequest): void {
    // A flow's read does not check the serial, so a changed value may be another device's. A poll confirms it first.
    const unverified =
      call.kind === 'read' && !pending.background && this.heartbeat.includes(IDENTITY.serial);
    if (unverified) this.store.heardInDoubt(call.address, call.value ?? null);
    else if (call.kind === 'read' || call.kind === 'write') this.store.replied(call, pending.startedAt);
    else this.subscriber.settled(call);
    if (call.routine && call.address === IDENTITY.serial) this.subscriber.renewIfSoonDue();
    // After an action, such as pairing, the device may give values that it refused while it was idle.
    if (call.kind === 'write' && call.once && !call.refusal) this.store.verifyRefused();
  }

  /** Takes every message, with the request that it answered, if any. */
  received(message: Message, pending: PendingRequest | undefined): void {
    this.route(message, pending);
    this.store.flush();
  }

  /** Called when a heartbeat is due. */
  beat(): void {
    this.recentWrites.prune();
    this.poller.beat();
    this.subscriber.beat();
    this.background.wake();
  }

  renew(): void {
    this.subscriber.renew();
  }

  /** Forgets what was learnt about subscriptions and writes, because another device now has the address. */
  forget(): void {
    this.subscriber.forget();
    this.recentWrites.clear();
  }

  /** Drops all values, which may have changed unnoticed. `onCleared` runs before they are fetched again. */
  startOver(onCleared: () => void): void {
    this.background.pause();
    this.store.reset();
    onCleared();
    this.background.resume();
  }

  stop(): void {
    this.background.pause();
    this.subscriber.stop();
    this.recentWrites.clear();
  }

  private route(message: Message, pending: PendingRequest | undefined): void {
    const { xid, values, statuses } = message;
    if (!pending && typeof xid === 'number' && (isReplyXid(xid) || values.has(OSC.subscribe))) {
      this.dispatcher.network.answeredLate(xid);
    }
    if (!pending && isReplyXid(xid)) {
      this.recentWrites.lateReply(xid, message);
      for (const [address, value] of values) this.store.heardInDoubt(address, value);
      return;
    }
    const asked = pending?.batch.kind === 'subscribe' ? undefined : pending?.batch.arguments;
    values.forEach((value, address) => {
      const unasked = !asked?.has(address);
      if (unasked || address === OSC.close) this.host.receivedUnasked(address, value, message);
      if (unasked) this.store.notified(address, value);
    });
    for (const status of statuses) this.subscriber.announced(status, pending !== undefined);
  }

  private workerDone(): void {
    if (!this.hasAbandoned) this.host.allCancelled();
    this.store.flush();
    const { polledCount } = this.subscriber;
    if (polledCount === this.polledCount) return;
    this.polledCount = polledCount;
    this.host.pollingChanged();
  }
}
