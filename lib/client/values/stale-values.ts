// SSC has no sequence numbers, so any datagram may be older than what we hold. Three rules deal with that.
// They share no state, and their inputs are plain facts, so that each can be tested as a table.
import { governsMute } from '../../catalogue/addresses';
import { sameValue, type Value } from '../../protocol/value';

/** For this long after a write, some firmware still answers a read with the old value. */
export const STALE_READ_MS = 250;
/** No person reacts faster than this, so an earlier mute cannot be somebody's response to our unmute. */
const REACTION_MS = 300;
/** How long after it was sent a copy of a write may still arrive. */
export const LATE_COPY_MS = { suspected: 4000, answered: 10_000 };

export interface Notification {
  /** Whether a value is cached that the notification would replace. */
  holdsValue: boolean;
  /** Changes that our own writes made, and that the device has yet to notify. */
  unnotifiedOwnChanges: number;
  networkRepeats: boolean;
}

/** Rule 1: a notification is believed, unless it may be old. Then a read decides, because replies are in order. */
export function believesNotification({
  holdsValue,
  unnotifiedOwnChanges,
  networkRepeats,
}: Notification): boolean {
  return !holdsValue || (unnotifiedOwnChanges === 0 && !networkRepeats);
}

export interface Reading {
  found: Value | undefined;
  written: Value | undefined;
  /** Milliseconds since the write was confirmed. */
  sinceWrite: number;
}

/**
 * Rule 2: a read that contradicts a fresh write is asked again, unless a notification has said the same.
 * Gives the milliseconds to wait before that, or 0 if the read is believed.
 */
export function rereadDelay({ found, written, sinceWrite }: Reading, held: Value | undefined): number {
  if (sameValue(found, written) || sameValue(found, held)) return 0;
  return Math.max(0, STALE_READ_MS - sinceWrite);
}

export interface Check extends Reading {
  address: string;
  /** Milliseconds since an earlier write of ours sent the value that was found; Infinity if none did. */
  sinceFoundWasSent: number;
  /** The check was prompted by a late reply to an earlier write. */
  lateReply: boolean;
}

/**
 * A person's mute looks just like a late copy of our own, so an unmute is repeated only before a person could have
 * reacted.
 */
export function mayRepeat(address: string, written: Value | undefined, sinceWrite: number): boolean {
  return written !== false || !governsMute(address) || sinceWrite <= REACTION_MS;
}

/**
 * Rule 3: if the device has gone back to a value that we wrote shortly before, a late copy has undone the
 * last write, which is sent again.
 */
export function needsRepair(check: Check): boolean {
  const { address, found, written, sinceWrite, sinceFoundWasSent, lateReply } = check;
  if (found === undefined || sameValue(found, written)) return false;
  if (!mayRepeat(address, written, sinceWrite)) return false;
  return sinceFoundWasSent < (lateReply ? LATE_COPY_MS.answered : LATE_COPY_MS.suspected);
}
