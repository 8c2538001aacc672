// Puts the result of a mute into words. No I/O.
import type { ErrorCode } from '../../protocol/errors';
import type { Sentences } from '../../text';
import { hasRoom, longName } from '../config/place';
import { tidyName } from '../config/scope';
import { stateOf } from '../model/device';
import type { MuteResult, Unconfirmed } from '../model/entities';
import { fullChannelLabel, fullDeviceLabel } from '../model/labels';
import { deviceInfo, placeOfFinding, type SiteDeviceInfo } from '../model/snapshots';

const MAX_NAMED = 10;

export interface MuteReport {
  text: string;
  payload: {
    ok: boolean;
    muted: boolean;
    confirmed: number;
    /** An entry without a device has the `room` that was asked for, if any. */
    unconfirmed: {
      device: SiteDeviceInfo | null;
      channel: number | null;
      room?: string;
      building?: string;
      code: ErrorCode;
      message: string;
    }[];
    /** Only in the reports of a node that trusts standby. */
    assumed?: { device: SiteDeviceInfo; channel: null }[];
  };
}

type Subject = Omit<Unconfirmed, 'failure'>;

export function subjectLabel({ device, channel, line }: Subject, words: Sentences): string {
  if (!device) return line === undefined ? words.noReceiver : words.unreadableLine(line);
  const label = channel ? fullChannelLabel(channel, words) : fullDeviceLabel(device, words);
  return stateOf(device) === 'standby' ? words.inStandby(label) : label;
}

function listOf(subjects: readonly Subject[], words: Sentences): string {
  const names = subjects.slice(0, MAX_NAMED).map((subject) => {
    const place = placeOfFinding(subject);
    return hasRoom(place)
      ? `${tidyName(longName(place))}: ${subjectLabel(subject, words)}`
      : subjectLabel(subject, words);
  });
  if (subjects.length > names.length) names.push(words.andMore(subjects.length - names.length));
  return names.join('; ');
}

function textOf({ muted, confirmed, unconfirmed, assumed, leftMuted }: MuteResult, words: Sentences): string {
  const sentences: string[] = [];
  if (unconfirmed.length > 0) sentences.push(words.unconfirmed(muted, listOf(unconfirmed, words)));
  if (unconfirmed.length + assumed.length > 0) sentences.push(words.confirmed(confirmed));
  else if (muted) sentences.push(words.muted(confirmed));
  else sentences.push(confirmed > 0 ? words.unmuted(confirmed) : words.nothingToUnmute);
  const asleep = assumed.map((device) => ({ device, channel: null }));
  if (asleep.length > 0) sentences.push(words.assumed(listOf(asleep, words)));
  const stillMuted = leftMuted.map((channel) => ({ device: channel.device, channel }));
  if (stillMuted.length > 0) sentences.push(words.stillMuted(listOf(stillMuted, words)));
  return sentences.join(' ');
}

export function muteReport(result: MuteResult, words: Sentences, trustStandby: boolean): MuteReport {
  const { ok, muted, confirmed } = result;
  const unconfirmed = result.unconfirmed.map(
    ({ device, channel, room, building, failure: { code, message } }) => ({
      device: device && deviceInfo(device),
      channel: channel?.number ?? null,
      ...(room ? { room } : {}),
      ...(room && building ? { building } : {}),
      code,
      message,
    }),
  );
  const assumed = result.assumed.map((device) => ({ device: deviceInfo(device), channel: null }));
  return {
    text: textOf(result, words),
    payload: { ok: ok === true, muted, confirmed, unconfirmed, ...(trustStandby && { assumed }) },
  };
}
