import { isRepeatable } from '../../catalogue';
import type { Message } from '../../protocol/decode';
import { sameValue, type Value } from '../../protocol/value';
import { dropOldestOver } from '../bounded-map';
import { Call, MY_TURN, type Task } from '../requests/call';
import type { Flight } from '../requests/flight';
import type { NetworkQuality } from '../requests/network-quality';

/** For this long after a write, a read may still give the old value. */
const STALE_READ_MS = 250;
/** How long a copy of a write may wander when we look for it unprompted, and when its reply gives it away. */
const SUSPECTED_STRAGGLER_MS = 2000;
const PROVEN_STRAGGLER_MS = 10_000;
const CHECKS_AFTER_MS = [300, 1500];
const MAX_SUPERSEDED = 256;

interface History {
  call: Call;
  xid: number;
  sentAt: number;
  /** No spare copy of it can be on its way, unless the network made one. */
  sentOnce: boolean;
  readonly firstXid: number;
  confirmedAt: number | undefined;
  /** Another value has been notified since, so a read may well differ. */
  notified: boolean;
  /** Earlier values, and when each was replaced. */
  superseded: Map<Value, number> | undefined;
  /** Until when a spare copy of an earlier write may be on its way. */
  riskyUntil: number;
  timers: NodeJS.Timeout[];
}

const keyOf = (value: Value): Value => (typeof value === 'object' ? JSON.stringify(value) : value);

/**
 * Makes the last write stand. A resent or duplicated datagram can arrive after a later write and undo it,
 * and SSC has no sequence numbers to prevent that, so we look for it and write the last value again.
 */
export class RecentWrites {
  private readonly histories = new Map<string, History>();

  constructor(
    private readonly network: NetworkQuality,
    private readonly run: (task: Task<void>) => void,
  ) {}

  departed(flight: Flight): void {
    for (const call of flight.batch.calls) {
      const history = this.histories.get(call.address);
      if (history) this.supersede(history, call, flight);
      else if (!call.once && isRepeatable(call.address)) {
        this.histories.set(call.address, {
          call,
          xid: flight.xid,
          sentAt: flight.startedAt,
          sentOnce: false,
          firstXid: flight.xid,
          confirmedAt: undefined,
          notified: false,
          superseded: undefined,
          riskyUntil: 0,
          timers: [],
        });
      }
    }
  }

  confirmed(call: Call, flight: Flight): void {
    const history = this.histories.get(call.address);
    if (history?.call !== call) return;
    history.confirmedAt = performance.now();
    history.sentOnce = flight.sends === 1;
    if (history.confirmedAt >= history.riskyUntil) return;
    const check = () => this.run(this.restore(call.address, SUSPECTED_STRAGGLER_MS));
    // Somebody pressing mute looks just like an earlier write, so an unmute is checked only before they can.
    const delays = call.value === false ? CHECKS_AFTER_MS.slice(0, 1) : CHECKS_AFTER_MS;
    history.timers = delays.map((delay) => setTimeout(check, delay));
  }

  notified(address: string, value: Value): void {
    const history = this.histories.size > 0 ? this.histories.get(address) : undefined;
    if (history?.confirmedAt !== undefined && !sameValue(value, history.call.value)) history.notified = true;
  }

  /** A late reply to an earlier write may mean that the device has only now carried it out. */
  lateReply(xid: number, { values }: Message): void {
    for (const address of values.keys()) {
      const history = this.histories.get(address);
      if (!history || xid < history.firstXid || xid >= history.xid) continue;
      history.riskyUntil = performance.now() + SUSPECTED_STRAGGLER_MS;
      clearTimeout(history.timers[CHECKS_AFTER_MS.length]);
      const check = () => this.run(this.restore(address, PROVEN_STRAGGLER_MS));
      history.timers[CHECKS_AFTER_MS.length] = setTimeout(check, 0);
    }
  }

  /** If a read contradicts a write that was only just confirmed: how long to wait before asking again. */
  doubt({ address, value }: Call): number {
    const history = this.histories.get(address);
    if (history?.confirmedAt === undefined || history.notified || sameValue(value, history.call.value))
      return 0;
    return Math.max(0, history.confirmedAt + STALE_READ_MS - performance.now());
  }

  /** Forgets what is too old to matter, or everything. */
  prune(maxAge = PROVEN_STRAGGLER_MS): void {
    const now = performance.now();
    for (const [address, history] of this.histories) {
      if (now - history.sentAt < maxAge) continue;
      history.timers.forEach(clearTimeout);
      this.histories.delete(address);
    }
  }

  private supersede(history: History, call: Call, flight: Flight): void {
    const { call: earlier } = history;
    const superseded = (history.superseded ??= new Map<Value, number>());
    const key = keyOf(earlier.value ?? earlier.argument);
    superseded.delete(key);
    superseded.set(key, flight.startedAt);
    dropOldestOver(MAX_SUPERSEDED, superseded);
    const recent = flight.startedAt - history.sentAt < 2 * SUSPECTED_STRAGGLER_MS;
    if (recent && (!history.sentOnce || this.network.disorderly)) {
      history.riskyUntil = flight.startedAt + SUSPECTED_STRAGGLER_MS;
    }
    history.timers.forEach(clearTimeout);
    history.call = call;
    history.xid = flight.xid;
    history.sentAt = flight.startedAt;
    history.sentOnce = history.notified = false;
    history.confirmedAt = undefined;
  }

  private *restore(address: string, maxAge: number): Task<void> {
    yield MY_TURN;
    const history = this.histories.get(address);
    if (history?.confirmedAt === undefined) return;
    const askedAt = performance.now();
    const read = new Call('read', address);
    yield [read];
    if (read.value === undefined || sameValue(read.value, history.call.value)) return;
    // Any other value is somebody else's doing, and stays.
    const replacedAt = history.superseded?.get(keyOf(read.value)) ?? -Infinity;
    if (askedAt - replacedAt < maxAge) yield [new Call('write', address, history.call.argument)];
  }
}
