import { randomInt } from 'node:crypto';
import { OSC } from '../../protocol/osc';
import type { Value } from '../../protocol/value';
import type { Batch } from './batch';
import type { Lane } from './job';

// Small parsers need xids below 2^31. The start is random, so that a restarted process does not reuse its xids.
const XID_RANGE = 2 ** 30;
let lastXid = 2 * randomInt(2 ** 20);

/**
 * Notifications may repeat the xid of their subscription for as long as it lasts. Those xids are odd, so an
 * even one that is not in flight marks a late or repeated reply, with no list to keep.
 */
function nextXid(odd: boolean): number {
  lastXid = (lastXid % XID_RANGE) + 2;
  return odd ? lastXid + 1 : lastXid;
}

export function isReplyXid(xid: Value | undefined): xid is number {
  return typeof xid === 'number' && xid % 2 === 0;
}

export function notificationXid(): number {
  return nextXid(true);
}

/** A request that has been sent and awaits its answer. */
export class PendingRequest {
  readonly xid: number;
  /** The xid that the reply should carry: ours, unless the request is itself a write to /osc/xid. */
  readonly expectedXid: Value;
  readonly text: string;
  readonly once: boolean;
  readonly lane: Lane | undefined;
  readonly timeout: number;
  readonly startedAt = performance.now();
  sends = 0;
  lastSentAt = 0;
  resendAt = 0;
  interval = 0;
  lastWasPing = false;
  /** How many datagrams would have counted as the answer if they had carried an xid. */
  lookalikes = 0;
  /** An error without an xid has been passed over as a possible duplicate. */
  doubtedError = false;

  constructor(
    readonly batch: Batch,
    /** These reads must precede a waiting write, so they do not give way to it. */
    readonly awaitedByWrite = false,
  ) {
    this.xid = nextXid(batch.kind === 'subscribe');
    this.expectedXid = batch.arguments.get(OSC.xid) ?? this.xid;
    this.text = batch.encode(this.xid);
    this.once = batch.calls[0]?.once === true;
    this.lane = batch.jobs[0]?.options.lane;
    this.timeout = batch.jobs.reduce((least, job) => Math.min(least, job.options.timeout), Infinity);
  }

  get background(): boolean {
    return this.lane === 'background';
  }
}
