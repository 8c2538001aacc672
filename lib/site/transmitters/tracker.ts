import { Channel, type ChargerBay, type Member } from '../model/device';
import { dectIdentity } from './ipei';
import type { TransmitterRecord } from '../storage/format';
import { Multimap } from './multimap';
import { matchByRfpi, ownerAmong, stateOf, type Claim } from './whereabouts';

const MAX_TRANSMITTERS = 32_768;

export type Unit = Channel | ChargerBay;

export interface Transmitter {
  readonly record: TransmitterRecord;
  channel: Channel | undefined;
  /** The bay that holds it, or that did when its charger last answered. */
  bay: ChargerBay | undefined;
  /** False while a device that knows of it is still being contacted. */
  settled: boolean;
}

export interface TransmitterChange {
  /** Some of it was not seen as it happened. */
  late: boolean;
  /** A bay reported that it was taken out just now. */
  seenToLeave: boolean;
}

export interface TransmittersHost {
  member(key: string | null): Member | undefined;
  isIgnored(ipei: string): boolean;
  /** One has been added or forgotten. */
  membershipChanged(): void;
}

const answers = ({ member }: Unit) => member.presence === 'online';

function claimOf(channel: Channel): Claim & { channel: Channel } {
  const { linked, linkedAt, rfpi } = channel.record;
  return { channel, answering: answers(channel), linked, linkedAt, rfpi };
}

const newRecord = (ipei: string): TransmitterRecord => ({
  ipei,
  state: 'unknown',
  since: Date.now(),
  outSince: null,
  lastCharger: null,
  lastReceiver: null,
  rfpi: null,
  type: null,
  battery: null,
  charging: false,
  health: null,
  cycles: null,
  serial: null,
  firmware: null,
});

/** Joins what channels and bays say into one record for each transmitter. No I/O. */
export class TransmitterTracker {
  readonly all = new Map<string, Transmitter>();
  /** A channel goes on naming a transmitter that the user has forgotten. */
  readonly forgotten: Set<string>;
  private readonly channelsByIpei = new Multimap<Channel>();
  private readonly channelsByRfpi = new Multimap<Channel>();
  private readonly baysByIpei = new Multimap<ChargerBay>();
  private readonly baysByRfpi = new Multimap<ChargerBay>();
  /** The keys of members whose transmitters are looked for, in one pass, at the next update. */
  private readonly rehomed = new Set<string | null>();
  private changes = new Map<string, TransmitterChange>();

  constructor(
    records: readonly TransmitterRecord[],
    forgotten: readonly string[],
    private readonly host: TransmittersHost,
  ) {
    this.forgotten = new Set(forgotten);
    for (const record of records)
      this.all.set(record.ipei, { record, channel: undefined, bay: undefined, settled: false });
  }

  /** The transmitter that belongs to a channel, or that a bay holds. */
  at(unit: Unit): Transmitter | undefined {
    const transmitter = this.all.get(unit.record.ipei ?? '');
    return transmitter?.channel === unit || transmitter?.bay === unit ? transmitter : undefined;
  }

  /** The device whose room a transmitter is in. */
  homeOf({ channel, record }: Transmitter): Member | undefined {
    return channel?.member ?? this.host.member(record.lastCharger) ?? this.host.member(record.lastReceiver);
  }

  unitChanged(unit: Unit, timely: boolean): void {
    if (unit instanceof Channel) this.fileChannel(unit, unit.record.ipei, unit.record.rfpi, timely);
    else this.fileBay(unit, timely);
  }

  /** Has the transmitters whose room is that of a member, or all, looked at again. */
  reconsider(member?: Member): void {
    if (member) this.rehomed.add(member.key);
    else this.touch([...this.all.keys()], false);
  }

  memberRemoved(member: Member): void {
    for (const channel of member.channels) this.fileChannel(channel, null, null, false);
    for (const bay of member.bays) {
      this.baysByRfpi.file(bay, null);
      this.touch(this.baysByIpei.file(bay, null), false);
    }
    if (!member.neverAnswered) this.reconsider(member);
  }

  forget(ipei: string): void {
    this.all.delete(ipei);
    this.forgotten.add(ipei);
    this.touch([ipei], false);
    this.host.membershipChanged();
  }

  /** Brings the records up to date, and gives those that may have changed. */
  update(): ReadonlyMap<string, TransmitterChange> {
    if (this.rehomed.size > 0) this.touchRehomed();
    const { changes } = this;
    this.changes = new Map();
    for (const ipei of changes.keys()) this.locate(ipei);
    return changes;
  }

  touch(ipeis: readonly string[], timely: boolean): void {
    for (const ipei of ipeis) {
      const change = this.changes.get(ipei);
      if (change) change.late ||= !timely;
      else this.changes.set(ipei, { late: !timely, seenToLeave: false });
    }
  }

  private touchRehomed(): void {
    const { rehomed } = this;
    for (const [ipei, { record }] of this.all)
      if (rehomed.has(record.lastCharger) || rehomed.has(record.lastReceiver)) this.touch([ipei], false);
    rehomed.clear();
  }

  private fileChannel(channel: Channel, ipei: string | null, rfpi: string | null, timely: boolean): void {
    this.touch(this.channelsByIpei.file(channel, ipei), timely);
    for (const named of this.channelsByRfpi.file(channel, rfpi))
      for (const bay of this.baysByRfpi.get(named)) this.fileBay(bay, timely, false);
  }

  private fileBay(bay: ChargerBay, timely: boolean, byItsOwnWord = true): void {
    const { told, record } = bay;
    const before = record.ipei;
    if (told && answers(bay)) {
      const own = dectIdentity(told.ipei);
      const rfpi = own === null ? bay.rfpi : null;
      const matched = matchByRfpi(this.channelsByRfpi.get(rfpi).map(claimOf));
      this.baysByRfpi.file(bay, rfpi);
      record.ipei = own ?? matched?.channel.record.ipei ?? null;
    }
    this.touch(this.baysByIpei.file(bay, record.ipei), timely);
    const change = this.changes.get(before ?? '');
    if (change && timely && byItsOwnWord && told?.occupied === false) change.seenToLeave = true;
  }

  private locate(ipei: string): void {
    const channels = this.channelsByIpei.get(ipei);
    const bays = this.baysByIpei.get(ipei);
    const bay = bays.find(answers) ?? bays[0];
    const claims = channels.map(claimOf);
    const known = this.all.get(ipei);
    const owner = ownerAmong(claims, bay?.rfpi ?? known?.record.rfpi ?? null);
    const berths = bays.map((each) => ({ answering: answers(each) }));
    const state = stateOf(owner ? [owner] : claims, berths);
    const inSight = state === 'docked' || state === 'in-use';
    const claimed = channels.length + bays.length > 0;
    if (inSight || !claimed) this.forgotten.delete(ipei);

    const transmitter = known ?? { record: newRecord(ipei), channel: undefined, bay, settled: false };
    transmitter.channel = owner?.channel;
    transmitter.bay = state === 'in-use' ? undefined : bay;
    transmitter.settled = [...channels, ...bays].every(({ member }) => member.presence !== 'connecting');
    const unwanted = this.host.isIgnored(ipei) || this.forgotten.has(ipei);
    if (unwanted || !(claimed || this.homeOf(transmitter))) {
      if (this.all.delete(ipei)) this.host.membershipChanged();
      return;
    }
    if (!known) {
      if (this.all.size >= MAX_TRANSMITTERS) return;
      this.all.set(ipei, transmitter);
      this.host.membershipChanged();
    }
    if (!transmitter.settled) return;
    // It has been seen since, so it is no longer where a silent charger last had it.
    if (inSight) for (const silent of bays) if (!answers(silent)) this.vacate(silent);
    // Nothing can be returned to a charger that has left the site.
    transmitter.record.lastCharger = this.host.member(transmitter.record.lastCharger)?.key ?? null;
    describe(transmitter, state);
    transmitter.record.lastReceiver =
      (owner?.channel ?? channels[0])?.member.key ?? transmitter.record.lastReceiver;
  }

  private vacate(bay: ChargerBay): void {
    bay.record.ipei = null;
    this.baysByIpei.file(bay, null);
  }
}

/** Takes over what its bay or channel says now. The rest keeps its last known value. */
function describe({ record, channel, bay }: Transmitter, state: TransmitterRecord['state']): void {
  const now = Date.now();
  // A bay may blank its figures before it says that it is empty.
  const staysDocked = state === 'docked' && record.state === 'docked';
  const unlessBlank = (figure?: number | null) => (staysDocked && figure === 0 ? null : figure);
  if (record.state !== state) record.since = now;
  record.state = state;
  record.lastCharger = bay?.member.key ?? record.lastCharger;
  record.outSince = bay || record.lastCharger === null ? null : (record.outSince ?? now);
  const inBay = state === 'docked' ? bay?.told : undefined;
  const told = inBay ?? (state === 'in-use' ? channel?.told : undefined);
  if (state !== 'unknown') record.charging = told?.charging === true;
  record.type = told?.type ?? record.type;
  record.battery = unlessBlank(told?.battery) ?? record.battery;
  // Disposable batteries have no health, and read 0.
  record.health = (told?.health === 0 ? null : told?.health) ?? record.health;
  record.cycles = unlessBlank(inBay?.cycles) ?? record.cycles;
  record.serial = inBay?.serial ?? record.serial;
  record.firmware = inBay?.firmware ?? record.firmware;
  record.rfpi = bay?.rfpi ?? record.rfpi;
}
