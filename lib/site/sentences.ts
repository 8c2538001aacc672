// What a site says to people. The German is model-made.
import { printable } from '../protocol/errors';
import { DEFAULT_PORT } from '../protocol/osc';
import type { Channel, Member } from './model/device';
import type { MemoryTrouble } from './storage/store';
import type { Transmitter } from './transmitters/tracker';

export const LANGUAGES = ['en', 'de'] as const;
export type Language = (typeof LANGUAGES)[number];

/** `nouns` are for a receiver, a charger, and a device that has never said which it is. */
function deviceName(member: Member, nouns: readonly [string, string, string]): string {
  const { name, record, address, channels, bays } = member;
  const noun = nouns[channels.length > 0 ? 0 : bays.length > 0 ? 1 : 2];
  const where = record.port === DEFAULT_PORT ? record.host : address;
  if (where === null || name === record.host) return `${noun} ${where ?? printable(name)}`;
  return `${noun} ${printable(name)} (${where})`;
}

/** A rack receiver has one channel, which goes by the device's name. */
function channelName(
  { member, number, record }: Channel,
  noun: string,
  place: (number: number, device: string) => string,
): string {
  const device = printable(member.name);
  if (member.channels.length === 1) return `${noun} ${device}`;
  return `${noun} ${printable(record.name ?? String(number))} (${place(number, device)})`;
}

const listed = (faults: readonly string[]) => (faults.length > 0 ? ` (${faults.join(', ')})` : '');
const microphone = (channel: Channel) =>
  channelName(channel, 'Microphone', (number, device) => `channel ${number} of ${device}`);

const english = {
  device: (member: Member) => deviceName(member, ['Receiver', 'Charger', 'Device']),
  channel: microphone,
  transmitter: ({ channel, record }: Transmitter) =>
    channel ? microphone(channel) : `Unpaired transmitter ${record.ipei}`,
  inBay: (name: string, charger: string, bay: number) => `${name} in bay ${bay} of ${printable(charger)}`,

  notMuted: (name: string) => `${name} should be held muted, but that is not confirmed.`,
  leftMuted: (name: string) => `${name} was live before a hold, and has not been unmuted.`,
  offline: (name: string) => `${name} does not answer.`,
  missing: (name: string) => `${name} is expected, but has never answered.`,
  batteryLow: (name: string, level: number) => `${name} has its battery at ${level} %.`,
  batteryWasLow: (name: string, level: number) => `${name} was last seen with its battery at ${level} %.`,
  batteryWorn: (name: string, health: number) => `${name} has a worn battery pack (health ${health} %).`,
  notReturned: (name: string) => `${name} has not been put back in a charger.`,
  bayFault: (name: string, bay: number, faults: readonly string[]) =>
    `${name} reports a fault in bay ${bay}${listed(faults)}.`,
  noDevices: 'The site has found no device. Check its hosts and devices, or whether mDNS reaches them.',
  tooManyDevices: (limit: number) =>
    `The site is full at ${limit} devices. Put further ones in another site.`,
  unknownProduct: (name: string, product: string) =>
    `${name} answers, but is no SpeechLine receiver or charger (${printable(product)}).`,
  badSetting: (reason: string) => reason,
  noSuchRoom: (node: string, room: string) =>
    `The room "${printable(room)}" of the node "${printable(node)}" matches no room of the site.`,
  memory: (trouble: MemoryTrouble): string => {
    const lost = 'What the site learns is lost when Node-RED stops.';
    switch (trouble.reason) {
      case 'readOnly':
        return `Node-RED is set to readOnly. ${lost}`;
      case 'noFolder':
        return `Node-RED has no user directory. ${lost}`;
      case 'newer':
        return `The site's memory is of a newer format (${trouble.detail}), and is left untouched. ${lost}`;
      case 'unreadable':
        return `The site's memory cannot be read (${trouble.detail}), and is left untouched. ${lost}`;
      case 'unwritable':
        return `The site's memory cannot be written (${trouble.detail}). Check the disk. ${lost}`;
      case 'lost':
        return "The site's memory was damaged, so it has started afresh. Check that no device or hold is missing.";
    }
  },

  muted: (count: number) => (count === 1 ? '1 channel is muted.' : `All ${count} channels are muted.`),
  unmuted: (count: number) => (count === 1 ? '1 channel is unmuted.' : `${count} channels are unmuted.`),
  nothingToUnmute: 'No channel was to be unmuted.',
  noReceiver: 'no receiver',
  unconfirmed: (muted: boolean, count: number, names: string) =>
    `${muted ? 'NOT MUTED' : 'Not unmuted'}: ${names}. Channels confirmed: ${count}.`,
  andMore: (count: number) => `and ${count} more`,
};

export type Sentences = typeof english;

const GERMAN_FAULTS: Partial<Record<string, string>> = {
  'communication fault': 'Kommunikationsfehler',
  'update fault': 'Update-Fehler',
  overcurrent: 'Überstrom',
  'no 5 V charging supply': 'keine 5-V-Ladespannung',
};
const mikrofon = (channel: Channel) =>
  channelName(channel, 'Mikrofon', (number, device) => `Kanal ${number} von ${device}`);

const german: Sentences = {
  device: (member) => deviceName(member, ['Empfänger', 'Ladegerät', 'Gerät']),
  channel: mikrofon,
  transmitter: ({ channel, record }) =>
    channel ? mikrofon(channel) : `Nicht gekoppelter Sender ${record.ipei}`,
  inBay: (name, charger, bay) => `${name} in Schacht ${bay} von ${printable(charger)}`,

  notMuted: (name) => `${name} soll stumm gehalten werden, doch das ist nicht bestätigt.`,
  leftMuted: (name) => `${name} war vor einer Sperre offen und wurde nicht wieder geöffnet.`,
  offline: (name) => `${name} antwortet nicht.`,
  missing: (name) => `${name} wird erwartet, hat aber noch nie geantwortet.`,
  batteryLow: (name, level) => `${name} hat noch ${level} % Akku.`,
  batteryWasLow: (name, level) => `${name} hatte zuletzt ${level} % Akku.`,
  batteryWorn: (name, health) => `${name} hat einen verschlissenen Akku (Zustand ${health} %).`,
  notReturned: (name) => `${name} wurde nicht in ein Ladegerät zurückgestellt.`,
  bayFault: (name, bay, faults) =>
    `${name} meldet einen Fehler in Schacht ${bay}${listed(faults.map((fault) => GERMAN_FAULTS[fault] ?? fault))}.`,
  noDevices: 'Der Standort hat kein Gerät gefunden. Prüfen Sie Hosts und Geräte, oder ob mDNS sie erreicht.',
  tooManyDevices: (limit) => `Der Standort ist mit ${limit} Geräten voll. Legen Sie einen weiteren an.`,
  unknownProduct: (name, product) =>
    `${name} antwortet, ist aber kein SpeechLine-Empfänger oder -Ladegerät (${printable(product)}).`,
  badSetting: (reason) => `Eine Einstellung des Standorts ist unbrauchbar: ${reason}`,
  noSuchRoom: (node, room) =>
    `Der Raum „${printable(room)}“ des Nodes „${printable(node)}“ passt zu keinem Raum des Standorts.`,
  memory: (trouble) => {
    const lost = 'Was der Standort lernt, geht verloren, wenn Node-RED endet.';
    switch (trouble.reason) {
      case 'readOnly':
        return `Node-RED ist auf readOnly gestellt. ${lost}`;
      case 'noFolder':
        return `Node-RED hat kein Benutzerverzeichnis. ${lost}`;
      case 'newer':
        return `Der Speicher des Standorts hat ein neueres Format (${trouble.detail}) und bleibt unberührt. ${lost}`;
      case 'unreadable':
        return `Der Speicher des Standorts ist nicht lesbar (${trouble.detail}) und bleibt unberührt. ${lost}`;
      case 'unwritable':
        return `Der Speicher des Standorts ist nicht beschreibbar (${trouble.detail}). Prüfen Sie den Datenträger. ${lost}`;
      case 'lost':
        return 'Der Speicher des Standorts war beschädigt, er beginnt neu. Prüfen Sie, ob Geräte oder Sperren fehlen.';
    }
  },

  muted: (count) => (count === 1 ? '1 Kanal ist stumm.' : `Alle ${count} Kanäle sind stumm.`),
  unmuted: (count) => (count === 1 ? '1 Kanal ist wieder offen.' : `${count} Kanäle sind wieder offen.`),
  nothingToUnmute: 'Kein Kanal war zu öffnen.',
  noReceiver: 'kein Empfänger',
  unconfirmed: (muted, count, names) =>
    `${muted ? 'NICHT STUMM' : 'Nicht geöffnet'}: ${names}. Bestätigte Kanäle: ${count}.`,
  andMore: (count) => `und ${count} weitere`,
};

export const SENTENCES: Record<Language, Sentences> = { en: english, de: german };
