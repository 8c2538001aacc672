const MIN_RESEND_MS = 100;
/** How long one sign of trouble makes us careful. */
const MEMORY_MS = 60_000;
const RESENT_XIDS_KEPT = 16;

/** What the traffic so far says about the path to a device. */
export class LinkQuality {
  /** Whether replies carry our xid. Undefined until the first one. */
  echoesXid: boolean | undefined;
  /** When the first datagram left that nothing has followed from the device. */
  silentSince = Infinity;
  /** How many have left since then. Unlike the time, this does not grow while our own process stalls. */
  unansweredSends = 0;
  private roundTripMs = 0;
  private lossyUntil = 0;
  private duplicatingUntil = 0;
  private readonly resentXids: number[] = [];

  /** Whether a datagram may be an old one that the network repeated or held back. */
  get disorderly(): boolean {
    // Without xids a duplicate cannot be seen, so loss has to serve as the warning.
    const until = this.echoesXid ? this.duplicatingUntil : this.lossyUntil;
    return until > 0 && performance.now() < until;
  }

  resendAfter(timeout: number): number {
    return Math.min(Math.max(MIN_RESEND_MS, 2 * this.roundTripMs), timeout / 4);
  }

  sent(now: number): void {
    if (this.unansweredSends++ === 0) this.silentSince = now;
  }

  heard(): void {
    this.silentSince = Infinity;
    this.unansweredSends = 0;
  }

  resent(xid: number): void {
    if (this.resentXids.includes(xid)) return;
    if (this.resentXids.push(xid) > RESENT_XIDS_KEPT) this.resentXids.shift();
  }

  answered(elapsedMs: number, sends: number): void {
    if (sends <= 1) {
      this.roundTripMs = Math.min(elapsedMs, (this.roundTripMs + elapsedMs) / 2 + 1);
      return;
    }
    // Either a datagram was lost or the device is slow, so the estimate may only creep up.
    this.roundTripMs = Math.min(elapsedMs, this.roundTripMs * 1.5 + 25);
    this.lossyUntil = performance.now() + MEMORY_MS;
  }

  answeredAgain(xid: number): void {
    if (!this.resentXids.includes(xid)) this.duplicatingUntil = performance.now() + MEMORY_MS;
  }
}
