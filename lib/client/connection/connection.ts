import type { Catalogue, KnownModel } from '../../catalogue/types';
import { datagramText, type Message } from '../../protocol/decode';
import { DecodeCache } from '../../protocol/decode-cache';
import { encodeRequest } from '../../protocol/encode';
import type { Endpoint } from '../../protocol/endpoint';
import { messageOf } from '../../protocol/errors';
import { IDENTITY, OSC } from '../../protocol/osc';
import { explainStatus } from '../../protocol/status';
import type { Value } from '../../protocol/value';
import type { Device } from '../operations/device';
import type { AbortCode, Call, Task } from '../requests/call';
import { Dispatcher } from '../requests/dispatcher';
import type { PendingRequest } from '../requests/pending-request';
import { DEFAULT_TIMEOUT_MS, type JobOptions, type Result } from '../requests/job';
import { WatchedValues } from '../values/watched-values';
import { CommandChecker, type Command } from './command-checker';
import { isTransient, sameUnit, type Identity } from './identity';
import { DeviceAtAddress } from './device-at-address';
import { PresenceMonitor, type ConnectionState } from './presence-monitor';
import { standbyRegistry, StandbyCheck, type WakeState } from './standby';
import { adviceOn, Transport } from './transport';

const GOODBYE_MS = 400;
const RECOVERY_INTERVAL_MS = 5000;

/** What many devices send alike, such as the replies to an alarm. */
const commonDatagrams = new DecodeCache(512);

export interface ConnectionObserver {
  /** The state, identity or problem may have changed, or subscriptions have been refused or granted. */
  changed(): void;
  /** The model that a user has chosen for the unit with this serial, or for whichever is at the address. */
  forcedModel(serial: string | null | undefined): KnownModel | undefined;
  trace(direction: 'sent' | 'received', text: string): void;
  /** Reports an error in our own code, which must not end the process. */
  fault(text: string): void;
}

/**
 * The connection to one address. It joins the socket, the device's identity, the request queue and the watched
 * values.
 */
export class Connection implements Device {
  readonly deviceAtAddress: DeviceAtAddress;
  /** This number goes up whenever values may have changed unnoticed. Watches then read them again. */
  epoch = 0;
  tracing = false;
  readonly schemaCache = new Map<string, readonly string[]>();
  readonly transport: Transport;
  readonly dispatcher: Dispatcher = new Dispatcher({
    catalogue: () => this.catalogue,
    offline: () => this.state === 'offline',
    send: (text) => this.send(text),
    firstSent: (pending) => {
      this.checker.firstSent(pending);
      this.values.firstSent(pending);
    },
    settled: (call, pending) => this.settled(call, pending),
    overdue: () => this.presence.overdue(),
  });
  readonly values = new WatchedValues(this.dispatcher, {
    catalogue: () => this.catalogue,
    receivedUnasked: (address, value, message) => this.receivedUnasked(address, value, message),
    missedNotification: () => this.missedNotification(),
    serialCheck: () => this.deviceAtAddress.serialCheck(),
    repair: (task) => this.repair(task),
    allCancelled: () => this.finishGoodbye?.(),
    pollingChanged: () => this.observer.changed(),
  });
  private readonly presence = new PresenceMonitor(this.dispatcher, {
    identity: () => this.deviceAtAddress.identity,
    identified: (identity, returned) => this.identified(identity, returned),
    lost: () => this.lost(),
    interrupted: () => this.interrupted(),
    beat: () => this.beat(),
    probing: () => this.probing(),
  });
  private readonly checker: CommandChecker;
  private readonly standbyCheck = new StandbyCheck(this.dispatcher);
  /** These have the unit's serial, so no other device sends them. Heartbeats alternate between two. */
  private readonly pollReplies = new DecodeCache(2);
  private recoveredAt = -Infinity;
  private finishGoodbye: (() => void) | undefined;

  constructor(
    readonly endpoint: Endpoint,
    origin: { localPort: number; portFree: Promise<void> },
    private readonly observer: ConnectionObserver,
  ) {
    this.deviceAtAddress = new DeviceAtAddress(endpoint);
    this.checker = new CommandChecker(this, this.deviceAtAddress, this.presence);
    this.transport = new Transport(endpoint, origin.localPort, origin.portFree, {
      opened: () => this.dispatcher.opened(),
      received: (datagram) => this.received(datagram),
    });
  }

  /** The endpoint as text. */
  get key(): string {
    return this.deviceAtAddress.key;
  }

  get catalogue(): Catalogue {
    return this.deviceAtAddress.catalogue;
  }

  get state(): ConnectionState {
    return this.presence.state;
  }

  get modelKnown(): boolean {
    return this.deviceAtAddress.modelKnown;
  }

  get adviceOnSilence(): string {
    const { refusal } = this.presence;
    return refusal
      ? `It refuses every request with ${explainStatus(refusal)}`
      : adviceOn(this.transport.problem, this.endpoint.host);
  }

  /**
   * Reads the identity again, since another device may have the address. Commands for a serial, and guarded writes,
   * wait for the answer.
   */
  doubt(): void {
    this.deviceAtAddress.doubted = true;
    this.checker.recheck();
    this.presence.inquire();
  }

  /** Called when the directory has learnt which device answers at this address. */
  directoryChanged(): void {
    if (this.state === 'online' && !this.deviceAtAddress.confirmed) this.interrupted();
    else if (this.state === 'offline') this.presence.inquire();
    this.dispatcher.abort('SSC_CLOSED', (job) => this.checker.isMisdirected(job));
  }

  open(): void {
    this.transport.open();
    this.presence.inquire();
  }

  identify(): Task<AbortCode | undefined> {
    return this.presence.identify();
  }

  pause(ms: number): void {
    this.dispatcher.pause(ms);
  }

  /** Lets every user of the connection know how the wake of a unit in standby stands. */
  noteWake(unit: Parameters<typeof standbyRegistry.find>[0], wake: WakeState): void {
    const record = standbyRegistry.find(unit);
    if (record?.asleepSince === undefined || record.wake === wake) return;
    record.wake = wake;
    this.observer.changed();
  }

  modelChanged(): void {
    const changed = this.deviceAtAddress.chooseCatalogue(
      this.observer.forcedModel(this.deviceAtAddress.identity?.serial),
    );
    if (changed && this.state === 'online') this.startOver();
  }

  command<T>(
    task: Task<T>,
    command: Command,
    options: JobOptions,
    finish: (result: Result<T>) => void,
  ): void {
    this.presence.dropProbe();
    if (options.lane === 'urgent') this.checker.recheck();
    this.dispatcher.submit(this.checker.job(task, command, options, finish));
  }

  /** Cancels the subscriptions, giving a silent device only a moment, and releases the socket. */
  async close(): Promise<void> {
    const wasOnline = this.state === 'online';
    this.presence.close();
    this.deviceAtAddress.close();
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
      const message = (this.dispatcher.isPolling ? this.pollReplies : commonDatagrams).decode(datagram);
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

  private settled(call: Call, pending: PendingRequest): void {
    if (!this.values.accepts(call, pending)) return;
    const hasValue = call.kind === 'read' || call.kind === 'write';
    if (hasValue) this.learnFrom(call);
    this.values.settled(call, pending);
  }

  private learnFrom(call: Call): void {
    const { deviceAtAddress } = this;
    const { address, value, refusal, routine } = call;
    const byHeartbeat = routine && this.state === 'online';
    if (address === IDENTITY.serial) {
      if (byHeartbeat && deviceAtAddress.serialRead(value)) this.interrupted();
    } else if (address === IDENTITY.name) {
      // A name that changed without a notification may mean that another device has the address.
      if (deviceAtAddress.nameRead(value) && byHeartbeat) this.interrupted();
      else if (byHeartbeat && refusal && isTransient(refusal)) this.doubt();
    } else if (standbyRegistry.settled(deviceAtAddress, call)) this.observer.changed();
  }

  private receivedUnasked(address: string, value: Value, { xid }: Message): void {
    if (address === OSC.close && value === true && this.state === 'online') this.interrupted();
    if (address === IDENTITY.name && xid === undefined) this.deviceAtAddress.nameRead(value);
  }

  private identified(identity: Identity, returned: boolean): void {
    const { deviceAtAddress } = this;
    const replaced = !sameUnit(deviceAtAddress.identity, identity);
    if (replaced && deviceAtAddress.identity) {
      this.dispatcher.limits.forget();
      this.values.stop();
      this.values.forget();
      this.checker.recheck();
    }
    deviceAtAddress.identified(identity);
    deviceAtAddress.chooseCatalogue(this.observer.forcedModel(identity.serial));
    this.values.heartbeat = deviceAtAddress.heartbeat;
    standbyRegistry.identified(deviceAtAddress);
    if (returned || replaced) this.startOver();
    else this.observer.changed();
    if (returned) this.standbyCheck.run(deviceAtAddress);
  }

  private lost(): void {
    this.deviceAtAddress.lost();
    this.values.stop();
    this.checker.recheck();
    this.dispatcher.abort(
      'SSC_TIMEOUT',
      (job) => job.options.lane === 'background' || this.checker.mustNotResend(job),
    );
    this.observer.changed();
  }

  private interrupted(): void {
    this.doubt();
    this.startOver();
  }

  private beat(): void {
    if (!this.deviceAtAddress.confirmed) this.presence.inquire();
    else if (this.presence.incomplete) this.recover(() => this.presence.inquire());
    this.values.beat();
    if (this.deviceAtAddress.confirmed) this.standbyCheck.run(this.deviceAtAddress);
  }

  private probing(): void {
    this.transport.repair();
    this.observer.changed();
  }

  /** A datagram may have been lost, but the device may also have restarted or been replaced, so both are checked. */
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

  private startOver(): void {
    this.epoch++;
    this.schemaCache.clear();
    this.values.startOver(() => this.observer.changed());
  }

  private repair(task: Task<void>): void {
    const command = { serial: this.deviceAtAddress.serial ?? undefined, address: undefined, wrote: false };
    this.command(
      task,
      command,
      { lane: 'writes', owner: this, timeout: DEFAULT_TIMEOUT_MS },
      () => undefined,
    );
  }
}
