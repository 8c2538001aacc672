import { roomKey, tidyName } from '../config/scope';

const FACTORY_GROUP = 'room';
const MAX_ROOM_LENGTH = 100;

/** The room that a device's location or else its group names, or empty text. */
export function ownRoomIn(values: readonly unknown[]): string {
  const [location = '', group = ''] = values.map((value) =>
    typeof value === 'string' ? tidyName(value.slice(0, MAX_ROOM_LENGTH)) : '',
  );
  return location || (roomKey(group) === FACTORY_GROUP ? '' : group);
}
