import { STANDBY } from '../catalogue/addresses';
import type { Catalogue } from '../catalogue/types';
import type { Endpoint } from '../protocol/endpoint';
import { SscError } from '../protocol/errors';
import type { Connection } from './connection/connection';
import type { ConnectionState } from './connection/presence-monitor';
import { type WakeState } from './connection/standby';
import type { Problem } from './connection/transport';
import type { DeviceInfo } from './device-info';
import type { LeaseOptions } from './lease-options';
import { read, readSchema, resolveWatched, type Readings, type Targets } from './operations/read';
import { write, writeChecked, type Assignment, type Written } from './operations/write';
import type { Result } from './requests/job';
import type { Request, Route } from './route';
import type { ValueListener } from './values/cached-value';
import type { Interest } from './values/interest';
import { afterReadingMac, standbyIn, Wake, woken } from './wake';
import type { WriteOrigin } from './write-guards';

export const MAX_WAITING_REQUESTS = 10_000;

const DISPLACED_ADVICE = 'It is not at its last address, and no new one is known. Check that it is on.';

export type Callback<T> = (result: Result<T>) => void;

/**
 * One user's access to a device. With a serial in the options it follows that device, and otherwise it uses
 * whichever device is at the address.
 */
export class Lease {
  /** Called when the state, address, identity or problem may have changed. */
  onChange: (() => void) | undefined;
  /** Called on release, to free anything else that was acquired for this lease. */
  onRelease: (() => Promise<unknown>) | undefined;
  private wake: Wake | undefined;
  private released: Promise<void> | undefined;

  constructor(private readonly route: Route) {
    route.onChange = () => this.onChange?.();
  }

  get options(): LeaseOptions {
    return this.route.options;
  }

  get state(): ConnectionState {
    return this.route.state;
  }

  /** Where it is trying to reach the device. The host is empty while no address is known. */
  get endpoint(): Endpoint {
    return this.connection.endpoint;
  }

  /** Whether it is offline because another unit has its address, or because it has no address. */
  get displaced(): boolean {
    return this.route.displaced;
  }

  /** False while the device's identity is being read again. */
  get confirmed(): boolean {
    return this.connection.deviceAtAddress.confirmed;
  }

  /** How often the device has changed its address. An interest that was made before a move gets no more values. */
  get moves(): number {
    return this.route.moves;
  }

  /** Whether we put it in standby and it has not woken. A unit that answers in its sleep is also `online`. */
  get standby(): boolean {
    return this.route.standby;
  }

  /** Set while it is in standby although a wake has been sent. */
  get wakeState(): WakeState | undefined {
    return this.route.wakeState;
  }

  /** Its first control MAC, as last read or else as given. */
  get mac(): string | undefined {
    return this.route.mac;
  }

  /** Why the device may be silent, as far as the operating system knows. */
  get problem(): Problem | undefined {
    return this.connection.transport.problem;
  }

  /** What to check if the device does not answer. */
  get adviceOnSilence(): string {
    if (this.standby) return `It is in standby. Write false to ${STANDBY} to wake it.`;
    return this.displaced ? DISPLACED_ADVICE : this.connection.adviceOnSilence;
  }

  /** This number changes whenever values may have changed unnoticed. Watches then read them again. */
  get epoch(): number {
    return this.route.epoch;
  }

  /** Whether any address is read because the device refuses to subscribe to it. */
  get polling(): boolean {
    return this.connection.values.polledCount > 0;
  }

  /** How many requests of all users wait for this device. */
  get waiting(): number {
    return this.connection.dispatcher.commands + (this.wake?.callbacks.length ?? 0);
  }

  get modelKnown(): boolean {
    return this.route.modelKnown;
  }

  get catalogue(): Catalogue {
    return this.route.catalogue;
  }

  get serial(): string | null {
    return this.route.serial;
  }

  /** Gives a new object each time, so that a flow may keep or change it. */
  info(): DeviceInfo {
    return this.route.info();
  }

  /** Names the device in a log line or error. */
  describe(): string {
    return this.route.describe();
  }

  /** Suggests an address. A lease with a serial moves there if its device answers there. */
  suggest(endpoint: Endpoint): void {
    this.route.suggest(endpoint);
  }

  read(addresses: readonly string[], kind: 'read' | 'limits', callback: Callback<Readings>): void {
    this.run('reads', addresses[0], (device) => read(device, addresses, kind), callback);
  }

  /** A read that overtakes the queue, and keeps its order among urgent writes. */
  readUrgently(addresses: readonly string[], callback: Callback<Readings>): void {
    this.run('urgent', addresses[0], (device) => read(device, addresses, 'read'), callback);
  }

  readSchema(addresses: readonly string[], callback: Callback<Targets>): void {
    this.run('reads', addresses[0], (device) => readSchema(device, addresses), callback);
  }

  resolveWatched(addresses: readonly string[], callback: Callback<Targets>): void {
    this.run('reads', addresses[0], (device) => resolveWatched(device, addresses), callback);
  }

  /** False for the standby wakes the unit first, which may take two minutes. */
  write(
    assignments: readonly Assignment[],
    allowDisruptive: boolean,
    callback: Callback<Written>,
    origin?: WriteOrigin,
  ): void {
    const asked = assignments.map(standbyIn);
    const canSleep = () => this.catalogue.model === 'unknown' || this.catalogue.find(STANDBY) !== undefined;
    if (asked.includes(false) && canSleep() && !this.released && this.waiting < MAX_WAITING_REQUESTS) {
      this.wakeAndWrite(
        assignments.filter((_, index) => asked[index] !== false),
        allowDisruptive,
        callback,
        origin,
      );
      return;
    }
    const needsMac = allowDisruptive && asked.includes(true) && canSleep();
    const task = (device: Connection) => {
      const writing = write(device, assignments, allowDisruptive);
      return needsMac ? afterReadingMac(writing) : writing;
    };
    this.run('writes', assignments[0]?.[0], task, callback, origin);
  }

  /** A write to channels' mutes, spared the checks that a flow's own addresses and values need. */
  writeMutes(
    addresses: readonly string[],
    muted: boolean,
    origin: WriteOrigin,
    callback: Callback<Written>,
  ): void {
    const requested = new Map<string, boolean>();
    for (const address of addresses) requested.set(address, muted);
    const lane = origin.urgent ? 'urgent' : 'writes';
    this.run(lane, addresses[0], (device) => writeChecked(device, requested), callback, origin);
  }

  /**
   * Watches values at the present address, whichever device has it. Close the interest before releasing the lease.
   */
  interest(listener: ValueListener): Interest {
    return this.connection.values.interest(listener);
  }

  /** Fails this user's waiting requests. Settles when the socket is free, if this was the last user. */
  release(): Promise<void> {
    if (this.released) return this.released;
    this.released = Promise.resolve();
    this.onChange = undefined;
    this.wake?.cancel();
    return (this.released = Promise.all([this.route.close(), this.onRelease?.()]).then(() => undefined));
  }

  private get connection(): Connection {
    return this.route.connection;
  }

  private wakeAndWrite(
    rest: readonly Assignment[],
    allowDisruptive: boolean,
    callback: Callback<Written>,
    origin: WriteOrigin | undefined,
  ): void {
    const running = this.wake?.running ? this.wake : undefined;
    const wake = (this.wake = running ?? new Wake(this.route));
    wake.callbacks.push((error) => {
      if (error) callback({ error });
      else if (rest.length === 0) callback({ value: woken() });
      else
        this.write(
          rest,
          allowDisruptive,
          (result) => callback(result.error ? result : { value: woken(result.value) }),
          origin,
        );
    });
    if (!running) wake.round();
  }

  private run<T>(
    lane: Request<T>['lane'],
    address: string | undefined,
    task: Request<T>['task'],
    callback: Callback<T>,
    origin?: WriteOrigin,
  ): void {
    if (lane !== 'urgent' && !this.released && this.waiting >= MAX_WAITING_REQUESTS) {
      const text = `${MAX_WAITING_REQUESTS} requests are already waiting, so nothing was sent. Slow the flow down, or look for a loop in it.`;
      callback({ error: new SscError('SSC_BUSY', text, address) });
    } else {
      this.route.run({ lane, address, origin, task, callback });
    }
  }
}
