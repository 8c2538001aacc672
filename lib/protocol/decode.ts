import { isUtf8 } from 'node:buffer';
import { printable } from './errors';
import { MAX_NESTING, parseLeniently } from './lenient-json';
import { OSC } from './osc';
import { Place } from './place';
import type { Status } from './status';
import { flatten } from './tree';
import { isTree, type Tree, type Value } from './value';

export interface Message {
  readonly xid: Value | undefined;
  /** Every leaf but the xid, by address. */
  readonly values: ReadonlyMap<string, Value>;
  readonly statuses: readonly Status[];
  /** False when the datagram was no SSC message. An xid and a status may still have been salvaged. */
  readonly readable: boolean;
}

const NO_STATUSES: readonly Status[] = [];
const UNREADABLE: Message = { xid: undefined, values: new Map(), statuses: NO_STATUSES, readable: false };

/** The datagram as text, without the NUL, CR or LF that some firmware adds. */
export function datagramText(datagram: Buffer): string {
  let end = datagram.length;
  while (end > 0 && (datagram[end - 1] ?? 0) <= 0x20) end--;
  const text = datagram.toString('utf8', 0, end);
  // The one hardware-tested client reads Latin-1.
  return text.includes('\uFFFD') && !isUtf8(datagram) ? datagram.toString('latin1', 0, end) : text;
}

/**
 * Counts keys at every depth, and lists the leaves by address if given a place for them.
 * NaN marks what only the lenient parser may handle.
 */
function survey(value: Value | undefined, depth: number, place?: Place, leaves?: Map<string, Value>): number {
  if (value === undefined || depth > MAX_NESTING) return NaN;
  let keys = typeof value === 'number' && !Number.isFinite(value) ? NaN : 0;
  if (Array.isArray(value)) {
    for (const item of value) keys += survey(item, depth + 1);
  } else if (typeof value === 'object' && value !== null) {
    for (const name in value) {
      keys += name === '__proto__' ? NaN : 1 + survey(value[name], depth + 1, place?.child(name), leaves);
    }
    if (keys !== 0 || depth === 0) return keys;
  }
  if (place) leaves?.set(place.address, value);
  return keys;
}

function countColons(text: string): number {
  let count = 0;
  for (let at = text.indexOf(':'); at >= 0; at = text.indexOf(':', at + 1)) count++;
  return count;
}

function parseStrictly(text: string, leaves?: Map<string, Value>): Tree | undefined {
  let parsed: Value;
  try {
    parsed = JSON.parse(text) as Value;
  } catch {
    return undefined;
  }
  // Each key has a colon, so equal counts prove that JSON.parse hid no repeated key.
  return isTree(parsed) && survey(parsed, 0, leaves && Place.root, leaves) === countColons(text)
    ? parsed
    : undefined;
}

/** Parses a message, or gives undefined. */
export function parseMessage(text: string): Tree | undefined {
  return parseStrictly(text) ?? parseLeniently(text);
}

function isCode(value: Value | undefined): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value >= 100 && value <= 999;
}

function collectStatuses(node: Value | undefined, address: string, into: Status[]): Status[] {
  if (isCode(node)) {
    into.push({ address, code: node });
  } else if (isTree(node)) {
    for (const [name, child] of Object.entries(node)) collectStatuses(child, `${address}/${name}`, into);
  } else if (Array.isArray(node)) {
    const [code, info] = node;
    if (!isCode(code)) for (const item of node) collectStatuses(item, address, into);
    else if (!isTree(info)) into.push({ address, code });
    else {
      const texts = [info.desc, info.reason].filter((text) => typeof text === 'string');
      into.push({ address, code, detail: printable(texts.join(': ')) });
      collectStatuses(info.failed_addresses, '', into);
    }
  }
  return into;
}

/** Devices send broken JSON in errors in ways that nobody recorded, so take what can be recognised. */
function salvage(text: string): Message {
  const start = text.indexOf('"error"');
  const code = start < 0 ? undefined : /\[\s*([1-5]\d\d)\s*[,\]]/.exec(text.slice(start))?.[1];
  if (code === undefined) return UNREADABLE;
  const xid = /"xid"\s*:\s*(\d{1,15})\s*[,}]/.exec(text)?.[1];
  return {
    ...UNREADABLE,
    xid: xid === undefined ? undefined : Number(xid),
    statuses: [{ address: '', code: Number(code), detail: `malformed reply ${printable(text, 120)}` }],
  };
}

export function decodeText(text: string): Message {
  const leaves = new Map<string, Value>();
  const strict = parseStrictly(text, leaves);
  const tree = strict ?? parseLeniently(text);
  if (!tree) return salvage(text);
  const values = strict ? leaves : flatten(tree);
  const { osc } = tree;
  if (!isTree(osc)) return { xid: undefined, values, statuses: NO_STATUSES, readable: true };
  values.delete(OSC.xid);
  const statuses = osc.error === undefined ? NO_STATUSES : collectStatuses(osc.error, '', []);
  return { xid: osc.xid ?? undefined, values, statuses, readable: true };
}

/** Decodes one datagram. Never throws. */
export function decode(datagram: Buffer): Message {
  return decodeText(datagramText(datagram));
}
