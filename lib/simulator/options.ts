import { isIP } from 'node:net';
import { KNOWN_MODELS, type KnownModel } from '../catalogue/types';
import { invalid, quote } from '../protocol/errors';
import { parsePosition, positions } from './transmitter';

export const DEFAULT_BIND = '127.0.0.1';
/** The default port of the node and of the command. A real device's port, 45, needs privileges. */
export const DEFAULT_SIMULATOR_PORT = 4545;

export const SIMULATED_MODELS = [...KNOWN_MODELS, 'room'] as const;
export type SimulatedModel = KnownModel | 'room';

export function parseModel(input: unknown): SimulatedModel {
  return oneOf(SIMULATED_MODELS, input);
}

export function parseDeviceModel(input: unknown): KnownModel {
  return oneOf(KNOWN_MODELS, input);
}

function oneOf<Name extends string>(models: readonly Name[], input: unknown): Name {
  const name = typeof input === 'string' ? input.toLowerCase().replace(/[\s_-]/g, '') : '';
  const model = models.find((known) => name === known || (known.startsWith('chg') && name === `${known}n`));
  if (!model) throw invalid(`The model must be one of ${models.join(', ')}, not ${quote(input)}.`);
  return model;
}

/** Port 0 stands for any free port. */
export function parseListenPort(input: unknown): number {
  const text = typeof input === 'string' || typeof input === 'number' ? String(input).trim() : '';
  if (!/^\d+$/.test(text) || Number(text) > 65535) {
    throw invalid(`The port must be from 1 to 65535, or 0 for any free one, not ${quote(input)}.`);
  }
  return Number(text);
}

export function parseBind(input: unknown): string {
  const text = typeof input === 'string' ? input.trim().replace(/^\[(.*)\]$/, '$1') : '';
  if (text.toLowerCase() === 'localhost') return DEFAULT_BIND;
  const address = /^[\d.]+$/.test(text) ? text.replace(/\b0+(?=\d)/g, '') : text;
  if (isIP(address) === 0) {
    throw invalid(
      `The address to listen on must be an IP address such as ${DEFAULT_BIND}, not ${quote(input)}.`,
    );
  }
  return address;
}

export const MICROPHONES = 4;

export function parseMicrophone(input: unknown): number {
  return parsePosition(input, 'microphone', MICROPHONES, 'simulated room');
}

/** A number, a list as an array or as text, `all`, or nothing. */
export function parseMicrophones(input: unknown): number[] {
  if (Array.isArray(input)) return input.map(parseMicrophone);
  if (input === undefined || input === null) return [];
  if (typeof input !== 'string') return [parseMicrophone(input)];
  if (/^\s*alle?\s*$/i.test(input)) return positions(MICROPHONES);
  return input
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map(parseMicrophone);
}
