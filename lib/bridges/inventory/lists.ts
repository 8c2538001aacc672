// What belongs on each list. No I/O.
import { catalogueFor } from '../../catalogue';
import {
  hasRoom,
  isSamePlace,
  NOWHERE,
  roomId,
  type ListedDeviceInfo,
  type Place,
  type RoomSnapshot,
  type TransmitterInfo,
} from '../../site';

/** The lists that `msg.rooms` narrows. */
export const ROOM_LISTS = ['rooms', 'not-ready'] as const;
export const LISTS = ['devices', 'transmitters', 'not-docked', 'problems', ...ROOM_LISTS] as const;
export type ListName = (typeof LISTS)[number];

export type RoomRow = Pick<RoomSnapshot, 'room' | 'building' | 'state' | 'reasons'>;

export const roomRow = ({ room, building, state, reasons }: RoomSnapshot): RoomRow => ({
  room,
  building,
  state,
  reasons,
});
export const needsAttention = ({ state }: RoomRow) => state !== 'ready' && state !== 'paused';

const FITS_NO_BAY: readonly unknown[] = ['table-stand', 'boundary'];

export const fitsABay = ({ type }: TransmitterInfo) => !FITS_NO_BAY.includes(type);

/** Those not confirmed to be in a bay, and those in another room's although their own has a charger. */
export function notDocked(
  transmitters: readonly TransmitterInfo[],
  devices: readonly ListedDeviceInfo[],
): TransmitterInfo[] {
  const chargers = devices.filter(({ model }) => catalogueFor(model ?? 'unknown').kind === 'charger');
  const idOf = (place: Place) => (hasRoom(place) ? roomId(place) : null);
  const roomsWithCharger = new Set(chargers.map(idOf));
  const isAstray = (each: TransmitterInfo) =>
    !isSamePlace(each.charger?.device ?? NOWHERE, each) && roomsWithCharger.has(idOf(each));
  return transmitters.filter((each) => fitsABay(each) && (!each.docked || isAstray(each)));
}
