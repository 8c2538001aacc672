/** A smaller difference between the two clocks is drift, or the time between two readings. */
const STEP_MS = 1000;

/**
 * Every time in the model is a reading of `performance.now()`, so a step of the wall clock is no time passed.
 * This converts such times for people, and for the files that span a restart.
 */
export class Clock {
  private offset = Clock.measure();

  private static measure(): number {
    return Math.round(Date.now() - performance.now());
  }

  get hasStepped(): boolean {
    return Math.abs(Clock.measure() - this.offset) > STEP_MS;
  }

  /** Follows the wall clock, and tells whether it had stepped. */
  sync(): boolean {
    const { hasStepped } = this;
    if (hasStepped) this.offset = Clock.measure();
    return hasStepped;
  }

  readonly toWall = (time: number): number => Math.round(time + this.offset);
  readonly fromWall = (wallTime: number): number => wallTime - this.offset;

  toText(time: number): string {
    return new Date(this.toWall(time)).toISOString();
  }
}
