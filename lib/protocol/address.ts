import { invalid, quote } from './errors';

export const ROOT = '/';
export const MAX_ADDRESSES = 1000;
export const MAX_DEPTH = 16;
const MAX_LENGTH = 256;

/** Printable ASCII without the characters that SSC reserves. `*` is our own wildcard. */
const ILLEGAL_IN_NAME = /[^!-~]|["#,/:?[\]{}]/;
const CLEAN = /^(?:\/[a-z][a-z0-9_]*){1,16}$/;
const CHANNEL = /\{\s*channel\s*\}/gi;

export function namesOf(address: string): string[] {
  return address === ROOT ? [] : address.slice(1).split('/');
}

export function childOf(parent: string, name: string): string {
  return parent === ROOT ? `/${name}` : `${parent}/${name}`;
}

/** Whether `address` is `parent` or lies below it. */
export function isWithin(address: string, parent: string): boolean {
  if (parent === ROOT) return true;
  return address.startsWith(parent) && (address.length === parent.length || address[parent.length] === '/');
}

export function hasWildcard(address: string): boolean {
  return address.includes('*');
}

export function isLegalName(name: string): boolean {
  return name !== '' && name !== '__proto__' && name.length <= MAX_LENGTH && !ILLEGAL_IN_NAME.test(name);
}

/** Matches one name against a pattern in which `*` is any run of characters, ignoring letter case. */
export function nameMatches(name: string, pattern: string): boolean {
  const text = name.toLowerCase();
  const [first = '', ...rest] = pattern.toLowerCase().split('*');
  const last = rest.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;
  let position = first.length;
  for (const part of rest) {
    const found = text.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return text.length - last.length >= position && text.endsWith(last);
}

/** Whether a method's address is matched by the pattern, or lies below something that is. */
export function covers(pattern: string, address: string): boolean {
  const names = namesOf(address);
  return namesOf(pattern).every((part, depth) => {
    const name = names[depth];
    return name !== undefined && nameMatches(name, part);
  });
}

/** Turns an address as people type it into `/a/b/c`. Letter case is left to the catalogue. */
export function parseAddress(text: string): string {
  if (text.length > MAX_LENGTH) throw invalid(`The address ${quote(text)} is over ${MAX_LENGTH} characters.`);
  if (CLEAN.test(text)) return text;
  if (text.trim() === ROOT) return ROOT;
  const names = text
    .split(/[/.]/)
    .map((name) => name.trim())
    .filter((name) => name !== '');
  if (names.length === 0 || names.length > MAX_DEPTH || !names.every(isLegalName)) {
    throw invalid(
      `${quote(text)} is not an address. Write it like /rx1/mute_state, with no spaces or " # : ? [ ] { } in a name.`,
    );
  }
  return `/${names.join('/')}`;
}

export function usesChannel(text: string): boolean {
  return text.search(CHANNEL) >= 0;
}

function fillChannel(text: string, channel: unknown): string {
  if (!text.includes('{') || !usesChannel(text)) return text;
  const digits = typeof channel === 'number' || typeof channel === 'string' ? String(channel).trim() : '';
  if (!/^0*[1-9]\d?$/.test(digits)) {
    throw invalid(`${quote(text)} needs msg.channel to be a channel number, but it is ${quote(channel)}.`);
  }
  return text.replace(CHANNEL, String(Number(digits)));
}

/** Parses one address, a list separated by commas or line breaks, or an array of either. */
export function parseAddresses(input: unknown, channel?: unknown, parseOne = parseAddress): string[] {
  const fields: unknown[] = Array.isArray(input) ? input : [input ?? ''];
  const tooMany = () => invalid(`Too many addresses: one message takes ${MAX_ADDRESSES} at most.`);
  if (fields.length > MAX_ADDRESSES) throw tooMany();
  const addresses = new Set<string>();
  for (const field of fields) {
    if (typeof field !== 'string') throw invalid(`An address must be text, not ${quote(field)}.`);
    if (field.length > MAX_ADDRESSES * MAX_LENGTH) throw tooMany();
    for (const text of field.split(/[,\r\n]+/)) {
      if (text.trim() !== '') addresses.add(parseOne(fillChannel(text, channel)));
      if (addresses.size > MAX_ADDRESSES) throw tooMany();
    }
  }
  if (addresses.size === 0) throw invalid('No address is given. Set one in the node, or in msg.topic.');
  return [...addresses];
}
