import { hasRoom, longName, roomId, roomKey, type Changes, type Place, type SiteAccess } from '../../site';
import { FloorPlan } from './floor-plan';
import { Room, type Listener, type RoomHost } from './room';

/** A node's rooms. Each is followed for as long as it has a client. */
export class Rooms implements RoomHost {
  readonly floorPlan: FloorPlan;
  /** The room that needs no choosing, if the node names exactly one. */
  readonly only: string | undefined;
  /** Called once, at the site's next change. */
  readonly waiters = new Set<() => void>();
  private readonly open = new Map<string, Room>();
  private readonly releases = new Set<Promise<void>>();

  constructor(
    readonly site: SiteAccess,
    readonly unknownWhenOffline: boolean,
    readonly speakingLevel: number,
  ) {
    const [first, ...others] = site.scope.patterns;
    this.only = others.length === 0 && !first?.includes('*') ? first : undefined;
    this.floorPlan = new FloorPlan(site);
  }

  enter(name: string, listener: Listener): Room {
    // Earlier changes are passed on first, so that the new listener gets no feedback for them.
    this.site.flush();
    const room = this.open.get(roomKey(name)) ?? new Room(name, this);
    this.open.set(roomKey(name), room);
    room.join(listener);
    return room;
  }

  leave(room: Room, listener: Listener): void {
    room.leave(listener);
    if (!room.isDeserted) return;
    for (const [key, each] of this.open) if (each === room) this.open.delete(key);
    room.close();
  }

  changed({ device, channel, room }: Changes): void {
    const roomsOf = (changes: readonly Record<'before' | 'after', Place | null>[]) => {
      const places = changes
        .flatMap(({ before, after }) => [before ?? [], after ?? []].flat())
        .filter(hasRoom);
      return [...new Map(places.map((place) => [roomId(place), place])).values()];
    };
    const byId = <C extends { id: string }>(changes: C[]) =>
      new Map(changes.map((change) => [change.id, change]));
    const ofDevices = roomsOf(device);
    for (const place of ofDevices) this.floorPlan.number(place);
    if (this.open.size > 0) {
      const changes = { devices: byId(device), channels: byId(channel), rooms: byId(room) };
      // A room is open under the name that it was chosen by.
      const names = [...ofDevices, ...roomsOf(channel), ...roomsOf(room)].flatMap((place) => [
        place.room,
        longName(place),
      ]);
      const keys = new Set(names.map(roomKey));
      for (const key of keys) this.open.get(key)?.changed(changes);
    }
    for (const waiter of [...this.waiters]) waiter();
  }

  releasing(done: Promise<void>): void {
    this.releases.add(done);
    void done.then(() => this.releases.delete(done));
  }

  /** Settles when all that the rooms held is free. Call it when the last client has left. */
  released(): Promise<unknown> {
    return Promise.all(this.releases);
  }
}
