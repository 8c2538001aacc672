import { catalogueFor, modelOf } from '../../catalogue';
import type { Catalogue, KnownModel } from '../../catalogue/types';
import { datagramText, decode, type Message } from '../../protocol/decode';
import { encodeRequest } from '../../protocol/encode';
import { formatEndpoint, type Endpoint } from '../../protocol/endpoint';
import { messageOf, type SscError } from '../../protocol/errors';
import { IDENTITY, OSC } from '../../protocol/osc';
import { explainStatus, type Status } from '../../protocol/status';
import type { Value } from '../../protocol/value';
import { directory } from '../directory';
import { Call, type AbortCode, type Task } from '../requests/call';
import { Dispatcher } from '../requests/dispatcher';
import type { Flight } from '../requests/flight';
import { DEFAULT_TIMEOUT_MS, Job, type JobOptions, type Result } from '../requests/job';
import { WatchedValues } from '../values/watched-values';
import { objectionTo } from '../write-guards';
import { Gate, type Command, type GateHost } from './gate';
import { identityText, isPassing, sameUnit, type Identity } from './identity';
import { Presence, type ConnectionState } from './presence';
import { MACS, sleepers, STANDBY } from './standby';
import { adviceOn, Transport } from './transport';

const GOODBYE_MS = 400;
const RECOVERY_INTERVAL_MS = 5000;
/** The serial goes first: if it has changed, the other values are another unit's. */
const HEARTBEAT: readonly string[] = [IDENTITY.serial, IDENTITY.name];

export interface ConnectionObserver {
  /** The state, identity or problem may have changed, or subscriptions have been refused or granted. */
  changed(): void;
  /** The model that a user has chosen for the unit with this serial, or for whichever is at the address. */
  forcedModel(serial: string | null | undefined): KnownModel | undefined;
  trace(direction: 'sent' | 'received', text: string): void;
  /** A fault of ours, which must not take the process down. */
  fault(text: string): void;
}

function* readOnce(address: string): Task<void> {
  yield [new Call('read', address)];
}

/** One address: who is there, and the wiring between its socket, its requests and its watched values. */
export class Connection implements GateHost {
  /** The endpoint as text. */
  readonly key: string;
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
    departed: (flight) => this.departed(flight),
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
    identity: () => this.identity,
    identified: (identity, returned) => this.identified(identity, returned),
    lost: () => this.lost(),
    interrupted: () => this.interrupted(),
    beat: () => this.beat(),
    probing: () => this.probing(),
  });
  private readonly gate: Gate = new Gate(this);
  private checkingStandby = false;
  private doubted = true;
  private forcedModel: KnownModel | undefined;
  private recoveredAt = -Infinity;
  private finishGoodbye: (() => void) | undefined;

  constructor(
    readonly endpoint: Endpoint,
    origin: { localPort: number; portFree: Promise<void> },
    private readonly observer: ConnectionObserver,
  ) {
    this.key = formatEndpoint(endpoint);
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
    const { refusal } = this;
    return refusal
      ? `It refuses every request with ${explainStatus(refusal)}`
      : adviceOn(this.transport.problem, this.endpoint.host);
  }

  get serial(): string | null {
    return this.identity?.serial ?? null;
  }

  get refusal(): Status | undefined {
    return this.presence.refusal;
  }

  get confirmed(): boolean {
    return !this.doubted && !this.refusal && directory.at(this.key)?.serial === this.identity?.serial;
  }

  get confirmedIdentity(): Identity | undefined {
    return this.confirmed ? this.identity : undefined;
  }

  excludes(serial: string): boolean {
    const sighting = directory.at(this.key);
    return sighting ? sighting.serial !== serial : this.endpoint.host === '';
  }

  /** Another unit may have the address. Commands that care wait until the device has told who it is. */
  doubt(): void {
    this.doubted = true;
    this.gate.recheck();
    this.presence.inquire();
  }

  /** The directory has news of who answers here. */
  heardOf(): void {
    if (this.state === 'online' && !this.confirmed) this.interrupted();
    else if (this.state === 'offline') this.presence.inquire();
    this.dispatcher.abort('SSC_CLOSED', (job) => {
      const serial = this.gate.commandOf(job)?.serial;
      return serial !== undefined && this.excludes(serial);
    });
  }

  open(): void {
    this.transport.open();
    this.presence.inquire();
  }

  identify(): Task<AbortCode | undefined> {
    return this.presence.identify();
  }

  objection(address: string, value: Value): SscError | undefined {
    return objectionTo({ endpoint: this.endpoint, serial: this.serial, address, value });
  }

  pause(ms: number): void {
    this.dispatcher.pause(ms);
  }

  modelChanged(): void {
    if (this.chooseCatalogue() && this.state === 'online') this.startOver();
  }

  command<T>(
    task: Task<T>,
    command: Command,
    options: JobOptions,
    finish: (result: Result<T>) => void,
  ): void {
    this.presence.dropProbe();
    this.dispatcher.submit(this.gate.job(task, command, options, finish));
  }

  /** Cancels the subscriptions, giving a silent device only a moment, and releases the socket. */
  async close(): Promise<void> {
    const wasOnline = this.state === 'online';
    this.presence.close();
    directory.withdraw(this, this.key);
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

  private departed(flight: Flight): void {
    if (flight.batch.kind === 'write') {
      for (const job of flight.batch.jobs) {
        const command = this.gate.commandOf(job);
        if (command) command.wrote = true;
      }
    }
    this.values.departed(flight);
  }

  private settled(call: Call, flight: Flight): void {
    if (!this.values.accepts(call, flight)) return;
    const hasValue = call.kind === 'read' || call.kind === 'write';
    if (hasValue && call.address === IDENTITY.name) this.named(call.value, call.routine);
    if (call.routine && call.address === IDENTITY.serial) this.serialRead(identityText(call.value));
    if (call.routine && call.address === IDENTITY.name && call.refusal && isPassing(call.refusal))
      this.doubt();
    const concernsSleep = call.address === STANDBY || call.address === MACS;
    if (concernsSleep && sleepers.settled(this, call)) this.observer.changed();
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
      this.values.stop();
      this.values.forget();
      this.gate.recheck();
    }
    this.identity = identity;
    this.doubted = false;
    this.values.heartbeat = identity.serial === null ? HEARTBEAT.slice(1) : HEARTBEAT;
    directory.answered(this, this.endpoint, identity.serial);
    sleepers.identified(this);
    this.chooseCatalogue();
    if (returned || replaced) this.startOver();
    else this.observer.changed();
    if (returned) this.checkStandby();
  }

  private lost(): void {
    this.doubted = true;
    directory.lost(this.key);
    this.values.stop();
    this.gate.recheck();
    // Another unit may be the next to answer, so a write for a serial is not sent again.
    this.dispatcher.abort('SSC_TIMEOUT', (job) => {
      const command = this.gate.commandOf(job);
      return command ? command.wrote && command.serial !== undefined : job.options.lane === 'background';
    });
    this.observer.changed();
  }

  private interrupted(): void {
    this.doubt();
    this.startOver();
  }

  private beat(): void {
    if (!this.confirmed) this.presence.inquire();
    else if (this.presence.incomplete) this.recover(() => this.presence.inquire());
    this.values.beat();
    this.checkStandby();
  }

  /** A unit in standby may answer, so only its own word shows that it has woken. */
  private checkStandby(): void {
    if (this.checkingStandby || sleepers.find(this)?.asleepSince === undefined) return;
    this.checkingStandby = true;
    const options = { lane: 'background', owner: this, timeout: Infinity } as const;
    this.dispatcher.submit(new Job(readOnce(STANDBY), options, () => (this.checkingStandby = false)));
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

  private serialRead(serial: string | null): void {
    if (serial === null || serial === this.identity?.serial || this.state !== 'online') return;
    directory.answered(this, this.endpoint, serial);
    this.interrupted();
  }

  private chooseCatalogue(): boolean {
    this.forcedModel = this.observer.forcedModel(this.identity?.serial);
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
    const command = { serial: this.identity?.serial ?? undefined, address: undefined, wrote: false };
    this.command(
      task,
      command,
      { lane: 'writes', owner: this, timeout: DEFAULT_TIMEOUT_MS },
      () => undefined,
    );
  }
}
