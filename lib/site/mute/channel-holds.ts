// What holds do to one channel, as plain state and transitions. No I/O.
import type { ChannelRecord } from '../storage/format';

export type ChannelHolds = Pick<ChannelRecord, 'held' | 'leftMuted'>;

export const LEFT_MUTED_MS = 24 * 3_600_000;

export function holdersOf({ held }: ChannelHolds): readonly string[] {
  return held?.by ?? [];
}

export function isHeld(channel: ChannelHolds): boolean {
  return holdersOf(channel).length > 0;
}

/** `muted` is how the channel is now, if that is known. Only the first hold stores it. */
export function take(
  channel: ChannelHolds,
  hold: { id: string; restore: boolean },
  muted: boolean | null,
): void {
  const held = (channel.held ??= { by: [], ever: [], before: muted, restore: true });
  if (!held.by.includes(hold.id)) held.by.push(hold.id);
  if (!held.ever.includes(hold.id)) held.ever.push(hold.id);
  held.restore &&= hold.restore;
}

export function leave({ held }: ChannelHolds, id: string): void {
  if (held) held.by = held.by.filter((other) => other !== id);
}

/**
 * Closes the books once the last hold has left. This unmutes nothing: a channel that should be put back
 * counts as left muted until it is seen live, so a crash at any moment leaves a problem that the user can see.
 */
export function settle(channel: ChannelHolds, now: number): void {
  const { held, leftMuted } = channel;
  if (!held || held.by.length > 0) return;
  channel.held = null;
  if (!held.restore || held.before !== false) return;
  channel.leftMuted = { by: [...new Set([...(leftMuted?.by ?? []), ...held.ever])], since: now };
}

/** Whether a timely false at this node puts the channel back, or would if no other hold were in the way. */
export function isOwedBy({ held, leftMuted }: ChannelHolds, id: string, now: number): boolean {
  if (held?.ever.includes(id) && held.restore && held.before === false) return true;
  return leftMuted !== null && leftMuted.by.includes(id) && now - leftMuted.since < LEFT_MUTED_MS;
}

/** Somebody wants the channel muted for its own sake, so no end of a hold may make it live. */
export function mutedOnPurpose(channel: ChannelHolds): void {
  if (channel.held) channel.held.before = true;
  channel.leftMuted = null;
}
