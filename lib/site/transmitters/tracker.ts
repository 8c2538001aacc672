import { isLate } from '../../client';
import type { DeviceRegistry } from '../devices/registry';
import type { Channel, ChargerBay, Device } from '../model/device';
import type { Transmitter, TransmitterState } from '../model/entities';
import type { SiteModel } from '../model/model';
import { BLANK_MS } from '../problems/rules';
import { dectIdentity } from './ipei';
import { Multimap } from './multimap';
import { matchByRfpi, ownerAmong, stateOf, type ChannelClaim } from './whereabouts';

const MAX_TRANSMITTERS = 32_768;

const answers = ({ device }: Channel | ChargerBay) => device.presence === 'online';

function claimOf(channel: Channel): ChannelClaim & { channel: Channel } {
  const { linked, linkedAt, rfpi } = channel;
  return { channel, answering: answers(channel), linked, linkedAt, rfpi };
}

export const newTransmitter = (ipei: string): Transmitter => ({
  ipei,
  state: 'unknown',
  since: performance.now(),
  settled: false,
  channel: null,
  bay: null,
  home: null,
  outSince: null,
  unseenSince: null,
  notChargingSince: null,
  zeroSince: null,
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
  private readonly channelsByIpei = new Multimap<Channel>();
  private readonly channelsByRfpi = new Multimap<Channel>();
  private readonly baysByIpei = new Multimap<ChargerBay>();
  private readonly baysByRfpi = new Multimap<ChargerBay>();

  constructor(
    private readonly model: SiteModel,
    private readonly registry: Pick<DeviceRegistry, 'successorOf'>,
  ) {
    model.on('unit-changed', (unit, timely) => this.index(unit, timely));
    model.on('device-removed', (device) => this.unindex(device));
    for (const { channels, bays } of model.devices.values())
      for (const unit of [...channels, ...bays]) this.index(unit, false);
  }

  forget(ipei: string): void {
    const { model } = this;
    this.markReceiverOf(model.transmitters.get(ipei));
    model.transmitters.delete(ipei);
    model.forgottenTransmitters.add(ipei);
    model.markTransmitter(ipei, false);
    model.saveSoon();
  }

  /** Brings up to date the transmitters that are dirty, and those whose devices may have moved or gone. */
  update(): void {
    const { model } = this;
    const { dirty } = model;
    if (dirty.moved.size > 0) {
      for (const { ipei, channel, bay, lastCharger, lastReceiver } of model.transmitters.values()) {
        const keys = [channel?.device.key, bay?.device.key, lastCharger, lastReceiver];
        if (keys.some((key) => key && dirty.moved.has(key))) model.markTransmitter(ipei, false);
      }
    }
    for (const ipei of dirty.transmitters.keys()) this.locate(ipei);
  }

  private mark(ipeis: readonly string[], timely: boolean): void {
    for (const ipei of ipeis) this.model.markTransmitter(ipei, timely);
  }

  /** A channel shows whether its transmitter is docked, so it changes along with it. */
  private markReceiverOf(transmitter: Transmitter | undefined): void {
    if (transmitter?.channel) this.model.dirty.devices.add(transmitter.channel.device);
  }

  private index(unit: Channel | ChargerBay, timely: boolean): void {
    if ('link' in unit) this.indexChannel(unit, unit.ipei, unit.rfpi, timely);
    else this.indexBay(unit, timely, true);
  }

  private unindex(device: Device): void {
    for (const channel of device.channels) this.indexChannel(channel, null, null, false);
    for (const bay of device.bays) {
      this.baysByRfpi.file(bay, null);
      this.mark(this.baysByIpei.file(bay, null), false);
    }
  }

  private indexChannel(channel: Channel, ipei: string | null, rfpi: string | null, timely: boolean): void {
    this.mark(this.channelsByIpei.file(channel, ipei), timely);
    for (const named of this.channelsByRfpi.file(channel, rfpi))
      for (const bay of this.baysByRfpi.get(named)) this.indexBay(bay, timely, false);
  }

  /** `reportedByBay` is false if only the channel that the bay's RFPI names has changed. */
  private indexBay(bay: ChargerBay, timely: boolean, reportedByBay: boolean): void {
    const { state, ipei: before } = bay;
    if (state && answers(bay)) {
      const own = dectIdentity(state.ipei);
      const rfpi = own === null ? bay.rfpi : null;
      const matched = matchByRfpi(this.channelsByRfpi.get(rfpi).map(claimOf));
      this.baysByRfpi.file(bay, rfpi);
      bay.ipei = own ?? matched?.channel.ipei ?? null;
    }
    this.mark(this.baysByIpei.file(bay, bay.ipei), timely);
    const change = this.model.dirty.transmitters.get(before ?? '');
    if (change && timely && reportedByBay && state?.occupied === false) change.seenToLeave = true;
  }

  private locate(ipei: string): void {
    const { model, registry } = this;
    const channels = this.channelsByIpei.get(ipei);
    const bays = this.baysByIpei.get(ipei);
    const bay = bays.find(answers) ?? bays[0] ?? null;
    const claims = channels.map(claimOf);
    const known = model.transmitters.get(ipei);
    const owner = ownerAmong(claims, bay?.rfpi ?? known?.rfpi ?? null);
    const state = stateOf(owner ? [owner] : claims, bays.map(answers));
    const inSight = state === 'docked' || state === 'in-use';
    const claimed = channels.length + bays.length > 0;
    if (inSight || !claimed) model.forgottenTransmitters.delete(ipei);

    const transmitter = known ?? newTransmitter(ipei);
    const findHome = () =>
      owner?.channel.device ??
      registry.successorOf(transmitter.lastCharger) ??
      registry.successorOf(transmitter.lastReceiver) ??
      null;
    // A transmitter may fall to a channel that has long claimed a link to it, which is no pairing.
    const hasMoved = known !== undefined && known.channel !== owner?.channel;
    if (hasMoved && owner?.linked && isLate(owner.linkedAt ?? -Infinity)) model.markTransmitter(ipei, false);
    this.markReceiverOf(transmitter);
    transmitter.channel = owner?.channel ?? null;
    transmitter.bay = state === 'in-use' ? null : bay;
    transmitter.home = findHome();
    transmitter.settled = [...channels, ...bays].every(({ device }) => device.presence !== 'connecting');
    this.markReceiverOf(transmitter);
    const unwanted = model.config.ignored.has(ipei) || model.forgottenTransmitters.has(ipei);
    if (unwanted || !(claimed || transmitter.home)) {
      if (model.transmitters.delete(ipei)) model.saveSoon();
      return;
    }
    if (!known) {
      if (model.transmitters.size >= MAX_TRANSMITTERS) return;
      model.transmitters.set(ipei, transmitter);
      model.saveSoon();
    }
    if (!transmitter.settled) return;
    // It has been seen since, so it is no longer where a silent charger last had it.
    if (inSight) for (const silent of bays) if (!answers(silent)) this.vacate(silent);
    // A link that ends in a charger is not a dropout.
    if (state === 'docked' && owner) owner.channel.linkLostAt = null;
    // Nothing can be returned to a charger that has left the site.
    transmitter.lastCharger = registry.successorOf(transmitter.lastCharger)?.key ?? null;
    // If it was not seen to go, its last values may be as old as its last state.
    const wentAt = model.dirty.transmitters.get(ipei)?.late ? transmitter.since : performance.now();
    transmitter.unseenSince = inSight ? null : (transmitter.unseenSince ?? wentAt);
    describe(transmitter, state);
    transmitter.lastReceiver = (owner?.channel ?? channels[0])?.device.key ?? transmitter.lastReceiver;
    transmitter.home = findHome();
  }

  private vacate(bay: ChargerBay): void {
    bay.ipei = null;
    this.baysByIpei.file(bay, null);
  }
}

/** Takes over what its bay or channel says now. The rest keeps its last known value. */
function describe(transmitter: Transmitter, state: TransmitterState): void {
  const { channel, bay } = transmitter;
  const now = performance.now();
  // A bay may blank its figures before it says that it is empty.
  const staysDocked = state === 'docked' && transmitter.state === 'docked';
  const unlessBlank = (figure?: number | null) => (staysDocked && figure === 0 ? null : figure);
  if (transmitter.state !== state) transmitter.since = now;
  transmitter.state = state;
  transmitter.lastCharger = bay?.device.key ?? transmitter.lastCharger;
  transmitter.outSince = bay || transmitter.lastCharger === null ? null : (transmitter.outSince ?? now);
  const inBay = state === 'docked' ? bay?.state : undefined;
  const source = inBay ?? (state === 'in-use' ? channel?.microphone : undefined);
  if (state !== 'unknown') {
    const idle = inBay?.charging === false && inBay.state !== 'updating';
    transmitter.charging = source?.charging === true;
    transmitter.notChargingSince = idle ? (transmitter.notChargingSince ?? now) : null;
  }
  transmitter.type = source?.type ?? transmitter.type;
  const zeroSince = staysDocked && source?.battery === 0 ? (transmitter.zeroSince ?? now) : null;
  const mayBeBlank = zeroSince !== null && now < zeroSince + BLANK_MS;
  transmitter.zeroSince = zeroSince;
  if (!mayBeBlank) transmitter.battery = source?.battery ?? transmitter.battery;
  // Disposable batteries have no health, and read 0.
  transmitter.health = (source?.health === 0 ? null : source?.health) ?? transmitter.health;
  transmitter.cycles = unlessBlank(inBay?.cycles) ?? transmitter.cycles;
  transmitter.serial = inBay?.serial ?? transmitter.serial;
  transmitter.firmware = inBay?.firmware ?? transmitter.firmware;
  transmitter.rfpi = bay?.rfpi ?? transmitter.rfpi;
}
