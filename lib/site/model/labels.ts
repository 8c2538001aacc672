// What devices, channels and transmitters are called within a sentence that is about their room.
import { isFactoryName } from '../../catalogue/names';
import { printable } from '../../protocol/errors';
import { DEFAULT_PORT } from '../../protocol/osc';
import type { Sentences } from '../../text';
import { longName, type Place } from '../config/place';
import { addressOf, neverAnswered, type Channel, type Device } from './device';
import type { Transmitter } from './entities';

export const placeLabel = ({ room, building }: Place) =>
  printable(longName({ room: room ?? '', building }), 200);

const nounOf = ({ catalogue }: Device, words: Sentences) => words.nouns[catalogue.kind ?? 'device'];
const whereabouts = (device: Device) =>
  (device.port === DEFAULT_PORT ? device.host : addressOf(device)) ?? printable(device.key);

/** The name that somebody has given a device. */
function givenName({ name, host }: Device): string | null {
  return name === null || name === host || isFactoryName(name) ? null : printable(name);
}

/** The other devices of its kind in its room. */
function rivalsOf(device: Device): Device[] {
  return [...device.roommates].filter(
    (other) => other !== device && other.catalogue.kind === device.catalogue.kind,
  );
}

/** With its address, for a technician who must find it quickly. */
export function fullDeviceLabel(device: Device, words: Sentences): string {
  const name = givenName(device);
  return `${nounOf(device, words)} ${name === null ? whereabouts(device) : `${name} (${whereabouts(device)})`}`;
}

/** Its address is added only where neither its room nor its name tells which device is meant. */
export function deviceLabel(device: Device, words: Sentences): string {
  const name = givenName(device);
  const isUnclear = rivalsOf(device).some((other) => name === null || givenName(other) === name);
  if (isUnclear || device.room === null || neverAnswered(device)) return fullDeviceLabel(device, words);
  return name === null ? nounOf(device, words) : `${nounOf(device, words)} ${name}`;
}

/** A rack receiver has one channel, which goes by the device's name. */
function microphoneLabel({ device, number, name }: Channel, words: Sentences): string {
  const { microphone } = words.nouns;
  if (device.channels.length === 1) return `${microphone} ${givenName(device) ?? number}`;
  return `${microphone} ${number}${name === null || isFactoryName(name) ? '' : ` (${printable(name)})`}`;
}

export function fullChannelLabel(channel: Channel, words: Sentences): string {
  return words.microphoneOf(microphoneLabel(channel, words), fullDeviceLabel(channel.device, words));
}

export function channelLabel(channel: Channel, words: Sentences): string {
  const { device } = channel;
  const label = microphoneLabel(channel, words);
  const receiver = deviceLabel(device, words);
  const isNamedByIt = device.channels.length === 1 && receiver !== fullDeviceLabel(device, words);
  const isClear = isNamedByIt || (device.room !== null && rivalsOf(device).length === 0);
  return isClear ? label : words.microphoneOf(label, receiver);
}

export function transmitterLabel({ channel, ipei }: Transmitter, words: Sentences): string {
  return channel ? channelLabel(channel, words) : words.unpaired(ipei);
}
