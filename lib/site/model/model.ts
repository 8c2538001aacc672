import { EventEmitter } from 'node:events';
import type { Actor } from '../../client';
import { readConfig, type SiteConfig, type SiteOptions } from '../config/site-config';
import { Clock } from './clock';
import type { Channel, ChargerBay, Device } from './device';
import type { Hold, OpenProblem, Pause, Transmitter } from './entities';
import { Rooms, type Room } from './rooms';

export const BY_DEVICE: Actor = { source: 'device', name: null, client: null };

/** Why an entity has changed. */
export interface Cause {
  /** It was not seen as it happened. */
  readonly late: boolean;
  readonly by: Actor;
}

/** What has changed since the site was last updated. */
export class Dirty {
  readonly devices = new Set<Device>();
  /** The keys of devices that have gone, or have another room, name or address, which their transmitters show too. */
  readonly moved = new Set<string>();
  /** By IPEI. `seenToLeave` means that a bay has reported just now that it was taken out. */
  readonly transmitters = new Map<string, { late: boolean; seenToLeave: boolean }>();
  readonly problems = new Set<string>();
  /** By id. */
  readonly rooms = new Set<string>();
  /** A text is a hold's id or a problem's key. */
  readonly causes = new Map<Channel | ChargerBay | Room | string, Cause>();
  /** Devices have come, gone or moved, or something else has happened that a `setup` problem depends on. */
  setup = false;
  holds = false;
}

/** These are emitted at once, for the parts of a site. Its users get the slower change feed instead. */
interface Signals {
  /** Something has been marked as dirty. */
  dirty: [];
  /** Something has changed that must survive a crash. */
  important: [atOnce: boolean];
  'device-added': [Device];
  'device-removed': [Device];
  /** It has been given a room or a connection, so commands and holds can now reach it. */
  'device-placed': [Device];
  /** A mute or link of the receiver has changed, or has become known or unknown. */
  'readings-changed': [Device];
  /** The description of a channel or bay has changed. The flag says whether it was seen as it happened. */
  'unit-changed': [Channel | ChargerBay, boolean];
}

/** All that a site knows. It outlives deploys, and does no I/O. */
export class SiteModel extends EventEmitter<Signals> {
  readonly clock = new Clock();
  readonly devices = new Map<string, Device>();
  readonly rooms = new Rooms((id) => this.dirty.rooms.add(id));
  /** By the id of their room, which need not exist just now. */
  readonly pauses = new Map<string, Pause>();
  readonly transmitters = new Map<string, Transmitter>();
  /** A channel goes on naming a transmitter that the user has forgotten, so these are remembered. */
  readonly forgottenTransmitters = new Set<string>();
  readonly holds = new Map<string, Hold>();
  /** By key. */
  readonly problems = new Map<string, OpenProblem>();
  /** What nodes keep here, by their ids. */
  readonly notes = new Map<string, unknown>();
  config: SiteConfig;
  /** The `searchKey` of the settings with which a search was last completed. */
  searchedWith: string | null = null;
  /** Whether the search that began with the present connections has ended. */
  searchEnded = false;
  /** Whether every device has answered or been found silent. Until then, an absence of problems means nothing. */
  ready = false;
  /** When the flows last stopped or started. */
  deployedAt = -Infinity;
  dirty = new Dirty();

  constructor(public options: SiteOptions) {
    super();
    this.config = readConfig(options);
  }

  /** False while the first search with the present settings may still find devices. */
  get searched(): boolean {
    return this.searchedWith === this.config.searchKey;
  }

  markDevice(device: Device): void {
    this.dirty.devices.add(device);
    this.markHolds();
  }

  markTransmitter(ipei: string, timely: boolean): void {
    const change = this.dirty.transmitters.get(ipei);
    if (change) change.late ||= !timely;
    else this.dirty.transmitters.set(ipei, { late: !timely, seenToLeave: false });
    this.emit('dirty');
  }

  markProblem(key: string): void {
    this.dirty.problems.add(key);
    this.emit('dirty');
  }

  markRoom(id: string): void {
    this.dirty.rooms.add(id);
    this.emit('dirty');
  }

  /** Null ends the pause. Problems show whether their room is paused, so they are looked at too. */
  setPause(id: string, pause: Pause | null): void {
    if (pause) this.pauses.set(id, pause);
    else this.pauses.delete(id);
    for (const key of this.problems.keys()) this.dirty.problems.add(key);
    this.markRoom(id);
    this.saveSoon();
  }

  markHolds(): void {
    this.dirty.holds = true;
    this.emit('dirty');
  }

  markSetup(): void {
    this.dirty.setup = true;
    this.markHolds();
  }

  markEverything(): void {
    for (const device of this.devices.values()) this.dirty.devices.add(device);
    for (const ipei of this.transmitters.keys()) this.markTransmitter(ipei, false);
    for (const key of this.problems.keys()) this.dirty.problems.add(key);
    this.markSetup();
  }

  /** Has the model written to disk within a second. */
  saveSoon(): void {
    this.emit('important', false);
  }

  /** For a change whose loss in a crash would let a channel go live. */
  saveAtOnce(): void {
    this.emit('important', true);
  }
}
