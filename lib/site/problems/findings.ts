// Applies the rules to one device, to one transmitter, or to the holds. No I/O.
import type { Sentences } from '../../text';
import { isSamePlace } from '../config/place';
import {
  channelKey,
  faultKey,
  isLinked,
  neverAnswered,
  stateOf,
  type Channel,
  type Device,
} from '../model/device';
import type { Finding, Hold, Transmitter, Unconfirmed } from '../model/entities';
import type { ProblemKind } from '../model/problem-kinds';
import {
  channelLabel,
  deviceLabel,
  fullChannelLabel,
  fullDeviceLabel,
  placeLabel,
  transmitterLabel,
} from '../model/labels';
import { isLeftMuted, LEFT_MUTED_MS } from '../mute/channel-holds';
import { intentOf } from '../mute/desired-state';
import { subjectLabel } from '../mute/report';
import { BLANK_MS, deadlinesOf, isLow, transmitterProblems, unstableUntil, type Thresholds } from './rules';

export interface Examination {
  readonly findings: Finding[];
  /** When time alone may change them. */
  readonly dueAt: number;
}

export interface Context {
  readonly thresholds: Thresholds;
  readonly now: number;
  /** Whether the problem with this key is open. */
  readonly had: (key: string) => boolean;
}

type Say = (name: string, words: Sentences) => string;

const keyOf = (kind: ProblemKind, subject: string) => `${kind} ${subject}`;
const earliestAfter = (now: number, times: number[]) => Math.min(...times.filter((time) => time > now));

function aboutDevice(device: Device, kind: ProblemKind, say: Say): Finding {
  return {
    key: keyOf(kind, device.key),
    kind,
    device,
    say: (words) => say(deviceLabel(device, words), words),
  };
}

function aboutChannel(channel: Channel, kind: ProblemKind, say: Say): Finding {
  const { device, number, ipei } = channel;
  const key = keyOf(kind, channelKey(channel));
  return {
    key,
    kind,
    device,
    channel: number,
    ipei,
    say: (words) => say(channelLabel(channel, words), words),
  };
}

function absence(device: Device, { had }: Context): Finding | undefined {
  const { product, duplicateSerial, standby } = device;
  if (duplicateSerial !== null)
    return aboutDevice(device, 'setup', (name, words) => words.duplicateSerial(name, duplicateSerial));
  const state = stateOf(device);
  if (state === 'connecting' ? !had(keyOf('offline', device.key)) : state !== 'offline') return undefined;
  return aboutDevice(device, 'offline', (name, words) => {
    if (!neverAnswered(device)) return standby ? words.notWoken(name) : words.offline(name);
    return product === null ? words.missing(name) : words.unknownProduct(name, product);
  });
}

function faultLabels({ faults, dismissedFaults }: Device, channel: number | null): string[] {
  const open = faults.filter(
    (fault) => fault.channel === channel && !dismissedFaults.includes(faultKey(fault)),
  );
  return [...new Set(open.map(({ label }) => label))];
}

function examineChannel(channel: Channel, { thresholds, now, had }: Context, findings: Finding[]): void {
  const { leftMuted, muteFault, ipei, battery, device } = channel;
  const add = (kind: ProblemKind, say: Say) => findings.push(aboutChannel(channel, kind, say));
  const hadProblem = (kind: ProblemKind) => had(keyOf(kind, channelKey(channel)));
  if (leftMuted && isLeftMuted(channel, now)) {
    const say: Say = (name, words) =>
      leftMuted.by.length > 0 ? words.leftMuted(name) : words.unmuteRefused(name);
    const beingSeenTo = intentOf(channel) === false || channel.held !== null;
    if (!beingSeenTo || hadProblem('left-muted'))
      findings.push({ ...aboutChannel(channel, 'left-muted', say), since: leftMuted.since });
  }
  const faults = device.faults.length > 0 ? faultLabels(device, channel.number) : [];
  if (faults.length > 0) add('device-fault', (name, words) => words.deviceFault(name, faults));
  else if (muteFault === 'read') add('device-fault', (name, words) => words.cannotTellMute(name));
  else if (muteFault === 'write') add('device-fault', (name, words) => words.cannotSetMute(name));
  if (now < unstableUntil(channel.dropouts)) add('unstable', (name, words) => words.dropouts(name));
  // A receiver that does not say which transmitter it has still gives its battery level.
  if (ipei !== null || battery === null || channel.microphone?.charging) return;
  const sentence = isLinked(channel) ? 'batteryLow' : 'batteryWasLow';
  if (isLow(battery, hadProblem('battery-low'), thresholds.lowBattery))
    add('battery-low', (name, words) => words[sentence](name, battery));
}

export function examineDevice(device: Device, context: Context): Examination {
  const { now } = context;
  const absent = absence(device, context);
  const findings = absent ? [absent] : [];
  const ends = [unstableUntil(device.outages)];
  const faults = device.faults.length > 0 ? faultLabels(device, null) : [];
  if (faults.length > 0)
    findings.push(aboutDevice(device, 'device-fault', (name, words) => words.deviceFault(name, faults)));
  if (now < unstableUntil(device.outages))
    findings.push(aboutDevice(device, 'unstable', (name, words) => words.outages(name)));
  for (const channel of device.channels) {
    examineChannel(channel, context, findings);
    ends.push(unstableUntil(channel.dropouts), (channel.leftMuted?.since ?? Infinity) + LEFT_MUTED_MS);
  }
  for (const { number: bay, faults, ipei } of device.bays) {
    if (faults === null) continue;
    const finding = aboutDevice(device, 'bay-fault', (name, words) => words.bayFault(name, bay, faults));
    findings.push({ ...finding, key: `${finding.key}/${bay}`, bay, ipei });
  }
  return { findings, dueAt: earliestAfter(now, ends) };
}

export function examineTransmitter(transmitter: Transmitter, { thresholds, now, had }: Context): Examination {
  const { ipei, battery, health, outSince, channel, home, settled } = transmitter;
  const facts = settled ? transmitter : { ...transmitter, state: 'unknown' as const };
  // A docked one is found in its bay, which may be in another room than its channel.
  const bay = transmitter.state === 'docked' ? transmitter.bay : null;
  const place = bay ? { device: bay.device, bay: bay.number } : { device: home, channel: channel?.number };
  const kinds = transmitterProblems(facts, (kind) => had(keyOf(kind, ipei)), thresholds, now);
  const findings = kinds.map((kind): Finding => {
    const say = (words: Sentences) => {
      const label = transmitterLabel(transmitter, words);
      const isGuest = bay && home?.room && !isSamePlace(home, bay.device);
      const whose = isGuest ? words.fromRoom(label, placeLabel(home)) : label;
      const name = bay ? words.inBay(whose, deviceLabel(bay.device, words), bay.number) : label;
      if (kind === 'battery-low')
        return words[facts.state === 'in-use' ? 'batteryLow' : 'batteryWasLow'](name, battery ?? 0);
      if (kind === 'not-charging') return words.notCharging(name, battery ?? 0);
      if (kind === 'battery-worn') return words.batteryWorn(name, health ?? 0);
      return words.notReturned(name);
    };
    const since = kind === 'not-returned' ? (outSince ?? now) : undefined;
    return { key: keyOf(kind, ipei), kind, ...place, ipei, since, say };
  });
  const zeroBelievedAt = (transmitter.zeroSince ?? Infinity) + BLANK_MS;
  const deadlines = [...Object.values(deadlinesOf(transmitter, thresholds)), zeroBelievedAt];
  return { findings, dueAt: earliestAfter(now, deadlines) };
}

function notMuted(entry: Omit<Unconfirmed, 'failure'>, hold: Hold): Finding {
  const { device, channel, room = null, building, line } = entry;
  if (channel)
    return aboutChannel(channel, 'not-muted', (_, words) => words.notMuted(fullChannelLabel(channel, words)));
  if (device)
    return aboutDevice(device, 'not-muted', (_, words) => words.notMuted(fullDeviceLabel(device, words)));
  const key = keyOf('not-muted', `${hold.id} ${line === undefined ? (room ?? '') : `line ${line ?? ''}`}`);
  return {
    key,
    kind: 'not-muted',
    room,
    building,
    say: (words) => words.holdIncomplete(hold.name, subjectLabel(entry, words)),
  };
}

/** Everything that a hold has not confirmed. While an answer is awaited, its problem neither begins nor ends. */
export function examineHolds(holds: Iterable<Hold>, { had }: Context): Examination {
  const findings = new Map<string, Finding>();
  for (const hold of holds) {
    const { unconfirmed = [], pending = [] } = hold.result ?? {};
    const awaited = pending.flatMap((entry) => {
      const candidates = [notMuted({ ...entry, channel: null }, hold), notMuted(entry, hold)];
      return candidates.find(({ key }) => had(key)) ?? [];
    });
    for (const finding of [...unconfirmed.map((entry) => notMuted(entry, hold)), ...awaited])
      findings.set(finding.key, finding);
  }
  return { findings: [...findings.values()], dueAt: Infinity };
}
