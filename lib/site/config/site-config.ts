import { createHash } from 'node:crypto';
import { MAX_HOSTS, parseHosts } from '../../discovery';
import { formatEndpoint, type Endpoint } from '../../protocol/endpoint';
import { parseDeviceList, type ListedDevice, type UnreadLine } from './device-list';
import { parseIgnoreList } from './ignore-list';
import { NOWHERE } from './place';
import { roomKey, tidyName } from './scope';
import type { Language } from '../../text';

export interface SiteOptions {
  readonly name: string;
  readonly mdns: boolean;
  /** Text or an array, as in `ssc-discover`. */
  readonly hosts: unknown;
  readonly devices: string;
  /** Whether the building column of `devices` is used. */
  readonly buildings: boolean;
  readonly ignore: string;
  readonly lowBattery: number;
  /** A room is not ready while a microphone has less. */
  readonly readyBattery: number;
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
  readonly building: string | null;
}

/** What a site's settings say should be there. */
export interface SiteConfig {
  /** Every address to search, by `host:port`. */
  readonly searched: ReadonlyMap<string, Endpoint>;
  /** Differs between settings with which a search may find different devices. */
  readonly searchKey: string;
  readonly expected: ReadonlyMap<string, Expectation>;
  /** The key of the expected host that a further serial or address in its row stands for. */
  readonly aliases: ReadonlyMap<string, string>;
  /** The buildings that `devices` gives a room, by the key of its name. */
  readonly buildingsByRoom: ReadonlyMap<string, readonly string[]>;
  readonly ignored: ReadonlySet<string>;
  /** Whether every entry of `hosts` and `devices` was understood. If not, a missing one may be a typing error. */
  readonly complete: boolean;
  readonly problems: readonly string[];
  /** The entries that were not understood, and may mean a receiver. */
  readonly unread: readonly UnreadLine[];
}

const keyOf = ({ serial = '', endpoint }: Pick<ListedDevice, 'serial' | 'endpoint'>) =>
  endpoint ? formatEndpoint(endpoint) : serial;

/** A name that stands in the rows of two devices tells neither apart, so it is no alias. */
function aliasesIn(devices: readonly ListedDevice[], expected: SiteConfig['expected']): Map<string, string> {
  const owners = new Map<string, ListedDevice | null>(devices.map((device) => [keyOf(device), null]));
  for (const device of devices)
    for (const alias of new Set(device.aliases.map(keyOf)))
      owners.set(alias, owners.has(alias) ? null : device);
  const aliases = new Map<string, string>();
  for (const [alias, owner] of owners)
    if (owner?.endpoint && expected.has(keyOf(owner))) aliases.set(alias, keyOf(owner));
  return aliases;
}

function buildingsByRoom(entries: Iterable<Expectation>): Map<string, string[]> {
  const found = new Map<string, string[]>();
  for (const { room, building } of entries) {
    if (room === null || building === null) continue;
    const known = found.get(roomKey(room)) ?? [];
    if (!known.includes(building)) found.set(roomKey(room), [...known, building]);
  }
  return found;
}

export function readConfig(
  options: Pick<SiteOptions, 'mdns' | 'hosts' | 'devices' | 'buildings' | 'ignore'>,
): SiteConfig {
  const hosts = parseHosts(options.hosts);
  const list = parseDeviceList(options.devices, options.buildings);
  const ignore = parseIgnoreList(options.ignore);
  const problems = [...hosts.problems, ...list.problems];
  const expectations = [
    ...list.devices,
    ...hosts.singles.map((endpoint) => ({ endpoint, aliases: [], line: null, room: null, building: null })),
  ];
  const expected = new Map<string, Expectation>();
  const searched = new Map<string, Endpoint>();
  for (const device of expectations) {
    const { endpoint, line, room } = device;
    const building = (options.buildings && tidyName(device.building ?? '')) || null;
    const key = keyOf(device);
    if (expected.has(key) || ignore.names.has(key.toLowerCase())) continue;
    expected.set(key, { key, endpoint, line, room, building });
    if (endpoint) searched.set(key, endpoint);
    for (const alias of device.aliases)
      if ('endpoint' in alias && !ignore.names.has(keyOf(alias))) searched.set(keyOf(alias), alias.endpoint);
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
  const hasBuildings = options.buildings && list.hasBuildings;
  const unread = list.unread.map((entry) => {
    if (!hasBuildings) return { ...entry, building: null };
    // A line that gives no usable building may mean a room of any.
    return entry.building === null || entry.building.includes('${') ? { ...entry, ...NOWHERE } : entry;
  });
  return {
    searched,
    searchKey: createHash('sha256').update(searchSettings).digest('hex').slice(0, 16),
    unread: hostsAreLeftOut ? [...unread, { line: null, ...NOWHERE }] : unread,
    expected,
    aliases: aliasesIn(list.devices, expected),
    buildingsByRoom: buildingsByRoom(expected.values()),
    ignored: ignore.names,
    complete: problems.length === 0,
    problems: [...problems, ...ignore.problems],
  };
}
