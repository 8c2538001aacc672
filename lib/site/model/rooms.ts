import type { Expectation } from '../config/site-config';
import { roomKey, tidyName } from '../config/scope';
import type { Member } from './device';

interface Room {
  readonly name: string;
  readonly members: Set<Member>;
}

/** The room that a device is in, as it is spelled there. Null until that is known. */
export function roomNameOf(member: Member, entries: readonly Expectation[]): string | null {
  const { ownRoom, inheritedRoom, serial } = member.record;
  const given = entries.find(({ room }) => room !== null)?.room ?? inheritedRoom ?? ownRoom;
  if (given === null) return null;
  return tidyName(given) || tidyName(`${member.name} ${serial ?? member.key}`);
}

/** The members by room. Of several spellings, a room keeps the first. */
export class Rooms {
  private readonly rooms = new Map<string, Room>();

  get names(): string[] {
    return Array.from(this.rooms.values(), ({ name }) => name);
  }

  find(name: string): Room | undefined {
    return this.rooms.get(roomKey(name));
  }

  /** Moves a member, and tells whether its room has thereby changed. */
  place(member: Member, name: string | null): boolean {
    const before = member.room;
    if (name === before) return false;
    const left = before === null ? undefined : this.find(before);
    left?.members.delete(member);
    if (left?.members.size === 0) this.rooms.delete(roomKey(left.name));
    member.room = null;
    if (name !== null) {
      const room = this.find(name) ?? { name, members: new Set() };
      this.rooms.set(roomKey(name), room);
      room.members.add(member);
      member.room = room.name;
    }
    return member.room !== before;
  }
}
