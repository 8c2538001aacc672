import { hasRoom, placeOf, roomId } from '../config/place';
import { byName } from '../config/scope';
import { nameOf } from '../model/device';
import type { SiteModel } from '../model/model';
import type { Room } from '../model/rooms';
import { judgeRoom } from './rule';

/** Keeps the rooms' readiness and pauses up to date. Only rooms in which something has changed are judged. No I/O. */
export class ReadinessTracker {
  /** When time alone may change a room's readiness, by its id. */
  private readonly deadlines = new Map<string, number>();
  private searched = false;

  constructor(private readonly model: SiteModel) {}

  /** When the next pause ends, or the next room is due for another look. */
  get nextAt(): number {
    const { pauses, clock } = this.model;
    let next = Infinity;
    for (const time of this.deadlines.values()) next = Math.min(next, time);
    for (const { until } of pauses.values()) next = Math.min(next, clock.fromWall(until));
    return next;
  }

  /** Ends the pauses whose time is up, and marks the rooms that are due. */
  timePassed(now: number): void {
    const { model } = this;
    for (const [id, { until }] of model.pauses)
      if (model.clock.fromWall(until) <= now) model.setPause(id, null);
    for (const [id, time] of this.deadlines) {
      if (time > now) continue;
      this.deadlines.delete(id);
      model.markRoom(id);
    }
  }

  update(now: number): void {
    const { model } = this;
    const { dirty, rooms } = model;
    if (dirty.setup) {
      // A pause may have ended while the site was not running.
      this.timePassed(now);
      this.followRooms();
    }
    if (this.searched !== model.searched) for (const { id } of rooms.all) dirty.rooms.add(id);
    this.searched = model.searched;
    for (const device of dirty.devices) if (hasRoom(device)) dirty.rooms.add(roomId(device));
    for (const id of dirty.rooms) {
      const room = rooms.get(id);
      if (room) this.judge(room, now);
      const dueAt = room?.readiness?.dueAt ?? Infinity;
      if (dueAt < Infinity) this.deadlines.set(id, dueAt);
      else this.deadlines.delete(id);
    }
  }

  private judge(room: Room, now: number): void {
    const { transmitters, searched, config, options } = this.model;
    const unread = config.unread.filter((line) => hasRoom(line) && roomId(line) === room.id);
    room.readiness = judgeRoom({
      devices: [...room.devices].sort((a, b) => byName(nameOf(a), nameOf(b))),
      transmitters,
      unreadLines: unread.map(({ line }) => line),
      searched,
      readyBattery: options.readyBattery,
      now,
    });
  }

  /**
   * A pause stays with the only room of its name when the site begins or ceases to use buildings. Without a room it
   * ends, since nobody could see or resume it, and it would silence the next room of that name.
   */
  private followRooms(): void {
    const { model } = this;
    for (const [id, pause] of [...model.pauses]) {
      if (model.rooms.get(id)) continue;
      const [room, other] = model.rooms.called(pause.room);
      const follows = room && !other && (room.building === null || pause.building === null);
      if (follows || (model.ready && model.searchEnded)) model.setPause(id, null);
      if (follows && !model.pauses.has(room.id)) model.setPause(room.id, { ...pause, ...placeOf(room) });
    }
  }
}
