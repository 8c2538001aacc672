import type { Catalogue } from '../../catalogue/types';
import type { Message } from '../../protocol/decode';
import type { Status } from '../../protocol/status';
import { QUERIES } from './batch';
import type { PendingRequest } from './pending-request';
import type { NetworkQuality } from './network-quality';
import { applyReply, refusalsFor } from './reply';
import type { RequestLimits } from './request-limits';

const DUPLICATE_WINDOW_MS = 2000;
const SENDS_BEFORE_GIVING_UP_ON_XID = 3;

/** Decides whether a datagram is the reply to the request in flight. */
export class Matcher {
  private lastBareError = { code: 0, at: 0 };

  constructor(
    private readonly network: NetworkQuality,
    private readonly limits: RequestLimits,
  ) {}

  /** If it is the reply, the request's calls have their outcome on return, or are set to be tried another way. */
  match(pending: PendingRequest, message: Message, catalogue: Catalogue): boolean {
    const byXid = message.xid === pending.expectedXid || message.xid === String(pending.xid);
    if (pending.sends === 0 || (!byXid && message.xid !== undefined)) return false;
    const refusals = refusalsFor(pending.batch, message);
    if (!byXid && !this.trustsWithoutXid(pending, message, refusals)) return false;
    const context = { catalogue, limits: this.limits };
    if (!applyReply(pending.batch, message, byXid ? 'xid' : 'address', refusals, context)) return false;
    if (byXid) this.network.echoesXid = true;
    else if (refusals.length === 0 && pending.batch.kind === 'read') this.network.echoesXid = false;
    return true;
  }

  private trustsWithoutXid(pending: PendingRequest, message: Message, [refusal]: readonly Status[]): boolean {
    if (refusal) return !this.mayBeRepeated(pending, refusal);
    // A notification cannot be mistaken for the answer to a schema or limits query.
    if (!this.network.echoesXid || QUERIES[pending.batch.kind]) return message.readable;
    // This device has echoed xids so far, so this is a notification. But if every copy of a read gets such an
    // answer, other firmware has taken the address, and it sends no xids.
    const { kind, calls } = pending.batch;
    if (kind !== 'read' || !calls.every((call) => message.values.has(call.address))) return false;
    return ++pending.lookalikes >= pending.sends && pending.sends >= SENDS_BEFORE_GIVING_UP_ON_XID;
  }

  /**
   * An error that equals the last one may be a copy of it, so it is ignored once. A real one recurs after the
   * resend.
   */
  private mayBeRepeated(pending: PendingRequest, { code }: Status): boolean {
    const now = performance.now();
    const repeats = this.lastBareError.code === code && now - this.lastBareError.at < DUPLICATE_WINDOW_MS;
    this.lastBareError = { code, at: now };
    if (!repeats || pending.doubtedError || pending.once || pending.background) return false;
    pending.doubtedError = true;
    pending.resendAt = now;
    return true;
  }
}
