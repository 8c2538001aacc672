// Whether a room can hold a lecture. It reads the model, and changes nothing.
import type { Sentences } from '../../text';
import { isSamePlace } from '../config/place';
import { isHeld, isLinked, mayBeReceiver, neverAnswered, stateOf } from '../model/device';
import type { Channel, Device } from '../model/device';
import type { Readiness, Reason, ReasonKind, Transmitter } from '../model/entities';
import { channelLabel, deviceLabel, placeLabel } from '../model/labels';
import { isLeftMuted, LEFT_MUTED_MS } from '../mute/channel-holds';

/** A switched-off microphone that has no charger is judged by its last battery level for this long. */
const LAST_LEVEL_MS = 7 * 24 * 3_600_000;

export interface RoomFacts {
  readonly devices: readonly Device[];
  /** Without those that are ignored or forgotten. */
  readonly transmitters: ReadonlyMap<string, Transmitter>;
  /** The lines of the site's `devices` that name this room, but cannot be read. */
  readonly unreadLines: readonly (number | null)[];
  /** False while a search may still find further devices. */
  readonly searched: boolean;
  readonly readyBattery: number;
  readonly now: number;
}

type Say = (name: string, words: Sentences) => string;

const isCurrent = (device: Device) => stateOf(device) === 'online' && device.monitoring === 'current';
const isUnknown = ({ kind }: Reason) => kind === 'unknown';

const aboutDevice = (device: Device, kind: ReasonKind, say: Say): Reason => ({
  kind,
  say: (words) => say(deviceLabel(device, words), words),
});

const aboutChannel = (channel: Channel, kind: ReasonKind, say: Say): Reason => ({
  kind,
  say: (words) => say(channelLabel(channel, words), words),
});

/** Why nothing that a receiver has said can be relied on now. */
function silence(device: Device): Reason | undefined {
  const state = stateOf(device);
  if (neverAnswered(device)) return aboutDevice(device, 'unknown', (name, words) => words.missing(name));
  if (state === 'offline') return aboutDevice(device, 'offline', (name, words) => words.offline(name));
  if (state === 'standby') return aboutDevice(device, 'standby', (name, words) => words.asleep(name));
  return isCurrent(device) ? undefined : aboutDevice(device, 'unknown', (name, words) => words.notRead(name));
}

/** An update or settings fault may never clear, and does not keep a receiver from working. */
function hardwareFaults({ faults }: Device, channel: number | null): string[] {
  const found = faults.filter((fault) => fault.kind === 'hardware' && fault.channel === channel);
  return [...new Set(found.map(({ label }) => label))];
}

function receiverReasons(device: Device): Reason[] {
  const reasons: Reason[] = [];
  const faults = hardwareFaults(device, null);
  if (device.channels.some(isHeld))
    reasons.push(aboutDevice(device, 'held', (name, words) => words.held(name)));
  if (faults.length > 0)
    reasons.push(aboutDevice(device, 'device-fault', (name, words) => words.deviceFault(name, faults)));
  for (const channel of device.channels) {
    const own = hardwareFaults(device, channel.number);
    const add = (say: Say) => reasons.push(aboutChannel(channel, 'device-fault', say));
    if (own.length > 0) add((name, words) => words.deviceFault(name, own));
    else if (channel.muteFault === 'read') add((name, words) => words.cannotTellMute(name));
    else if (channel.muteFault === 'write') add((name, words) => words.cannotSetMute(name));
  }
  return reasons;
}

/** Whether a channel has a microphone that the room depends on. */
function counts(channel: Channel, { transmitters }: RoomFacts): boolean {
  // A receiver may not say which transmitter it has.
  if (channel.ipei === null) return channel.linked || channel.battery !== null;
  const transmitter = transmitters.get(channel.ipei);
  return transmitter !== undefined && (transmitter.channel ?? channel) === channel;
}

/** Until when the last battery level of a switched-off microphone is believed. */
const believedUntil = ({ unseenSince, since }: Transmitter) => (unseenSince ?? since) + LAST_LEVEL_MS;

/** A site that starts in the daytime has never seen a handheld in the empty bay that it may belong in. */
function isMissingFromBay({ type }: Transmitter, { devices }: RoomFacts): boolean {
  const fitsBay = type === 'handheld' || type === 'bodypack';
  return fitsBay && devices.some(({ bays }) => bays.some(({ state }) => state?.type === null));
}

function microphoneReasons(channel: Channel, facts: RoomFacts): Reason[] {
  const { device, microphone } = channel;
  const { readyBattery, now } = facts;
  const transmitter = facts.transmitters.get(channel.ipei ?? '');
  const reason = (kind: ReasonKind, say: Say) => [aboutChannel(channel, kind, say)];
  const battery = (level: number | null, sentence: 'batteryLow' | 'batteryWasLow' = 'batteryLow') => {
    if (level === null) return reason('unknown', (name, words) => words.batteryUnknown(name));
    return level < readyBattery ? reason('battery-low', (name, words) => words[sentence](name, level)) : [];
  };

  const bay = transmitter?.state === 'docked' ? transmitter.bay : null;
  if (transmitter?.channel && bay && isCurrent(bay.device)) {
    // The transmitter keeps its last level, which does not count while the bay gives none.
    const level = battery((bay.state?.battery ?? null) === null ? null : transmitter.battery);
    const mayBeHere = bay.device.room === null || isSamePlace(bay.device, device);
    if (mayBeHere || facts.devices.every(mayBeReceiver)) return level;
    const say: Say = (name, words) => words.wrongCharger(name, placeLabel(bay.device));
    return [...reason('wrong-charger', say), ...level];
  }
  // The description follows the link's own reading by a moment, and the transmitter's state follows the description.
  const linked = isLinked(channel) === null ? null : channel.linked;
  if (linked) return battery(microphone?.battery ?? null);
  if (linked === null || !transmitter?.channel || !transmitter.settled || transmitter.state !== 'away')
    return reason('unknown', (name, words) => words.whereaboutsUnknown(name));
  if (transmitter.lastCharger !== null) return reason('away', (name, words) => words.away(name));
  if (isMissingFromBay(transmitter, facts)) return reason('unknown', (name, words) => words.away(name));
  if (now < believedUntil(transmitter)) return battery(transmitter.battery, 'batteryWasLow');
  return reason('unknown', (name, words) => words.longUnseen(name));
}

/** Null for a room that is known to have only chargers. */
export function judgeRoom(facts: RoomFacts): Readiness | null {
  const { devices, unreadLines, searched, transmitters, now } = facts;
  const receivers = devices.filter(mayBeReceiver);
  if (receivers.length + unreadLines.length === 0) return null;

  const reasons: Reason[] = [];
  const deadlines: number[] = [];
  let microphones = 0;
  let complete = searched && unreadLines.length === 0;
  for (const receiver of receivers) {
    const silent = silence(receiver);
    reasons.push(...(silent ? [silent] : []), ...receiverReasons(receiver));
    complete &&= !silent;
    for (const channel of silent ? [] : receiver.channels) {
      if (!counts(channel, facts)) continue;
      const transmitter = transmitters.get(channel.ipei ?? '');
      microphones++;
      if (isLeftMuted(channel, now))
        reasons.push(aboutChannel(channel, 'left-muted', (name, words) => words.stillMutedAfterHold(name)));
      reasons.push(...microphoneReasons(channel, facts));
      if (channel.leftMuted) deadlines.push(channel.leftMuted.since + LEFT_MUTED_MS);
      if (transmitter?.state === 'away') deadlines.push(believedUntil(transmitter));
    }
  }
  if (complete && microphones === 0)
    reasons.push({ kind: 'no-microphone', say: (words) => words.noMicrophone });
  for (const line of unreadLines)
    reasons.push({ kind: 'unknown', say: (words) => words.roomLineUnread(line) });
  if (!searched) reasons.push({ kind: 'unknown', say: (words) => words.stillSearching });

  const certain = reasons.filter((reason) => !isUnknown(reason));
  return {
    state: certain.length > 0 ? 'not-ready' : reasons.length > 0 ? 'unknown' : 'ready',
    reasons: [...certain, ...reasons.filter(isUnknown)],
    dueAt: Math.min(...deadlines.filter((time) => time > now)),
  };
}
