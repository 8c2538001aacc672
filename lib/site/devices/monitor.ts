import type { Catalogue } from '../../catalogue/types';
import type { Lease } from '../../client';
import { IDENTITY } from '../../protocol/osc';
import { bays, type Bay } from '../../watch/bay';
import { microphones, type Microphone } from '../../watch/microphone';
import type { UnitEvent } from '../../watch/unit-watch';
import { dectIdentity } from '../transmitters/ipei';
import type { Channel, ChargerBay, Member, Presence } from '../model/device';
import { DeviceWatch, type DeviceWatchListener } from './device-watch';
import { ownRoomIn, ROOM_ADDRESSES } from './own-room';

const BAY_RFPIS = '/bays/last_paired_rfpi';
/** A device that answers, but has not told its values by now, is of no more use than a silent one. */
const PATIENCE_MS = 15_000;
/** The site judges batteries by itself, so the watch's own threshold is never reached. */
const MICROPHONES = microphones({ lowBattery: -1, rf: false });

export interface ContactListener {
  /** A mute or a link may have changed, or have become known or unknown. With `only`, just that channel's mute. */
  switched(member: Member, only?: Channel): void;
  /** Its presence, address, identity or own room has changed. */
  changed(member: Member): void;
  /** `timely` means that it was seen as it happened. */
  unitChanged(unit: Channel | ChargerBay, timely: boolean): void;
}

const rfpiAddress = (channel: number) => `/rx${channel}/rfpi`;

function furtherAddresses(catalogue: Catalogue): string[] {
  const rfpis = Array.from({ length: catalogue.channels }, (_, index) => rfpiAddress(index + 1));
  return [IDENTITY.name, ...ROOM_ADDRESSES, BAY_RFPIS, ...rfpis].flatMap(
    (address) => catalogue.find(address)?.address ?? [],
  );
}

function tellMute(channel: Channel): void {
  channel.toldMuted = channel.muted;
}

/** Keeps a member up to date with its device, until closed. */
export class DeviceMonitor implements DeviceWatchListener<Microphone | Bay> {
  private readonly watch: DeviceWatch<Microphone> | DeviceWatch<Bay>;
  private patience: NodeJS.Timeout | undefined;
  /** What the member was last brought up to date with. */
  private seen = '';

  constructor(
    private readonly member: Member,
    private readonly lease: Lease,
    private readonly listener: ContactListener,
  ) {
    const further = furtherAddresses(member.catalogue);
    this.watch =
      member.bays.length > 0
        ? new DeviceWatch<Bay>(lease, this, bays, further)
        : new DeviceWatch<Microphone>(lease, this, MICROPHONES, further);
    member.lease = lease;
    member.readings = this.watch;
  }

  start(): void {
    this.watch.start();
  }

  close(): Promise<void> {
    clearTimeout(this.patience);
    this.member.lease = this.member.readings = undefined;
    this.forgetAnswers();
    return this.watch.close();
  }

  event({ event, unit, payload, late }: UnitEvent<Microphone | Bay>): void {
    const timely = !late && event !== 'initial';
    if ('channel' in payload) {
      const channel = this.member.channels[unit - 1];
      if (channel) this.tellChannel(channel, payload, timely);
    } else {
      const bay = this.member.bays[unit - 1];
      if (bay) this.tellBay(bay, payload, timely);
    }
  }

  value(address: string): void {
    const channel = this.member.channelAt(address);
    if (channel) tellMute(channel);
    if (channel ?? address.endsWith('/active')) this.listener.switched(this.member, channel);
    else if (address.endsWith('rfpi')) this.readRfpis();
    else if (address.startsWith('/device/')) this.readIdentity();
  }

  changed(): void {
    const { lease, watch } = this;
    const seen = `${lease.state} ${lease.epoch} ${String(lease.standby)} `;
    if (seen + String(watch.current) === this.seen) return;
    if (!this.seen.startsWith(seen)) this.forgetAnswers();
    this.seen = seen + String(watch.current);
    if (watch.current) this.setPresence('online');
    else if (lease.state === 'offline') this.setPresence('offline');
    else this.patience ??= setTimeout(() => this.setPresence('offline'), PATIENCE_MS);
    if (watch.current) {
      this.member.channels.forEach(tellMute);
      this.readRfpis();
    }
    this.readIdentity();
    this.listener.switched(this.member);
  }

  // `changed` follows each of these, and sees to them.
  online(): void {}
  failed(): void {}
  unsuitable(): void {}

  private setPresence(presence: Exclude<Presence, 'connecting'>): void {
    const { member } = this;
    const online = presence === 'online';
    clearTimeout(this.patience);
    this.patience = undefined;
    if (member.record.online !== online) member.record.since = Date.now();
    member.record.online = online;
    if (member.presence === presence) return;
    member.presence = presence;
    for (const unit of [...member.channels, ...member.bays]) this.listener.unitChanged(unit, false);
    this.listener.changed(member);
  }

  private forgetAnswers(): void {
    for (const channel of this.member.channels) channel.answeredMuted = channel.answeredLinked = null;
  }

  private readIdentity(): void {
    const { lease, member } = this;
    const { record } = member;
    const { host, port, name, product, firmware } = lease.info();
    Object.assign(record, { host, port, standby: lease.standby, mac: lease.mac ?? record.mac });
    if (this.watch.current) {
      const ownRoom = this.ownRoom();
      if (ownRoom !== (record.ownRoom ?? ownRoom)) record.inheritedRoom = null;
      Object.assign(record, { name, product, firmware, ownRoom });
    }
    this.listener.changed(member);
  }

  /** A device that refuses to say where it is has not thereby moved. */
  private ownRoom(): string {
    const values = ROOM_ADDRESSES.map((address) => this.watch.value(address));
    return values.every((value) => value === undefined)
      ? (this.member.record.ownRoom ?? '')
      : ownRoomIn(values);
  }

  private readRfpis(): void {
    const { channels, bays } = this.member;
    for (const channel of channels) {
      const rfpi = dectIdentity(this.watch.value(rfpiAddress(channel.number)));
      if (rfpi === null || rfpi === channel.record.rfpi) continue;
      channel.record.rfpi = rfpi;
      this.listener.unitChanged(channel, false);
    }
    for (const bay of bays) {
      // An emptied bay's RFPI goes blank before or after its event, which says all there is to say.
      const rfpi = this.rfpiIn(bay);
      if (bay.told?.occupied && rfpi !== null && rfpi !== bay.rfpi) this.tellBay(bay, bay.told, false);
    }
  }

  private rfpiIn({ number }: ChargerBay): string | null {
    const rfpis = this.watch.value(BAY_RFPIS);
    return dectIdentity(Array.isArray(rfpis) ? rfpis[number - 1] : null);
  }

  private tellChannel(channel: Channel, told: Microphone, timely: boolean): void {
    const { record } = channel;
    const ipei = told.ipei === null && told.linked ? record.ipei : dectIdentity(told.ipei);
    const linked = told.linked ?? record.linked;
    if (ipei !== record.ipei) record.linkedAt = record.battery = null;
    if (linked && (!record.linked || record.linkedAt === null)) record.linkedAt = Date.now();
    Object.assign(record, { name: told.name, ipei, linked, battery: told.battery ?? record.battery });
    channel.told = told;
    channel.toldMuted = told.muted;
    this.listener.unitChanged(channel, timely);
  }

  private tellBay(bay: ChargerBay, told: Bay, timely: boolean): void {
    const faulty = told.state === 'error' || told.errors.length > 0;
    if (told.state !== null || faulty) bay.record.faults = faulty ? told.errors : null;
    bay.rfpi = told.occupied ? (this.rfpiIn(bay) ?? bay.rfpi) : null;
    bay.told = told;
    this.listener.unitChanged(bay, timely);
  }
}
