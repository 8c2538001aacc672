// Checks of JSON from a file, from which the types of what they let through are inferred.
import { isRecord } from '../../protocol/value';

export type Check<T> = (value: unknown) => value is T;
export type Checked<C> = C extends Check<infer T> ? T : never;

export const text = (value: unknown) => typeof value === 'string';
export const number = (value: unknown) => typeof value === 'number';
export const flag = (value: unknown) => typeof value === 'boolean';
/** Milliseconds since 1970, within what a date can hold. */
export const time = (value: unknown): value is number => number(value) && Math.abs(value) <= 8.64e15;

export const port = (value: unknown): value is number =>
  number(value) && Number.isInteger(value) && value >= 1 && value <= 65_535;

export function oneOf<const T>(choices: readonly T[]): Check<T> {
  return (value): value is T => choices.includes(value as T);
}

export function orNull<T>(check: Check<T>): Check<T | null> {
  return (value) => value === null || check(value);
}

export function listOf<T>(check: Check<T>): Check<T[]> {
  return (value): value is T[] => Array.isArray(value) && value.every(check);
}

export function fields<Shape extends Record<string, Check<unknown>>>(
  shape: Shape,
): Check<{ [Name in keyof Shape]: Checked<Shape[Name]> }> {
  const checks = Object.entries(shape);
  return (value): value is { [Name in keyof Shape]: Checked<Shape[Name]> } =>
    isRecord(value) && checks.every(([name, check]) => check(value[name]));
}
