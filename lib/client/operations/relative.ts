import { formatControl } from '../../catalogue/control-address';
import type { Control, Method } from '../../catalogue/types';
import { invalid } from '../../protocol/errors';
import type { Value } from '../../protocol/value';

export const TOGGLE = Symbol('toggle');
const UP = Symbol('up');
const DOWN = Symbol('down');

/** A value to write that depends on the one in force. */
export type Relative = typeof TOGGLE | typeof UP | typeof DOWN;

const MAX_WORD_BYTES = 100;

export function isRelative(value: Value | Relative): value is Relative {
  return typeof value === 'symbol';
}

/** Serial gateways and control systems send bytes, and end a line with CR, LF or NUL. */
function wordIn(input: unknown): string | undefined {
  const text = Buffer.isBuffer(input) && input.length < MAX_WORD_BYTES ? input.toString() : input;
  return typeof text === 'string' ? text.replaceAll('\0', '').trim().toLowerCase() : undefined;
}

/** What a flow's value asks of this method, unless it is an ordinary value. */
export function relativeIn(
  input: unknown,
  method: Method | undefined,
  address: string,
): Relative | undefined {
  const type = method?.dimensions === 0 && !method.oneShot ? method.type : undefined;
  if (input === TOGGLE) {
    if (method && type !== 'boolean') throw invalid('Only an on/off setting can be toggled.', address);
    return TOGGLE;
  }
  if (type === 'boolean') return wordIn(input) === 'toggle' ? TOGGLE : undefined;
  const word = type === 'number' ? wordIn(input) : undefined;
  if (word !== 'up' && word !== 'down') return undefined;
  if (!method?.options && (method?.min === undefined || method.max === undefined)) {
    throw invalid(`This number has no known steps or range, so it cannot go ${word}. Give a value.`, address);
  }
  return word === 'up' ? UP : DOWN;
}

/** The same for a control. Only the gain has steps on every family, and the identify of a charger has no state. */
export function relativeFor(control: Control, input: unknown): Relative | undefined {
  const { name, method } = control;
  const isSwitch = method.type === 'boolean' && name !== 'identify';
  if (method.access !== 'r' && (isSwitch || name === 'gain'))
    return relativeIn(input, method, formatControl(control));
  if (input === TOGGLE) throw invalid('This control cannot be toggled.', formatControl(control));
  return undefined;
}

/** The nearest step above (1) or below (-1) a value. At or beyond the last step it is the value itself. */
export function nextStep(method: Partial<Method>, current: number, direction: 1 | -1): number {
  const { options, min = -Infinity, max = Infinity, step = 1 } = method;
  if (options) {
    const ahead = options
      .map(({ value }) => Number(value))
      .filter((value) => (value - current) * direction > 0);
    if (ahead.length === 0) return current;
    return direction > 0 ? Math.min(...ahead) : Math.max(...ahead);
  }
  if (direction > 0 ? current >= max : current <= min) return current;
  const position = (current - min) / step;
  const next = direction > 0 ? Math.floor(position) + 1 : Math.ceil(position) - 1;
  return Math.min(max, Math.max(min, min + next * step));
}

export interface Reading {
  readonly address: string;
  readonly relative: Relative;
  readonly method: Method | undefined;
  readonly current: Value | undefined;
}

/** The values to write. Each number moves by itself; switches all go on, unless all of them are on. */
export function resolveRelative(readings: readonly Reading[]): [address: string, value: Value][] {
  const allOn = readings.every(({ relative, current }) => relative !== TOGGLE || current === true);
  return readings.map(({ address, relative, method, current }) => {
    if (relative === TOGGLE) {
      if (typeof current === 'boolean') return [address, !allOn];
      throw invalid('Its value is not on or off, so it cannot be toggled.', address);
    }
    if (method && typeof current === 'number')
      return [address, nextStep(method, current, relative === UP ? 1 : -1)];
    throw invalid('Its value is not a number, so it cannot go up or down.', address);
  });
}
