// What the lists say as text, in German. It is model-made.
import { counted } from '../phrases';
import type { ListSentences } from '../en/lists';

export const lists: ListSentences = {
  devices: counted('Gerät', 'Geräte'),
  transmitters: counted('Sender', 'Sender'),
  notDocked: counted('Sender zu prüfen', 'Sender zu prüfen'),
  allDocked: (count) =>
    count === 1 ? 'Der einzige Sender steht im Ladegerät' : `Alle ${count} Sender stehen im Ladegerät`,
  noDevices: 'In diesen Räumen ist kein Gerät bekannt',
  noTransmitters: 'In diesen Räumen ist kein Sender bekannt',
  noneFits: 'In diesen Räumen ist kein Sender bekannt, der in ein Ladegerät passt',
  noProblems: 'Keine Probleme',
  onlyPaused: 'Keine Probleme außerhalb pausierter Räume',
  paused: (count) => `${count} pausiert`,
  roomIsPaused: 'Der Raum ist pausiert.',
  noRooms: 'Es gibt keinen Raum mit Empfänger zu beurteilen',
  roomsReady: (ready, total) => `${ready} von ${total} ${total === 1 ? 'Raum' : 'Räumen'} bereit`,
  states: { ready: 'bereit', 'not-ready': 'nicht bereit', unknown: 'unbekannt', paused: 'pausiert' },
  unplaced: counted('Gerät ohne Raum antwortet nicht', 'Geräte ohne Raum antworten nicht'),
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
