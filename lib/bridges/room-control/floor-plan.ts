import { isRecord } from '../../protocol/value';
import {
  byName,
  longName,
  roomId,
  roomKey,
  type DeviceSnapshot,
  type RoomPlace,
  type SiteAccess,
} from '../../site';
import { numberRoom, unserved, type Numbering, type Place } from './numbering';

/** More than any receiver has. */
const MAX_NUMBERS = 16;

export interface RoomPlan extends Numbering {
  /** As the site spells it, with its building if the node has another room of that name. */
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
  /** Both are by the room's id. */
  private readonly places: Map<string, readonly Place[]>;
  private readonly plans = new Map<string, RoomPlan>();

  constructor(private readonly site: SiteAccess) {
    this.places = new Map(placesIn(site.note));
    for (const { id } of site.places()) this.numberOne(id);
  }

  /** The rooms that can be served, sorted. */
  get names(): string[] {
    const served = [...this.plans.values()].filter(
      (plan) => plan.obstacle === undefined && this.of(plan.name) === plan,
    );
    return served.map(({ name }) => name).sort(byName);
  }

  of(name: string): RoomPlan {
    const meant = this.site.roomsMeantBy(name);
    const [room] = meant;
    if (room && meant.length > 1) {
      const example = longName(meant.at(-1) ?? room);
      return {
        name,
        ...unserved(`That means ${meant.length} rooms. Give one with its building, as in ${example}.`),
      };
    }
    const missing = 'There is no such room, or none of its devices has been found.';
    return this.plans.get(room?.id ?? '') ?? { name, ...unserved(missing) };
  }

  /** Rooms of the same name are numbered along with it, since it decides whether they need their long names. */
  number(place: RoomPlace): void {
    const namesakes = this.site.roomsMeantBy(place.room).map(({ id }) => id);
    for (const id of new Set([roomId(place), ...namesakes])) this.numberOne(id);
  }

  /** Rooms without a client are numbered too, so that a replacement has numbers to inherit. */
  private numberOne(id: string): void {
    const { plans, site } = this;
    const room = site.room({ id });
    if (!room) {
      plans.delete(id);
      return;
    }
    const before = this.places.get(id) ?? this.takeOver(room) ?? [];
    const numbering = numberRoom(room.devices, before);
    plans.set(id, {
      name: site.roomsMeantBy(room.room).length > 1 ? longName(room) : room.room,
      ...numbering,
    });
    // A replacement is in the room beside the old unit for a while, and must still find the old numbers.
    if (numbering.obstacle !== undefined) return;
    const places = numbering.receivers.length > 1 ? numbering.places : [];
    if (JSON.stringify(places) === JSON.stringify(this.places.get(id) ?? [])) return;
    if (places.length > 0) this.places.set(id, places);
    else this.places.delete(id);
    site.keep({ places: Object.fromEntries(this.places) });
  }

  /** A room keeps its numbers when it gains, loses or changes its building. Its receivers show which room it was. */
  private takeOver({
    room,
    devices,
  }: {
    room: string;
    devices: DeviceSnapshot[];
  }): readonly Place[] | undefined {
    const isHere = ([id]: Place) => devices.some(({ device }) => device.id === id);
    for (const [id, places] of devices.length > 1 ? this.places : []) {
      if (!places.every(isHere) || id.split(' ').at(-1) !== roomKey(room)) continue;
      this.places.delete(id);
      return places;
    }
    return undefined;
  }
}
