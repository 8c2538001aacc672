import type { Member } from './model/device';
import { PROBLEM_KINDS } from './storage/format';
import { byName, type Scope } from './config/scope';
import { SENTENCES, type Language } from './sentences';
import type { SiteState } from './model/model';
import type { Transmitter } from './transmitters/tracker';
import { holdView, memberInfo, problemInfo, siteDevice, transmitterInfo } from './model/snapshots';
import type {
  DeviceOutline,
  DeviceView,
  HoldView,
  Problem,
  SiteDevice,
  TransmitterInfo,
} from './model/snapshots';

const byRoomAndName = (a: { room: string | null; name: string | null }, b: typeof a) =>
  byName(a.room, b.room) || byName(a.name, b.name);

const stateOf = ({ record, presence }: Member) => (record.standby ? 'standby' : presence);

/** Reads the part of a site that is within a scope. What has no room yet is within every scope. */
export class SiteView {
  constructor(
    protected readonly state: SiteState,
    readonly scope: Scope,
  ) {}

  /** Sorted. */
  rooms(): string[] {
    return this.state.rooms.names.filter((room) => this.scope.includes(room)).sort(byName);
  }

  /** A room by its name in any letter case and spacing. Its devices are in the order of `devices`, then by name. */
  room(name: string): { name: string; devices: DeviceView[] } | undefined {
    return this.roomOf(name, (member) => this.viewOf(member));
  }

  /** The same in outline, which is much quicker. */
  outline(name: string): { name: string; devices: DeviceOutline[] } | undefined {
    return this.roomOf(name, (member) => ({
      device: memberInfo(member),
      state: stateOf(member),
      line: this.state.registry.entryOf(member)?.line ?? null,
      channelCount: member.channels.length,
      bayCount: member.bays.length,
    }));
  }

  /** Sorted by room. */
  devices(): SiteDevice[] {
    const members = [...this.state.registry.members.values()].filter(({ room }) => this.scope.concerns(room));
    return members.sort(byRoomAndName).map(siteDevice);
  }

  /** How many devices, or how many that may be receivers, there are in each state. */
  count(which: 'devices' | 'receivers' = 'devices'): Record<DeviceView['state'], number> {
    const counts = { connecting: 0, online: 0, offline: 0, standby: 0 };
    for (const member of this.state.registry.members.values())
      if (this.scope.concerns(member.room) && (which === 'devices' || member.bays.length === 0))
        counts[stateOf(member)]++;
    return counts;
  }

  /** A device by its `id`. */
  device(id: string): DeviceView | undefined {
    const member = this.memberAt(id);
    return member && this.viewOf(member);
  }

  /** Only its `state`, which is much quicker. */
  stateOf(id: string): DeviceView['state'] | undefined {
    const member = this.memberAt(id);
    return member && stateOf(member);
  }

  /** Only whether one of its channels is muted, or was when that was last known. */
  lastMute(id: string, number: number): boolean | null {
    const channel = this.memberAt(id)?.channels[number - 1];
    return channel?.muted ?? channel?.toldMuted ?? null;
  }

  /** The `id` of the device that a serial, a replaced serial or `host:port` means now. */
  idOf(name: string): string | undefined {
    const member = this.state.registry.resolve(name);
    return member && this.scope.concerns(member.room) ? member.key : undefined;
  }

  /** Sorted by room. */
  transmitters(): TransmitterInfo[] {
    return Array.from(this.state.transmitters.all.values(), (transmitter) => this.infoOf(transmitter))
      .filter(({ room }) => this.scope.concerns(room))
      .sort(byRoomAndName);
  }

  transmitter(ipei: string): TransmitterInfo | undefined {
    const transmitter = this.state.transmitters.all.get(ipei);
    const info = transmitter && this.infoOf(transmitter);
    return info && this.scope.concerns(info.room) ? info : undefined;
  }

  /** Sorted by room, then by urgency. */
  problems(language?: Language): Problem[] {
    return [...this.problemsById(language).values()];
  }

  /** The same, each under an id that it keeps for as long as it lasts, across restarts. */
  problemsById(language = this.state.options.language): Map<string, Problem> {
    const urgency = ({ kind }: Problem) => PROBLEM_KINDS.indexOf(kind);
    const problems = this.state.problems.open
      .filter(({ finding }) => this.scope.concerns(finding.member?.room ?? null))
      .map((problem) => [problem.finding.id, problemInfo(problem, SENTENCES[language])] as const)
      .sort(([, a], [, b]) => byName(a.room, b.room) || urgency(a) - urgency(b) || byName(a.text, b.text));
    return new Map(problems);
  }

  /** Every hold of the site, whatever the scope. */
  holds(): HoldView[] {
    return Array.from(this.state.holds.all.values(), holdView);
  }

  /** The hold of one node, by its id. */
  holdOf(id: string): HoldView | undefined {
    const hold = this.state.holds.all.get(id);
    return hold && holdView(hold);
  }

  private roomOf<Device extends Pick<DeviceOutline, 'device' | 'line'>>(
    name: string,
    describe: (member: Member) => Device,
  ): { name: string; devices: Device[] } | undefined {
    const room = this.state.rooms.find(name);
    if (!room || !this.scope.includes(room.name)) return undefined;
    const devices = Array.from(room.members, describe);
    const position = ({ line }: Device) => line ?? Number.MAX_SAFE_INTEGER;
    devices.sort((a, b) => position(a) - position(b) || byName(a.device.name, b.device.name));
    return { name: room.name, devices };
  }

  private memberAt(id: string): Member | undefined {
    const member = this.state.registry.members.get(id);
    return member && this.scope.concerns(member.room) ? member : undefined;
  }

  private infoOf(transmitter: Transmitter): TransmitterInfo {
    return transmitterInfo(transmitter, this.state.transmitters.homeOf(transmitter));
  }

  private viewOf(member: Member): DeviceView {
    const { registry, holds, transmitters } = this.state;
    const infoAt = (unit: Parameters<typeof transmitters.at>[0]) => {
      const transmitter = transmitters.at(unit);
      return transmitter ? this.infoOf(transmitter) : null;
    };
    return {
      device: siteDevice(member),
      state: stateOf(member),
      line: registry.entryOf(member)?.line ?? null,
      channels: member.channels.map((channel) => ({
        channel: channel.number,
        name: channel.record.name,
        muted: channel.muted,
        linked: channel.linked,
        heldBy: holds.namesOn(channel),
        microphone: channel.told
          ? { ...channel.told, muted: channel.toldMuted, warnings: [...channel.told.warnings] }
          : null,
        transmitter: infoAt(channel),
      })),
      bays: member.bays.map((bay) => ({
        bay: bay.number,
        state: bay.told ? { ...bay.told, errors: [...bay.told.errors] } : null,
        transmitter: infoAt(bay),
      })),
    };
  }
}
