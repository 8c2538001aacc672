import { roomKey } from '../config/scope';
import type { Device } from './device';

interface Room {
  readonly name: string;
  readonly devices: Set<Device>;
}

/** The devices by room. Of several spellings, a room keeps the first. */
export class Rooms {
  private readonly rooms = new Map<string, Room>();

  get all(): Room[] {
    return [...this.rooms.values()];
  }

  find(name: string): Room | undefined {
    return this.rooms.get(roomKey(name));
  }

  /** Moves a device, and tells whether its room has thereby changed. */
  place(device: Device, name: string | null): boolean {
    const before = device.room;
    if (name === before) return false;
    const left = before === null ? undefined : this.find(before);
    left?.devices.delete(device);
    if (left?.devices.size === 0) this.rooms.delete(roomKey(left.name));
    device.room = null;
    if (name !== null) {
      const room = this.find(name) ?? { name, devices: new Set() };
      this.rooms.set(roomKey(name), room);
      room.devices.add(device);
      device.room = room.name;
    }
    return device.room !== before;
  }
}
