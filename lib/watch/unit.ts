import type { Catalogue } from '../catalogue/types';
import { sameValue, type Value } from '../protocol/value';

export type Values = (address: string) => Value | undefined;

export interface Change<State> {
  event: string;
  payload: State;
  previous: State | null;
  /** Set if the change certainly did not happen just now. */
  late?: boolean;
  /** The text of the new warning, for that event. */
  warning?: string;
}

/** Turns the raw values of one bay or channel into its state, and states into events. It does no I/O. */
export interface Tracker<State> {
  addresses(catalogue: Catalogue): string[];
  snapshot(values: Values, catalogue: Catalogue, previous: State | undefined): State;
  /** Whether a transmitter is in the bay, or linked. */
  isPresent(state: State): boolean;
  /** False while a transmitter is there but the device has not yet described it. */
  isComplete(values: Values, state: State): boolean;
  /** Gives the new state if this one value decides it, so that the event need not wait for further values. */
  urgent(lastEmitted: State, address: string, value: Value | undefined): State | undefined;
  /** Whether an address changes all the time. */
  isNoisy(address: string): boolean;
  changes(previous: State | undefined, next: State): Change<State>[];
}

/** Describes one kind of unit to watch: a charger's bays or a receiver's channels. */
export interface UnitKind<State> {
  readonly noun: 'bay' | 'channel';
  /** The kind of device that has such units, for an error text. */
  readonly device: string;
  /** How long the device may pause between the values of one change. */
  readonly quietMs: number;
  count(catalogue: Catalogue): number;
  track(unit: number): Tracker<State>;
  copy(state: State): State;
  /** The writes that blink these units. */
  identify(catalogue: Catalogue, units: readonly number[]): [address: string, value: Value][];
}

export const asNumber = (value: Value | undefined) => (typeof value === 'number' ? value : null);
/** A count or a time. A number below zero can only stand for "unknown". */
export const asAmount = (value: Value | undefined) =>
  typeof value === 'number' && value >= 0 ? value : null;
/** A number outside the range, such as 255, can only stand for "unknown". */
export const asPercent = (value: Value | undefined) =>
  typeof value === 'number' && value >= 0 && value <= 100 ? value : null;
export const asBoolean = (value: Value | undefined) => (typeof value === 'boolean' ? value : null);
export const asText = (value: Value | undefined) =>
  typeof value === 'string' && value !== '' ? value : null;

export function optionLabel(catalogue: Catalogue, address: string, value: Value | undefined): string | null {
  return catalogue.find(address)?.options?.find((option) => option.value === value)?.label ?? null;
}

export function sameState<State>(a: State | undefined, b: State): boolean {
  if (a === undefined || a === null) return false;
  for (const key in b) if (!sameValue(a[key] as Value, b[key] as Value)) return false;
  return true;
}

/** The named events, or `update` if there are none and something has changed. */
export function changesOf<State>(
  events: readonly string[],
  previous: State | undefined,
  payload: State,
): Change<State>[] {
  const names = events.length > 0 || sameState(previous, payload) ? events : ['update'];
  return names.map((event) => {
    const change = { event, payload, previous: previous ?? null };
    // A fault or a low battery that is found at the start did not begin just now.
    return previous === undefined && event !== 'initial' ? { ...change, late: true } : change;
  });
}
