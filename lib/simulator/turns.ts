/** Runs starts and stops one after another, so that a stop during a start leaves nothing open. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  take(action: () => Promise<void>): Promise<void> {
    const result = this.last.then(action);
    this.last = Promise.allSettled([result]);
    return result;
  }
}
