import type { Task } from '../requests/call';
import { Job, type AnyJob } from '../requests/job';

export interface Chore {
  readonly hasWork: boolean;
  work(): Task<void>;
}

/** Runs background chores, one job for each at a time, for as long as they have work. */
export class Upkeep {
  private readonly running = new Set<Chore>();
  private paused = true;

  constructor(
    /** In the order in which they are queued. */
    private readonly chores: readonly Chore[],
    private readonly submit: (job: AnyJob) => void,
    private readonly choreDone: () => void,
  ) {}

  /** Nothing new starts until `resume`. */
  pause(): void {
    this.paused = true;
  }

  resume(): void {
    this.paused = false;
    this.wake();
  }

  readonly wake = (): void => {
    for (const chore of this.chores) {
      if (this.paused || this.running.has(chore) || !chore.hasWork) continue;
      this.running.add(chore);
      const finish = () => {
        this.running.delete(chore);
        this.choreDone();
        this.wake();
      };
      this.submit(new Job(chore.work(), { lane: 'background', owner: this, timeout: Infinity }, finish));
    }
  };
}
