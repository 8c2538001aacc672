import { Timers } from './timers';

export type Direction = 'in' | 'out';

/** Faults of the path to the device. Probabilities are from 0 to 1 and apply in each direction. */
export interface Network {
  loss?: number;
  duplicate?: number;
  /** The chance that a datagram is held back, for up to `jitterMs` (20). */
  reorder?: number;
  jitterMs?: number;
  seed?: number;
  /** The device takes this long over each request, one after another. */
  answerMs?: number;
  /** Returns true for a datagram to be lost. */
  drop?: (text: string, direction: Direction) => boolean;
}

const DEFAULT_JITTER_MS = 20;

/** Loses, doubles and delays datagrams, in the same way for the same seed. */
export class FaultyPath {
  private readonly timers = new Timers();
  private seed: number | undefined;
  private position = 0;

  constructor(private readonly settings: { readonly network: Network }) {}

  carry(text: string, direction: Direction, deliver: () => void): void {
    const { drop, loss, duplicate, reorder, jitterMs = DEFAULT_JITTER_MS } = this.settings.network;
    if (drop?.(text, direction) || this.happens(loss)) return;
    for (let copies = this.happens(duplicate) ? 2 : 1; copies > 0; copies--) {
      if (this.happens(reorder)) this.timers.start(this.random() * jitterMs, deliver);
      else deliver();
    }
  }

  clear(): void {
    this.timers.clear();
  }

  private happens(probability = 0): boolean {
    return probability > 0 && this.random() < probability;
  }

  /** Mulberry32. */
  private random(): number {
    const { seed = 1 } = this.settings.network;
    if (seed !== this.seed) this.position = this.seed = seed;
    this.position = (this.position + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.position ^ (this.position >>> 15), this.position | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }
}
