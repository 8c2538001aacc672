import { printable, SscError } from '../../protocol/errors';
import type { Channel, Member } from '../model/device';
import type { HoldRecord, Selection } from '../storage/format';
import { Scope } from '../config/scope';
import { holdersOf, isOwedBy, leave, settle, take } from './channel-holds';
import { channelsIn, covers, selects, withClaim, withoutClaim } from './claims';
import type { MuteResult } from './command';
import { silence, type Outcomes } from './reconciler';
import type { Receivers } from '../commands/mute-requests';
import { membersByHold, standingOf } from './evaluation';

/** A running node that can hold. */
export interface Holder {
  readonly id: string;
  readonly name: string;
  readonly scope: Scope;
  readonly restore: boolean;
  /** 0 is never. */
  readonly limitMs: number;
  /** `ok` has changed while its hold lasts. */
  report(tally: MuteResult): void;
}

export interface Hold {
  readonly record: HoldRecord;
  scope: Scope;
  /** How many of its commands have yet to report. */
  reporting: number;
  /** What it has confirmed, or undefined while a first try is under way. */
  standing: MuteResult | undefined;
}

export interface HoldsHost {
  members(): Iterable<Member>;
  /** A hold has begun, changed or ended, or has taken or left channels of this member. */
  changed(member?: Member): void;
  log(text: string): void;
}

const OLD_NEWS = new SscError(
  'SSC_BLOCKED',
  'Old news never unmutes, so it stays muted. Send false again to put it back.',
);
const UNKNOWN_BEFORE = new SscError(
  'SSC_NOT_APPLIED',
  'It could not be read before the hold, so it stays muted. Unmute it if it should be live.',
);
const WHOLE_SITE = new Scope();

/** The holds of a site: who holds what, and what becomes of the channels when they let go. */
export class Holds {
  readonly all = new Map<string, Hold>();
  private readonly holders = new Map<string, Holder>();

  constructor(
    records: readonly HoldRecord[],
    private readonly receivers: Receivers,
    private readonly host: HoldsHost,
  ) {
    for (const record of records)
      this.all.set(record.id, { record, scope: new Scope(record.rooms), reporting: 0, standing: undefined });
  }

  /** When the next limit runs out. */
  get nextLimit(): number {
    const ends = [...this.all.values()].flatMap(({ record }) =>
      record.claims.map(({ since }) => since + this.limitOf(record)),
    );
    return ends.reduce((first, end) => Math.min(first, end), Infinity);
  }

  /** A hold from before a deploy or restart goes on under its node's present settings. */
  attach(holder: Holder): void {
    this.holders.set(holder.id, holder);
    const hold = this.all.get(holder.id);
    if (!hold) return;
    const sameRooms = hold.record.rooms.join('\n') === holder.scope.patterns.join('\n');
    if (hold.record.restore && !holder.restore) {
      for (const { channels } of this.host.members())
        for (const { record } of channels)
          if (holdersOf(record).includes(holder.id)) take(record, holder, null);
    }
    hold.scope = holder.scope;
    Object.assign(hold.record, { name: holder.name, rooms: holder.scope.patterns, restore: holder.restore });
    if (sameRooms) this.host.changed();
    else this.coverAll();
  }

  detach(holder: Holder): void {
    if (this.holders.get(holder.id) === holder) this.holders.delete(holder.id);
  }

  /** Ends the holds whose nodes are not running. Their channels stay muted. */
  endOrphans(): void {
    const orphans = [...this.all.values()].filter(({ record }) => !this.holders.has(record.id));
    for (const { record } of orphans) this.abandon(record, [], 'its node is no longer running');
    if (orphans.length > 0) this.coverAll();
  }

  endExpired(now: number): void {
    if (now < this.nextLimit) return;
    for (const { record } of [...this.all.values()]) {
      const lasting = record.claims.filter(({ since }) => now < since + this.limitOf(record));
      if (lasting.length < record.claims.length) this.abandon(record, lasting, 'its time is up');
    }
    this.coverAll();
  }

  namesOn(channel: Channel): string[] {
    return holdersOf(channel.record).map((id) => this.all.get(id)?.record.name ?? id);
  }

  /** Why a channel must not be unmuted, if it is held. */
  objectionTo(channel: Channel): SscError | undefined {
    const names = this.namesOn(channel).map((name) => `"${printable(name)}"`);
    if (names.length === 0) return undefined;
    const text = `It is held muted by ${names.join(' and ')}, so nothing was sent. Send false to that node, or press Let go in the site's form.`;
    return new SscError('SSC_HELD', text, channel.muteAddress);
  }

  hold(holder: Holder, selection: Selection, done: (tally: MuteResult) => void): void {
    const { id, name, scope, restore } = holder;
    // A hold whose time is up must not pass its end on to the new one.
    if (this.all.has(id)) this.endExpired(Date.now());
    const hold = this.all.get(id) ?? {
      record: { id, name, rooms: [...scope.patterns], restore, ok: null, claims: [] },
      scope,
      reporting: 0,
      standing: undefined,
    };
    const { record } = hold;
    record.claims = withClaim(record.claims, selection, Date.now());
    hold.reporting++;
    this.all.set(id, hold);
    this.receivers.submit({
      scope,
      selection,
      muted: true,
      act: (member, channels, answered) => {
        this.assign(member);
        const held = channels.filter((channel) => holdersOf(channel.record).includes(id));
        const receiver = this.receivers.of(member);
        if (receiver && held.length > 0) receiver.write(held, true, answered);
        else answered(new Map(channels.map((channel) => [channel, undefined])));
      },
      done: (tally) => {
        hold.reporting--;
        record.ok = tally.misses.length === 0 && (record.claims.length === 1 || record.ok !== false);
        done(tally);
        this.host.changed();
      },
    });
    this.host.changed();
  }

  /** Lets go of a selection. Only a `timely` word puts back what was live before. */
  letGo(
    holder: Pick<Holder, 'id' | 'scope'>,
    selection: Selection,
    timely: boolean,
    done: (tally: MuteResult) => void,
  ): void {
    const { id, scope } = holder;
    const concerns = ({ record }: Channel) =>
      record.held?.ever.includes(id) || record.leftMuted?.by.includes(id);
    const members = [...this.host.members()].filter(({ channels }) => channels.some(concerns));
    const chosen = members.filter((member) => selects(WHOLE_SITE, selection, member));
    const held = members.flatMap(({ channels }) =>
      channels.filter(({ record }) => holdersOf(record).includes(id)),
    );
    const released = chosen.flatMap((member) => channelsIn(selection, member));
    const record = this.all.get(id)?.record;
    if (record) this.setClaims(record, withoutClaim(record.claims, scope, selection, { released, held }));
    this.receivers.submit(
      {
        scope,
        selection,
        muted: false,
        lettingGo: true,
        act: (member, channels, answered) => this.putBack(id, member, channels, timely, answered),
        done,
      },
      chosen,
    );
    this.host.changed();
  }

  /** Holds, mutes and releases a member's channels as its room and the holds now demand. */
  cover(member: Member): void {
    this.assign(member);
    if (member.channels.some(({ record }) => record.held ?? record.leftMuted))
      this.receivers.of(member)?.review();
  }

  /** Sends a report for each hold whose `ok` has changed. */
  followUp(): void {
    if (this.all.size === 0) return;
    const members = membersByHold(this.all.keys(), this.host.members());
    for (const hold of [...this.all.values()]) {
      const { record } = hold;
      hold.standing = standingOf(hold, members.get(record.id) ?? [], this.receivers);
      const holder = this.holders.get(record.id);
      if (!hold.standing || !holder || hold.reporting > 0) continue;
      const ok = hold.standing.misses.length === 0;
      if (ok === record.ok) continue;
      record.ok = ok;
      holder.report(hold.standing);
      this.host.changed();
    }
  }

  private limitOf({ id }: HoldRecord): number {
    const limitMs = this.holders.get(id)?.limitMs ?? 0;
    return limitMs > 0 ? limitMs : Infinity;
  }

  private setClaims(record: HoldRecord, claims: HoldRecord['claims']): void {
    record.claims = claims;
    if (claims.length === 0) this.all.delete(record.id);
  }

  private abandon(record: HoldRecord, lasting: HoldRecord['claims'], why: string): void {
    this.host.log(`The hold "${printable(record.name)}" has ended, because ${why}. Its channels stay muted.`);
    this.setClaims(record, lasting);
  }

  private coverAll(): void {
    for (const member of this.host.members()) this.cover(member);
    this.host.changed();
  }

  /** Brings the books of a member's channels in line with the claims. This sends nothing. */
  private assign(member: Member): void {
    let changed = false;
    for (const channel of member.channels) {
      const holders = holdersOf(channel.record);
      for (const id of holders) {
        if (this.claims(this.all.get(id), channel)) continue;
        leave(channel.record, id);
        changed = true;
      }
      for (const hold of this.all.values()) {
        if (holders.includes(hold.record.id) || !this.claims(hold, channel)) continue;
        take(channel.record, hold.record, this.receivers.of(member)?.expected(channel) ?? null);
        changed = true;
      }
    }
    if (changed) this.host.changed(member);
    if (!member.channels.some(({ record }) => record.held?.by.length === 0)) return;
    this.afterReading(member, () => {
      for (const { record } of member.channels) settle(record, Date.now());
      this.host.changed(member);
    });
  }

  private claims(hold: Hold | undefined, channel: Channel): boolean {
    return hold?.record.claims.some((claim) => covers(claim, hold.scope, channel)) ?? false;
  }

  private afterReading(member: Member, callback: () => void): void {
    const receiver = this.receivers.used(member);
    if (receiver) receiver.afterReading(callback);
    else callback();
  }

  private putBack(
    id: string,
    member: Member,
    channels: readonly Channel[],
    timely: boolean,
    done: (outcomes: Outcomes) => void,
  ): void {
    const books = channels.map(({ record }) => (holdersOf(record).includes(id) ? record.held : null));
    this.assign(member);
    this.afterReading(member, () => {
      const receiver = member.lease?.state === 'offline' ? undefined : this.receivers.of(member);
      const outcomes = new Map<Channel, SscError | undefined>();
      const due: Channel[] = [];
      channels.forEach((channel, index) => {
        const held = books[index];
        if (isOwedBy(channel.record, id, Date.now()) && (timely || held)) {
          const obstacle = this.objectionTo(channel) ?? (timely ? undefined : OLD_NEWS);
          if (obstacle || !receiver) outcomes.set(channel, obstacle ?? silence(member));
          else due.push(channel);
        } else if (held?.restore && held.before === null && receiver?.expected(channel)) {
          outcomes.set(channel, UNKNOWN_BEFORE);
        }
      });
      if (due.length > 0) receiver?.write(due, false, (written) => done(new Map([...outcomes, ...written])));
      else done(outcomes);
      receiver?.review();
    });
  }
}
