import { dropOldestOver } from '../bounded-map';

const MIN_RESEND_MS = 100;
const BACKOFF = 1.25;
const MAX_BACKOFF_MS = 250;
const UNMEASURED_MS = 500;
/** How long a lost or doubled datagram is remembered. */
const MEMORY_MS = 60_000;
const UNSETTLED_KEPT = 16;

/** What the traffic so far says about the network between us and a device. */
export class NetworkQuality {
  /** Whether replies carry our xid. Undefined until the first one. */
  echoesXid: boolean | undefined;
  /** When the first datagram was sent that the device has not reacted to since. Infinity while there is none. */
  silentSince = Infinity;
  /** How many have left since then. Unlike the time, this does not grow while our own process stalls. */
  unansweredSends = 0;
  /** When the device was last seen to be working through earlier requests. */
  behindAt = -Infinity;
  private roundTripMs: number | undefined;
  private lossyUntil = 0;
  private duplicatingUntil = 0;
  /** When each request was last sent to which a late reply would be no surprise, by xid. */
  private readonly unsettled = new Map<number, number>();

  /** Whether a datagram may be an old one that the network repeated or held back. */
  get repeats(): boolean {
    // Without xids a doubled datagram cannot be recognised, so a network that loses some is assumed to double some.
    const until = this.echoesXid ? this.duplicatingUntil : this.lossyUntil;
    return until > 0 && performance.now() < until;
  }

  /** Whether it has lately lost, delayed or doubled a datagram. */
  get faulty(): boolean {
    const until = Math.max(this.lossyUntil, this.duplicatingUntil);
    return until > 0 && performance.now() < until;
  }

  /** How long to wait for an answer, given the wait before, so that resends spread over `pace` milliseconds. */
  resendAfter(pace: number, lastWait: number): number {
    const expected =
      this.roundTripMs === undefined ? Math.min(pace / 16, UNMEASURED_MS) : 2 * this.roundTripMs;
    const wait = Math.max(MIN_RESEND_MS, expected, Math.min(lastWait * BACKOFF, MAX_BACKOFF_MS));
    // The first wait is long enough for a slow device. After that, loss is the likelier cause, so resends come
    // sooner.
    return Math.min(wait, pace / (lastWait === 0 ? 4 : 8));
  }

  sent(now: number): void {
    if (this.unansweredSends++ === 0) this.silentSince = now;
  }

  heard(): void {
    this.silentSince = Infinity;
    this.unansweredSends = 0;
  }

  /** A request's answer is overdue, so a reply to it may yet come out of turn. */
  expectLate(xid: number, sentAt: number): void {
    this.lossyUntil = performance.now() + MEMORY_MS;
    this.unsettled.set(xid, sentAt);
    dropOldestOver(UNSETTLED_KEPT, this.unsettled);
  }

  answered(elapsedMs: number, sends: number): void {
    const estimate = this.roundTripMs ?? elapsedMs;
    if (sends <= 1) {
      this.roundTripMs = Math.min(elapsedMs, (estimate + elapsedMs) / 2 + 1);
      return;
    }
    // Either a datagram was lost or the device is slow, so the estimate may only creep up.
    this.roundTripMs = Math.min(elapsedMs, estimate * 1.5 + 25);
  }

  answeredLate(xid: number): void {
    const now = performance.now();
    const sentAt = this.unsettled.get(xid);
    if (sentAt === undefined) {
      this.duplicatingUntil = now + MEMORY_MS;
      return;
    }
    // The device is slow rather than lossy, and more copies would only lengthen its queue.
    this.roundTripMs = Math.max(this.roundTripMs ?? 0, now - sentAt);
    this.behindAt = now;
  }
}
