// The values behind the feedback lines. No I/O.
import { tidyName, type ChannelSnapshot, type RoomSnapshot } from '../../site';

export const UNKNOWN = 'UNKNOWN';

export const onOff = (flag: boolean | null | undefined) =>
  (flag ?? null) === null ? UNKNOWN : flag ? 'ON' : 'OFF';

/** A paused room is not ready, and one that has not been judged is unknown. */
export const readyValue = (room: RoomSnapshot | null | undefined) =>
  !room || room.state === 'unknown' ? UNKNOWN : onOff(room.state === 'ready');

/** A name is the device's text, so it is kept to one line. */
export const nameValue = (channel: ChannelSnapshot | null | undefined) =>
  tidyName(channel?.name ?? '') || UNKNOWN;

/**
 * By the first word of their lines, in the order in which changes are sent. The values of an offline receiver are
 * the last known, unless `unknownWhenOffline` is set.
 */
export function valuesOf(
  channel: ChannelSnapshot | null | undefined,
  gain: number | null,
  unknownWhenOffline: boolean,
): [name: string, value: string][] {
  const hidden = unknownWhenOffline && !channel?.online;
  const microphone = hidden ? null : channel?.microphone;
  return [
    ['MUTE', onOff(channel?.muted ?? microphone?.muted)],
    ['LINK', onOff(microphone?.linked)],
    ['BATTERY', String(microphone?.battery ?? UNKNOWN)],
    ['GAIN', String((hidden ? null : gain) ?? UNKNOWN)],
    ['DOCKED', onOff(hidden && !channel?.docked ? null : channel?.docked)],
    ['HELD', onOff(channel && channel.heldBy.length > 0)],
  ];
}
