import type { Interest, Lease } from '../client';
import type { SscError } from '../protocol/errors';
import type { Value } from '../protocol/value';
import { Debouncer } from './debouncer';

const RETRY_MS = 1000;
const QUIET_AFTER_OUTAGE_MS = 300;
const MAX_SETTLE_AFTER_OUTAGE_MS = 1200;

export interface WatchListener<Event> {
  event(event: Event): void;
  /** Called when it is first known whether the device is online, and at each change. */
  online(online: boolean): void;
  /** Some addresses cannot be watched. The others are. */
  failed(failures: readonly SscError[]): void;
  /** The device is not one that this watch can follow. */
  unsuitable(reason: SscError): void;
  /** The connection may have changed in a way that a status shows, or a value has become known or unknown. */
  changed(): void;
}

/**
 * Follows one device through outages. It emits nothing while values may be incomplete, and then has the subclass
 * publish what differs from the last events.
 */
export abstract class Watch<Event> {
  /** Why the device cannot be followed, if so. */
  unsuitable: SscError | undefined;
  protected interest: Interest;
  protected live = false;
  private epoch: number | undefined;
  /** The lease's count of moves when the interest was made. */
  private moves = 0;
  private announced: { id: string; online: boolean } | undefined;
  private published = false;
  private retry: NodeJS.Timeout | undefined;
  private readonly waiting: (() => void)[] = [];
  private readonly debouncer = new Debouncer(MAX_SETTLE_AFTER_OUTAGE_MS, () => {
    this.interest.whenFresh(() => this.goLive());
  });

  constructor(
    public lease: Lease,
    protected readonly listener: WatchListener<Event>,
  ) {
    this.interest = this.interestIn(lease);
  }

  get online(): boolean {
    return this.lease.state === 'online';
  }

  /** False while the values are being read again, as after an outage. */
  get upToDate(): boolean {
    return this.live;
  }

  get polling(): boolean {
    return this.lease.polling && this.interest.polling;
  }

  start(): void {
    this.lease.onChange = () => this.connectionChanged();
    this.connectionChanged();
  }

  /** Continues on another lease. Differences are then published as they are after an outage. */
  moveTo(lease: Lease): Promise<void> {
    const released = this.detach();
    this.lease = lease;
    this.interest = this.interestIn(lease);
    this.start();
    return released;
  }

  /** Calls back once there is an answer to give: the state is known, or the device is offline or unsuitable. */
  whenReady(callback: () => void): void {
    if (this.live || this.unsuitable || this.lease.state === 'offline') callback();
    else this.waiting.push(callback);
  }

  get readers(): number {
    return this.waiting.length;
  }

  /** Sends the last events for a device that is no longer watched, while the node itself goes on. */
  conclude?(): void;

  close(): Promise<void> {
    const released = this.detach();
    this.answerWaiting();
    return released;
  }

  /** Chooses what to watch on the device as it is now, then calls `watching` or `reject`. */
  protected abstract resolve(): void;
  /** A value has changed while live. `late` means that it may have changed well before now. */
  protected abstract valueChanged(address: string, value: Value | undefined, late: boolean): void;
  /** Emits an event for everything that differs from the last events. */
  protected abstract publish(late: boolean, anotherDevice: boolean): void;
  /** Stops whatever is pending; `publish` will catch up. */
  protected abstract suspend(): void;

  protected watching(addresses: readonly string[]): void {
    this.unsuitable = undefined;
    this.interest.stopWaiting();
    this.interest.watch(addresses, this.lease.catalogue);
    this.interest.whenFresh(() => {
      if (this.live) this.publish(false, false);
      else if (this.published) this.debouncer.wait(QUIET_AFTER_OUTAGE_MS);
      else this.goLive();
    });
  }

  protected reject(reason: SscError): void {
    const known = this.unsuitable?.message === reason.message;
    this.unsuitable = reason;
    this.interest.close();
    this.answerWaiting();
    if (!known) this.listener.unsuitable(reason);
  }

  protected resolveLater(): void {
    clearTimeout(this.retry);
    this.retry = setTimeout(() => this.resolve(), RETRY_MS);
  }

  private interestIn(lease: Lease): Interest {
    this.moves = lease.moves;
    return lease.interest((address, value, late, before) => {
      if (this.live) {
        this.valueChanged(address, value, late);
        if (value === undefined || before === undefined) this.listener.changed();
      } else if (this.debouncer.running) this.debouncer.wait(QUIET_AFTER_OUTAGE_MS);
    });
  }

  private connectionChanged(): void {
    const { state, epoch, moves, confirmed, displaced } = this.lease;
    if (moves !== this.moves) {
      this.pause();
      this.interest.close();
      this.interest = this.interestIn(this.lease);
    }
    if (state === 'offline') {
      this.pause();
      if (displaced) this.interest.close();
      this.announce(false);
      this.answerWaiting();
    } else if (state === 'online' && epoch !== this.epoch) {
      this.pause();
      // Until the device has confirmed its identity, the values may belong to another device.
      if (confirmed) {
        this.epoch = epoch;
        this.resolve();
      }
    }
    this.listener.changed();
  }

  private pause(): void {
    this.live = false;
    this.epoch = undefined;
    clearTimeout(this.retry);
    this.debouncer.stop();
    this.interest.stopWaiting();
    this.suspend();
  }

  private goLive(): void {
    const late = this.published;
    const anotherDevice = late && this.announced?.id !== this.lease.info().id;
    this.debouncer.stop();
    this.live = this.published = true;
    this.announce(true);
    this.publish(late, anotherDevice);
    this.answerWaiting();
    this.listener.changed();
  }

  private announce(online: boolean): void {
    const { id } = this.lease.info();
    if (this.announced?.online === online && this.announced.id === id) return;
    this.announced = { id, online };
    this.listener.online(online);
  }

  private answerWaiting(): void {
    for (const callback of this.waiting.splice(0)) callback();
  }

  private detach(): Promise<void> {
    this.lease.onChange = undefined;
    this.pause();
    this.interest.close();
    return this.lease.release();
  }
}
