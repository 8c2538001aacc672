import type { KnownModel } from '../../catalogue/types';
import type { DeviceInfo } from '../../client';
import { formatEndpoint } from '../../protocol/endpoint';
import type { DeviceRecord } from '../storage/format';
import type { Expectation, SiteConfig } from '../config/site-config';
import { Member, newDeviceRecord } from '../model/device';

export const MAX_DEVICES = 4096;

export interface RegistryListener {
  added(member: Member): void;
  removed(member: Member): void;
  /** The entries of the settings that mean it may have changed. */
  relisted(member: Member): void;
}

/** Which devices belong to a site, and which entry of its settings means which. No I/O. */
export class DeviceRegistry {
  readonly members = new Map<string, Member>();
  /** The unit that each expected host or serial means. A host means the latest new unit that answered there. */
  private readonly meant = new Map<string, Member>();
  /** Expected hosts at which an ignored unit has answered. */
  private readonly excused = new Set<string>();

  constructor(
    records: readonly DeviceRecord[],
    private plan: SiteConfig,
    private readonly listener: RegistryListener,
  ) {
    for (const record of records) this.members.set(record.key, new Member(record));
  }

  /** Forgets what the settings no longer cover, and expects what they now list. */
  apply(plan: SiteConfig): void {
    this.plan = plan;
    this.meant.clear();
    this.excused.clear();
    const members = [...this.members.values()].filter((member) => !member.neverAnswered);
    for (const member of members) {
      const { record } = member;
      if (plan.complete) record.hosts = record.hosts.filter((host) => plan.expected.has(host));
      if (this.isIgnored(member) || (plan.complete && !this.isCovered(member))) this.drop(member);
      else this.index(member);
    }
    for (const member of members) if (this.members.has(member.key)) this.bind(member, member.address, false);
    for (const member of this.members.values()) {
      if (member.neverAnswered && !this.isAwaited(member.key)) this.drop(member);
      else this.listener.relisted(member);
    }
    for (const key of plan.expected.keys()) this.await(key);
  }

  /** Notes that a device has answered at its `host` and `port`. */
  answered(device: DeviceInfo & { model: KnownModel }): void {
    const { host, port, model, product, serial, firmware, name } = device;
    const address = formatEndpoint(device);
    const key = serial ?? address;
    const known = this.members.get(key);
    if (known?.record.model === model) {
      this.bind(known, address, false);
      return;
    }
    // A unit that withholds its serial for once has not become another.
    if (serial === null && [...this.members.values()].some((each) => isUnitAt(each, address))) return;
    const foundAt = this.plan.searched.has(address) ? address : null;
    const facts = { host, port, model, product, serial, firmware, name, foundAt };
    const member = new Member(newDeviceRecord(key, facts));
    if (this.isIgnored(member)) {
      this.excused.add(address);
      this.stopAwaiting(address);
      return;
    }
    const nameless = this.members.get(address);
    if (known) this.drop(known);
    if (nameless && nameless !== known) this.drop(nameless);
    if (this.members.size >= MAX_DEVICES) return;
    this.members.set(key, member);
    this.index(member);
    this.bind(member, address, true);
    this.listener.added(member);
  }

  /** A device by its serial or by `host:port`. Of several that were last at an address, the one that answers. */
  find(name: string): Member | undefined {
    const found = this.members.get(name);
    if (found) return found;
    const there = [...this.members.values()].filter(({ address }) => address === name);
    return there.find(({ presence }) => presence === 'online') ?? this.meant.get(name) ?? there[0];
  }

  /** What a name in a node's settings means: a replaced serial is its replacement, and a listed host its unit. */
  resolve(name: string): Member | undefined {
    return this.meant.get(name) ?? this.find(name);
  }

  /** A device by its key or, once it has been replaced, the one that took its place. */
  heirOf(key: string): Member | undefined {
    return this.members.get(key) ?? this.meant.get(key);
  }

  /** The entries that name a member, lines of `devices` first. */
  entriesOf({ key, record }: Member): Expectation[] {
    return [key, ...record.replaces, ...record.hosts]
      .flatMap((name) => this.plan.expected.get(name) ?? [])
      .filter((entry) => entry.endpoint ?? (this.meant.get(entry.key)?.key ?? key) === key)
      .sort((a, b) => (a.line ?? Infinity) - (b.line ?? Infinity) || 0);
  }

  /** The first entry that means this member, and no other unit that has come since. */
  entryOf(member: Member): Expectation | undefined {
    return this.entriesOf(member).find(({ key }) => (this.meant.get(key) ?? member) === member);
  }

  /** The entry that stands in the way of forgetting a member. One whose address another unit has is free to go. */
  expectationOf(member: Member): Expectation | undefined {
    const entry = this.entryOf(member);
    return entry && (!entry.endpoint || this.find(entry.key) === member) ? entry : undefined;
  }

  forget(member: Member): void {
    const entries = this.entriesOf(member);
    this.drop(member);
    for (const { key } of entries) {
      const heir = [...this.members.values()].findLast(({ record }) => record.hosts.includes(key));
      const resident = heir ?? this.find(key);
      if (heir) this.index(heir);
      else if (resident) this.bind(resident, key, false);
      this.await(key);
    }
  }

  /** Gives one unit the entries and the room of another, and forgets that. */
  replace(old: Member, successor: Member): void {
    const { record } = successor;
    const oldHosts = old.neverAnswered && old.address !== null ? [old.key] : old.record.hosts;
    record.hosts = [...new Set([...oldHosts, ...record.hosts])];
    record.replaces = [
      ...new Set([...record.replaces, ...old.record.replaces, old.record.serial ?? []].flat()),
    ];
    if (this.entriesOf(old).every(({ room }) => room === null)) record.inheritedRoom = old.room;
    this.drop(old);
    this.index(successor);
    this.listener.relisted(successor);
  }

  private isIgnored({ key, address }: Member): boolean {
    return this.plan.ignored.has(key.toLowerCase()) || this.plan.ignored.has(address ?? '');
  }

  private isCovered(member: Member): boolean {
    const { foundAt } = member.record;
    const { searched } = this.plan;
    if (foundAt === null || searched.has(foundAt) || searched.has(member.address ?? '')) return true;
    return this.entriesOf(member).length > 0;
  }

  /** A replaced unit that comes back from repair is a new device: its old serial still means its replacement. */
  private index(member: Member): void {
    const { key, record } = member;
    for (const name of [...record.hosts, ...record.replaces]) this.meant.set(name, member);
    if (!this.meant.has(key)) this.meant.set(key, member);
  }

  /** An expected host stays with its unit when addresses are swapped, so that rooms are not swapped too. */
  private bind(member: Member, address: string | null, isNew: boolean): void {
    if (address === null || !this.plan.expected.has(address)) return;
    if (this.meant.has(address) && !isNew) return;
    const before = this.meant.get(address);
    if (!member.record.hosts.includes(address)) member.record.hosts.push(address);
    this.meant.set(address, member);
    this.stopAwaiting(address);
    if (before && before !== member) this.listener.relisted(before);
    if (!isNew) this.listener.relisted(member);
  }

  private isAwaited(key: string): boolean {
    return this.plan.expected.has(key) && !this.meant.has(key) && !this.excused.has(key);
  }

  private await(key: string): void {
    if (!this.isAwaited(key) || this.members.has(key)) return;
    const endpoint = this.plan.expected.get(key)?.endpoint;
    const member = new Member(newDeviceRecord(key, endpoint ?? { serial: key }));
    this.members.set(key, member);
    this.listener.added(member);
  }

  private stopAwaiting(key: string): void {
    const awaited = this.members.get(key);
    if (awaited?.neverAnswered) this.drop(awaited);
  }

  private drop(member: Member): void {
    const { key, record } = member;
    this.members.delete(key);
    for (const name of [key, ...record.hosts, ...record.replaces]) {
      if (this.meant.get(name) === member) this.meant.delete(name);
    }
    this.listener.removed(member);
  }
}

function isUnitAt({ record, address }: Member, wanted: string): boolean {
  return record.serial !== null && address === wanted;
}
