/** Calls back when a burst of changes has ended, or at the latest after `maxMs`. */
export class Debouncer {
  private timer: NodeJS.Timeout | undefined;
  private startedAt: number | undefined;

  constructor(
    private readonly maxMs: number,
    private readonly settled: () => void,
  ) {}

  /** Whether a burst has begun and has not been ended with `stop`. */
  get running(): boolean {
    return this.startedAt !== undefined;
  }

  get outOfTime(): boolean {
    return performance.now() >= (this.startedAt ?? Infinity) + this.maxMs;
  }

  /** Calls back after this long, unless it is called again first. */
  wait(quietMs: number): void {
    const now = performance.now();
    this.startedAt ??= now;
    clearTimeout(this.timer);
    this.timer = setTimeout(this.settled, Math.max(1, Math.min(quietMs, this.startedAt + this.maxMs - now)));
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = this.startedAt = undefined;
  }
}
