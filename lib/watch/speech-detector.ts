export const DEFAULT_SPEAKING_LEVEL = -35;
/** The range of the meters, in decibels. */
export const SPEAKING_LEVELS = { min: -60, max: 0 };

/** A knock or a cough is shorter than this, and the pause between two sentences is shorter than that. */
const ONSET_MS = 200;
const HANG_MS = 1500;

/** Decides from one channel's level whether somebody is speaking. It does no I/O. */
export class SpeechDetector {
  speaking = false;
  /** Runs while the level contradicts `speaking`. A device notifies only changes, so no further level may come. */
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly threshold: number,
    private readonly changed: () => void,
  ) {}

  /** Takes decibels, or null while the channel is muted, off or unknown, which ends speech at once. */
  hear(level: number | null): void {
    const loud = level !== null && level > this.threshold;
    if (level === null || loud === this.speaking) this.become(loud);
    else this.timer ??= setTimeout(() => this.become(loud), loud ? ONSET_MS : HANG_MS);
  }

  private become(speaking: boolean): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (speaking === this.speaking) return;
    this.speaking = speaking;
    this.changed();
  }
}
