const SLICE = 40;
/** A turn of the event loop that takes longer is busy with answers, and further work would only queue up. */
const BUSY_TURN_MS = 10;
/** A process that other work keeps busy still gets on with this. */
const LONGEST_PAUSE_MS = 250;

/** Works through a list a few items at a time, so that the start of a large site does not stall other flows. */
export class SlicedWork<Item> {
  private remaining: Item[] | undefined;
  private next: NodeJS.Immediate | undefined;

  constructor(
    items: readonly Item[],
    private readonly work: (item: Item) => void,
    private readonly finished: () => void,
  ) {
    this.remaining = [...items];
  }

  start(): void {
    this.run(SLICE);
  }

  finishNow(): void {
    this.run(Infinity);
  }

  cancel(): void {
    clearImmediate(this.next);
    this.remaining = undefined;
  }

  private run(most: number): void {
    if (!this.remaining) return;
    clearImmediate(this.next);
    for (const item of this.remaining.splice(0, most)) this.work(item);
    if (this.remaining.length > 0) this.continueWhenCalm(performance.now() + LONGEST_PAUSE_MS);
    else {
      this.remaining = undefined;
      this.finished();
    }
  }

  private continueWhenCalm(latest: number): void {
    const turnBegan = performance.now();
    this.next = setImmediate(() => {
      const now = performance.now();
      if (now - turnBegan > BUSY_TURN_MS && now < latest) this.continueWhenCalm(latest);
      else this.run(SLICE);
    });
  }
}
