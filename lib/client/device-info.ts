import type { Model } from '../catalogue/types';

/** What flows see as `msg.device`. */
export interface DeviceInfo {
  id: string;
  name: string;
  host: string;
  port: number;
  model: Model | null;
  product: string | null;
  serial: string | null;
  firmware: string | null;
  /** Null outside a site. */
  room: string | null;
  /** Null too in a site without buildings. */
  building: string | null;
  /** The id of the `ssc-device` node that this came from, if any. It then means what that node means. */
  configId?: string;
}

type Place = Pick<DeviceInfo, 'room' | 'building'>;
type RoomLookup = (serial: string) => Place | undefined;

const lookups = new Set<RoomLookup>();

/** Lets a site name the rooms of its units throughout the process, until the returned function is called. */
export function describeRooms(lookup: RoomLookup): () => void {
  lookups.add(lookup);
  return () => void lookups.delete(lookup);
}

export function roomOf(serial: string | null): Place {
  for (const lookup of lookups) {
    const { room = null, building = null } = (serial === null ? undefined : lookup(serial)) ?? {};
    if (room !== null) return { room, building };
  }
  return { room: null, building: null };
}
