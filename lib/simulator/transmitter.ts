import { invalid, quote } from '../protocol/errors';

/** In the order of the rack's numbering. */
export const TRANSMITTER_TYPES = ['handheld', 'bodypack', 'table-stand', 'boundary'] as const;
export type TransmitterType = (typeof TRANSMITTER_TYPES)[number];

export interface Transmitter {
  type: TransmitterType;
  /** Per cent. */
  battery: number;
  /** The condition of its pack, in per cent. */
  health: number;
  ipei: string;
  serial: string;
  /** The RFPI of the channel that it is paired with. Only a charger reports it. */
  rfpi?: string;
}

export type TransmitterDetails = Partial<Transmitter>;

const MAX_IDENTITY_LENGTH = 40;

/** The same on every device, so that the microphone of channel n is the one in bay n. */
export function standardTransmitter(position: number): Transmitter {
  return {
    type: 'handheld',
    battery: 95 - 5 * position,
    health: 100,
    ipei: `0281a0000${position}`,
    serial: `420000000${position}`,
  };
}

export function batteryBars(battery: number): number {
  return Math.ceil((battery * 6) / 100);
}

export function textOf(input: unknown): string {
  return typeof input === 'string' || typeof input === 'number' ? String(input).trim() : '';
}

function parseType(input: unknown, types: readonly TransmitterType[]): TransmitterType {
  const name = textOf(input).toLowerCase().replace(/[ _]/, '-');
  const type = types.find((candidate) => candidate === name);
  if (!type) throw invalid(`The transmitter's type must be one of ${types.join(', ')}, not ${quote(input)}.`);
  return type;
}

function parsePercent(name: string, input: unknown): number {
  const digits = /^(\d{1,3}(?:\.\d+)?) ?%?$/.exec(textOf(input))?.[1];
  if (digits === undefined || Number(digits) > 100) {
    throw invalid(`The ${name} must be from 0 to 100 per cent, not ${quote(input)}.`);
  }
  return Math.round(Number(digits));
}

function parseIdentity(name: string, input: unknown): string {
  const text = textOf(input);
  if (text === '' || text.length > MAX_IDENTITY_LENGTH) {
    throw invalid(`The ${name} must be text of 1 to ${MAX_IDENTITY_LENGTH} characters, not ${quote(input)}.`);
  }
  return text;
}

/** Details as a flow may give them. Null counts as not given, so an event's payload can be passed as it is. */
export type LooseDetails = Partial<Record<keyof Transmitter, unknown>>;

export function parseDetails(input: LooseDetails, types: readonly TransmitterType[]): TransmitterDetails {
  const given = (value: unknown) => value !== undefined && value !== null;
  const details: TransmitterDetails = {};
  if (given(input.type)) details.type = parseType(input.type, types);
  if (given(input.battery)) details.battery = parsePercent('battery', input.battery);
  if (given(input.health)) details.health = parsePercent('health', input.health);
  if (given(input.rfpi)) details.rfpi = parseIdentity('RFPI', input.rfpi);
  if (given(input.ipei)) details.ipei = parseIdentity('IPEI', input.ipei);
  if (given(input.serial)) details.serial = parseIdentity('serial', input.serial);
  return details;
}

/** Checks the number of a channel, bay or microphone. */
export function parsePosition(
  input: unknown,
  kind: 'channel' | 'bay' | 'microphone',
  count: number,
  label: string,
): number {
  if (count === 0) throw invalid(`The ${label} has no ${kind}s.`);
  const position = /^\d+$/.test(textOf(input)) ? Number(input) : 0;
  if (position < 1 || position > count) {
    const range = count === 1 ? '1' : `from 1 to ${count}`;
    throw invalid(`The ${kind} must be ${range} on the ${label}, not ${quote(input)}.`);
  }
  return position;
}

/** 1, 2, … count. */
export function positions(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index + 1);
}
