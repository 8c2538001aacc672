import { createHash } from 'node:crypto';

/** Chance that repeats itself for the same seed. */
export class Random {
  private draws = 0;

  constructor(private readonly seed: number) {}

  /** From 0 up to, but not including, 1. */
  readonly next = (): number =>
    createHash('sha1').update(`${this.seed} ${this.draws++}`).digest().readUInt32BE() / 2 ** 32;

  /** A whole number; both ends are included. */
  between(least: number, most: number): number {
    return least + Math.floor(this.next() * (most - least + 1));
  }

  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length - 1)] as T;
  }
}
