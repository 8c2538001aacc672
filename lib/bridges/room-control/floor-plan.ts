import { isRecord } from '../../protocol/value';
import { byName, roomKey, type SiteAccess } from '../../site';
import { numberRoom, unserved, type Numbering, type Place } from './numbering';

/** More than any receiver has. */
const MAX_NUMBERS = 16;

export interface RoomPlan extends Numbering {
  /** As the site spells it. */
  readonly name: string;
}

function isPlace(place: unknown): place is Place {
  if (!Array.isArray(place)) return false;
  const [id, numbers] = place as unknown[];
  return typeof id === 'string' && typeof numbers === 'number' && numbers >= 1 && numbers <= MAX_NUMBERS;
}

function placesIn(note: unknown): [string, Place[]][] {
  const rooms = isRecord(note) && isRecord(note.places) ? Object.entries(note.places) : [];
  return rooms.flatMap(([key, places]) =>
    Array.isArray(places) && places.every(isPlace) ? [[key, places]] : [],
  );
}

/** The numbering of each of a node's rooms. That of rooms with several receivers is kept in the site's memory. */
export class FloorPlan {
  private readonly places: Map<string, readonly Place[]>;
  private readonly plans = new Map<string, RoomPlan>();

  constructor(private readonly site: SiteAccess) {
    this.places = new Map(placesIn(site.note));
    for (const name of site.rooms()) this.number(name);
  }

  /** The rooms that can be served, sorted. */
  get names(): string[] {
    const served = [...this.plans.values()].filter(({ obstacle }) => obstacle === undefined);
    return served.map(({ name }) => name).sort(byName);
  }

  of(name: string): RoomPlan {
    const missing = 'There is no such room, or none of its devices has been found.';
    return this.plans.get(roomKey(name)) ?? { name, ...unserved(missing) };
  }

  /** Rooms without a client are numbered too, so that a replacement has numbers to inherit. */
  number(name: string): void {
    const { plans } = this;
    const key = roomKey(name);
    const room = this.site.room(name);
    if (!room) {
      plans.delete(key);
      return;
    }
    const before = this.places.get(key) ?? [];
    const numbering = numberRoom(room.devices, before);
    plans.set(key, { name: room.name, ...numbering });
    // A replacement is in the room beside the old unit for a while, and must still find the old numbers.
    if (numbering.obstacle !== undefined) return;
    const places = numbering.receivers.length > 1 ? numbering.places : [];
    if (JSON.stringify(places) === JSON.stringify(before)) return;
    if (places.length > 0) this.places.set(key, places);
    else this.places.delete(key);
    this.site.keep({ places: Object.fromEntries(this.places) });
  }
}
