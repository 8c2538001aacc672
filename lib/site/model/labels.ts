// What devices, channels and transmitters are called within a sentence.
import { printable } from '../../protocol/errors';
import { DEFAULT_PORT } from '../../protocol/osc';
import type { Sentences } from '../../text';
import { longName, type Place } from '../config/place';
import { addressOf, nameOf, type Channel, type Device } from './device';
import type { Transmitter } from './entities';

export const placeLabel = ({ room, building }: Place) =>
  printable(longName({ room: room ?? '', building }), 200);

export function deviceLabel(device: Device, words: Sentences): string {
  const name = nameOf(device);
  const noun = words.nouns[device.catalogue.kind ?? 'device'];
  const where = device.port === DEFAULT_PORT ? device.host : addressOf(device);
  if (where === null || name === device.host) return `${noun} ${where ?? printable(name)}`;
  return `${noun} ${printable(name)} (${where})`;
}

/** A rack receiver has one channel, which goes by the device's name. */
export function channelLabel({ device, number, name }: Channel, words: Sentences): string {
  const receiver = printable(nameOf(device));
  const noun = words.nouns.microphone;
  if (device.channels.length === 1) return `${noun} ${receiver}`;
  return `${noun} ${printable(name ?? String(number))} (${words.channelOf(number, receiver)})`;
}

export function transmitterLabel({ channel, ipei }: Transmitter, words: Sentences): string {
  return channel ? channelLabel(channel, words) : words.unpaired(ipei);
}
