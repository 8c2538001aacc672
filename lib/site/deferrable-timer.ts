const LOOK_AGAIN_MS = 10;

/** A timer for work that can wait. While there is something more urgent it holds back, but not for ever. */
export class DeferrableTimer {
  private timer: NodeJS.Timeout | undefined;
  private latest = 0;

  constructor(
    private readonly work: () => void,
    private readonly mustWait: () => boolean,
    private readonly longestDeferralMs: number,
  ) {}

  get running(): boolean {
    return this.timer !== undefined;
  }

  start(ms: number): void {
    this.latest = performance.now() + ms + this.longestDeferralMs;
    this.lookIn(ms);
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private lookIn(ms: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.look(), ms).unref();
  }

  private look(): void {
    this.timer = undefined;
    if (performance.now() < this.latest && this.mustWait()) this.lookIn(LOOK_AGAIN_MS);
    else this.work();
  }
}
