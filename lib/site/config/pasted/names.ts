// What one cell names: a serial or a host, as people and spreadsheets write them.
import { parseEndpoint, type Endpoint } from '../../../protocol/endpoint';
import { SscError } from '../../../protocol/errors';

export type NameFault = 'variable' | 'rounded' | 'digits' | 'range' | 'noHost' | 'placeholder';
export type Identity = { serial: string } | { endpoint: Endpoint };
export type Name = Identity | { fault: NameFault };

/** Every serial that is known has ten digits. Any other must be marked as one. */
const SERIAL = /^\d{10}$/;
const MARKED_SERIAL = /^s\/n:? ?([\w-]{1,64})$/i;
/** A padded address has three digits in front, so 1.050.000.115 is a number. */
const GROUPED = /^\d([,.'’ ])\d{3}\1\d{3}\1\d{3}(?:[.,]00?)?$/;
const ROUNDED = /^\d(?:[.,]\d+)?e\+?\d+$/i;
const RANGE = /^\d+\.\d+\.\d+\.\d+ ?[-–/] ?\d[\d.]*(:\d+)?$|:\d+-\d+$/;
/** Legal as a host name, but surely a mistyped address or a date. */
const MISTYPED = /^\d+\.\d+\.\d+\.[^.]*[^\d.][^.]*$|^[\d.]*-[\d.-]*$/;
/** What stands in a sheet where the address is not known. Most of these are legal host names. */
const PLACEHOLDER =
  /^(?:t\.?b\.?[acd]\.?|to ?do|dhcp|auto(?:matic|matisch)?|dynami(?:c|sch)|static|statisch|#?n[./]?[av]\.?|k\.a\.|none|null|unknown|unbekannt|pending|offen|folgt|keine|yes|ja|x+|\?+|0\.0\.0\.0)$/i;
const MAX_LENGTH = 300;

/** Without what keeps a spreadsheet from making a number of it: 'text and ="text". */
const unwrapped = (cell: string) => cell.replace(/^="(.*)"$/, '$1').replace(/^['"‘’“”„]|['"‘’“”,;]$/g, '');

/** A room or a building, without what our own CSV adds so that a spreadsheet shows it as it is. */
export const textOf = (cell: string) => cell.replace(/^="(.*)"$/, '$1').replace(/(^|[,;])'(?=[=+@-])/g, '$1');

export const isPlaceholder = (cell: string) => PLACEHOLDER.test(cell);

/** The digits of a number, without the separators and decimals that a spreadsheet has added. */
export function digitsOf(cell: string): string | undefined {
  const text = unwrapped(cell);
  if (GROUPED.test(text)) return text.replace(/\D/g, '').slice(0, 10);
  return /^(\d+)(?:[.,]00?)?$/.exec(text)?.[1];
}

export const isRounded = (cell: string) => ROUNDED.test(cell);

function hostIn(text: string, port: number | undefined): Name {
  try {
    const endpoint = parseEndpoint(text.replace(/^https?:\/\//i, ''), port);
    return MISTYPED.test(endpoint.host) ? { fault: 'noHost' } : { endpoint };
  } catch (error) {
    if (error instanceof SscError) return { fault: 'noHost' };
    throw error;
  }
}

/** A port within the cell wins over `port`. */
export function nameIn(cell: string, port?: number): Name {
  if (cell.length > MAX_LENGTH) return { fault: 'noHost' };
  if (cell.includes('${')) return { fault: 'variable' };
  const text = unwrapped(cell.normalize('NFKC'));
  if (isPlaceholder(text)) return { fault: 'placeholder' };
  const marked = MARKED_SERIAL.exec(text)?.[1];
  if (marked !== undefined) return { serial: marked };
  const digits = digitsOf(text);
  if (digits !== undefined) return SERIAL.test(digits) ? { serial: digits } : { fault: 'digits' };
  if (isRounded(text)) return { fault: 'rounded' };
  return RANGE.test(text) ? { fault: 'range' } : hostIn(text, port);
}

/** Whether a cell is a serial or an IP address, or was one before it was mistyped. No title or room is. */
export function isNumeric(cell: string): boolean {
  const text = cell.slice(0, MAX_LENGTH);
  return /\b\d{1,3}\.\d{1,3}\.\d{1,3}\.\d/.test(text) || isRounded(text) || SERIAL.test(digitsOf(text) ?? '');
}

/** A plain word is a legal host name, but just as well a title or a room. */
export const isPlainWord = (cell: string) => /^[\p{L}\p{M}]+$/u.test(cell);

/** What tells two units apart for certain. A subnet mask is no address. */
export function identifierIn(cell: string): { sort: 'serial' | 'ip'; value: string } | undefined {
  if (!isNumeric(cell)) return undefined;
  const name = nameIn(cell);
  if ('serial' in name) return { sort: 'serial', value: name.serial };
  if ('fault' in name || name.endpoint.host.startsWith('255.')) return undefined;
  return { sort: 'ip', value: name.endpoint.host };
}

/** Two different serials, or two different IP addresses, are never one device. */
export function areTwoUnits(one: string, other: string): boolean {
  const [a, b] = one === other ? [] : [one, other].map(identifierIn);
  return a !== undefined && a.sort === b?.sort && a.value !== b.value;
}
