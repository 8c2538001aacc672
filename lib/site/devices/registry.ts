import type { KnownModel } from '../../catalogue/types';
import type { DeviceInfo } from '../../client';
import { formatEndpoint } from '../../protocol/endpoint';
import { hasRoom, NOWHERE } from '../config/place';
import { roomKey, tidyName } from '../config/scope';
import type { Expectation, SiteConfig } from '../config/site-config';
import { addressOf, nameOf, neverAnswered, newDevice, type Device } from '../model/device';
import type { SiteModel } from '../model/model';
import { buildingOf } from './buildings';

export const MAX_DEVICES = 4096;

type Listing = Pick<Expectation, 'key' | 'room'>;

const isSameEntry = (a: Listing, b: Listing | undefined) =>
  a.key === b?.key && roomKey(a.room ?? '') === roomKey(b.room ?? '');
const isOverruled = ({ overruled }: Device, entry: Listing) =>
  overruled.some((was) => isSameEntry(was, entry));

/** Decides which devices belong to a site, which entry of its settings means which, and their rooms. No I/O. */
export class DeviceRegistry {
  /** The unit that each expected host or serial means. A host means the latest new unit that answered there. */
  private readonly meant = new Map<string, Device>();
  /** Expected hosts at which an ignored unit has answered. */
  private readonly ignoredHosts = new Set<string>();

  constructor(private readonly model: SiteModel) {}

  private get devices(): Map<string, Device> {
    return this.model.devices;
  }

  private get config(): SiteConfig {
    return this.model.config;
  }

  /** Forgets what the settings no longer cover, and expects what they now list. */
  applyConfig(): void {
    const { config, devices } = this;
    this.meant.clear();
    this.ignoredHosts.clear();
    // A room keeps its first spelling, so a corrected one takes effect only if all devices are placed afresh.
    this.model.rooms.name([]);
    for (const device of devices.values()) this.model.rooms.place(device, NOWHERE);
    const known = [...devices.values()].filter((device) => !neverAnswered(device));
    for (const device of known) {
      if (config.complete) {
        device.hosts = device.hosts.filter((host) => config.expected.has(host));
        device.overruled = device.overruled.filter((was) => isSameEntry(was, config.expected.get(was.key)));
      }
      if (this.isWanted(device)) this.index(device);
      else this.remove(device);
    }
    for (const device of known) if (devices.has(device.key)) this.bind(device, addressOf(device), false);
    for (const device of devices.values()) {
      const stays = device.duplicateSerial === null ? this.isAwaited(device.key) : this.isWanted(device);
      if (neverAnswered(device) && !stays) this.remove(device);
      else this.place(device, true);
    }
    for (const key of config.expected.keys()) this.await(key);
    this.model.rooms.name(config.unread.filter(hasRoom));
  }

  /** Notes that something has answered at its `host` and `port`. */
  answered({ model, ...info }: DeviceInfo): void {
    const placeholder = this.devices.get(formatEndpoint(info));
    // The unit that shares its serial may be off just now, and this one must not pass for it.
    if (placeholder?.duplicateSerial && placeholder.duplicateSerial === info.serial) return;
    if (model !== null && model !== 'unknown') this.admit({ ...info, model });
    else if (placeholder && neverAnswered(placeholder)) {
      placeholder.product = info.product;
      this.model.markDevice(placeholder);
    }
  }

  /** Notes that the unit at this address gives the serial of another. It is listed, but counts as never found. */
  answeredWithDuplicateSerial({ host, port, serial, product, name }: DeviceInfo): void {
    const key = formatEndpoint({ host, port });
    const mistaken = this.meant.get(key);
    const before = this.devices.get(key);
    if (this.config.ignored.has(key) || before?.duplicateSerial === serial) return;
    if (mistaken?.serial === serial) {
      mistaken.hosts = mistaken.hosts.filter((other) => other !== key);
      this.meant.delete(key);
      this.place(mistaken, true);
    }
    if (before) this.remove(before);
    const foundAt = this.config.searched.has(key) ? key : null;
    this.add(newDevice(key, { host, port, product, name, foundAt, duplicateSerial: serial }));
  }

  /** A device by its serial or by `host:port`. Of several that were last at an address, the one that answers. */
  find(name: string): Device | undefined {
    const found = this.devices.get(name);
    if (found) return found;
    const there = [...this.devices.values()].filter((device) => addressOf(device) === name);
    return there.find(({ presence }) => presence === 'online') ?? this.meant.get(name) ?? there[0];
  }

  /** What a name in a node's settings means: a replaced serial is its replacement, and a listed host its unit. */
  resolve(name: string): Device | undefined {
    return this.meant.get(name) ?? this.find(name);
  }

  /** A device by its key or, once it has been replaced, the one that took its place. */
  successorOf(key: string | null): Device | undefined {
    return key === null ? undefined : (this.devices.get(key) ?? this.meant.get(key));
  }

  /** The entry that stands in the way of forgetting a device. One whose address another unit has is free to go. */
  expectationOf(device: Device): Expectation | undefined {
    const entry = device.duplicateSerial === null ? this.entryOf(device) : undefined;
    return entry && (!entry.endpoint || this.find(entry.key) === device) ? entry : undefined;
  }

  forget(device: Device): void {
    const entries = this.entriesOf(device);
    this.remove(device);
    for (const { key } of entries) {
      const earlier = [...this.devices.values()].findLast(({ hosts }) => hosts.includes(key));
      const resident = this.find(key);
      if (earlier) {
        this.index(earlier);
        this.place(earlier, true);
      } else if (resident) this.bind(resident, key, false);
      this.await(key);
    }
  }

  /** Gives one unit the entries and the room of another, and forgets that. */
  replace(old: Device, successor: Device): void {
    if (old.room !== null) {
      const inherited = this.entriesOf(old);
      const own = this.entriesOf(successor).filter((entry) => !inherited.includes(entry));
      successor.overruled = [...old.overruled, ...own.map(({ key, room }) => ({ key, room }))];
      successor.inheritedRoom = old.room;
      successor.inheritedBuilding = old.listedBuilding;
    }
    const oldHosts = neverAnswered(old) && addressOf(old) !== null ? [old.key] : old.hosts;
    successor.hosts = [...new Set([...oldHosts, ...successor.hosts])];
    successor.replaces = [...new Set([...successor.replaces, ...old.replaces, old.serial ?? []].flat())];
    this.remove(old);
    this.index(successor);
    this.place(successor, true);
  }

  /** A new location ends an inherited room, unless the list decides: a restore writes the location too. */
  ownRoomChanged(device: Device): void {
    if (this.listed(device, 'room') === null) device.inheritedRoom = null;
  }

  /** Works out its room again. `relisted` says that the entries which mean it may have changed too. */
  place(device: Device, relisted = false): void {
    const { model } = this;
    const before = { room: device.room, listed: device.listedBuilding };
    const room = this.roomNameOf(device);
    const inherited = device.inheritedRoom === null ? null : device.inheritedBuilding;
    const isListed = this.listed(device, 'room') !== null;
    device.listedBuilding = this.listed(device, 'building') ?? (isListed ? null : inherited);
    // A replacement follows its line, and stays in that room if the line is deleted.
    if (isListed && (device.inheritedRoom !== null || device.replaces.length > 0))
      Object.assign(device, { inheritedRoom: room, inheritedBuilding: device.listedBuilding });
    const moved = model.rooms.place(device, { room, building: buildingOf(model, device, room) });
    model.markDevice(device);
    if (!moved && !relisted) return;
    model.dirty.moved.add(device.key);
    device.line = this.entryOf(device)?.line ?? null;
    model.markSetup();
    // Before a device is contacted, its place follows from the settings and from what is stored already.
    if (device.monitoring !== 'off') model.saveSoon();
    model.emit('device-placed', device);
    if ((before.listed ?? device.listedBuilding) !== null)
      for (const name of new Set([before.room, room])) this.rejoin(name);
  }

  /** The devices without a building are placed again when a room of their room's name may have come or gone. */
  private rejoin(name: string | null): void {
    const namesakes = this.model.rooms.called(name ?? '').flatMap(({ devices }) => [...devices]);
    for (const device of namesakes) if (device.listedBuilding === null) this.place(device);
  }

  private listed(device: Device, part: 'room' | 'building'): string | null {
    const entry = this.entriesOf(device).find((each) => each[part] !== null && !isOverruled(device, each));
    return entry?.[part] ?? null;
  }

  private roomNameOf(device: Device): string | null {
    const given = this.listed(device, 'room') ?? device.inheritedRoom ?? device.ownRoom;
    if (given === null) return null;
    return tidyName(given) || tidyName(`${nameOf(device)} ${device.serial ?? device.key}`);
  }

  private admit(info: DeviceInfo & { model: KnownModel }): void {
    const { host, port, model, product, serial, firmware, name } = info;
    const address = formatEndpoint(info);
    const key = serial ?? address;
    const known = this.devices.get(key);
    if (known?.model === model) {
      this.bind(known, address, false);
      return;
    }
    // A unit that withholds its serial for once has not become another.
    const isThere = (other: Device) => other.serial !== null && addressOf(other) === address;
    if (serial === null && [...this.devices.values()].some(isThere)) return;
    const foundAt = this.config.searched.has(address) ? address : null;
    const device = newDevice(key, { host, port, model, product, serial, firmware, name, foundAt });
    if (this.isIgnored(device)) {
      this.ignoredHosts.add(address);
      this.stopAwaiting(address);
      return;
    }
    const withoutSerial = this.devices.get(address);
    if (known) this.remove(known);
    if (withoutSerial && withoutSerial !== known) this.remove(withoutSerial);
    if (this.devices.size >= MAX_DEVICES) return;
    this.index(device);
    this.bind(device, address, true);
    this.add(device);
  }

  /** The entries that name a device, lines of `devices` first, and last those that a replacement has overruled. */
  private entriesOf(device: Device): Expectation[] {
    const { key, replaces, hosts } = device;
    const rank = (entry: Expectation) => Number(isOverruled(device, entry));
    return [key, ...replaces, ...hosts]
      .flatMap((name) => this.config.expected.get(name) ?? [])
      .filter((entry) => entry.endpoint ?? (this.meant.get(entry.key)?.key ?? key) === key)
      .sort((a, b) => rank(a) - rank(b) || (a.line ?? Infinity) - (b.line ?? Infinity) || 0);
  }

  /** The first entry that means this device, and no other unit that has come since. */
  private entryOf(device: Device): Expectation | undefined {
    return this.entriesOf(device).find(({ key }) => (this.meant.get(key) ?? device) === device);
  }

  private isIgnored(device: Device): boolean {
    const { ignored } = this.config;
    return ignored.has(device.key.toLowerCase()) || ignored.has(addressOf(device) ?? '');
  }

  /** While an entry cannot be read, a missing one may be a typing error, so nothing is dropped for that. */
  private isWanted(device: Device): boolean {
    const { searched, complete } = this.config;
    if (this.isIgnored(device)) return false;
    if (!complete || device.foundAt === null || searched.has(device.foundAt)) return true;
    // mDNS would find a replacement again, but without the room that it has inherited.
    if (device.inheritedRoom !== null && this.model.options.mdns) return true;
    return searched.has(addressOf(device) ?? '') || this.entriesOf(device).length > 0;
  }

  /** A replaced unit that comes back from repair is a new device: its old serial still means its replacement. */
  private index(device: Device): void {
    for (const name of [...device.hosts, ...device.replaces]) this.meant.set(name, device);
    if (!this.meant.has(device.key)) this.meant.set(device.key, device);
  }

  /** The host that heads the row which names a unit. Its serial decides before its address, unless it was replaced. */
  private listedHostOf(device: Device, address: string | null): string | null {
    const { aliases, expected } = this.config;
    const bySerial = this.meant.get(device.key) === device ? aliases.get(device.key) : undefined;
    if (bySerial !== undefined || address === null) return bySerial ?? null;
    return expected.has(address) ? address : (aliases.get(address) ?? null);
  }

  /** An expected host stays with its unit when addresses are swapped, so that rooms are not swapped too. */
  private bind(device: Device, foundAt: string | null, isNew: boolean): void {
    const address = this.listedHostOf(device, foundAt);
    if (address === null) return;
    const before = this.meant.get(address);
    if (!isNew && (before ?? this.devices.get(address)?.duplicateSerial)) return;
    if (!device.hosts.includes(address)) device.hosts.push(address);
    this.meant.set(address, device);
    this.stopAwaiting(address);
    if (before && before !== device) this.place(before, true);
    if (!isNew) this.place(device, true);
  }

  private isAwaited(key: string): boolean {
    return this.config.expected.has(key) && !this.meant.has(key) && !this.ignoredHosts.has(key);
  }

  private await(key: string): void {
    if (this.isAwaited(key) && !this.devices.has(key))
      this.add(newDevice(key, this.config.expected.get(key)?.endpoint ?? { serial: key }));
  }

  private stopAwaiting(key: string): void {
    const awaited = this.devices.get(key);
    if (awaited && neverAnswered(awaited)) this.remove(awaited);
  }

  private add(device: Device): void {
    this.devices.set(device.key, device);
    this.model.saveSoon();
    this.model.emit('device-added', device);
    this.place(device, true);
  }

  private remove(device: Device): void {
    const { model } = this;
    this.devices.delete(device.key);
    for (const name of [device.key, ...device.hosts, ...device.replaces])
      if (this.meant.get(name) === device) this.meant.delete(name);
    const { room } = device;
    model.rooms.place(device, NOWHERE);
    if (device.listedBuilding !== null) this.rejoin(room);
    model.markDevice(device);
    model.dirty.moved.add(device.key);
    model.markSetup();
    model.saveSoon();
    model.emit('device-removed', device);
  }
}
