import { SscError } from '../../protocol/errors';
import type { Channel, Member } from '../model/device';
import type { Selection } from '../storage/format';
import type { Scope } from '../config/scope';
import { channelsIn, selects } from './claims';
import { silence, type Outcomes } from './reconciler';

export interface Miss {
  /** Undefined if no device was found at all. */
  readonly member: Member | undefined;
  /** Null where the whole device is meant. */
  readonly channel: number | null;
  readonly failure: SscError;
  /** The line of the node's rooms that has no receiver. */
  readonly room?: string;
}

/** What became of a command, or how a hold stands. */
export interface MuteResult {
  readonly muted: boolean;
  confirmed: number;
  readonly misses: Miss[];
}

const NO_RECEIVER = new SscError(
  'SSC_NO_DEVICE',
  'The site has no such receiver or channel. Check the rooms, and what the message names.',
);
const LIVE_AGAIN = new SscError('SSC_NOT_APPLIED', 'It was not muted any more when the report was made.');
const WHOLE_DEVICE = new Set(['SSC_TIMEOUT', 'SSC_WRONG_DEVICE', 'SSC_CLOSED', 'SSC_BUSY']);

/** Adds one receiver's channels. A cause that concerns the device is listed once. */
export function count(tally: MuteResult, member: Member, outcomes: Outcomes): void {
  const failures = [...outcomes.values()];
  const [first] = failures;
  const allAlike =
    outcomes.size === member.channels.length && failures.every((each) => each?.code === first?.code);
  if (first && allAlike && WHOLE_DEVICE.has(first.code)) {
    tally.misses.push({ member, channel: null, failure: first });
    return;
  }
  for (const [{ number }, failure] of outcomes) {
    if (failure) tally.misses.push({ member, channel: number, failure });
    else tally.confirmed++;
  }
}

/** Adds a device that may have channels here, but has not said so, or not in which room. */
export function countUnknown(tally: MuteResult, member: Member): void {
  tally.misses.push({ member, channel: null, failure: silence(member) });
}

export function countNothing(tally: MuteResult): void {
  tally.misses.push({ member: undefined, channel: null, failure: NO_RECEIVER });
}

/** Adds each line of a node's rooms that none of these receivers is in. */
export function countEmptyRooms(tally: MuteResult, scope: Scope, receivers: Iterable<Member>): void {
  const rooms = [...receivers].flatMap(({ room }) => room ?? []);
  for (const room of scope.unmatched(rooms))
    tally.misses.push({ member: undefined, channel: null, failure: NO_RECEIVER, room });
}

export const isEverything = ({ room, device }: Selection) => room === null && device === null;

/** Whether a device may be a receiver, and its channels or its room are not known. */
export function isUnplaced(member: Member): boolean {
  return member.bays.length === 0 && (member.neverAnswered || member.room === null);
}

/** Whether a device may be a receiver within a selection, without that being certain. */
export function isUncertain(scope: Scope, selection: Selection, member: Member): boolean {
  if (!isUnplaced(member) || !selects(scope, selection, member, true)) return false;
  return member.neverAnswered || !selects(scope, selection, member);
}

export interface Order {
  readonly scope: Scope;
  readonly selection: Selection;
  readonly muted: boolean;
  /** It lets go of a hold, so what was never reached needs nothing. */
  readonly lettingGo?: boolean;
  /** Acts on one receiver. */
  act(member: Member, channels: readonly Channel[], done: (outcomes: Outcomes) => void): void;
  done(tally: MuteResult): void;
}

/** How far all commands of a site have got. */
export interface Progress {
  /** Receivers that have yet to answer. */
  unanswered: number;
  /** When one was last asked or answered. */
  at: number;
}

/** One message on its way to its receivers, each of which is served as soon as it is known. */
export class Command {
  readonly startedAt = performance.now();
  private readonly outcomes = new Map<Member, Outcomes | undefined>();
  private unanswered = 0;
  private uncertain: readonly Member[] | undefined;

  constructor(
    private readonly order: Order,
    private readonly progress: Progress,
  ) {}

  get muted(): boolean {
    return this.order.muted;
  }

  get selection(): Selection {
    return this.order.selection;
  }

  reach(member: Member, regardless = false): void {
    const { scope, selection } = this.order;
    if (this.outcomes.has(member) || !(regardless || selects(scope, selection, member))) return;
    const channels = channelsIn(selection, member);
    if (channels.length === 0) return;
    this.outcomes.set(member, undefined);
    this.unanswered++;
    this.progress.unanswered++;
    this.order.act(member, channels, (outcomes) => {
      this.outcomes.set(member, outcomes);
      this.unanswered--;
      this.progress.unanswered--;
      this.progress.at = performance.now();
      this.reportIfDone();
    });
  }

  /** The devices that may yet turn out to be meant. */
  uncertainAmong(members: Iterable<Member>): Member[] {
    const { scope, selection } = this.order;
    const uncertain: Member[] = [];
    for (const member of members)
      if (!this.outcomes.has(member) && isUncertain(scope, selection, member)) uncertain.push(member);
    return uncertain;
  }

  /** Waits for no further device. The report follows when those that were reached have answered. */
  end(members: Iterable<Member>): void {
    this.uncertain = this.uncertainAmong(members);
    this.reportIfDone();
  }

  private reportIfDone(): void {
    if (!this.uncertain || this.unanswered > 0) return;
    const { muted, lettingGo } = this.order;
    const tally: MuteResult = { muted, confirmed: 0, misses: [] };
    for (const [member, outcomes] of this.outcomes)
      if (outcomes) count(tally, member, muted ? stillSilent(outcomes) : outcomes);
    if (!lettingGo) for (const member of this.uncertain) countUnknown(tally, member);
    if (muted && isEverything(this.selection))
      countEmptyRooms(tally, this.order.scope, [...this.outcomes.keys(), ...this.uncertain]);
    if (this.outcomes.size === 0 && tally.misses.length === 0) countNothing(tally);
    this.order.done(tally);
  }
}

/** A report can wait for seconds, and must be true when it leaves. */
function stillSilent(outcomes: Outcomes): Outcomes {
  const checked = new Map<Channel, SscError | undefined>();
  for (const [channel, failure] of outcomes) {
    const { member, muted, linked } = channel;
    const lapse = member.lease && member.lease.state !== 'offline' ? LIVE_AGAIN : silence(member);
    checked.set(channel, failure ?? (muted === true || linked === false ? undefined : lapse));
  }
  return checked;
}
