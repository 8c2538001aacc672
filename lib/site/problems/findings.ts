// Applies the rules to one device or transmitter.
import type { Channel, Member } from '../model/device';
import { isHeld, LEFT_MUTED_MS } from '../mute/channel-holds';
import type { Receiver } from '../mute/reconciler';
import type { ProblemKind } from '../storage/format';
import type { Sentences } from '../sentences';
import type { Transmitter } from '../transmitters/tracker';
import { dueBack, isLow, transmitterProblems, type Thresholds } from './rules';

export interface Finding {
  /** The same for as long as the problem lasts, across restarts. */
  readonly id: string;
  readonly kind: ProblemKind;
  readonly member?: Member;
  readonly channel?: number;
  readonly bay?: number;
  readonly ipei?: string | null;
  /** When it began, if that was before it was found. */
  readonly since?: number;
  say(words: Sentences): string;
}

export interface Examination {
  readonly findings: Finding[];
  /** When time alone may change them. */
  readonly dueAt: number;
}

export interface Context {
  readonly thresholds: Thresholds;
  readonly now: number;
  readonly had: (id: string) => boolean;
}

const idOf = (kind: ProblemKind, subject: string) => `${kind} ${subject}`;

function about(channel: Channel, kind: ProblemKind, say: Finding['say']): Finding {
  const { member, number, key, record } = channel;
  return { id: idOf(kind, key), kind, member, channel: number, ipei: record.ipei, say };
}

function notMuted(member: Member, receiver: Receiver | undefined, context: Context): Finding[] {
  const held = member.channels.filter(({ record }) => isHeld(record));
  if (held.length === 0) return [];
  const verdicts = held.map((channel) => receiver?.verdict(channel) ?? 'pending');
  const id = idOf('not-muted', member.key);
  const silent = verdicts.every((verdict) => typeof verdict === 'object' && verdict.code === 'SSC_TIMEOUT');
  if (silent || member.lease?.state === 'offline' || (context.had(id) && verdicts.includes('pending')))
    return [{ id, kind: 'not-muted', member, say: (words) => words.notMuted(words.device(member)) }];
  return held
    .map((channel) => about(channel, 'not-muted', (words) => words.notMuted(words.channel(channel))))
    .filter(({ id }, index) =>
      verdicts[index] === 'pending' ? context.had(id) : verdicts[index] !== 'confirmed',
    );
}

function leftMuted(member: Member, receiver: Receiver | undefined, { now, had }: Context): Finding[] {
  return member.channels.flatMap((channel) => {
    const { leftMuted } = channel.record;
    if (!leftMuted || now >= leftMuted.since + LEFT_MUTED_MS) return [];
    const finding = about(channel, 'left-muted', (words) => words.leftMuted(words.channel(channel)));
    const beingSeenTo = receiver?.courseOf(channel).intent === false || channel.record.held !== null;
    return beingSeenTo && !had(finding.id) ? [] : { ...finding, since: leftMuted.since };
  });
}

/** A receiver that does not say which transmitter it has still tells its battery. */
function namelessBatteries(member: Member, { thresholds, had }: Context): Finding[] {
  return member.channels.flatMap((channel) => {
    const { ipei, battery } = channel.record;
    if (ipei !== null || battery === null || channel.told?.charging) return [];
    const sentence = channel.linked ? 'batteryLow' : 'batteryWasLow';
    const finding = about(channel, 'battery-low', (words) =>
      words[sentence](words.channel(channel), battery),
    );
    return isLow(battery, had(finding.id), thresholds) ? finding : [];
  });
}

function absenceOf(member: Member, words: Sentences): string {
  const { product } = member.record;
  const name = words.device(member);
  if (!member.neverAnswered) return words.offline(name);
  return product === null ? words.missing(name) : words.unknownProduct(name, product);
}

export function examineDevice(member: Member, receiver: Receiver | undefined, context: Context): Examination {
  const { key, record, presence } = member;
  const findings = [
    ...notMuted(member, receiver, context),
    ...leftMuted(member, receiver, context),
    ...namelessBatteries(member, context),
  ];
  const id = idOf('offline', key);
  if (!record.standby && (presence === 'connecting' ? context.had(id) : presence === 'offline')) {
    findings.push({ id, kind: 'offline', member, say: (words) => absenceOf(member, words) });
  }
  for (const { number: bay, record } of member.bays) {
    const { faults, ipei } = record;
    if (faults === null) continue;
    const say = (words: Sentences) => words.bayFault(words.device(member), bay, faults);
    findings.push({ id: idOf('bay-fault', `${key}/${bay}`), kind: 'bay-fault', member, bay, ipei, say });
  }
  const ends = member.channels.map(({ record }) => (record.leftMuted?.since ?? Infinity) + LEFT_MUTED_MS);
  return { findings, dueAt: Math.min(...ends.filter((end) => end > context.now)) };
}

export function examineTransmitter(
  transmitter: Transmitter,
  home: Member | undefined,
  context: Context,
): Examination {
  const { record, channel, settled } = transmitter;
  const { ipei, battery, health, outSince } = record;
  const { thresholds, now } = context;
  const facts = settled ? record : { ...record, state: 'unknown' as const };
  // A docked one is found in its bay, which may be in another room than its channel.
  const bay = record.state === 'docked' ? transmitter.bay : undefined;
  const place = bay ? { member: bay.member, bay: bay.number } : { member: home, channel: channel?.number };
  const kinds = transmitterProblems(facts, (kind) => context.had(idOf(kind, ipei)), thresholds, now);
  const findings = kinds.map((kind): Finding => {
    const say = (words: Sentences) => {
      const called = words.transmitter(transmitter);
      const name = bay ? words.inBay(called, bay.member.name, bay.number) : called;
      if (kind === 'battery-low')
        return words[facts.state === 'in-use' ? 'batteryLow' : 'batteryWasLow'](name, battery ?? 0);
      if (kind === 'battery-worn') return words.batteryWorn(name, health ?? 0);
      return words.notReturned(name);
    };
    const since = kind === 'not-returned' ? (outSince ?? now) : undefined;
    return { id: idOf(kind, ipei), kind, ...place, ipei, since, say };
  });
  const due = dueBack(record, thresholds);
  return { findings, dueAt: due > now ? due : Infinity };
}
