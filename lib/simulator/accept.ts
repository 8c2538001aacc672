import type { Method } from '../catalogue/types';
import type { Value } from '../protocol/value';
import type { Dialect } from './dialect';

/** Why a written value gets 406. */
export class Unacceptable {
  constructor(readonly reason: string) {}
}

const INVALID = new Unacceptable('invalid value');
const EXPECTED: Record<string, string> = { number: 'integer', boolean: 'boolean', string: 'string' };
const LABEL = /^[a-z](?:[\w-]*[a-z\d])?$/i;
const GROUP = '/device/group';
const NAME = /^\/(?:device|rx\d)\/name$/;

/** Converts by SSC's general rules, under which the text "false" is true. */
function converted(value: boolean | number | string, type: Method['type']): Value {
  if (type === 'boolean') return Boolean(value);
  if (type === 'string') return value === false ? '' : String(value);
  return Number.isFinite(Number(value)) ? Number(value) : value;
}

function acceptNumber(value: number, method: Method, dialect: Dialect): Value | Unacceptable {
  const { min = -Infinity, max = Infinity, step = 1, options } = method;
  const origin = method.min ?? 0;
  const allowed = options?.map((option) => Number(option.value)) ?? [];
  const onGrid = origin + Math.round((value - origin) / step) * step;
  const nearest =
    allowed.sort((a, b) => Math.abs(a - value) - Math.abs(b - value))[0] ??
    Math.min(max, Math.max(min, onGrid));
  return nearest === value || dialect.adapts ? nearest : INVALID;
}

function acceptText(value: string, method: Method, dialect: Dialect): Value | Unacceptable {
  const { address, options, maxLength = Infinity } = method;
  if (options && !options.some((option) => String(option.value) === value)) return INVALID;
  const text = dialect.adapts ? value.slice(0, maxLength) : value;
  // The guide restricts the characters of names on the MCR only.
  const isLabel = address === GROUP || (!dialect.converts && NAME.test(address));
  return text.length > maxLength || (isLabel && !LABEL.test(text)) ? INVALID : text;
}

function acceptScalar(written: Value, method: Method, dialect: Dialect): Value | Unacceptable {
  const value = dialect.converts && typeof written !== 'object' ? converted(written, method.type) : written;
  if (typeof value !== method.type)
    return new Unacceptable(`${EXPECTED[method.type] ?? 'other type'} expected`);
  if (typeof value === 'number') return acceptNumber(value, method, dialect);
  return typeof value === 'string' ? acceptText(value, method, dialect) : value;
}

/** The value that a write puts in force. */
export function accept(
  written: Value,
  current: Value,
  method: Method,
  dialect: Dialect,
  dimensions: number = method.dimensions,
): Value | Unacceptable {
  if (method.type === 'unknown') return written;
  if (dimensions === 0) return acceptScalar(written, method, dialect);
  if (!Array.isArray(written)) return new Unacceptable('array expected');
  const elements = Array.isArray(current) ? current : [];
  if (written.length !== elements.length) return INVALID;
  const result: Value[] = [];
  for (const [index, item] of written.entries()) {
    const old = elements[index] ?? null;
    const element = item === null ? old : accept(item, old, method, dialect, dimensions - 1);
    if (element instanceof Unacceptable) return element;
    result.push(element);
  }
  return result;
}
