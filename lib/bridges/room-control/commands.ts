// The commands of docs/room-control.md, and the form of their answers. No I/O.
import type { Line } from './lines';

export const GAINS = [-24, -18, -12, -6, 0, 6, 12];

export type ErrorCode = 'SYNTAX' | 'RANGE' | 'REFUSED' | 'TIMEOUT' | 'HELD' | 'ROOM';

export interface Mute {
  readonly name: 'MUTE';
  readonly channel: number | 'ALL';
  readonly value: boolean | 'toggle';
}

export interface Gain {
  readonly name: 'GAIN';
  readonly channel: number;
  readonly value: number | 'up' | 'down';
}

export interface Identify {
  readonly name: 'IDENTIFY';
  readonly channel: number;
}

/** The feedback that a connection gets only after asking for it. */
export type Extra = 'SPEAKING' | 'DETAILS';

export type Command =
  | Mute
  | Gain
  | Identify
  | { readonly name: 'SPEAKING'; readonly on: boolean }
  | { readonly name: 'DETAILS'; readonly on: boolean }
  | { readonly name: 'STATUS' }
  | { readonly name: 'ROOMS' }
  /** The room is empty if none was given, or the line was too long. */
  | { readonly name: 'ROOM'; readonly room: string }
  | { readonly name: 'INVALID'; readonly answer: string };

const SWITCH = new Map<string, boolean | 'toggle'>([
  ...['ON', '1', 'TRUE'].map((word) => [word, true] as const),
  ...['OFF', '0', 'FALSE'].map((word) => [word, false] as const),
  ['TOGGLE', 'toggle'],
]);
const CHANNEL = /^0*[1-9]\d{0,2}$/;
const DECIBELS = /^([+-]?\d+(?:\.\d+)?) ?(?:DB)?$/;
const HTTP_REQUEST = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|CONNECT|TRACE) (\/|\S+ HTTP\/)/;

export function errorLine(code: ErrorCode, reason: string): string {
  return `ERROR ${code} ${reason.replace(/[^ -~]/gu, '?')}`;
}

export function usage(name: 'MUTE' | 'GAIN'): string {
  return name === 'MUTE'
    ? 'Use MUTE <channel or ALL> <ON, OFF or TOGGLE>.'
    : 'Use GAIN <channel> <decibels, UP or DOWN>.';
}

const invalid = (code: ErrorCode, reason: string): Command => ({
  name: 'INVALID',
  answer: errorLine(code, reason),
});

function muteIn(channel: string, word: string): Command {
  const value = SWITCH.get(word);
  if (value === undefined || !(channel === 'ALL' || CHANNEL.test(channel)))
    return invalid('SYNTAX', usage('MUTE'));
  return { name: 'MUTE', channel: channel === 'ALL' ? channel : Number(channel), value };
}

function gainIn(channel: string, word: string): Command {
  const step = word === 'UP' ? 'up' : word === 'DOWN' ? 'down' : undefined;
  // Adding 0 turns -0 into 0.
  const value = step ?? Number(DECIBELS.exec(word)?.[1]) + 0;
  if (!CHANNEL.test(channel) || Number.isNaN(value)) return invalid('SYNTAX', usage('GAIN'));
  if (typeof value === 'number' && !GAINS.includes(value))
    return invalid('RANGE', `The gain is one of ${GAINS.join(' ')}.`);
  return { name: 'GAIN', channel: Number(channel), value };
}

/** `choosesRoom` says whether the client needs to know of `ROOM`. */
export function parseCommand({ text, tooLong }: Line, choosesRoom: boolean): Command {
  const [name = '', channel = '', ...rest] = text.toUpperCase().split(/\s+/);
  // Even a choice that is too long ends the earlier one, or the next command would go to the wrong room.
  if (name === 'ROOM') return { name, room: tooLong ? '' : text.slice(name.length).trim() };
  if (tooLong) return invalid('SYNTAX', 'The line is too long.');
  if (name === 'MUTE') return muteIn(channel, rest.join(' '));
  if (name === 'GAIN') return gainIn(channel, rest.join(' '));
  if (name === 'IDENTIFY') {
    const isChannel = CHANNEL.test(channel) && rest.length === 0;
    return isChannel ? { name, channel: Number(channel) } : invalid('SYNTAX', 'Use IDENTIFY <channel>.');
  }
  if (name === 'SPEAKING' || name === 'DETAILS') {
    const on = SWITCH.get([channel, ...rest].join(' '));
    return typeof on === 'boolean' ? { name, on } : invalid('SYNTAX', `Use ${name} <ON or OFF>.`);
  }
  if ((name === 'STATUS' || name === 'ROOMS') && channel === '') return { name };
  return invalid(
    'SYNTAX',
    `The commands are ${choosesRoom ? 'ROOMS, ROOM, ' : ''}MUTE, GAIN, IDENTIFY, SPEAKING, DETAILS and STATUS.`,
  );
}

export function isHttpRequest({ text }: Line): boolean {
  return HTTP_REQUEST.test(text);
}

/** Whether a connection's first bytes open a TLS handshake, as a browser's request to an https URL does. */
export function isTlsHandshake(chunk: Uint8Array): boolean {
  return chunk[0] === 0x16 && chunk[1] === 0x03;
}
