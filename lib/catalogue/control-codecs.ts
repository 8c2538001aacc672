import { invalid, quote } from '../protocol/errors';
import type { Value } from '../protocol/value';
import { convertValue } from './convert';
import { findByName, parseQuantity } from './convert-scalar';
import { copyInput } from './input';
import { normaliseValue } from './normalise';
import type { Method, Option } from './types';

/** Converts between a method's own values and the family-neutral values of its control. */
interface Codec {
  readonly decode: (raw: Value) => Value | null;
  readonly encode: (value: unknown) => Value;
  readonly choices?: readonly string[];
}

export type CodecFactory = (method: Method, bays: number) => Codec;

/** The MCR has a boolean per transmitter, the rack a list of the linked ones. */
export function isLinked(value: Value | undefined): boolean | undefined {
  if (typeof value === 'boolean') return value;
  const names = Array.isArray(value) ? value : [value];
  if (names.some((name) => typeof name === 'string' && /tx\d/i.test(name))) return true;
  return names.every((name) => name === '') ? false : undefined;
}

export function refuseWrite(name: string, { address }: Method): () => never {
  return () => {
    throw invalid(`The control "${name}" can only be read.`, address);
  };
}

/** A boolean, a text or a number that every family gives in the same way. */
export const plain = (method: Method): Codec => ({
  decode: (raw) => normaliseValue(method, raw) ?? null,
  encode: (value) => convertValue(method, method.address, value),
});

function numeric(method: Method, decode: (amount: number) => number | null): Codec {
  return {
    ...plain(method),
    decode(raw) {
      const amount = normaliseValue(method, raw);
      return typeof amount === 'number' ? decode(amount) : null;
    },
  };
}

/** A number outside the range, such as 255, can only stand for "unknown". */
export const percent: CodecFactory = (method) =>
  numeric(method, (amount) => (amount >= 0 && amount <= 100 ? amount : null));

/** The device counts in seconds, and sends 0 until it has an estimate. */
export const minutes: CodecFactory = (method) =>
  numeric(method, (seconds) => (seconds > 0 ? Math.round(seconds / 60) : null));

export const link: CodecFactory = (method) => ({ ...plain(method), decode: (raw) => isLinked(raw) ?? null });

/** A charger has no light of its own to blink, so all of its bays blink. */
export const blink: CodecFactory = (method, bays) => {
  if (method.dimensions === 0) return plain(method);
  const ofOneBay = plain({ ...method, dimensions: 0 });
  return {
    decode(raw) {
      const states = normaliseValue(method, raw);
      return Array.isArray(states) ? states.includes(true) : null;
    },
    encode: (value) => new Array<Value>(bays).fill(ofOneBay.encode(value)),
  };
};

/** The MCR's gain is a range with a step, which is listed here as the rack's gain is. */
function optionsOf({ options, min = 0, max = 0, step = 1, unit = '' }: Method): readonly Option[] {
  if (options) return options;
  const amounts = Array.from({ length: (max - min) / step + 1 }, (_, index) => min + index * step);
  return amounts.map((value) => ({ value, label: `${value > 0 ? '+' : ''}${value} ${unit}` }));
}

/** A label such as "-6 dB" or "10 minutes" stands for its number, and any other label for itself. */
const neutralValueOf = ({ label }: Option) => parseQuantity(label)?.amount ?? label;

/** The option that a control's value means. For "never", people also write 0. */
export function findOption(options: readonly Option[], input: string): Option | undefined {
  const quantity = parseQuantity(input);
  // A number is always an amount and never an option's index, which only the rack has.
  const byAmount = options.find(({ label }) => {
    const offered = parseQuantity(label);
    return quantity && offered?.amount === quantity.amount && offered.unit.startsWith(quantity.unit);
  });
  if (!quantity) return findByName(options, input);
  return (
    byAmount ?? (quantity.amount === 0 && quantity.unit === '' ? findByName(options, 'never') : undefined)
  );
}

/** One of a list of values: a word, or an amount in decibels or minutes. */
export const steps = (method: Method): Codec => {
  const options = optionsOf(method);
  const neutral = new Map<Value | undefined, Value>(
    options.map((each) => [each.value, neutralValueOf(each)]),
  );
  return {
    choices: options.map(({ label }) => label),
    decode(raw) {
      const value = normaliseValue(method, raw);
      // A gain between two steps is still a gain in decibels.
      return neutral.get(value) ?? (method.options ? null : (value ?? null));
    },
    encode(value) {
      const input = copyInput(value, method.address, false);
      const text = typeof input === 'object' ? '' : String(input).replaceAll('\0', '').trim();
      const option = findOption(options, text);
      if (option) return option.value;
      const offered = options.map(({ label }) => label).join(', ');
      throw invalid(`${quote(input)} is not an option. Use ${offered}.`, method.address);
    },
  };
};
