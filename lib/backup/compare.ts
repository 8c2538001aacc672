// Which saved settings differ from a device's, and which cannot be carried over to it. No I/O.
import { convertValue } from '../catalogue/convert';
import type { Catalogue, Method } from '../catalogue/types';
import { hasWildcard, namesOf, parseAddress } from '../protocol/address';
import { asSscError, invalid, quote, SscError } from '../protocol/errors';
import { sameValue, type Value } from '../protocol/value';
import type { Source } from './parse';
import type { Reading } from './read';
import type { Skipped } from './skipped';

export interface Difference {
  address: string;
  saved: Value;
  /** Null if the device refuses to tell. */
  found: Value;
}

export interface Comparison {
  readonly differences: Difference[];
  /** What cannot be compared or written until a transmitter is linked. */
  readonly pending: Pick<Difference, 'address' | 'saved'>[];
  readonly skipped: Skipped[];
  /** Why a saved value that differs must not be written. */
  readonly unusable: SscError[];
}

/** Whether a value is the option that the MCR calls `name`, and the rack numbers. */
export function isOption({ options = [] }: Method, value: Value, name: string): boolean {
  return options.some((option) => option.value === value && (option.alias ?? option.value) === name);
}

/** A rack would take a gain of 40 as its loudest, so a value is checked here and not left to the device. */
function faultIn(
  { options, min = -Infinity, max = Infinity, step }: Method,
  value: Value,
): string | undefined {
  if (options && !options.some((option) => option.value === value)) return 'is none of its options';
  if (typeof value === 'number' && (value < min || value > max)) return `is not from ${min} to ${max}`;
  if (typeof value === 'number' && step && value % step !== 0) return `is no multiple of ${step}`;
  if (typeof value === 'string' && value.includes('\uFFFD'))
    return 'has lost a letter, because the file is not in UTF-8 or UTF-16';
  return undefined;
}

/** The value in the method's type, or why there is none. */
function convert(method: Method, given: unknown): Value | SscError {
  try {
    return convertValue(method, method.address, given);
  } catch (error) {
    return asSscError(error);
  }
}

/** A write trims its text, so spaces at the ends can never be made to agree. */
export function agrees(saved: Value, found: Value | undefined): boolean {
  return sameValue(saved, typeof found === 'string' ? found.trim() : found);
}

/** What is no address stays as it is, and is then named as no setting. */
function addressIn(text: string): string {
  try {
    return parseAddress(text).toLowerCase();
  } catch (error) {
    if (error instanceof SscError) return text.trim().toLowerCase();
    throw error;
  }
}

/** As in a write, the last name must be spelled out, because one value would not suit different settings. */
function settingsMatching(pattern: string, catalogue: Catalogue): Method[] {
  const names = namesOf(pattern);
  if (!hasWildcard(pattern) || hasWildcard(names.at(-1) ?? '')) return [];
  return catalogue
    .covered(pattern)
    .filter(
      ({ address, setting = 'none' }) => setting !== 'none' && namesOf(address).length === names.length,
    );
}

/** The saved values by address, with wildcards written out. An exact address wins over a wildcard. */
function entriesOf({ settings }: Source, catalogue: Catalogue): Map<string, unknown> {
  const given = new Map(Object.entries(settings).map(([text, value]) => [addressIn(text), value]));
  const entries = new Map<string, unknown>();
  for (const [pattern, value] of given) {
    const matches = settingsMatching(pattern, catalogue);
    if (matches.length === 0) entries.set(pattern, value);
    for (const { address } of matches) if (!given.has(address)) entries.set(address, value);
  }
  return entries;
}

/** Only the device's catalogue decides what is a setting, whatever the file holds. */
export function compare(source: Source, reading: Reading, own: boolean): Comparison {
  const { catalogue } = reading;
  if (source.catalogue.family !== catalogue.family) {
    throw invalid(
      `The settings were saved from a ${source.catalogue.label} and do not suit a ${catalogue.label}, so nothing was changed.`,
    );
  }
  const result: Comparison = { differences: [], pending: [], skipped: [], unusable: [] };
  const isWanted = ({ setting }: Method) => setting === 'shared' || (own && setting === 'own');
  const entries = entriesOf(source, catalogue);
  for (const [address, given] of entries) {
    const method = catalogue.find(address) ?? source.catalogue.find(address);
    if (!method?.setting || method.setting === 'none') result.skipped.push({ address, reason: 'no-setting' });
    else if (isWanted(method)) compareOne(method, given, reading, result);
  }
  for (const method of new Set(source.unread.map((address) => catalogue.find(address)))) {
    if (method && isWanted(method) && !entries.has(method.address))
      result.skipped.push({ address: method.address, reason: 'unread' });
  }
  return result;
}

function compareOne(method: Method, given: unknown, reading: Reading, result: Comparison): void {
  const { address } = method;
  const found = reading.values.get(address);
  const saved = convert(method, given);
  if (saved instanceof SscError) {
    result.unusable.push(saved);
    return;
  }
  if (found !== undefined && isOption(method, saved, 'CUSTOM'))
    result.skipped.push({ address, saved, reason: 'custom-curve' });
  if (agrees(saved, found)) return;
  const fault = faultIn(method, saved);
  if (fault) result.unusable.push(invalid(`${quote(saved)} ${fault}.`, address));
  else if (reading.unlinked.includes(address)) result.pending.push({ address, saved });
  else if (found === undefined && !reading.failures.some((failure) => failure.address === address))
    result.skipped.push({ address, saved, reason: 'lacking' });
  else result.differences.push({ address, saved, found: found ?? null });
}
