import { SENTENCES, type Language } from '../text';
import { byPlace, NOWHERE, type Place, type RoomPlace } from './config/place';
import { byName, type Scope } from './config/scope';
import type { DeviceRegistry } from './devices/registry';
import type { Clock } from './model/clock';
import { mayBeReceiver, nameOf, stateOf } from './model/device';
import type { Channel, ChargerBay, Device, DeviceState } from './model/device';
import { PROBLEM_KINDS } from './model/problem-kinds';
import type { SiteModel } from './model/model';
import type { Room } from './model/rooms';
import { baySnapshot, channelSnapshot, deviceSnapshot, holdSnapshot, problemInfo } from './model/snapshots';
import { placeOfFinding, roomSnapshot, transmitterAt, transmitterInfo } from './model/snapshots';
import type { BaySnapshot, ChannelSnapshot, DeviceSnapshot, HoldSnapshot } from './model/snapshots';
import type { ListedDeviceInfo, Problem, RoomSnapshot, TransmitterInfo } from './model/snapshots';

export type ChannelView = ChannelSnapshot & { transmitter: TransmitterInfo | null };
export type BayView = BaySnapshot & { transmitter: TransmitterInfo | null };

export interface DeviceView extends DeviceSnapshot {
  channels: ChannelView[];
  bays: BayView[];
}

export interface RoomInfo extends RoomPlace {
  readonly id: string;
  /** The plain name where the site has no other room of it, else the long one. */
  readonly name: string;
}

const byRoomAndName = (a: Place & { name: string | null }, b: typeof a) =>
  byPlace(a, b) || byName(a.name, b.name);

/** Reads the part of a site that is within a scope. What has no room yet is within every scope. */
export class SiteView {
  constructor(
    protected readonly model: SiteModel,
    private readonly registry: DeviceRegistry,
    readonly scope: Scope,
  ) {}

  get siteName(): string {
    return this.model.options.name;
  }

  get language(): Language {
    return this.model.options.language;
  }

  get hasBuildings(): boolean {
    return this.model.options.buildings;
  }

  /** Whether its devices and their rooms are known, be it only from its memory. They need not have answered yet. */
  get devicesKnown(): boolean {
    const { ready, searched, devices } = this.model;
    return (
      ready || (searched && [...devices.values()].every(({ model, room }) => model === null || room !== null))
    );
  }

  get clock(): Pick<Clock, 'toWall' | 'fromWall'> {
    return this.model.clock;
  }

  /** Whether every device has answered or been found silent. Until then, an absence of problems means nothing. */
  get ready(): boolean {
    return this.model.ready;
  }

  /** Sorted by building and name. */
  places(): RoomInfo[] {
    return this.roomsInScope().map((room) => this.roomInfo(room));
  }

  /** The `name` of each of those. */
  rooms(): string[] {
    return this.places().map(({ name }) => name);
  }

  /** The rooms that a plain or long name means, in any letter case and spacing. */
  roomsMeantBy(name: string): RoomInfo[] {
    return this.roomsInScope(this.model.rooms.meantBy(name)).map((room) => this.roomInfo(room));
  }

  /** A room by its `id`, or by a name that means no other. Its devices are in the order of `devices`, then by name. */
  room(which: string | { id: string }): (RoomInfo & { devices: DeviceSnapshot[] }) | undefined {
    const { rooms } = this.model;
    const meant = typeof which === 'string' ? rooms.meantBy(which) : [rooms.get(which.id) ?? []].flat();
    const [room, other] = this.roomsInScope(meant);
    if (!room || other) return undefined;
    const position = ({ line }: Device) => line ?? Number.MAX_SAFE_INTEGER;
    const devices = [...room.devices].sort(
      (a, b) => position(a) - position(b) || byName(nameOf(a), nameOf(b)),
    );
    return { ...this.roomInfo(room), devices: devices.map((device) => deviceSnapshot(this.model, device)) };
  }

  /** Sorted by building and name. A room that has only chargers is left out, unless it is paused. */
  readiness(language = this.language): RoomSnapshot[] {
    return this.roomsInScope().flatMap((room) => roomSnapshot(this.model, room, language) ?? []);
  }

  /** The same for one room, by its `id`. */
  readinessOf(id: string, language = this.language): RoomSnapshot | undefined {
    const room = this.model.rooms.get(id);
    return (room && this.scope.concerns(room) && roomSnapshot(this.model, room, language)) || undefined;
  }

  /** Sorted by room. */
  devices(): ListedDeviceInfo[] {
    const devices = [...this.model.devices.values()].filter((device) => this.scope.concerns(device));
    return devices.map((device) => deviceSnapshot(this.model, device).device).sort(byRoomAndName);
  }

  /** How many devices, or how many that may be receivers, there are in each state. */
  count(which: 'devices' | 'receivers' = 'devices'): Record<DeviceState, number> {
    const counts = { connecting: 0, online: 0, offline: 0, standby: 0 };
    for (const device of this.model.devices.values())
      if (this.scope.concerns(device) && (which === 'devices' || mayBeReceiver(device)))
        counts[stateOf(device)]++;
    return counts;
  }

  /** A device by its `id`, with its channels, bays and their transmitters. */
  device(id: string): DeviceView | undefined {
    const { model } = this;
    const device = this.deviceAt(id);
    if (!device) return undefined;
    const withTransmitter = <Snapshot>(snapshot: Snapshot, unit: Channel | ChargerBay) => {
      const transmitter = transmitterAt(model, unit);
      return { ...snapshot, transmitter: transmitter ? transmitterInfo(model, transmitter) : null };
    };
    return {
      ...deviceSnapshot(model, device),
      channels: device.channels.map((channel) => withTransmitter(channelSnapshot(model, channel), channel)),
      bays: device.bays.map((bay) => withTransmitter(baySnapshot(bay), bay)),
    };
  }

  /** The ids of the devices in the same room as this one, itself included. */
  roommatesOf(id: string): string[] {
    const device = this.deviceAt(id);
    const room = device && this.model.rooms.all.find(({ devices }) => devices.has(device));
    return room ? Array.from(room.devices, ({ key }) => key) : [id];
  }

  /** Only a device's `state`, which is much quicker. */
  stateOf(id: string): DeviceState | undefined {
    const device = this.deviceAt(id);
    return device && stateOf(device);
  }

  channel(id: string, number: number): ChannelSnapshot | undefined {
    const channel = this.deviceAt(id)?.channels[number - 1];
    return channel && channelSnapshot(this.model, channel);
  }

  /** Whether the channel has been found not to carry out a mute. */
  failsToMute(id: string, number: number): boolean {
    return this.deviceAt(id)?.channels[number - 1]?.muteFault === 'write';
  }

  /** The `id` of the device that a serial, a replaced serial or `host:port` means now. */
  idOf(name: string): string | undefined {
    const device = this.registry.resolve(name);
    return device && this.scope.concerns(device) ? device.key : undefined;
  }

  /** Sorted by room. */
  transmitters(): TransmitterInfo[] {
    return [...this.model.transmitters.keys()]
      .flatMap((ipei) => this.transmitter(ipei) ?? [])
      .sort(byRoomAndName);
  }

  transmitter(ipei: string): TransmitterInfo | undefined {
    const transmitter = this.model.transmitters.get(ipei);
    if (!transmitter || !this.scope.concerns(transmitter.home ?? NOWHERE)) return undefined;
    return transmitterInfo(this.model, transmitter);
  }

  /** Sorted by room, then by urgency. Within a room, those that are acknowledged come last. */
  problems(language?: Language): Problem[] {
    return [...this.problemsByKey(language).values()];
  }

  /** The same, each under its kind and subject. */
  problemsByKey(language = this.language): Map<string, Problem> {
    const problems: [string, Problem][] = [];
    for (const [key, problem] of this.model.problems) {
      const { finding } = problem;
      if (finding && this.scope.concerns(placeOfFinding(finding)))
        problems.push([key, problemInfo(this.model, problem, finding, SENTENCES[language])]);
    }
    const urgency = ({ kind, acknowledged }: Problem) =>
      PROBLEM_KINDS.indexOf(kind) + (acknowledged ? PROBLEM_KINDS.length : 0);
    problems.sort(([, a], [, b]) => byPlace(a, b) || urgency(a) - urgency(b) || byName(a.text, b.text));
    return new Map(problems);
  }

  /** Every hold of the site, whatever the scope. */
  holds(): HoldSnapshot[] {
    return Array.from(this.model.holds.values(), (hold) => holdSnapshot(this.model, hold));
  }

  /** The hold of one node, by its id. */
  holdOf(id: string): HoldSnapshot | undefined {
    const hold = this.model.holds.get(id);
    return hold && holdSnapshot(this.model, hold);
  }

  private roomsInScope(rooms: readonly Room[] = this.model.rooms.all): Room[] {
    return rooms.filter((room) => this.scope.concerns(room)).sort(byPlace);
  }

  private roomInfo(room: Room): RoomInfo {
    return {
      id: room.id,
      room: room.room,
      building: room.building,
      name: this.model.rooms.shortestName(room),
    };
  }

  private deviceAt(id: string): Device | undefined {
    const device = this.model.devices.get(id);
    return device && this.scope.concerns(device) ? device : undefined;
  }
}
