import { hasRoom, isSamePlace, longName, NOWHERE, placeOf, roomId } from '../config/place';
import type { Place, RoomPlace } from '../config/place';
import { namesRoom, roomKey } from '../config/scope';
import type { Device } from './device';
import type { Readiness } from './entities';

export interface Room extends RoomPlace {
  readonly id: string;
  readonly devices: Set<Device>;
  /** Null for a room that has only chargers. */
  readiness: Readiness | null;
}

const NOT_YET_JUDGED: Readiness = {
  state: 'unknown',
  reasons: [{ kind: 'unknown', say: (words) => words.stillSearching }],
  dueAt: Infinity,
};

/** The devices by room. Of several spellings, a room or a building keeps the first. */
export class Rooms {
  private readonly byId = new Map<string, Room>();
  /** By the key of the plain name. */
  private readonly byName = new Map<string, Room[]>();
  private readonly buildings = new Map<string, { name: string; rooms: number }>();
  /** The ids of the rooms that exist even without a device. */
  private named = new Set<string>();

  /** `changed` is given the id of each room that gains or loses a device. */
  constructor(private readonly changed: (id: string) => void) {}

  get all(): Room[] {
    return [...this.byId.values()];
  }

  get(id: string): Room | undefined {
    return this.byId.get(id);
  }

  at(place: Place): Room | undefined {
    return hasRoom(place) ? this.byId.get(roomId(place)) : undefined;
  }

  /** The rooms of this plain name, in every building. */
  called(name: string): readonly Room[] {
    return this.byName.get(roomKey(name)) ?? [];
  }

  /** The rooms that a plain or a long name means. */
  meantBy(name: string): readonly Room[] {
    const parts = roomKey(name).split('/');
    if (this.buildings.size === 0 || parts.length === 1) return this.called(name);
    const candidates = roomKey(name).includes('*')
      ? this.all
      : parts.flatMap((_, index) => this.called(parts.slice(index).join('/')));
    return candidates.filter((room) => namesRoom(name, room));
  }

  /** The plain name where no other room has it, else the long one. */
  shortestName(room: Room): string {
    return this.called(room.room).length > 1 ? longName(room) : room.room;
  }

  /** Moves a device, and tells whether its room has thereby changed. */
  place(device: Device, place: Place): boolean {
    const before = placeOf(device);
    if (isSamePlace(place, before)) return false;
    const left = this.at(before);
    left?.devices.delete(device);
    if (left?.devices.size === 0 && !this.named.has(left.id)) this.remove(left);
    const room = hasRoom(place) ? (this.at(place) ?? this.add(place)) : undefined;
    room?.devices.add(device);
    Object.assign(device, placeOf(room ?? NOWHERE), { roommates: room?.devices ?? new Set() });
    for (const each of [left, room]) if (each) this.changed(each.id);
    return !isSamePlace(device, before);
  }

  /** Makes these rooms exist without a device, in place of those given before, so that none is overlooked. */
  name(places: readonly RoomPlace[]): void {
    const before = this.named;
    this.named = new Set(places.map(roomId));
    for (const id of before) {
      const room = this.byId.get(id);
      if (room?.devices.size === 0 && !this.named.has(id)) this.remove(room);
    }
    for (const place of places) if (!this.at(place)) this.add(place);
    for (const id of [...before, ...this.named]) this.changed(id);
  }

  private add(place: RoomPlace): Room {
    let { building } = place;
    if (building !== null) {
      const known = this.buildings.get(roomKey(building)) ?? { name: building, rooms: 0 };
      this.buildings.set(roomKey(building), known);
      known.rooms++;
      building = known.name;
    }
    const room: Room = {
      id: roomId(place),
      room: place.room,
      building,
      devices: new Set(),
      readiness: NOT_YET_JUDGED,
    };
    this.byId.set(room.id, room);
    this.byName.set(roomKey(room.room), [...this.called(room.room), room]);
    return room;
  }

  private remove(room: Room): void {
    const namesakes = this.called(room.room).filter((other) => other !== room);
    const building = this.buildings.get(roomKey(room.building ?? ''));
    this.byId.delete(room.id);
    if (namesakes.length > 0) this.byName.set(roomKey(room.room), namesakes);
    else this.byName.delete(roomKey(room.room));
    if (building && --building.rooms === 0) this.buildings.delete(roomKey(building.name));
  }
}
