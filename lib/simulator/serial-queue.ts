/** Runs starts and stops one after another, so that a stop during a start leaves nothing open. */
export class SerialQueue {
  private last: Promise<unknown> = Promise.resolve();

  run(action: () => Promise<void>): Promise<void> {
    const result = this.last.then(action);
    this.last = Promise.allSettled([result]);
    return result;
  }
}
