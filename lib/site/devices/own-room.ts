import { roomKey, tidyName } from '../config/scope';

const FACTORY_GROUP = 'room';
const MAX_ROOM_LENGTH = 100;

/** Where a device says which room it is in: its location, and its group. */
export const ROOM_ADDRESSES = ['/device/location', '/device/group'];

/** The room that the values at those addresses name, or empty text. */
export function ownRoomIn(values: readonly unknown[]): string {
  const [location = '', group = ''] = values.map((value) =>
    typeof value === 'string' ? tidyName(value.slice(0, MAX_ROOM_LENGTH)) : '',
  );
  return location || (roomKey(group) === FACTORY_GROUP ? '' : group);
}
