import { isTree, type Value } from '../protocol/value';
import type { Method } from './types';

const NUMERIC = /^\s*[+-]?\d{1,30}(?:\.\d{1,30})?\s*$/;
const BOOLEANS = new Map<Value, boolean>([
  ['true', true],
  ['false', false],
  [1, true],
  [0, false],
  ['1', true],
  ['0', false],
]);

function asNumber(value: Value | undefined): number | undefined {
  return typeof value === 'string' && NUMERIC.test(value) ? Number(value) : undefined;
}

function normaliseScalar({ type, options }: Method, value: Value): Value | undefined {
  if (typeof value === type) return value;
  if (type === 'number') return asNumber(value);
  if (type === 'boolean') return BOOLEANS.get(typeof value === 'string' ? value.toLowerCase() : value);
  const quotesNumbers = options?.some((option) => asNumber(option.value) !== undefined);
  return typeof value === 'number' && quotesNumbers ? String(value) : undefined;
}

/** Gives the same array back unless an element had to change. */
function normaliseArray(method: Method, items: Value[], dimensions: number): Value | undefined {
  let result = items;
  for (const [index, item] of items.entries()) {
    const normal = item === null ? null : normaliseShape(method, item, dimensions - 1);
    if (normal === undefined) return undefined;
    if (normal === item) continue;
    if (result === items) result = [...items];
    result[index] = normal;
  }
  return result;
}

function normaliseShape(method: Method, value: Value, dimensions: number): Value | undefined {
  if (!Array.isArray(value)) return dimensions === 0 ? normaliseScalar(method, value) : undefined;
  return dimensions > 0 ? normaliseArray(method, value, dimensions) : undefined;
}

function isTextAtAnyDepth(value: Value): boolean {
  return Array.isArray(value) ? value.every(isTextAtAnyDepth) : typeof value === 'string';
}

/** A value from a device in the method's type, or undefined if it cannot be of that type. */
export function normaliseValue(method: Method | undefined, value: Value): Value | undefined {
  if (!method || method.protocol || method.type === 'unknown' || method.type === 'object') return value;
  if (method.dimensions === 0 && typeof value === method.type) return value;
  if (method.looselyNested && isTextAtAnyDepth(value)) return value;
  // Declared a boolean, shown as a list.
  if (typeof value === 'boolean' && method.address === '/mates/active') return value ? ['tx1'] : [];
  // The charger's warnings are declared a boolean too.
  if (typeof value === 'boolean' && method.address === '/device/warnings') return value;
  return normaliseShape(method, value, method.dimensions);
}

/** The object in a leaf of an `/osc/limits` reply, with the numbers that the MCR quotes as numbers. */
export function normaliseLimits(value: Value): Value {
  const limits = Array.isArray(value) && value.length === 1 ? value[0] : value;
  if (!isTree(limits)) return value;
  const normal = { ...limits };
  for (const name of ['min', 'max', 'inc']) {
    const number = asNumber(limits[name]);
    if (number !== undefined) normal[name] = number;
  }
  return normal;
}
