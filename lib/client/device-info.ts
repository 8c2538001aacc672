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
  /** The id of the `ssc-device` node that this came from, if any. It then means what that node means. */
  configId?: string;
}

type RoomLookup = (serial: string) => string | undefined;

const lookups = new Set<RoomLookup>();

/** Lets a site name the rooms of its units throughout the process, until the returned function is called. */
export function describeRooms(lookup: RoomLookup): () => void {
  lookups.add(lookup);
  return () => void lookups.delete(lookup);
}

export function roomOf(serial: string | null): string | null {
  if (serial === null) return null;
  for (const lookup of lookups) {
    const room = lookup(serial);
    if (room !== undefined) return room;
  }
  return null;
}
