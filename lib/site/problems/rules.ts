// When something is a problem. No I/O.
import type { TransmitterRecord } from '../storage/format';

/** A gauge wobbles, so a low battery ends only this far above the threshold. */
const RECOVERY_POINTS = 5;
const HOUR_MS = 3_600_000;

export interface Thresholds {
  readonly lowBattery: number;
  readonly wornBattery: number;
  readonly returnHours: number;
}

export type TransmitterProblem = 'battery-low' | 'not-returned' | 'battery-worn';
type Facts = Pick<TransmitterRecord, 'state' | 'battery' | 'charging' | 'health' | 'outSince'>;

export function isLow(battery: number | null, wasLow: boolean, { lowBattery }: Thresholds): boolean {
  return battery !== null && (wasLow ? battery < lowBattery + RECOVERY_POINTS : battery <= lowBattery);
}

/** When a transmitter is due back in a bay. */
export function dueBack({ outSince }: Facts, { returnHours }: Thresholds): number {
  return outSince === null ? Infinity : outSince + returnHours * HOUR_MS;
}

/** While a transmitter's whereabouts are unknown, the silent device is the problem: none begins, and none ends. */
export function transmitterProblems(
  facts: Facts,
  had: (kind: TransmitterProblem) => boolean,
  thresholds: Thresholds,
  now: number,
): TransmitterProblem[] {
  const { state, battery, charging, health } = facts;
  const kinds: TransmitterProblem[] = [];
  if (state !== 'docked' && !charging && isLow(battery, had('battery-low'), thresholds))
    kinds.push('battery-low');
  if (now >= dueBack(facts, thresholds)) kinds.push('not-returned');
  if (health !== null && health <= thresholds.wornBattery) kinds.push('battery-worn');
  return state === 'unknown' ? kinds.filter(had) : kinds;
}
