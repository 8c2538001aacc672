// The values behind the feedback lines. No I/O.
import type { ChannelView } from '../../site';

export const UNKNOWN = 'UNKNOWN';

export const onOff = (flag: boolean | null) => (flag === null ? UNKNOWN : flag ? 'ON' : 'OFF');

function isDocked({ transmitter, microphone }: ChannelView): boolean | null {
  if (transmitter && transmitter.state !== 'unknown') return transmitter.docked;
  return microphone?.linked ? false : null;
}

/** By the first word of their lines, in the order in which changes are told. They are the last known. */
export function valuesOf(
  channel: ChannelView | undefined,
  gain: number | null,
): [name: string, value: string][] {
  const microphone = channel?.microphone;
  return [
    ['MUTE', onOff(channel?.muted ?? microphone?.muted ?? null)],
    ['LINK', onOff(microphone?.linked ?? null)],
    ['BATTERY', String(microphone?.battery ?? UNKNOWN)],
    ['GAIN', String(gain ?? UNKNOWN)],
    ['DOCKED', onOff(channel ? isDocked(channel) : null)],
    ['HELD', onOff(channel ? channel.heldBy.length > 0 : null)],
  ];
}
