// The model's entities as flows and bridges see them. Each function gives new objects that share nothing with it.
import type { DeviceInfo } from '../../client';
import { clockFor, SENTENCES, type Language, type Sentences } from '../../text';
import type { Bay } from '../../watch/bay';
import type { Microphone } from '../../watch/microphone';
import { hasRoom, NOWHERE, placeOf, roomId, type Place } from '../config/place';
import { holdsOn, isLinked, isMuted, lastKnownMute, nameOf, stateOf } from './device';
import type { Channel, ChargerBay, Device, DeviceState } from './device';
import type {
  Finding,
  Hold,
  OpenProblem,
  ReasonKind,
  Remark,
  Transmitter,
  TransmitterState,
} from './entities';
import { placeLabel } from './labels';
import type { ProblemKind } from './problem-kinds';
import type { SiteModel } from './model';
import type { Room } from './rooms';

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
  building: string | null;
  state: DeviceState;
  /** The line of the site's `devices` that means it, if there is one. */
  line: number | null;
}

export interface ChannelSnapshot {
  deviceId: string;
  room: string | null;
  building: string | null;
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
  building: string | null;
  bay: number;
  /** The last known values, as `ssc-charger-bay` gives them. Null until the charger has answered. */
  state: Bay | null;
}

export interface TransmitterInfo {
  ipei: string;
  name: string | null;
  room: string | null;
  building: string | null;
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

/** `by` is a person's name, else that of the node which asked. */
export interface RemarkInfo {
  by: string | null;
  note: string | null;
  at: string;
}

export interface RoomSnapshot {
  /** The same for every spelling, and through restarts. */
  id: string;
  room: string;
  building: string | null;
  state: 'paused' | 'not-ready' | 'unknown' | 'ready';
  /** Those that are certain come first. A paused room has only its pause. */
  reasons: { kind: ReasonKind; text: string }[];
  pause: (RemarkInfo & { until: string }) | null;
}

export interface Problem {
  id: string;
  kind: ProblemKind;
  /** It begins with the room, if there is one. */
  text: string;
  /** The same without the room, for a place that names the room already. */
  what: string;
  room: string | null;
  building: string | null;
  since: string;
  device: SiteDeviceInfo | null;
  channel: number | null;
  bay: number | null;
  ipei: string | null;
  acknowledged: RemarkInfo | null;
  /** Its room is paused, so it is not alerted. */
  paused: boolean;
}

export function deviceInfo(device: Device): SiteDeviceInfo {
  const { key, host, port, model, product, serial, firmware, room, building } = device;
  return { id: key, name: nameOf(device), host, port, model, product, serial, firmware, room, building };
}

export function deviceSnapshot({ clock }: SiteModel, device: Device): DeviceSnapshot {
  const { room, building, line, presence, wake, since } = device;
  const state = stateOf(device);
  const online = presence === 'online' && wake !== 'failed';
  const status = { online, standby: state === 'standby', since: clock.toText(since) };
  return { device: Object.assign(deviceInfo(device), status), room, building, state, line };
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
    building: device.building,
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
  const { key: deviceId, room, building } = device;
  return { deviceId, room, building, bay: number, state: state && { ...state, errors: [...state.errors] } };
}

export function transmitterInfo({ clock }: SiteModel, transmitter: Transmitter): TransmitterInfo {
  const { ipei, type, battery, health, cycles, serial, firmware, channel, bay, home } = transmitter;
  const state = whereabouts(transmitter);
  return {
    ipei,
    name: channel?.name ?? (home && nameOf(home)),
    ...placeOf(home ?? NOWHERE),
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

function remarkInfo({ clock }: SiteModel, { by, note, at }: Remark): RemarkInfo {
  return { by, note, at: clock.toText(at) };
}

/** Null for a room that is not judged. While it is paused it is shown all the same, so that it can be resumed. */
export function roomSnapshot(
  model: SiteModel,
  { id, room, building, readiness }: Room,
  language: Language,
): RoomSnapshot | null {
  const words = SENTENCES[language];
  const pause = model.pauses.get(id);
  if (pause) {
    const until = new Date(pause.until).toISOString();
    const text = words.paused(clockFor(language)(until), pause.by, pause.note);
    const reasons = [{ kind: 'paused' as const, text }];
    return { id, room, building, state: 'paused', reasons, pause: { ...remarkInfo(model, pause), until } };
  }
  if (!readiness) return null;
  const reasons = readiness.reasons.map(({ kind, say }) => ({ kind, text: say(words) }));
  return { id, room, building, state: readiness.state, reasons, pause: null };
}

export const placeOfFinding = ({
  device,
  room = null,
  building = null,
}: Pick<Finding, 'device' | 'room' | 'building'>): Place => device ?? { room, building };

export function problemInfo(
  model: SiteModel,
  { id, since, acknowledged }: OpenProblem,
  finding: Finding,
  words: Sentences,
): Problem {
  const { kind, device, channel = null, bay = null, ipei = null } = finding;
  const place = placeOfFinding(finding);
  const what = finding.say(words);
  return {
    id,
    kind,
    text: hasRoom(place) ? `${placeLabel(place)}: ${what}` : what,
    what,
    ...placeOf(place),
    since: model.clock.toText(since),
    device: device ? deviceInfo(device) : null,
    channel,
    bay,
    ipei,
    acknowledged: acknowledged && remarkInfo(model, acknowledged),
    paused: kind !== 'not-muted' && hasRoom(place) && model.pauses.has(roomId(place)),
  };
}
