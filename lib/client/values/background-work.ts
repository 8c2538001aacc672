import type { Task } from '../requests/call';
import { Job, type AnyJob } from '../requests/job';

export interface Worker {
  readonly hasWork: boolean;
  work(): Task<void>;
}

/** Keeps one background job in the queue for each worker that has something to send. */
export class BackgroundWork {
  private readonly running = new Set<Worker>();
  private paused = true;

  constructor(
    /** The workers, in the order in which their jobs are queued. */
    private readonly workers: readonly Worker[],
    private readonly submit: (job: AnyJob) => void,
    private readonly workerDone: () => void,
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
    for (const worker of this.workers) {
      if (this.paused || this.running.has(worker) || !worker.hasWork) continue;
      this.running.add(worker);
      const finish = () => {
        this.running.delete(worker);
        this.workerDone();
        this.wake();
      };
      this.submit(new Job(worker.work(), { lane: 'background', owner: this, timeout: Infinity }, finish));
    }
  };
}
