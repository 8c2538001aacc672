const TICK_MS = 1000;
/** A pause of this process that is longer than this is a stall. Input that is older than this is late. */
const LATE_AFTER_MS = 5000;
/** Input that waited during a stall has been read by this long after it. */
const CATCH_UP_MS = 2000;

/**
 * Notices when this process has stood still, or the computer has slept. Input waits in the system's buffers
 * meanwhile, and looks new when it is read. All times are those of `performance.now()`.
 */
export class StallDetector {
  private users = 0;
  private timer: NodeJS.Timeout | undefined;
  private runningAt = 0;
  private runningAtWallTime = 0;
  private stallBeganAt = -Infinity;
  private stallEndedAt = -Infinity;

  /** Watches for stalls until `release` has been called as often as this. */
  retain(): void {
    if (this.users++ > 0) return;
    this.runningAt = performance.now();
    this.runningAtWallTime = Date.now();
    this.timer = setInterval(() => this.check(performance.now()), TICK_MS).unref();
  }

  release(): void {
    if (--this.users > 0) return;
    clearInterval(this.timer);
    this.stallBeganAt = this.stallEndedAt = -Infinity;
  }

  /** The earliest time at which input that is being read now may really have arrived. */
  earliestArrival(now = performance.now()): number {
    this.check(now);
    return now - this.stallEndedAt <= CATCH_UP_MS ? this.stallBeganAt : now;
  }

  /** Whether a stall has ended since that time. */
  stalledSince(time: number, now = performance.now()): boolean {
    this.check(now);
    return time < this.stallEndedAt;
  }

  /** Whether something that happened at that time is too old to count as having happened just now. */
  isLate(time: number, now = performance.now()): boolean {
    return now - time > LATE_AFTER_MS || this.stalledSince(time, now);
  }

  /** Every question checks first, because a datagram may be handled before the overdue timer fires. */
  private check(now: number): void {
    if (this.users === 0) return;
    const wallTime = Date.now();
    // On most systems only the wall clock runs while the computer sleeps.
    const pause = Math.max(now - this.runningAt, wallTime - this.runningAtWallTime);
    if (pause > LATE_AFTER_MS) {
      const stillCatchingUp = this.runningAt - this.stallEndedAt <= CATCH_UP_MS;
      this.stallBeganAt = Math.min(now - pause, stillCatchingUp ? this.stallBeganAt : Infinity);
      this.stallEndedAt = now;
    }
    this.runningAt = now;
    this.runningAtWallTime = wallTime;
  }
}

/** Every open connection retains it. */
export const stallDetector = new StallDetector();

/** Now, or the start of a stall of over 5 s that ended within the last 2 s. */
export function earliestArrival(): number {
  return stallDetector.earliestArrival();
}

/** Whether that time is over 5 s ago, or lies before a stall. */
export function isLate(time: number): boolean {
  return stallDetector.isLate(time);
}

/** Whether a stall of over 5 s has ended since that time. */
export function stalledSince(time: number): boolean {
  return stallDetector.stalledSince(time);
}
