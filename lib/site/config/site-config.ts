import { createHash } from 'node:crypto';
import { MAX_HOSTS, parseHosts } from '../../discovery';
import { formatEndpoint, type Endpoint } from '../../protocol/endpoint';
import { parseDeviceList, type UnreadLine } from './device-list';
import { parseIgnoreList } from './ignore-list';
import type { Language } from '../../text';

export interface SiteOptions {
  readonly name: string;
  readonly mdns: boolean;
  /** Text or an array, as in `ssc-discover`. */
  readonly hosts: unknown;
  readonly devices: string;
  readonly ignore: string;
  readonly lowBattery: number;
  readonly wornBattery: number;
  readonly returnHours: number;
  readonly timeout: number;
  readonly gap: number;
  readonly language: Language;
}

/** A single host in `hosts`, or a line of `devices`. */
export interface Expectation {
  /** The serial, or `host:port`. */
  readonly key: string;
  readonly endpoint: Endpoint | undefined;
  /** Its line in `devices`; null for an entry of `hosts`. */
  readonly line: number | null;
  readonly room: string | null;
}

/** What a site's settings say should be there. */
export interface SiteConfig {
  /** Every address to search, by `host:port`. */
  readonly searched: ReadonlyMap<string, Endpoint>;
  /** Differs between settings with which a search may find different devices. */
  readonly searchKey: string;
  readonly expected: ReadonlyMap<string, Expectation>;
  readonly ignored: ReadonlySet<string>;
  /** Whether every entry of `hosts` and `devices` was understood. If not, a missing one may be a typing error. */
  readonly complete: boolean;
  readonly problems: readonly string[];
  /** The entries that were not understood, and may mean a receiver. */
  readonly unread: readonly UnreadLine[];
}

export function readConfig(options: Pick<SiteOptions, 'mdns' | 'hosts' | 'devices' | 'ignore'>): SiteConfig {
  const hosts = parseHosts(options.hosts);
  const list = parseDeviceList(options.devices);
  const ignore = parseIgnoreList(options.ignore);
  const problems = [...hosts.problems, ...list.problems];
  const expectations = [
    ...list.devices,
    ...hosts.singles.map((endpoint) => ({ endpoint, serial: undefined, line: null, room: null })),
  ];
  const expected = new Map<string, Expectation>();
  const searched = new Map<string, Endpoint>();
  for (const { serial = '', endpoint, line, room } of expectations) {
    const key = endpoint ? formatEndpoint(endpoint) : serial;
    if (expected.has(key) || ignore.names.has(key.toLowerCase())) continue;
    expected.set(key, { key, endpoint, line, room });
    if (endpoint) searched.set(key, endpoint);
  }
  for (const endpoint of hosts.endpoints) {
    const key = formatEndpoint(endpoint);
    if (!ignore.names.has(key)) searched.set(key, endpoint);
  }
  if (searched.size > MAX_HOSTS) {
    problems.push(
      `The hosts and devices have ${searched.size} addresses together, and only the first ${MAX_HOSTS} are searched.`,
    );
  }
  const searchSettings = JSON.stringify([
    options.mdns,
    [...searched.keys()].sort(),
    [...ignore.names].sort(),
  ]);
  const hostsAreLeftOut = hosts.problems.length > 0 || searched.size > MAX_HOSTS;
  return {
    searched,
    searchKey: createHash('sha256').update(searchSettings).digest('hex').slice(0, 16),
    unread: hostsAreLeftOut ? [...list.unread, { line: null, room: null }] : list.unread,
    expected,
    ignored: ignore.names,
    complete: problems.length === 0,
    problems: [...problems, ...ignore.problems],
  };
}
