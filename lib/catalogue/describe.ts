import type { Value } from '../protocol/value';
import type { Method } from './types';

/** A value for people: "+6 dB", "67 %", "handheld". */
export function describeValue(method: Method | undefined, value: Value): string {
  if (typeof value === 'object') {
    if (!Array.isArray(value)) return JSON.stringify(value);
    // In the one nested array that has options, `/bays/state`, they name the first row only.
    return value
      .map((item, row) => describeValue(row > 0 && Array.isArray(item) ? undefined : method, item))
      .join(', ');
  }
  if (method?.options) for (const option of method.options) if (option.value === value) return option.label;
  if (typeof value !== 'number' || method?.unit === undefined) return String(value);
  return `${method.unit === 'dB' && value > 0 ? '+' : ''}${value} ${method.unit}`;
}
