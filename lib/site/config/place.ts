// Where something is. The editor and the board page import this file too, so it needs nothing of Node.js.
import { byName, roomKey, type Place, type RoomPlace } from './scope';

export type { Place, RoomPlace };

export const NOWHERE: Place = { room: null, building: null };

export const hasRoom = <P extends Place>(place: P): place is P & RoomPlace => place.room !== null;
export const placeOf = <P extends Place>({ room, building }: P): Pick<P, keyof Place> => ({ room, building });

/** The same for every spelling of a room. A key has no spaces, so no plain name gives the id of a long one. */
export function roomId({ room, building }: RoomPlace): string {
  return building ? `${roomKey(building)} ${roomKey(room)}` : roomKey(room);
}

/** Such as `Physics/2.14`, as people may type it wherever a room is asked for. */
export function longName({ room, building }: RoomPlace): string {
  return building ? `${building}/${room}` : room;
}

export const isSamePlace = (a: Place, b: Place) => a.room === b.room && a.building === b.building;
export const byPlace = (a: Place, b: Place) => byName(a.building, b.building) || byName(a.room, b.room);
