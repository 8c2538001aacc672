import type { Lease, Result, Written } from '../../client';
import { SscError } from '../../protocol/errors';
import { asBoolean } from '../../watch/unit';
import type { Channel, Member } from '../model/device';
import { isHeld } from './channel-holds';
import { ChannelMuteState, type Seen, type Verdict } from './desired-state';

export type Outcomes = ReadonlyMap<Channel, SscError | undefined>;

export interface ReceiverHost {
  /** Something has happened that a report, a problem or the memory may show. */
  changed(member: Member, holdsToo: boolean): void;
}

export function silence({ lease, neverAnswered }: Member): SscError {
  if (!lease && !neverAnswered)
    return new SscError('SSC_CLOSED', 'Its site is not running. Check the site, and make a full deploy.');
  const advice =
    lease?.adviceOnSilence ?? 'It is expected, but has never answered. Check that it is connected.';
  return new SscError('SSC_TIMEOUT', `No answer. ${advice}`);
}

const isRefusal = ({ code }: SscError) => code === 'SSC_NOT_APPLIED' || /^SSC_\d/.test(code);

function failureAt({ muteAddress }: Channel, result: Result<Written>): SscError | undefined {
  return result.error ?? result.value.failures.find(({ address }) => address === muteAddress);
}

/** Carries out mutes on one receiver, and whatever each channel's course calls for afterwards. */
export class Receiver {
  private readonly courses: ChannelMuteState[] = [];
  /** The channels whose earlier states are being read, and those who wait for them. */
  private readonly beingRead = new Set<Channel>();
  private readonly waitingForRead: (() => void)[] = [];
  private timer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly member: Member,
    private readonly lease: Lease,
    private readonly host: ReceiverHost,
  ) {}

  courseOf({ number }: Channel): ChannelMuteState {
    return (this.courses[number - 1] ??= new ChannelMuteState());
  }

  /** How the channel is, or will be once our commands have taken effect. */
  expected(channel: Channel): boolean | null {
    return this.courseOf(channel).intent ?? channel.muted;
  }

  verdict(channel: Channel): Verdict {
    if (this.lease.state === 'offline') return silence(this.member);
    return this.courseOf(channel).verdict(channel, performance.now());
  }

  write(channels: readonly Channel[], muted: boolean, done?: (outcomes: Outcomes) => void): void {
    if (muted) this.readAhead(channels);
    const now = performance.now();
    for (const channel of channels) this.courseOf(channel).sent(muted, now);
    const addresses = channels.map(({ muteAddress }) => muteAddress);
    const origin = { by: { source: 'node', name: null, client: null }, issuedAt: now } as const;
    this.lease.writeMutes(addresses, muted, origin, (result) => {
      // The link is asked about afresh, because an excuse must not rest on old news.
      const doubtful = channels.filter((channel) => {
        const failure = failureAt(channel, result);
        channel.answeredMuted = failure ? null : muted;
        return failure ? isRefusal(failure) : !muted && channel.linked !== true;
      });
      this.readBack(doubtful, () => {
        const outcomes = new Map<Channel, SscError | undefined>();
        for (const channel of channels) {
          const failure = failureAt(channel, result);
          const found: Seen = doubtful.includes(channel)
            ? { muted: channel.answeredMuted, linked: channel.answeredLinked }
            : { muted: null, linked: failure ? null : channel.linked };
          outcomes.set(channel, this.courseOf(channel).answered(muted, failure, found));
        }
        this.review();
        done?.(outcomes);
      });
    });
  }

  /** Calls back when no earlier state is being read. */
  afterReading(callback: () => void): void {
    if (this.beingRead.size > 0) this.waitingForRead.push(callback);
    else callback();
  }

  /** After a deploy, nothing happens at a link that a message asked for before it. */
  forgetCommands(): void {
    for (const channel of this.member.channels) if (!isHeld(channel.record)) this.courseOf(channel).forget();
    this.review();
  }

  /** Does whatever the channels' present state calls for. */
  review(): void {
    if (this.closed) return;
    const now = performance.now();
    const reachable = this.lease.state !== 'offline';
    const mute: Channel[] = [];
    const unmute: Channel[] = [];
    let lookAt = Infinity;
    let holdsChanged = false;
    for (const channel of this.member.channels) {
      const { record } = channel;
      const course = this.courseOf(channel);
      const step = course.next(channel, isHeld(record), reachable, now);
      if (step && 'write' in step) (step.write ? mute : unmute).push(channel);
      else if (step) lookAt = Math.min(lookAt, step.lookAt);
      else if (record.leftMuted && !isHeld(record) && course.isLiveForGood(channel)) {
        record.leftMuted = null;
        holdsChanged = true;
      }
    }
    clearTimeout(this.timer);
    this.timer = lookAt === Infinity ? undefined : setTimeout(() => this.review(), Math.ceil(lookAt - now));
    if (mute.length > 0) this.write(mute, true);
    if (unmute.length > 0) this.write(unmute, false);
    this.host.changed(this.member, holdsChanged);
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }

  /** A write does not overtake a read of its own address, so this finds the state before the mute. */
  private readAhead(toMute: readonly Channel[]): void {
    const channels = toMute.filter((each) => each.record.held?.before === null && !this.beingRead.has(each));
    if (channels.length === 0) return;
    for (const channel of channels) this.beingRead.add(channel);
    const addresses = channels.map(({ muteAddress }) => muteAddress);
    this.lease.read(addresses, 'read', (result) => {
      const values = result.error ? undefined : result.value.values;
      for (const { record, muteAddress } of channels)
        if (record.held) record.held.before ??= asBoolean(values?.get(muteAddress));
      for (const channel of channels) this.beingRead.delete(channel);
      this.host.changed(this.member, true);
      if (this.beingRead.size === 0) for (const callback of this.waitingForRead.splice(0)) callback();
    });
  }

  private readBack(channels: readonly Channel[], done: () => void): void {
    if (channels.length === 0) {
      done();
      return;
    }
    const addresses = new Set(channels.flatMap(({ linkAddress, muteAddress }) => [linkAddress, muteAddress]));
    this.lease.read([...addresses], 'read', (result) => {
      const values = result.error ? undefined : result.value.values;
      for (const channel of channels) {
        channel.answeredLinked = this.member.catalogue.isLinked(values?.get(channel.linkAddress)) ?? null;
        channel.answeredMuted = asBoolean(values?.get(channel.muteAddress));
      }
      done();
    });
  }
}
