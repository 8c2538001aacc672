// Which channels a hold covers. No I/O.
import type { Channel, Member } from '../model/device';
import type { HoldRecord, Selection } from '../storage/format';
import { roomKey, type Scope } from '../config/scope';

export const EVERYTHING: Selection = { room: null, device: null, channel: null };

type Claim = HoldRecord['claims'][number];

/** Whether a selection means a device. With `possibly`, also if only its unknown room stands in the way. */
export function selects(
  scope: Scope,
  { room, device }: Selection,
  member: Member,
  possibly = false,
): boolean {
  if (device !== null && !isCalled(member, device)) return false;
  if (member.room === null) return possibly || (scope.isWholeSite && room === null);
  return scope.includes(member.room) && (room === null || roomKey(room) === roomKey(member.room));
}

function isCalled(member: Member, name: string): boolean {
  if (member.key === name || member.record.replaces.includes(name)) return true;
  // Writing out the address of every device is slow, and a serial cannot match one.
  return name.includes(':') && member.address === name;
}

export function channelsIn({ channel }: Selection, { channels }: Member): readonly Channel[] {
  return channel === null ? channels : channels.slice(channel - 1, channel);
}

export function covers(claim: Claim, scope: Scope, channel: Channel): boolean {
  const { selection, except } = claim;
  if ((selection.channel ?? channel.number) !== channel.number) return false;
  return selects(scope, selection, channel.member) && (except.length === 0 || !except.includes(channel.key));
}

/** Whether all that `inner` can ever mean is meant by `outer`. */
function contains(outer: Selection, inner: Selection): boolean {
  const sameRoom = outer.room === null || roomKey(outer.room) === roomKey(inner.room ?? '');
  return (
    sameRoom &&
    (outer.device ?? inner.device) === inner.device &&
    (outer.channel ?? inner.channel) === inner.channel
  );
}

/** The claims after a true. A repeated one keeps its time, and so its limit. */
export function withClaim(claims: readonly Claim[], selection: Selection, now: number): Claim[] {
  const same = claims.find(
    (claim) => contains(claim.selection, selection) && contains(selection, claim.selection),
  );
  return [...claims.filter((claim) => claim !== same), { selection, since: same?.since ?? now, except: [] }];
}

/** The claims after a false that let go of `released`, of all that were `held`. A wider claim keeps the rest. */
export function withoutClaim(
  claims: readonly Claim[],
  scope: Scope,
  selection: Selection,
  channels: { released: readonly Channel[]; held: readonly Channel[] },
): Claim[] {
  return claims.flatMap((claim) => {
    if (contains(selection, claim.selection)) return [];
    const lost = channels.released.filter((channel) => covers(claim, scope, channel));
    if (lost.length === 0) return [claim];
    const rest = { ...claim, except: [...claim.except, ...lost.map(({ key }) => key)] };
    return channels.held.some((channel) => covers(rest, scope, channel)) ? [rest] : [];
  });
}
