// The shapes of JSON in files. A shape checks a value, gives its type, and copies it with its defaults filled in.
import { isRecord } from '../../protocol/value';

type MapTime = (time: number) => number;

export interface Shape<T> {
  (value: unknown): value is T;
  /** A deep copy of just the fields that the shape has. Without it, the value is taken as it is. */
  copy?(value: T, mapTime: MapTime): T;
}
export type ShapeOf<S> = S extends Shape<infer T> ? T : never;

export const copyOf = <T>(shape: Shape<T>, value: T, mapTime: MapTime): T =>
  shape.copy ? shape.copy(value, mapTime) : value;

const withCopy = <T>(check: (value: unknown) => boolean, copy: (value: T, mapTime: MapTime) => T) =>
  Object.assign(check, { copy }) as unknown as Shape<T>;

export const text = (value: unknown) => typeof value === 'string';
export const number = (value: unknown) => typeof value === 'number';
export const flag = (value: unknown) => typeof value === 'boolean';
/** Milliseconds since 1970, within what a date can hold. */
export const time = withCopy<number>(
  (value) => number(value) && Math.abs(value) <= 8.64e15,
  (value, mapTime) => mapTime(value),
);

/** A time that a person has chosen by the calendar. It is copied as it is. */
export const wallTime = (value: unknown): value is number => time(value);

export const port = (value: unknown): value is number =>
  number(value) && Number.isInteger(value) && value >= 1 && value <= 65_535;

export function oneOf<const T>(choices: readonly T[]): Shape<T> {
  return (value): value is T => choices.includes(value as T);
}

export function orNull<T>(shape: Shape<T>): Shape<T | null> {
  return withCopy<T | null>(
    (value) => value === null || shape(value),
    (value, mapTime) => (value === null ? null : copyOf(shape, value, mapTime)),
  );
}

/** For a field that a file may lack. Only a copy is sure to have it. */
export function withDefault<T>(shape: Shape<T>, fallback: NoInfer<T>): Shape<T> {
  return withCopy<T>(
    (value) => value === undefined || shape(value),
    (value, mapTime) => copyOf(shape, value === undefined ? fallback : value, mapTime),
  );
}

export function listOf<T>(shape: Shape<T>): Shape<T[]> {
  return withCopy<T[]>(
    (value) => Array.isArray(value) && value.every((item) => shape(item)),
    (items, mapTime) => items.map((item) => copyOf(shape, item, mapTime)),
  );
}

export function fields<Fields extends Record<string, Shape<unknown>>>(
  shapes: Fields,
): Shape<{ [Name in keyof Fields]: ShapeOf<Fields[Name]> }> {
  const entries = Object.entries(shapes);
  return withCopy(
    (value) => isRecord(value) && entries.every(([name, shape]) => shape(value[name])),
    (value, mapTime) => {
      const copy: Record<string, unknown> = {};
      for (const [name, shape] of entries) copy[name] = copyOf(shape, value[name], mapTime);
      return copy as typeof value;
    },
  );
}
