// The model's entities as flows and bridges see them. Each function gives new objects that share nothing with it.
import type { DeviceInfo } from '../../client';
import type { Sentences } from '../../text';
import type { Bay } from '../../watch/bay';
import type { Microphone } from '../../watch/microphone';
import { holdsOn, isLinked, isMuted, lastKnownMute, nameOf, stateOf } from './device';
import type { Channel, ChargerBay, Device, DeviceState } from './device';
import type { Finding, Hold, OpenProblem, Transmitter, TransmitterState } from './entities';
import type { ProblemKind } from './problem-kinds';
import type { SiteModel } from './model';

/** As `msg.device`. An expected serial that has never answered has no address. */
export interface SiteDeviceInfo extends Omit<DeviceInfo, 'host' | 'port'> {
  host: string | null;
  port: number | null;
}

/** A row of the list of devices. Its `model` is null if it has never answered. */
export interface ListedDeviceInfo extends SiteDeviceInfo {
  online: boolean;
  standby: boolean;
  since: string;
}

export interface DeviceSnapshot {
  device: ListedDeviceInfo;
  room: string | null;
  state: DeviceState;
  /** The line of the site's `devices` that means it, if there is one. */
  line: number | null;
}

export interface ChannelSnapshot {
  deviceId: string;
  room: string | null;
  channel: number;
  name: string | null;
  online: boolean;
  /** These two are null unless the receiver has confirmed them and still answers. */
  muted: boolean | null;
  linked: boolean | null;
  /** Whether its transmitter is in a charger; null if that is not known. */
  docked: boolean | null;
  /** The names of its holds. */
  heldBy: string[];
  /** The last known values, as `ssc-microphone` gives them. Null until the receiver has answered. */
  microphone: Microphone | null;
}

export interface BaySnapshot {
  deviceId: string;
  room: string | null;
  bay: number;
  /** The last known values, as `ssc-charger-bay` gives them. Null until the charger has answered. */
  state: Bay | null;
}

export interface TransmitterInfo {
  ipei: string;
  name: string | null;
  room: string | null;
  type: string | null;
  state: TransmitterState;
  since: string;
  docked: boolean;
  battery: number | null;
  health: number | null;
  cycles: number | null;
  serial: string | null;
  firmware: string | null;
  receiver: { device: SiteDeviceInfo; channel: number } | null;
  charger: { device: SiteDeviceInfo; bay: number } | null;
}

export interface HoldSnapshot {
  /** The id of its node. */
  id: string;
  name: string;
  since: string;
  /** Null while a first try is under way. */
  ok: boolean | null;
  confirmed: number;
  unconfirmed: number;
  assumed: number;
}

export interface Problem {
  id: string;
  kind: ProblemKind;
  text: string;
  room: string | null;
  building: string | null;
  since: string;
  device: SiteDeviceInfo | null;
  channel: number | null;
  bay: number | null;
  ipei: string | null;
}

export function deviceInfo(device: Device): SiteDeviceInfo {
  const { key, host, port, model, product, serial, firmware, room } = device;
  return { id: key, name: nameOf(device), host, port, model, product, serial, firmware, room };
}

export function deviceSnapshot({ clock }: SiteModel, device: Device): DeviceSnapshot {
  const { room, line, presence, wake, since } = device;
  const state = stateOf(device);
  const online = presence === 'online' && wake !== 'failed';
  const status = { online, standby: state === 'standby', since: clock.toText(since) };
  return { device: Object.assign(deviceInfo(device), status), room, state, line };
}

/** The transmitter that belongs to a channel, or that a bay holds. */
export function transmitterAt(model: SiteModel, unit: Channel | ChargerBay): Transmitter | undefined {
  const transmitter = model.transmitters.get(unit.ipei ?? '');
  return transmitter?.channel === unit || transmitter?.bay === unit ? transmitter : undefined;
}

const whereabouts = ({ settled, state }: Transmitter) => (settled ? state : 'unknown');

export function holdNamesOn({ holds }: SiteModel, channel: Channel): string[] {
  return holdsOn(channel).map((id) => holds.get(id)?.name ?? id);
}

export function channelSnapshot(model: SiteModel, channel: Channel): ChannelSnapshot {
  const { device, microphone } = channel;
  const transmitter = transmitterAt(model, channel);
  const state = transmitter ? whereabouts(transmitter) : 'unknown';
  return {
    deviceId: device.key,
    room: device.room,
    channel: channel.number,
    name: channel.name,
    online: stateOf(device) === 'online',
    muted: isMuted(channel),
    linked: isLinked(channel),
    docked: state !== 'unknown' ? state === 'docked' : microphone?.linked ? false : null,
    heldBy: holdNamesOn(model, channel),
    microphone: microphone && {
      ...microphone,
      muted: lastKnownMute(channel),
      warnings: [...microphone.warnings],
    },
  };
}

export function baySnapshot({ device, number, state }: ChargerBay): BaySnapshot {
  const { key: deviceId, room } = device;
  return { deviceId, room, bay: number, state: state && { ...state, errors: [...state.errors] } };
}

export function transmitterInfo({ clock }: SiteModel, transmitter: Transmitter): TransmitterInfo {
  const { ipei, type, battery, health, cycles, serial, firmware, channel, bay, home } = transmitter;
  const state = whereabouts(transmitter);
  return {
    ipei,
    name: channel?.name ?? (home && nameOf(home)),
    room: home?.room ?? null,
    type,
    state,
    since: clock.toText(transmitter.since),
    docked: state === 'docked',
    battery,
    health,
    cycles,
    serial,
    firmware,
    receiver: channel && { device: deviceInfo(channel.device), channel: channel.number },
    charger: bay && { device: deviceInfo(bay.device), bay: bay.number },
  };
}

export function holdSnapshot({ clock }: SiteModel, { id, name, claims, result }: Hold): HoldSnapshot {
  return {
    id,
    name,
    since: clock.toText(claims.reduce((first, { since }) => Math.min(first, since), performance.now())),
    ok: result?.ok ?? null,
    confirmed: result?.confirmed ?? 0,
    unconfirmed: result?.unconfirmed.length ?? 0,
    assumed: result?.assumed.length ?? 0,
  };
}

export const roomOfFinding = ({ device, room }: Finding) => device?.room ?? room ?? null;

export function problemInfo(
  { clock }: SiteModel,
  { id, since }: OpenProblem,
  finding: Finding,
  words: Sentences,
): Problem {
  const { kind, device, channel = null, bay = null, ipei = null } = finding;
  return {
    id,
    kind,
    text: finding.say(words),
    room: roomOfFinding(finding),
    building: null,
    since: clock.toText(since),
    device: device ? deviceInfo(device) : null,
    channel,
    bay,
    ipei,
  };
}
