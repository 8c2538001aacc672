import type { SscError } from '../../protocol/errors';
import type { Channel, Member } from '../model/device';
import type { HoldRecord } from '../storage/format';
import type { Scope } from '../config/scope';
import { holdersOf } from './channel-holds';
import { count, countEmptyRooms, countNothing, countUnknown, type MuteResult } from './command';
import { isEverything, isUncertain, isUnplaced } from './command';
import type { Receivers } from '../commands/mute-requests';

/** The members that matter to each of these holds. One pass serves all, because each room may have its own. */
export function membersByHold(ids: Iterable<string>, members: Iterable<Member>): Map<string, Set<Member>> {
  const byHold = new Map(Array.from(ids, (id) => [id, new Set<Member>()]));
  for (const member of members) {
    if (isUnplaced(member)) for (const concerned of byHold.values()) concerned.add(member);
    for (const { record } of member.channels) for (const id of holdersOf(record)) byHold.get(id)?.add(member);
  }
  return byHold;
}

/** What a hold has confirmed now. Undefined while nothing has failed, but a first try is under way. */
export function standingOf(
  { record, scope }: { record: HoldRecord; scope: Scope },
  members: Iterable<Member>,
  receivers: Receivers,
): MuteResult | undefined {
  const tally: MuteResult = { muted: true, confirmed: 0, misses: [] };
  let pending = false;
  for (const member of members) {
    const outcomes = new Map<Channel, SscError | undefined>();
    for (const channel of member.channels) {
      if (!holdersOf(channel.record).includes(record.id)) continue;
      const verdict = receivers.of(member)?.verdict(channel) ?? 'pending';
      if (verdict === 'pending') pending = true;
      else outcomes.set(channel, verdict === 'confirmed' ? undefined : verdict);
    }
    count(tally, member, outcomes);
    if (!record.claims.some(({ selection }) => isUncertain(scope, selection, member))) continue;
    if (member.presence === 'connecting') pending = true;
    else countUnknown(tally, member);
  }
  if (pending && tally.misses.length === 0) return undefined;
  if (record.claims.some(({ selection }) => isEverything(selection))) countEmptyRooms(tally, scope, members);
  if (tally.confirmed + tally.misses.length === 0) countNothing(tally);
  return tally;
}
