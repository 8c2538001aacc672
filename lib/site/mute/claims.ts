// Which channels a target, or a hold, covers. No I/O.
import { hasRoom, type Place, type RoomPlace } from '../config/place';
import { namesRoom, roomKey, type Scope } from '../config/scope';
import { addressOf, channelKey, type Channel, type Device } from '../model/device';
import type { Claim, Selection } from '../model/entities';

export const EVERYTHING: Selection = { room: null, device: null, channel: null };

function isCalled(device: Device, name: string | null): boolean {
  if (name === null || device.key === name || device.replaces.includes(name)) return true;
  // Writing out the address of every device is slow, and a serial cannot match one.
  return name.includes(':') && addressOf(device) === name;
}

export function selectsRoom(scope: Scope, selection: Selection, place: Place): boolean {
  if (!hasRoom(place)) return scope.isWholeSite && selection.room === null;
  return scope.concerns(place) && (selection.room === null || namesRoom(selection.room, place));
}

export function selects(scope: Scope, selection: Selection, device: Device): boolean {
  return isCalled(device, selection.device) && selectsRoom(scope, selection, device);
}

/** Whether a selection means a device, or may turn out to once its room is known. */
export function maySelect(scope: Scope, selection: Selection, device: Device): boolean {
  return (
    isCalled(device, selection.device) && (device.room === null || selectsRoom(scope, selection, device))
  );
}

/** Whether a selection means a channel. For a held one, every room that it has been held in counts. */
export function selectsHeld(scope: Scope, selection: Selection, { device, number, held }: Channel): boolean {
  if ((selection.channel ?? number) !== number || !isCalled(device, selection.device)) return false;
  if (selectsRoom(scope, selection, device)) return true;
  return held?.rooms.some((room) => selectsRoom(scope, selection, room)) ?? false;
}

export function channelsIn({ channel }: Selection, { channels }: Device): readonly Channel[] {
  return channel === null ? channels : channels.slice(channel - 1, channel);
}

/** Whether a claim keeps a channel that its hold already has. */
export function keeps({ selection, except }: Claim, scope: Scope, channel: Channel): boolean {
  return (
    selectsHeld(scope, selection, channel) && (except.length === 0 || !except.includes(channelKey(channel)))
  );
}

/** Whether a claim takes a further channel, for which only its present room counts. */
export function takes(claim: Claim, scope: Scope, channel: Channel): boolean {
  return selects(scope, claim.selection, channel.device) && keeps(claim, scope, channel);
}

/** Whether one name takes in another, as `2.14` and `Physics/*` each take in `Physics/2.14`. */
function takesIn(outer: string, inner: string, rooms: readonly RoomPlace[]): boolean {
  if (roomKey(outer) === roomKey(inner)) return true;
  const meant = rooms.filter((room) => namesRoom(inner, room));
  return meant.length > 0 && meant.every((room) => namesRoom(outer, room));
}

/** Whether all that `inner` can ever mean is meant by `outer`. */
function contains(outer: Selection, inner: Selection, rooms: readonly RoomPlace[] = []): boolean {
  const sameRoom = outer.room === null || takesIn(outer.room, inner.room ?? '', rooms);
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

/** Whether two selections reach a held channel by way of one room, as `2.14` and `Physics/2.14` do. */
function meanSameRoom({ room: a }: Selection, { room: b }: Selection, { held }: Channel): boolean {
  return (
    a === null || b === null || (held?.rooms ?? []).some((room) => namesRoom(a, room) && namesRoom(b, room))
  );
}

/** The claims after a false that releases `released`, of all that were `held`. A wider claim keeps the rest. */
export function withoutClaim(
  claims: readonly Claim[],
  scope: Scope,
  selection: Selection,
  channels: { released: readonly Channel[]; held: readonly Channel[]; rooms?: readonly RoomPlace[] },
): Claim[] {
  const { rooms = [] } = channels;
  return claims.flatMap((claim) => {
    if (contains(selection, claim.selection, rooms)) return [];
    // The all-clear for one room must not release what another room's alarm holds, even if its device has moved.
    const lost = channels.released.filter(
      (channel) => keeps(claim, scope, channel) && meanSameRoom(selection, claim.selection, channel),
    );
    if (lost.length === 0) return [claim];
    const rest = { ...claim, except: [...claim.except, ...lost.map(channelKey)] };
    return channels.held.some((channel) => keeps(rest, scope, channel)) ? [rest] : [];
  });
}
