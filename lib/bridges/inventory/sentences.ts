// What the lists say as text. The German is model-made.
import { counted } from '../alerts/sentences';
import type { Language } from '../../site';

const english = {
  devices: counted('device', 'devices'),
  transmitters: counted('transmitter', 'transmitters'),
  notDocked: counted('transmitter to check', 'transmitters to check'),
  allDocked: (count: number) =>
    count === 1 ? 'The one transmitter is in a charger' : `All ${count} transmitters are in a charger`,
  noDevices: 'No device is known in these rooms',
  noTransmitters: 'No transmitter is known in these rooms',
  noneFits: 'No transmitter that fits a charger is known in these rooms',
  noProblems: 'No problems',
  unconfirmed: 'Not confirmed',
  silent: counted('device does not answer', 'devices do not answer'),
  incomplete: 'These devices do not answer, so the list may be incomplete:',

  online: 'online',
  standby: 'in standby',
  offline: (time: string) => `has not answered since ${time}`,
  serial: (serial: string) => `serial ${serial}`,
  unpaired: 'Unpaired transmitter',
  channel: (channel: number) => `channel ${channel}`,
  docked: (bay: number, charger: string) => `in bay ${bay} of ${charger}`,
  otherRoom: (room: string) => `in another room: ${room}`,
  inUse: (time: string) => `switched on since ${time}`,
  away: (time: string) => `switched off or out of range since ${time}`,
  unknown: 'whereabouts unknown, as its receiver or charger does not answer',
  battery: (level: number) => `battery ${level} %`,
  lastBattery: (level: number) => `battery last seen at ${level} %`,
};

export type ListSentences = typeof english;

const german: ListSentences = {
  devices: counted('Gerät', 'Geräte'),
  transmitters: counted('Sender', 'Sender'),
  notDocked: counted('Sender zu prüfen', 'Sender zu prüfen'),
  allDocked: (count) =>
    count === 1 ? 'Der einzige Sender steht im Ladegerät' : `Alle ${count} Sender stehen im Ladegerät`,
  noDevices: 'In diesen Räumen ist kein Gerät bekannt',
  noTransmitters: 'In diesen Räumen ist kein Sender bekannt',
  noneFits: 'In diesen Räumen ist kein Sender bekannt, der in ein Ladegerät passt',
  noProblems: 'Keine Probleme',
  unconfirmed: 'Nicht bestätigt',
  silent: counted('Gerät antwortet nicht', 'Geräte antworten nicht'),
  incomplete: 'Diese Geräte antworten nicht, die Liste kann also unvollständig sein:',

  online: 'online',
  standby: 'im Standby',
  offline: (time) => `ohne Antwort seit ${time}`,
  serial: (serial) => `Seriennummer ${serial}`,
  unpaired: 'Nicht gekoppelter Sender',
  channel: (channel) => `Kanal ${channel}`,
  docked: (bay, charger) => `in Schacht ${bay} von ${charger}`,
  otherRoom: (room) => `in einem anderen Raum: ${room}`,
  inUse: (time) => `eingeschaltet seit ${time}`,
  away: (time) => `ausgeschaltet oder außer Reichweite seit ${time}`,
  unknown: 'Verbleib unbekannt, da sein Empfänger oder Ladegerät nicht antwortet',
  battery: (level) => `Akku ${level} %`,
  lastBattery: (level) => `Akku zuletzt bei ${level} %`,
};

export const LIST_SENTENCES: Record<Language, ListSentences> = { en: english, de: german };
