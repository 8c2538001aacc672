import { clock } from './clock';

const TICK_MS = 5;
let timer: NodeJS.Timeout | undefined;
let longestMs = 0;

export const stallCommands = {
  /** From now on, notes the longest time between two ticks of a timer. */
  watchStalls(): void {
    let last = clock();
    longestMs = 0;
    clearInterval(timer);
    timer = setInterval(() => {
      longestMs = Math.max(longestMs, clock() - last);
      last = clock();
    }, TICK_MS);
  },

  longestStallMs(): number {
    clearInterval(timer);
    return longestMs;
  },
};
