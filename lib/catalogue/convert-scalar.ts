import { invalid, quote } from '../protocol/errors';
import type { Method, Option } from './types';

type Scalar = boolean | number | string;

const BOOLEANS = new Map([
  ...['true', 'on', 'yes', '1'].map((word) => [word, true] as const),
  ...['false', 'off', 'no', '0'].map((word) => [word, false] as const),
]);

// A comma before exactly three digits may separate thousands, so it has no clear meaning.
const QUANTITY = /^([+-]?) ?(\d+(?:\.\d*|,(?!\d{3}(?!\d))\d+)?|\.\d+)(e[+-]?\d+)? ?([a-z%]*)$/;

interface Quantity {
  readonly amount: number;
  readonly signed: boolean;
  /** In lower case; empty when none was given. */
  readonly unit: string;
}

export function parseQuantity(input: Scalar): Quantity | undefined {
  if (typeof input === 'number') return { amount: input, signed: input < 0, unit: '' };
  const text = String(input)
    .toLowerCase()
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replace(/\s+/g, ' ');
  const [, sign = '', digits, exponent = '', unit = ''] = QUANTITY.exec(text) ?? [];
  if (digits === undefined) return undefined;
  // Adding 0 turns -0 into 0.
  const amount = Number(`${sign}${digits.replace(',', '.')}${exponent}`) + 0;
  return Number.isFinite(amount) ? { amount, signed: sign !== '', unit } : undefined;
}

function decibelsOf({ label }: Option): number | undefined {
  return label.endsWith(' dB') ? parseFloat(label) : undefined;
}

export function fold(name: Scalar): string {
  return String(name)
    .toLowerCase()
    .replace(/[\s_-]+/g, '');
}

export function findByName(options: readonly Option[], name: string): Option | undefined {
  const folded = fold(name);
  return options.find(({ value, label, alias }) =>
    [value, label, alias].some((spelling) => spelling !== undefined && fold(spelling) === folded),
  );
}

function listOptions(options: readonly Option[]): string {
  return options.map(({ value, label }) => `${JSON.stringify(value)} (${label})`).join(', ');
}

/** True or false as people spell them, in any letter case. Undefined for any other word. */
export function booleanIn(word: string): boolean | undefined {
  return BOOLEANS.get(word.toLowerCase());
}

function toBoolean(address: string, input: Scalar): boolean {
  const value = booleanIn(String(input));
  if (value !== undefined) return value;
  throw invalid(`${quote(input)} is neither true nor false. Use true or false, on or off, 1 or 0.`, address);
}

function toNumber({ unit }: Method, address: string, input: Scalar): number {
  const quantity = parseQuantity(input);
  if (quantity && (quantity.unit === '' || quantity.unit === unit?.toLowerCase())) return quantity.amount;
  throw invalid(`${quote(input)} is not a number${unit ? ` in ${unit}` : ' without a unit'}.`, address);
}

/** The option that stands for a level, or undefined if the input is not meant as one. */
function findByLevel(options: readonly Option[], address: string, input: Scalar, quantity: Quantity) {
  const levels = options.filter((option) => decibelsOf(option) !== undefined);
  if (levels.length === 0 || !(quantity.unit === 'db' || (quantity.unit === '' && quantity.signed))) {
    return undefined;
  }
  const option = levels.find((level) => decibelsOf(level) === quantity.amount);
  if (quantity.unit === '' && typeof levels[0]?.value === 'number') {
    const hint = `For decibels, add the unit, as in "${option?.label ?? '-6 dB'}".`;
    throw invalid(
      `${quote(input)} is not a step index. ${hint} The steps are ${listOptions(options)}.`,
      address,
    );
  }
  if (option) return option;
  throw invalid(
    `There is no step of ${quote(input)}. Use ${levels.map(({ label }) => label).join(', ')}.`,
    address,
  );
}

function toOption({ type }: Method, options: readonly Option[], address: string, input: Scalar): Scalar {
  const quantity = parseQuantity(input);
  const plainNumber = quantity?.unit === '' ? quantity.amount : undefined;
  // Folding drops a minus sign, so numbers and levels never go by name.
  const byName = plainNumber === undefined && quantity?.unit !== 'db';
  const option =
    (quantity && findByLevel(options, address, input, quantity)) ??
    (byName ? findByName(options, String(input)) : undefined);
  if (option) return option.value;
  // Firmware may have options that we lack.
  if (type === 'number' && plainNumber !== undefined) return plainNumber;
  if (type === 'string' && input !== '' && quantity?.unit !== 'db') return String(plainNumber ?? input);
  throw invalid(`${quote(input)} is not an option. Use ${listOptions(options)}.`, address);
}

/** One value, or one element of an array, in the method's type. */
export function convertScalar(method: Method, address: string, raw: Scalar): Scalar {
  // Serial gateways and control systems end a line with CR, LF or NUL.
  const input = typeof raw === 'string' ? raw.replaceAll('\0', '').trim() : raw;
  if (method.options) return toOption(method, method.options, address, input);
  if (method.type === 'boolean') return toBoolean(address, input);
  return method.type === 'number' ? toNumber(method, address, input) : String(input);
}
