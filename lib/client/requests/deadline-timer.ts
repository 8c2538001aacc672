import { backlog } from '../backlog';

/** A timer that fires at the earliest of the times that it has been given. */
export class DeadlineTimer {
  private timer: NodeJS.Timeout | undefined;
  private dueAt = Infinity;
  private check: NodeJS.Immediate | undefined;

  constructor(private readonly onDue: () => void) {}

  fireBy(time: number): void {
    if (time >= this.dueAt) return;
    this.stop();
    this.dueAt = time;
    this.timer = setTimeout(this.fired, Math.ceil(time - performance.now()));
  }

  stop(): void {
    clearTimeout(this.timer);
    clearImmediate(this.check);
    this.timer = this.check = undefined;
    this.dueAt = Infinity;
  }

  // Timers run before sockets are read. After a stall the answer may already be waiting, so sockets get a turn first.
  private readonly fired = (): void => {
    const check = setImmediate(() => backlog.run(() => this.fireUnlessStopped(check)));
    this.check = check;
  };

  private fireUnlessStopped(check: NodeJS.Immediate): void {
    if (check !== this.check) return;
    this.stop();
    this.onDue();
  }
}
