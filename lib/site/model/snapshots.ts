// A site as flows and bridges see it. Every function gives new plain objects, which the caller may keep or change.
import type { DeviceInfo } from '../../client';
import type { ErrorCode } from '../../protocol/errors';
import type { Bay } from '../../watch/bay';
import type { Microphone } from '../../watch/microphone';
import type { Member } from './device';
import type { Miss, MuteResult } from '../mute/command';
import type { Hold } from '../mute/holds';
import type { ProblemKind } from '../storage/format';
import type { OpenProblem } from '../problems/registry';
import type { Sentences } from '../sentences';
import type { Transmitter } from '../transmitters/tracker';
import type { TransmitterState } from '../transmitters/whereabouts';

const MAX_NAMED_MISSES = 10;

/** As `msg.device`. An expected serial that has never answered has no address. */
export interface MemberInfo extends Omit<DeviceInfo, 'host' | 'port'> {
  host: string | null;
  port: number | null;
}

export interface SiteDevice extends MemberInfo {
  online: boolean;
  since: string;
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
  receiver: { device: MemberInfo; channel: number } | null;
  charger: { device: MemberInfo; bay: number } | null;
}

export interface Problem {
  kind: ProblemKind;
  text: string;
  room: string | null;
  since: string;
  device: MemberInfo | null;
  channel: number | null;
  bay: number | null;
  ipei: string | null;
}

export interface ChannelView {
  channel: number;
  name: string | null;
  /** Null unless the receiver has confirmed it and still answers. */
  muted: boolean | null;
  /** Null as for `muted`. */
  linked: boolean | null;
  /** The names of its holds. */
  heldBy: string[];
  /** As `ssc-microphone` last told it; null if the receiver has not answered since Node-RED started. */
  microphone: Microphone | null;
  transmitter: TransmitterInfo | null;
}

export interface BayView {
  bay: number;
  /** As `ssc-charger-bay` last told it; null as for a microphone. */
  state: Bay | null;
  transmitter: TransmitterInfo | null;
}

export interface DeviceView {
  /** Its `id` names the device to the site. Its `model` is null if it has never answered. */
  device: SiteDevice;
  state: 'connecting' | 'online' | 'offline' | 'standby';
  /** The line of the site's `devices` that means it, if there is one. */
  line: number | null;
  channels: ChannelView[];
  bays: BayView[];
}

/** What a device is and where it is listed, without its state of the moment, which is slow to describe. */
export interface DeviceOutline extends Pick<DeviceView, 'state' | 'line'> {
  device: MemberInfo;
  channelCount: number;
  bayCount: number;
}

export interface HoldView {
  /** The id of its node. */
  id: string;
  name: string;
  since: string;
  /** Null while a first try is under way. */
  ok: boolean | null;
  confirmed: number;
  unconfirmed: number;
}

export interface MuteReport {
  text: string;
  payload: {
    ok: boolean;
    muted: boolean;
    confirmed: number;
    unconfirmed: { device: MemberInfo | null; channel: number | null; code: ErrorCode; message: string }[];
  };
}

export const isoTime = (time: number) => new Date(time).toISOString();

export function memberInfo({ key, name, room, record }: Member): MemberInfo {
  const { host, port, model, product, serial, firmware } = record;
  return { id: key, name, host, port, model, product, serial, firmware, room };
}

export function siteDevice(member: Member): SiteDevice {
  return { ...memberInfo(member), online: member.presence === 'online', since: isoTime(member.record.since) };
}

export function transmitterInfo(transmitter: Transmitter, home: Member | undefined): TransmitterInfo {
  const { record, channel, bay, settled } = transmitter;
  const { ipei, type, battery, health, cycles, serial, firmware } = record;
  const state = settled ? record.state : 'unknown';
  return {
    ipei,
    name: channel?.record.name ?? home?.name ?? null,
    room: home?.room ?? null,
    type,
    state,
    since: isoTime(record.since),
    docked: state === 'docked',
    battery,
    health,
    cycles,
    serial,
    firmware,
    receiver: channel ? { device: memberInfo(channel.member), channel: channel.number } : null,
    charger: bay ? { device: memberInfo(bay.member), bay: bay.number } : null,
  };
}

export function holdView({ record: { id, name, claims }, standing }: Hold): HoldView {
  return {
    id,
    name,
    since: isoTime(claims.reduce((first, { since }) => Math.min(first, since), Date.now())),
    ok: standing ? standing.misses.length === 0 : null,
    confirmed: standing?.confirmed ?? 0,
    unconfirmed: standing?.misses.length ?? 0,
  };
}

export function problemInfo({ finding, since }: OpenProblem, words: Sentences): Problem {
  const { kind, member, channel = null, bay = null, ipei = null } = finding;
  const device = member ? memberInfo(member) : null;
  const text = finding.say(words);
  return { kind, text, room: member?.room ?? null, since: isoTime(since), device, channel, bay, ipei };
}

function nameOf({ member, channel }: Miss, words: Sentences): string {
  const missed = channel === null ? undefined : member?.channels[channel - 1];
  if (missed) return words.channel(missed);
  return member ? words.device(member) : words.noReceiver;
}

function sentenceFor({ muted, confirmed, misses }: MuteResult, words: Sentences): string {
  if (misses.length === 0) {
    if (muted) return words.muted(confirmed);
    return confirmed > 0 ? words.unmuted(confirmed) : words.nothingToUnmute;
  }
  const names = misses.slice(0, MAX_NAMED_MISSES).map((miss) => {
    const room = miss.member?.room ?? miss.room;
    return room ? `${room}: ${nameOf(miss, words)}` : nameOf(miss, words);
  });
  if (misses.length > names.length) names.push(words.andMore(misses.length - names.length));
  return words.unconfirmed(muted, confirmed, names.join('; '));
}

export function muteReport(tally: MuteResult, words: Sentences): MuteReport {
  const { muted, confirmed, misses } = tally;
  const unconfirmed = misses.map(({ member, channel, failure: { code, message } }) => {
    return { device: member ? memberInfo(member) : null, channel, code, message };
  });
  return {
    text: sentenceFor(tally, words),
    payload: { ok: misses.length === 0, muted, confirmed, unconfirmed },
  };
}
