import { formatEndpoint, parseEndpoint, parsePort, type Endpoint } from '../protocol/endpoint';
import { invalid, messageOf, quote } from '../protocol/errors';
import { DEFAULT_PORT } from '../protocol/osc';

export const MAX_HOSTS = 4096;
const MAX_ENTRY_LENGTH = 300;
const MAX_PROBLEMS = 10;

export interface HostList {
  readonly endpoints: readonly Endpoint[];
  /** The endpoints of the entries that are one address or name, rather than a range or block. */
  readonly singles: readonly Endpoint[];
  /** A sentence for each entry that was left out. */
  readonly problems: readonly string[];
  /** Those entries, each in quotes. */
  readonly leftOut: readonly string[];
}

/** A sequence that can be counted without being written out. */
interface Run<T> {
  readonly length: number;
  at(index: number): T;
}

const IPV4 = String.raw`\d+\.\d+\.\d+\.\d+`;
const RANGE = new RegExp(String.raw`^(${IPV4})-(${IPV4}|\d+)$`);
const BLOCK = new RegExp(String.raw`^(${IPV4})/(\d+)$`);
/** Legal as a host name, but surely a mistyped address or range, such as 10.0.0.x or 10.0.0.1-0.9. */
const MISTYPED = /^\d+\.\d+\.\d+\.[^.]*$|^[\d.-]+$/;
const FORMS = 'Write it like rack-1.local, 10.0.0.20, 10.0.0.20:45, 10.0.0.20-40 or 10.0.0.0/24.';

function toNumber(text: string): number {
  return parseEndpoint(text)
    .host.split('.')
    .reduce((sum, part) => sum * 256 + Number(part), 0);
}

function toAddress(number: number): string {
  return [24, 16, 8, 0].map((shift) => (number >>> shift) & 255).join('.');
}

function runOf<T>(first: number, last: number, convert: (number: number) => T): Run<T> {
  if (last < first) throw invalid('A range must go upwards.');
  return { length: last - first + 1, at: (index) => convert(first + index) };
}

function blockOf(address: string, prefix: number): Run<string> {
  if (prefix > 32) throw invalid('The number after the slash must be 32 at most.');
  const size = 2 ** (32 - prefix);
  const first = Math.floor(toNumber(address) / size) * size;
  // The network and broadcast addresses belong to no device.
  const margin = size > 2 ? 1 : 0;
  return runOf(first + margin, first + size - 1 - margin, toAddress);
}

function hostsOf(text: string): Run<string> {
  const [, address, prefix] = BLOCK.exec(text) ?? [];
  if (address) return blockOf(address, Number(prefix));
  const [, first, last] = RANGE.exec(text) ?? [];
  if (first && last) {
    const end = last.includes('.') ? last : first.replace(/\d+$/, last);
    return runOf(toNumber(first), toNumber(end), toAddress);
  }
  if (text.includes('/') || (MISTYPED.test(text) && /[^\d.]/.test(text))) throw invalid(FORMS);
  const { host } = parseEndpoint(text);
  return { length: 1, at: () => host };
}

function portsOf(text: string | undefined): Run<number> {
  const [, first = text ?? DEFAULT_PORT, last = first] = /^(\d+)-(\d+)$/.exec(text ?? '') ?? [];
  return runOf(parsePort(first), parsePort(last), Number);
}

function expand(entry: unknown): Endpoint[] {
  if (typeof entry !== 'string') throw invalid('It must be text.');
  if (entry.length > MAX_ENTRY_LENGTH) throw invalid('It is too long.');
  const bare = entry.replace(/^udp:\/\//i, '').replace(/\/$/, '');
  const [, hostText = bare, portText] = /^(\[.*\]|[^:]*):([^:]*)$/.exec(bare) ?? [];
  const hosts = hostsOf(hostText);
  const ports = portsOf(portText);
  const length = hosts.length * ports.length;
  if (length > MAX_HOSTS) throw invalid(`It has ${length} addresses, and the limit is ${MAX_HOSTS}.`);
  return Array.from({ length }, (_, index) => ({
    host: hosts.at(Math.floor(index / ports.length)),
    port: ports.at(index % ports.length),
  }));
}

/** Spaces separate entries, except around the signs within one. */
function splitEntries(text: string): string[] {
  return text
    .replace(/[^\S\r\n]+/g, ' ')
    .replace(/(?<=\d)(?: ?[-\u2010-\u2015\u2212] ?| to )(?=\d)/g, '-')
    .replace(/(?<=[\w\]]) ?([:/]) ?(?=\d)/g, '$1')
    .split(/[\s,;]+/)
    .filter((entry) => entry !== '');
}

/** Reads a list of hosts, ranges and blocks as people type it. One bad entry does not cost the others. */
export function parseHosts(input: unknown): HostList {
  const fields: unknown[] = Array.isArray(input) ? input : [input ?? ''];
  const entries = new Set(
    fields.flatMap((field) => (typeof field === 'string' ? splitEntries(field) : [field])),
  );
  const endpoints = new Map<string, Endpoint>();
  const singles = new Map<string, Endpoint>();
  const problems: string[] = [];
  const leftOut: string[] = [];
  for (const entry of entries) {
    try {
      const all = expand(entry);
      const added = all.filter((endpoint) => !endpoints.has(formatEndpoint(endpoint)));
      if (endpoints.size + added.length > MAX_HOSTS) {
        throw invalid(`It takes the list over the limit of ${MAX_HOSTS} addresses.`);
      }
      for (const endpoint of added) endpoints.set(formatEndpoint(endpoint), endpoint);
      if (all.length === 1) for (const endpoint of all) singles.set(formatEndpoint(endpoint), endpoint);
    } catch (error) {
      if (problems.length < MAX_PROBLEMS) {
        leftOut.push(quote(entry));
        problems.push(`The hosts entry ${quote(entry)} is left out. ${messageOf(error)}`);
      }
    }
  }
  return { endpoints: [...endpoints.values()], singles: [...singles.values()], problems, leftOut };
}
