/** Timeouts that can be cleared together. One started under a name replaces the last of that name. */
export class Timers {
  private readonly running = new Map<unknown, NodeJS.Timeout>();

  start(ms: number, action: () => void, name: unknown = {}): void {
    this.cancel(name);
    const timer = setTimeout(() => {
      this.running.delete(name);
      action();
    }, ms);
    this.running.set(name, timer);
  }

  cancel(name: unknown): void {
    clearTimeout(this.running.get(name));
    this.running.delete(name);
  }

  clear(): void {
    for (const timer of this.running.values()) clearTimeout(timer);
    this.running.clear();
  }
}
