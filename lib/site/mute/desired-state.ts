// What one channel's mute should be, and what is to be done about it next. No I/O.
import type { WriteOrigin } from '../../client';
import type { SscError } from '../../protocol/errors';
import { isHeld, isLinked, isMuted, type Channel, type MuteCommand } from '../model/device';

/** The least time between two mutes of a held channel that nobody asked for. */
const PACE_MS = 500;
const RETRY_MS = 2000;
/** A channel that was unmuted twice in quick succession is not trusted until it has stayed muted for this long. */
const CONTESTED_MS = 2000;
/** A link that is seen to drop this soon after a mute may have been down already. */
const LINK_DOUBT_MS = 5000;
/** A change this shortly before a link comes from the receiver itself, and not from a person. */
const WITH_THE_LINK_MS = 250;

/** A value to write now, a time to look again, or nothing. */
export type Step = { write: boolean } | { lookAt: number } | undefined;

export const awaitsLink = (command: MuteCommand | null): command is MuteCommand =>
  command !== null && command.state !== 'unanswered' && command.state !== 'finished';

/** What has been asked of the channel and is yet to take effect, if anything. */
export function intentOf({ command }: Channel): boolean | undefined {
  return command && command.state !== 'finished' ? command.muted : undefined;
}

/** How the channel is, or will be once its command has taken effect. */
export const expectedMute = (channel: Channel) => intentOf(channel) ?? isMuted(channel);

/** What a new hold must restore. Null has it read, since a queued unmute may yet be refused by that hold. */
export function muteBeforeHold(channel: Channel): boolean | null {
  const { command, echoDoubted, mute } = channel;
  if (command?.state === 'unanswered' && !command.muted) return null;
  return intentOf(channel) ?? (echoDoubted && mute.value ? null : isMuted(channel));
}

/** Without a link, a channel that reads as live may have ignored the unmute, or is still to be muted. */
export function isLiveForGood(channel: Channel): boolean {
  const { command, mute } = channel;
  const settled = intentOf(channel) === undefined || (command?.state === 'applied' && !command.muted);
  return mute.current && mute.value === false && settled;
}

/** Makes this the channel's command. Whatever an earlier one still wanted is dropped. */
export function startCommand(
  channel: Channel,
  muted: boolean,
  origin: WriteOrigin,
  now: number,
): MuteCommand {
  const failure = muted && channel.command?.muted ? channel.command.failure : undefined;
  return (channel.command = {
    muted,
    origin,
    sentAt: now,
    state: 'unanswered',
    failure,
    undoneAt: undefined,
  });
}

/**
 * Takes the answer to a command, and what was found afterwards, where null is unknown. A channel without a link is
 * silent, so there the command counts as confirmed, whatever the receiver said.
 */
export function finishCommand(
  command: MuteCommand,
  refusal: SscError | undefined,
  found: { muted: boolean | null; linked: boolean | null },
  mayAwaitLink: boolean,
): void {
  const applied = found.muted === command.muted;
  const unlinked = found.linked === false;
  command.failure = applied || unlinked ? undefined : refusal;
  if (unlinked && mayAwaitLink) command.state = applied ? 'applied' : refusal ? 'refused' : 'accepted';
  else command.state = 'finished';
}

export function nextStep(channel: Channel, now: number): Step {
  const { command, device } = channel;
  const held = isHeld(channel);
  // Only a hold's own mute is sure to be answered soon. Any other command may be far back in the queue.
  if (command?.state === 'unanswered' && (!held || command.origin.urgent)) return undefined;
  if (command && linkHasCome(channel, command, now)) {
    const dueAt = command.linkDisputed ? command.sentAt + PACE_MS : now;
    return dueAt <= now ? { write: command.muted || held } : { lookAt: dueAt };
  }
  if (!held) return undefined;
  if (device.silence === null) return keepMuted(channel, now);
  if (command) command.sentAt = -Infinity;
  return undefined;
}

function linkHasCome(channel: Channel, command: MuteCommand, now: number): boolean {
  const linked = isLinked(channel);
  const justMuted = command.muted && !command.failure && now - command.sentAt < LINK_DOUBT_MS;
  if (linked === false && justMuted && command.state === 'finished') command.state = 'accepted';
  if (!awaitsLink(command)) return false;
  if (linked !== true) command.linkDisputed = false;
  if (command.state === 'applied' && isMuted(channel) === !command.muted) command.undoneAt ??= now;
  // An unmute is dropped once somebody has muted since, or may have done so while we could not see.
  const superseded = linked === null || now - (command.undoneAt ?? now) > WITH_THE_LINK_MS;
  if (command.muted || !superseded) return linked === true;
  command.state = 'finished';
  return false;
}

function keepMuted(channel: Channel, now: number): Step {
  const { command, contestedUntil } = channel;
  const muted = isMuted(channel);
  const linked = isLinked(channel);
  const muteAt = (time: number): Step => (time <= now ? { write: true } : { lookAt: time });
  if (command?.muted && command.failure) return muteAt(command.sentAt + RETRY_MS);
  if (muted === true || (linked === false && command?.muted && command.state === 'refused')) {
    if (linked === false && command?.muted && command.state === 'finished') command.state = 'accepted';
    return now < contestedUntil ? { lookAt: contestedUntil } : undefined;
  }
  const dueAt = channel.remutedAt + PACE_MS;
  if (dueAt <= now) channel.remutedAt = now;
  else if (muted === false && linked !== false) channel.contestedUntil = dueAt + CONTESTED_MS;
  return muteAt(dueAt);
}
