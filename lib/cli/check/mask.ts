import { isIPv6 } from 'node:net';
import { printable } from '../../protocol/errors';
import type { Value } from '../../protocol/value';

const MASK = '***';
const MAX_TEXT = 300;
const SHORTEST_SECRET = 4;

const IDENTIFYING_ADDRESS = /serial|ipei|rfpi|macs|ipaddr|gateway/i;
const MAC = /(?:[\da-f]{2}[:-]){5}[\da-f]{2}/gi;
const IPV4 = /\d{1,3}(?:\.\d{1,3}){3}/g;
const MAYBE_IPV6 = /(?:[\da-f]{0,4}:){2,7}[\da-f]{0,4}/gi;
/** Serial numbers and DECT identities have ten digits. */
const LONG_NUMBER = /[\da-f]{10,}/gi;

function textsIn(value: Value): string[] {
  if (Array.isArray(value)) return value.flatMap(textsIn);
  return typeof value === 'string' || typeof value === 'number' ? [String(value).trim()] : [];
}

function literal(text: string): string {
  return text.slice(0, MAX_TEXT).replace(/\W/g, '\\$&');
}

/** Makes text printable, and hides whatever looks like an address or an identity. */
export function maskPatterns(text: string): string {
  return printable(
    text
      .replace(MAC, MASK)
      .replace(IPV4, MASK)
      .replace(MAYBE_IPV6, (found) => (isIPv6(found) ? MASK : found))
      .replace(LONG_NUMBER, MASK),
    MAX_TEXT,
  );
}

/** Makes text fit to publish: printable, and without what identifies the device or its network. */
export function createMask(host: string, values: ReadonlyMap<string, Value>): (text: string) => string {
  const reported = [...values].flatMap(([address, value]) =>
    IDENTIFYING_ADDRESS.test(address) ? textsIn(value) : [],
  );
  const secrets = reported
    .filter(({ length }) => length >= SHORTEST_SECRET)
    .sort((a, b) => b.length - a.length);
  // A host name may be short enough to occur within other words.
  const known = new RegExp(
    [...secrets.map(literal), `(?<![a-z\\d])${literal(host)}(?![a-z\\d])`].join('|'),
    'gi',
  );
  return (text) => maskPatterns(text.replace(known, MASK));
}
