import type { Lease, Result, Written } from '../../client';
import { SscError } from '../../protocol/errors';
import { asBoolean } from '../../watch/unit';
import type { Channel, Member } from '../devices/member';
import { holdersOf } from './channel-holds';

/** The least time between two mutes of a held channel that were not asked for. */
const PACE_MS = 500;
const RETRY_MS = 2000;
/** A channel that had to be muted twice in quick succession is not trusted until it has stayed so for this long. */
const TRUCE_MS = 2000;
/** A link that is seen to drop this soon after a mute may have been down already. */
const LINK_DOUBT_MS = 5000;
/** A change this shortly before a link is the receiver forgetting, not somebody's wish. */
const WITH_THE_LINK_MS = 250;

export type Outcomes = ReadonlyMap<Channel, SscError | undefined>;

interface Course {
  /** The last command, and how many have not been answered. */
  asked: boolean;
  askedAt: number;
  unanswered: number;
  /** Why the last command was not confirmed. */
  failure: SscError | undefined;
  /**
   * The last command met no link, so it is given again when one comes: `refused`, `accepted`, or `in-force`
   * if it was also read back. Only then is a later change certain to be somebody's wish.
   */
  awaitsLink: 'refused' | 'accepted' | 'in-force' | undefined;
  /** When a command that was in force was seen to be undone. */
  undoneAt: number | undefined;
  remutedAt: number;
  contestedUntil: number;
}

export interface ReceiverHost {
  /** Something has happened that a report, a problem or the memory may show. */
  changed(member: Member, holdsToo: boolean): void;
}

const CONTESTED = new SscError(
  'SSC_NOT_APPLIED',
  'Something keeps unmuting it. Look for another controller.',
);

export function silence({ lease }: Member): SscError {
  const advice =
    lease?.adviceOnSilence ?? 'It is expected, but has never answered. Check that it is connected.';
  return new SscError('SSC_TIMEOUT', `No answer. ${advice}`);
}

/** Carries out mutes on one receiver, keeps its held channels muted, and repeats what met no link. */
export class Receiver {
  private readonly courses = new Map<Channel, Course>();
  /** Those who wait for the earlier states that are being read. */
  private waitingForRead: (() => void)[] | undefined;
  private timer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly member: Member,
    private readonly lease: Lease,
    private readonly host: ReceiverHost,
  ) {}

  /** How the channel is, or will be once our commands have taken effect. */
  expected(channel: Channel): boolean | null {
    const course = this.courses.get(channel);
    return course && (course.unanswered > 0 || course.awaitsLink) ? course.asked : channel.muted;
  }

  /** Whether an unmute is on its way, or waits for a link. */
  isUnmuting(channel: Channel): boolean {
    const course = this.courses.get(channel);
    return course?.asked === false && (course.unanswered > 0 || course.awaitsLink !== undefined);
  }

  /** Whether a held channel is muted. It is `pending` during a first try. */
  verdict(channel: Channel): 'confirmed' | 'pending' | SscError {
    const course = this.courses.get(channel);
    if (this.lease.state === 'offline') return course?.failure ?? silence(this.member);
    if (course?.failure) return course.failure;
    if (course && performance.now() < course.contestedUntil) return CONTESTED;
    return channel.muted === true || channel.linked === false ? 'confirmed' : 'pending';
  }

  write(channels: readonly Channel[], muted: boolean, done?: (outcomes: Outcomes) => void): void {
    if (muted) this.readAhead(channels.filter(({ record }) => record.held?.before === null));
    const now = performance.now();
    for (const channel of channels) {
      const course = this.courseOf(channel);
      course.asked = muted;
      course.askedAt = now;
      course.awaitsLink = course.undoneAt = undefined;
      course.unanswered++;
    }
    const assignments = channels.map(({ muteAddress }) => [muteAddress, muted] as const);
    this.lease.write(assignments, false, (result) => {
      const outcomes = outcomesOf(channels, muted, result);
      // The link is asked about afresh, because an excuse must not rest on old news.
      const doubtful = channels.filter((channel) => {
        const failure = outcomes.get(channel);
        return failure ? isRefusal(failure) : !muted && channel.linked !== true;
      });
      this.readBack(doubtful, (answered) => {
        for (const channel of channels) this.conclude(channel, muted, outcomes, answered);
        this.review();
        done?.(outcomes);
      });
    });
  }

  /** Calls back when no earlier state is being read. */
  afterReading(callback: () => void): void {
    if (this.waitingForRead) this.waitingForRead.push(callback);
    else callback();
  }

  /** Another node of ours is writing to the channel, and its word is the later one. */
  overruled(channel: Channel, muted: boolean): void {
    const course = this.courses.get(channel);
    if (!course || course.asked === muted) return;
    course.awaitsLink = undefined;
    course.asked = muted;
  }

  /** After a deploy, nothing happens at a link that a message asked for before it. */
  forgetCommands(): void {
    for (const [channel, course] of this.courses)
      if (holdersOf(channel.record).length === 0) course.awaitsLink = undefined;
    this.host.changed(this.member, false);
  }

  /** Does whatever the channels' present state calls for. */
  review(): void {
    if (this.closed) return;
    const now = performance.now();
    const mute: Channel[] = [];
    const unmute: Channel[] = [];
    let next = Infinity;
    let holdsChanged = false;
    for (const channel of this.member.channels) {
      const course = this.courseOf(channel);
      if (course.unanswered > 0) continue;
      const held = holdersOf(channel.record).length > 0;
      if (this.linkHasCome(channel, course, now)) (course.asked || held ? mute : unmute).push(channel);
      else if (held) {
        const dueAt = this.remuteTime(channel, course, now);
        if (dueAt <= now) mute.push(channel);
        else next = Math.min(next, dueAt, course.contestedUntil > now ? course.contestedUntil : Infinity);
      } else if (channel.record.leftMuted && channel.muted === false && !mayYetBeMuted(course)) {
        channel.record.leftMuted = null;
        holdsChanged = true;
      }
    }
    clearTimeout(this.timer);
    this.timer = next === Infinity ? undefined : setTimeout(() => this.review(), Math.ceil(next - now));
    if (mute.length > 0) this.write(mute, true);
    if (unmute.length > 0) this.write(unmute, false);
    this.host.changed(this.member, holdsChanged);
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }

  private courseOf(channel: Channel): Course {
    let course = this.courses.get(channel);
    if (!course) {
      course = {
        asked: true,
        askedAt: -Infinity,
        unanswered: 0,
        failure: undefined,
        awaitsLink: undefined,
        undoneAt: undefined,
        remutedAt: -Infinity,
        contestedUntil: -Infinity,
      };
      this.courses.set(channel, course);
    }
    return course;
  }

  /** Keeps track of a command that waits for a link, and tells when it is to be given again. */
  private linkHasCome(channel: Channel, course: Course, now: number): boolean {
    const { linked, muted } = channel;
    const justMuted = course.asked && !course.failure && now - course.askedAt < LINK_DOUBT_MS;
    if (linked === false && justMuted) course.awaitsLink ??= 'accepted';
    if (course.awaitsLink === 'in-force' && muted === !course.asked) course.undoneAt ??= now;
    // An unmute is dropped once somebody has muted since, or may have while we could not see.
    const superseded = linked === null || now - (course.undoneAt ?? now) > WITH_THE_LINK_MS;
    if (!course.asked && superseded) course.awaitsLink = undefined;
    return course.awaitsLink !== undefined && linked === true;
  }

  /** When a held channel is to be muted again; never, if all is well or nothing can be done. */
  private remuteTime(channel: Channel, course: Course, now: number): number {
    const { muted, linked } = channel;
    if (this.lease.state === 'offline') {
      course.askedAt = -Infinity;
      return Infinity;
    }
    if (course.failure) return course.askedAt + RETRY_MS;
    if (muted === true) {
      if (linked === false) course.awaitsLink ??= 'accepted';
      return Infinity;
    }
    if (linked === false && course.awaitsLink === 'refused') return Infinity;
    const dueAt = course.remutedAt + PACE_MS;
    if (dueAt <= now) course.remutedAt = now;
    else if (muted === false && linked !== false) course.contestedUntil = dueAt + TRUCE_MS;
    return dueAt;
  }

  /** A write does not overtake a read of its own address, so this finds the state before the mute. */
  private readAhead(channels: readonly Channel[]): void {
    if (channels.length === 0 || this.waitingForRead) return;
    const waiting: (() => void)[] = (this.waitingForRead = []);
    const addresses = channels.map(({ muteAddress }) => muteAddress);
    this.lease.read(addresses, 'read', (result) => {
      for (const { record, muteAddress } of channels) {
        const found = result.error ? null : asBoolean(result.value.values.get(muteAddress));
        if (record.held) record.held.before ??= found;
      }
      this.waitingForRead = undefined;
      this.host.changed(this.member, true);
      for (const callback of waiting) callback();
    });
  }

  private readBack(channels: readonly Channel[], done: (answered: ReadonlySet<Channel>) => void): void {
    const answered = new Set<Channel>();
    if (channels.length === 0) {
      done(answered);
      return;
    }
    const addresses = new Set(channels.flatMap(({ linkAddress, muteAddress }) => [linkAddress, muteAddress]));
    this.lease.read([...addresses], 'read', (result) => {
      for (const channel of channels) {
        const values = result.error ? undefined : result.value.values;
        channel.answeredLinked = this.member.catalogue.isLinked(values?.get(channel.linkAddress)) ?? null;
        channel.answeredMuted = asBoolean(values?.get(channel.muteAddress));
        if (channel.answeredLinked !== null) answered.add(channel);
      }
      done(answered);
    });
  }

  private conclude(
    channel: Channel,
    muted: boolean,
    outcomes: Map<Channel, SscError | undefined>,
    readBack: ReadonlySet<Channel>,
  ): void {
    const course = this.courseOf(channel);
    const refused = outcomes.get(channel) !== undefined;
    const inForce = readBack.has(channel) && channel.answeredMuted === muted;
    const unlinked = (readBack.has(channel) ? channel.answeredLinked : refused || channel.linked) === false;
    if (inForce || unlinked) outcomes.set(channel, undefined);
    if (--course.unanswered > 0 || course.asked !== muted) return;
    course.failure = outcomes.get(channel);
    if (unlinked) course.awaitsLink = inForce ? 'in-force' : refused ? 'refused' : 'accepted';
  }
}

/** Without a link, a channel that reads as live may have ignored the unmute, or is still to be muted. */
const mayYetBeMuted = ({ asked, awaitsLink }: Course) =>
  awaitsLink !== undefined && (asked || awaitsLink !== 'in-force');

const isRefusal = ({ code }: SscError) => code === 'SSC_NOT_APPLIED' || /^SSC_\d/.test(code);

function outcomesOf(
  channels: readonly Channel[],
  muted: boolean,
  result: Result<Written>,
): Map<Channel, SscError | undefined> {
  const outcomes = new Map<Channel, SscError | undefined>();
  for (const channel of channels) {
    const failure =
      result.error ?? result.value.failures.find(({ address }) => address === channel.muteAddress);
    channel.answeredMuted = failure ? null : muted;
    outcomes.set(channel, failure);
  }
  return outcomes;
}
