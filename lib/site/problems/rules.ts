// When something is a problem. Each rule ends a problem further from its threshold than it begins it. No I/O.
import type { Incidents } from '../model/device';
import type { Transmitter } from '../model/entities';

/** A gauge wobbles, so its problem ends only this far past the threshold. */
const RECOVERY_POINTS = 5;
const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;
const SHOULD_CHARGE_BELOW = 90;
const NOT_CHARGING_MS = 2 * MINUTE_MS;
/** A bay may blank its figures before it says that it is empty, so a level of 0 must last this long. */
export const BLANK_MS = 5000;
const FREQUENT = 3;

/** A link that stays away for longer was switched off or carried out of range. */
export const MAX_DROPOUT_MS = 30_000;
export const DROPOUT_WINDOW_MS = 10 * MINUTE_MS;
export const OUTAGE_WINDOW_MS = HOUR_MS;

export interface Thresholds {
  readonly lowBattery: number;
  readonly wornBattery: number;
  readonly returnHours: number;
}

export type TransmitterProblem = 'battery-low' | 'not-charging' | 'not-returned' | 'battery-worn';
type Facts = Pick<Transmitter, 'state' | 'battery' | 'charging' | 'health' | 'outSince' | 'notChargingSince'>;

export function isLow(level: number | null, wasLow: boolean, threshold: number): boolean {
  return level !== null && (wasLow ? level < threshold + RECOVERY_POINTS : level <= threshold);
}

/** When a transmitter is due back in a bay, and when one that is not charging becomes a problem. */
export function deadlinesOf({ outSince, notChargingSince }: Facts, { returnHours }: Thresholds) {
  return {
    back: (outSince ?? Infinity) + returnHours * HOUR_MS,
    charging: (notChargingSince ?? Infinity) + NOT_CHARGING_MS,
  };
}

/** While a transmitter's whereabouts are unknown, the silent device is the problem: none begins, and none ends. */
export function transmitterProblems(
  facts: Facts,
  had: (kind: TransmitterProblem) => boolean,
  thresholds: Thresholds,
  now: number,
): TransmitterProblem[] {
  const { state, battery, charging, health } = facts;
  const deadlines = deadlinesOf(facts, thresholds);
  const kinds: TransmitterProblem[] = [];
  if (state !== 'docked' && !charging && isLow(battery, had('battery-low'), thresholds.lowBattery))
    kinds.push('battery-low');
  if (now >= deadlines.charging && isLow(battery, had('not-charging'), SHOULD_CHARGE_BELOW - 1))
    kinds.push('not-charging');
  if (now >= deadlines.back) kinds.push('not-returned');
  if (isLow(health, had('battery-worn'), thresholds.wornBattery)) kinds.push('battery-worn');
  return state === 'unknown' ? kinds.filter(had) : kinds;
}

/** Until when a channel or device counts as unstable. */
export function unstableUntil({ times, frequent }: Incidents): number {
  return frequent ? (times.at(-1) ?? -Infinity) + HOUR_MS : -Infinity;
}

/** Notes a dropout or an outage. Three within the window are frequent, until an hour has passed without one. */
export function addIncident(incidents: Incidents, now: number, windowMs: number): void {
  const wasUnstable = now < unstableUntil(incidents);
  incidents.times = [...incidents.times, now].filter((time) => now - time <= windowMs).slice(-FREQUENT);
  incidents.frequent = wasUnstable || incidents.times.length === FREQUENT;
}
