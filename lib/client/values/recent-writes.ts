import { isRepeatable } from '../../catalogue';
import type { Message } from '../../protocol/decode';
import type { Value } from '../../protocol/value';
import { dropOldestOver } from '../bounded-map';
import { Call, MY_TURN, type Task } from '../requests/call';
import type { PendingRequest } from '../requests/pending-request';
import type { NetworkQuality } from '../requests/network-quality';
import { LATE_COPY_MS, mayRepeat, needsRepair, rereadDelay, STALE_READ_MS } from './stale-values';

const CHECKS_AFTER_MS = [STALE_READ_MS, 1500];
const MAX_EARLIER_VALUES = 256;

/** The last write to one address, and those just before it. */
interface History {
  /** The flow's own write. A repair does not replace it, so repairs cannot prolong their own time. */
  call: Call;
  confirmedAt: number | undefined;
  /** The request that carried the value last, which may be a repair. */
  pending: Pick<PendingRequest, 'xid' | 'lastSentAt'>;
  readonly firstXid: number;
  /** The values of earlier writes, and when each was last sent. */
  earlier: Map<Value, number> | undefined;
  /** When the latest of the earlier writes was sent. */
  earlierSentAt: number;
  checks: NodeJS.Timeout[] | undefined;
  lateReplyCheck: NodeJS.Timeout | undefined;
}

const keyOf = (value: Value): Value => (typeof value === 'object' ? JSON.stringify(value) : value);

function cancelChecks(history: History): void {
  history.checks?.forEach(clearTimeout);
  clearTimeout(history.lateReplyCheck);
}

/** Remembers the last few seconds of writes, and applies rules 2 and 3 of `stale-values.ts` to them. */
export class RecentWrites {
  private readonly histories = new Map<string, History>();
  private repairCall: Call | undefined;

  constructor(
    private readonly network: NetworkQuality,
    private readonly run: (task: Task<void>) => void,
  ) {}

  get empty(): boolean {
    return this.histories.size === 0;
  }

  firstSent({ batch, xid, lastSentAt }: PendingRequest): void {
    const pending = { xid, lastSentAt };
    for (const call of batch.calls) {
      const history = this.histories.get(call.address);
      if (history) this.replace(history, call, pending);
      else if (!call.once && isRepeatable(call.address)) {
        this.histories.set(call.address, {
          call,
          confirmedAt: undefined,
          pending,
          firstXid: xid,
          earlier: undefined,
          earlierSentAt: -Infinity,
          checks: undefined,
          lateReplyCheck: undefined,
        });
      }
    }
  }

  confirmed(call: Call, pending: PendingRequest): void {
    const history = this.histories.get(call.address);
    if (!history) return;
    const now = performance.now();
    history.confirmedAt ??= now;
    history.pending.lastSentAt = pending.lastSentAt;
    // A late copy is looked for only if the network has recently lost, delayed or doubled a datagram.
    if (!this.network.faulty || now - history.earlierSentAt >= LATE_COPY_MS.suspected) return;
    history.checks = CHECKS_AFTER_MS.map((delay) => this.checkAfter(delay, call.address, false));
  }

  /** A late reply to an earlier write may mean that the device has only now carried it out. */
  lateReply(xid: number, { values }: Message): void {
    for (const address of values.keys()) {
      const history = this.histories.get(address);
      if (!history || xid < history.firstXid || xid >= history.pending.xid) continue;
      clearTimeout(history.lateReplyCheck);
      history.lateReplyCheck = this.checkAfter(0, address, true);
    }
  }

  /** How long to wait before a read is asked again; 0 if it is believed. */
  rereadDelay({ address, value }: Call, held: Value | undefined): number {
    const history = this.histories.get(address);
    if (history?.confirmedAt === undefined) return 0;
    const sinceWrite = performance.now() - history.confirmedAt;
    return rereadDelay({ found: value, written: history.call.value, sinceWrite }, held);
  }

  /** Forgets what is too old to matter. */
  prune(): void {
    const now = performance.now();
    for (const [address, history] of this.histories) {
      if (now - history.pending.lastSentAt < LATE_COPY_MS.answered) continue;
      cancelChecks(history);
      this.histories.delete(address);
    }
  }

  clear(): void {
    this.histories.forEach(cancelChecks);
    this.histories.clear();
  }

  private replace(history: History, call: Call, pending: History['pending']): void {
    cancelChecks(history);
    if (call !== this.repairCall) {
      const earlier = (history.earlier ??= new Map<Value, number>());
      const key = keyOf(history.call.value ?? history.call.argument);
      // A write that was never confirmed may have been resent until now.
      history.earlierSentAt = (history.confirmedAt === undefined ? pending : history.pending).lastSentAt;
      earlier.delete(key);
      earlier.set(key, history.earlierSentAt);
      dropOldestOver(MAX_EARLIER_VALUES, earlier);
      history.call = call;
      history.confirmedAt = undefined;
    }
    history.pending = pending;
  }

  private checkAfter(delay: number, address: string, lateReply: boolean): NodeJS.Timeout {
    return setTimeout(() => this.run(this.check(address, lateReply)), delay);
  }

  private *check(address: string, lateReply: boolean): Task<void> {
    yield MY_TURN;
    const history = this.histories.get(address);
    if (history?.confirmedAt === undefined) return;
    const { call, confirmedAt, earlier } = history;
    const written = call.value ?? call.argument;
    const askedAt = performance.now();
    if (!mayRepeat(address, written, askedAt - confirmedAt)) return;
    const read = new Call('read', address);
    read.unhurried = true;
    yield [read];
    // The device may have gone, or been replaced, while the read was under way.
    if (this.histories.get(address) !== history) return;
    const undone = needsRepair({
      address,
      found: read.value,
      written,
      sinceWrite: performance.now() - confirmedAt,
      sinceFoundWasSent: askedAt - (earlier?.get(keyOf(read.value ?? null)) ?? -Infinity),
      lateReply,
    });
    if (!undone) return;
    this.repairCall = new Call('write', address, call.argument);
    yield [this.repairCall];
  }
}
