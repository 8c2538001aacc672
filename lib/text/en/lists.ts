// What the lists say as text.
import { counted } from '../phrases';

export const lists = {
  devices: counted('device', 'devices'),
  transmitters: counted('transmitter', 'transmitters'),
  notDocked: counted('transmitter to check', 'transmitters to check'),
  allDocked: (count: number) =>
    count === 1 ? 'The one transmitter is in a charger' : `All ${count} transmitters are in a charger`,
  noDevices: 'No device is known in these rooms',
  noTransmitters: 'No transmitter is known in these rooms',
  noneFits: 'No transmitter that fits a charger is known in these rooms',
  noProblems: 'No problems',
  onlyPaused: 'No problems outside paused rooms',
  paused: (count: number) => `${count} paused`,
  roomIsPaused: 'The room is paused.',
  noRooms: 'There is no room with a receiver to judge',
  roomsReady: (ready: number, total: number) =>
    `${ready} of ${total} ${total === 1 ? 'room' : 'rooms'} ready`,
  states: { ready: 'ready', 'not-ready': 'not ready', unknown: 'unknown', paused: 'paused' },
  unplaced: counted('device without a room does not answer', 'devices without a room do not answer'),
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

export type ListSentences = typeof lists;
