import { asSscError, type SscError } from '../../protocol/errors';
import { MY_TURN, type AbortCode, type Task } from './call';

export const DEFAULT_TIMEOUT_MS = 2000;

export type Lane = 'urgent' | 'writes' | 'reads' | 'background';
export type Result<T> = { value: T; error?: undefined } | { error: SscError };

export interface JobOptions {
  lane: Lane;
  /** The object that submitted the job, by which its jobs are found and cancelled. */
  owner: object;
  /** Milliseconds of silence after which it fails. */
  timeout: number;
}

let jobsCreated = 0;

/** A task on its way through the queue. */
export class Job<T = unknown> {
  readonly order = jobsCreated++;
  readonly arrivedAt = performance.now();
  calls = MY_TURN;
  finished = false;
  /** How long its present request went unanswered before it gave way. That counts towards its timeout. */
  unansweredMs = 0;
  private aborted: AbortCode | undefined;

  constructor(
    private readonly task: Task<T>,
    readonly options: JobOptions,
    private readonly finish: (result: Result<T>) => void,
  ) {}

  /** Runs the task to its next yield. */
  step(): void {
    let result: Result<T>;
    try {
      const next = this.task.next();
      if (!next.done) {
        this.calls = next.value;
        return;
      }
      result = { value: next.value };
    } catch (error) {
      result = { error: asSscError(error) };
    }
    this.finished = true;
    this.calls = MY_TURN;
    this.finish(result);
  }

  /** Runs the task until it has something to send. False once it has finished. */
  advance(): boolean {
    while (!this.finished && this.calls.every((call) => call.done)) this.step();
    return !this.finished;
  }

  /** Fails all that the task waits for, and all that it would go on to ask. */
  abort(code: AbortCode): void {
    if (this.aborted) return;
    this.aborted = code;
    while (this.advance()) {
      for (const call of this.calls) {
        if (call.done) continue;
        call.done = true;
        call.abort = code;
      }
    }
  }
}

export type AnyJob = Pick<Job, keyof Job>;
