import { IDENTITY } from '../../protocol/osc';
import { isMissing, type Status } from '../../protocol/status';
import { Call, type AbortCode, type Task } from '../requests/call';
import type { Dispatcher } from '../requests/dispatcher';
import { identityCalls, identityFrom, transientRefusal, type Identity } from './identity';
import { Job } from '../requests/job';

export type ConnectionState = 'connecting' | 'online' | 'offline' | 'closed';

/** Together with `OFFLINE`, this interval lets a dead device be reported within five seconds. */
const HEARTBEAT_MS = 2200;
const PROBE_MS = 1200;
const INQUIRY_MS = 3000;
/** After this many refusals in a row, a device is taken to have no product or serial. */
const DOUBTED_REFUSALS = 3;
const OFFLINE = { silenceMs: 2000, sends: 4 };
/** This silence is too short to count as offline, but the device may have restarted or changed values during it. */
const INTERRUPTED = { silenceMs: 1300, sends: 6 };
/** Timers of many devices fall due together on this grid, so that an idle fleet wakes the process less often. */
const GRID_MS = 50;

export interface PresenceHost {
  readonly identity: () => Identity | undefined;
  /** The device has given its identity. `returned` is true if it was not online before. */
  identified(identity: Identity, returned: boolean): void;
  lost(): void;
  interrupted(): void;
  /** Called when a heartbeat is due. */
  beat(): void;
  /** A probe is about to be sent. */
  probing(): void;
}

/** Sends a single datagram to an offline device. Any answer leads to a read of the full identity. */
function* probe(): Task<void> {
  const call = new Call('read', IDENTITY.product);
  call.once = true;
  yield [call];
}

/** Finds out whether the device is there and who it is. */
export class PresenceMonitor {
  state: ConnectionState = 'connecting';
  /** The status with which the device last refused to give its identity. */
  refusal: Status | undefined;
  /** The device has refused its product or serial, and is asked again later. */
  incomplete = false;
  /** After a refusal the next inquiry waits for the timer, or each refusal would cause another. */
  private backingOff = false;
  private refusalsInARow = 0;
  private timer: NodeJS.Timeout | undefined;
  private inquiry: 'none' | 'probe' | 'identity' = 'none';

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly host: PresenceHost,
  ) {}

  /** Reads the identity. Gives the reason if the device did not answer. */
  *identify(): Task<AbortCode | undefined> {
    const calls = identityCalls();
    // `CommandChecker` may resume a command before its calls are done.
    while (calls.some((call) => !call.done)) yield calls;
    const abort = calls.find((call) => call.abort)?.abort;
    if (abort || this.state === 'closed') return abort ?? 'SSC_CLOSED';
    this.refusal = transientRefusal(calls, this.host.identity(), this.refusalsInARow < DOUBTED_REFUSALS);
    this.refusalsInARow = this.refusal ? this.refusalsInARow + 1 : 0;
    if (this.refusal) this.refused();
    else this.found(calls);
    return undefined;
  }

  /** Reads the identity, unless that is already under way. */
  inquire(): void {
    this.dropProbe();
    if (this.inquiry !== 'none' || this.backingOff || this.state === 'closed') return;
    this.run('identity', this.identify(), this.state === 'offline' ? INQUIRY_MS : Infinity);
  }

  /** Cancels a running probe. Any other request serves as a probe too, and must not wait for this one. */
  dropProbe(): void {
    if (this.inquiry === 'probe') this.dispatcher.abort('SSC_TIMEOUT', (job) => job.options.owner === this);
  }

  /** Called for every datagram, readable or not. */
  heard(): void {
    const { network } = this.dispatcher;
    if (network.unansweredSends === 0) return;
    const interrupted = this.state === 'online' && this.silentFor(INTERRUPTED);
    network.heard();
    if (interrupted) this.host.interrupted();
  }

  overdue(): void {
    if (!this.silentFor(OFFLINE)) return;
    this.refusal = undefined;
    this.lose();
  }

  close(): void {
    this.state = 'closed';
    clearTimeout(this.timer);
  }

  private lose(): void {
    if (this.state === 'offline' || this.state === 'closed') return;
    this.state = 'offline';
    // Other firmware may come back at this address.
    this.dispatcher.network.echoesXid = undefined;
    this.schedule(PROBE_MS);
    this.host.lost();
  }

  /**
   * A device that refuses everything counts as offline. That aborts all jobs, so it waits until the running job has
   * ended.
   */
  private refused(): void {
    this.backingOff = true;
    queueMicrotask(() => this.refusal && this.lose());
  }

  private run(inquiry: 'probe' | 'identity', task: Task<unknown>, timeout: number): void {
    this.inquiry = inquiry;
    const options = { lane: 'background', owner: this, timeout } as const;
    this.dispatcher.submit(new Job(task, options, () => (this.inquiry = 'none')));
  }

  private found(calls: readonly Call[]): void {
    const returned = this.state !== 'online';
    this.state = 'online';
    // The random delay spreads the heartbeats of devices that start or return together.
    if (returned) this.schedule(HEARTBEAT_MS * (0.2 + 0.8 * Math.random()));
    const identity = identityFrom((address) => calls.find((call) => call.address === address)?.value);
    const withheld = ({ address, refusal }: Call) =>
      address === IDENTITY.serial && refusal && !isMissing(refusal);
    this.incomplete = identity.product === null || calls.some(withheld);
    this.backingOff = false;
    this.host.identified(identity, returned);
  }

  private silentFor({ silenceMs, sends }: typeof OFFLINE): boolean {
    const { network } = this.dispatcher;
    return network.unansweredSends >= sends && performance.now() - network.silentSince >= silenceMs;
  }

  private schedule(delay: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(
      this.tick,
      Math.ceil(delay - ((performance.now() + delay) % GRID_MS)) + GRID_MS / 2,
    );
  }

  private readonly tick = (): void => {
    this.backingOff = false;
    if (this.state === 'online') {
      this.schedule(HEARTBEAT_MS);
      this.host.beat();
      return;
    }
    this.schedule(PROBE_MS);
    this.dropProbe();
    this.host.probing();
    if (this.inquiry === 'none' && this.dispatcher.commands === 0) this.run('probe', probe(), 2 * PROBE_MS);
  };
}
