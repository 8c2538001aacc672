// What holds do to one channel, as plain transitions. No I/O.
import type { Channel } from '../model/device';

export type ChannelHolds = Pick<Channel, 'held' | 'leftMuted'>;

export const LEFT_MUTED_MS = 24 * 3_600_000;

export const isLeftMuted = ({ leftMuted }: ChannelHolds, now: number) =>
  leftMuted !== null && now < leftMuted.since + LEFT_MUTED_MS;

/** `muted` is how the channel is now, if that is known. Only the first hold stores it. */
export function take(channel: ChannelHolds, id: string, restore: boolean, muted: boolean | null): void {
  const held = (channel.held ??= {
    by: [],
    ever: [],
    rooms: [],
    before: muted,
    restore,
    unmuteRefused: false,
  });
  if (!held.by.includes(id)) held.by.push(id);
  if (!held.ever.includes(id)) held.ever.push(id);
  held.restore &&= restore;
}

export function leave({ held }: ChannelHolds, id: string): void {
  if (held) held.by = held.by.filter((other) => other !== id);
}

/**
 * Ends the held state once the last hold has left. This unmutes nothing: a channel that should be live counts as
 * left muted until it is seen live, so a crash at any moment leaves a problem that the user can see.
 */
export function settle(channel: ChannelHolds, now: number): void {
  const { held, leftMuted } = channel;
  if (!held || held.by.length > 0) return;
  channel.held = null;
  const owedBy = held.restore && held.before === false ? held.ever : [];
  if (owedBy.length > 0 || held.unmuteRefused)
    channel.leftMuted = { by: [...new Set([...(leftMuted?.by ?? []), ...owedBy])], since: now };
}

/** Whether a timely false at this hold's node unmutes the channel, or would if no other hold were in the way. */
export function isOwedBy({ held, leftMuted }: ChannelHolds, id: string, now: number): boolean {
  if (held?.ever.includes(id) && held.restore && held.before === false) return true;
  return leftMuted !== null && leftMuted.by.includes(id) && now - leftMuted.since < LEFT_MUTED_MS;
}

/** Somebody wants the channel muted for its own sake, so no end of a hold may make it live. Tells if that is new. */
export function mutedOnPurpose(channel: ChannelHolds): boolean {
  const { held, leftMuted } = channel;
  const isNew = leftMuted !== null || (held !== null && (held.before !== true || held.unmuteRefused));
  if (held) Object.assign(held, { before: true, unmuteRefused: false });
  channel.leftMuted = null;
  return isNew;
}
