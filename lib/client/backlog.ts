const SLICE_MS = 15;

/**
 * Does work in the order given, and lets the rest of the process have a turn after each slice of it. Node.js reads
 * every socket in one go, so a campus that answers all at once would otherwise stall all other flows.
 */
export class Backlog {
  /** The newest is last. `due` holds older work, the oldest last, since shifting a long array is slow. */
  private readonly waiting: (() => void)[] = [];
  private due: (() => void)[] = [];
  private spentMs = 0;

  /** At once, unless this slice is used up. */
  run(work: () => void): void {
    if (this.spentMs < SLICE_MS) this.spend(work);
    else this.waiting.push(work);
  }

  private spend(work: () => void): void {
    const began = performance.now();
    work();
    this.spentMs += performance.now() - began;
    if (this.spentMs >= SLICE_MS) setImmediate(() => this.nextSlice());
  }

  private nextSlice(): void {
    this.spentMs = 0;
    while (this.spentMs < SLICE_MS) {
      if (this.due.length === 0) this.due = this.waiting.splice(0).reverse();
      const work = this.due.pop();
      if (!work) return;
      this.spend(work);
    }
  }
}

/** The datagrams of all devices, and the checks of whether an answer is overdue. */
export const backlog = new Backlog();
