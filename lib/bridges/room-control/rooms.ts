import { roomKey, type SiteAccess, type SiteChange } from '../../site';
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

  constructor(readonly site: SiteAccess) {
    const [first, ...others] = site.scope.patterns;
    this.only = others.length === 0 && !first?.includes('*') ? first : undefined;
    this.floorPlan = new FloorPlan(site);
  }

  enter(name: string, listener: Listener): Room {
    const room = this.open.get(roomKey(name)) ?? new Room(name, this);
    this.open.set(roomKey(name), room);
    room.join(listener);
    return room;
  }

  leave(room: Room, listener: Listener): void {
    room.leave(listener);
    if (!room.isDeserted) return;
    this.open.delete(roomKey(room.plan.name));
    room.close();
  }

  changed(change: SiteChange): void {
    this.floorPlan.changed(change);
    const keys = change.everything ? [...this.open.keys()] : Array.from(change.rooms, roomKey);
    for (const key of keys) this.open.get(key)?.refresh();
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
