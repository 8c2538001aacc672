export const PROBES_PER_SECOND = 200;
const BATCH = 10;
const TICK_MS = (1000 * BATCH) / PROBES_PER_SECOND;

/** Runs tasks in turn, at a pace that troubles neither switches nor the ARP table. */
export class Pacer {
  private readonly waiting = new Set<() => void>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly mustWait: () => boolean) {}

  /** A task that already waits keeps its place. */
  add(task: () => void): void {
    this.waiting.add(task);
    this.timer ??= setTimeout(() => this.tick(), 0);
  }

  remove(task: () => void): void {
    this.waiting.delete(task);
  }

  close(): void {
    clearTimeout(this.timer);
    this.waiting.clear();
  }

  private tick(): void {
    this.timer = this.waiting.size > 0 ? setTimeout(() => this.tick(), TICK_MS) : undefined;
    if (this.mustWait()) return;
    let left = BATCH;
    for (const task of this.waiting) {
      if (left-- === 0) break;
      this.waiting.delete(task);
      task();
    }
  }
}
