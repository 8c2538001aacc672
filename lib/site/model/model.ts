import type { Log } from '../../client';
import type { Member } from './device';
import { roomNameOf, Rooms } from './rooms';
import { DeviceRegistry } from '../devices/registry';
import { Holds } from '../mute/holds';
import { Receivers } from '../commands/mute-requests';
import { Switching } from '../commands/mute-commands';
import type { Selection, SiteMemory } from '../storage/format';
import { SiteStore, type MemoryPlace } from '../storage/store';
import { readConfig, type SiteConfig, type SiteOptions } from '../config/site-config';
import { ProblemRegistry } from '../problems/registry';
import { TransmitterTracker } from '../transmitters/tracker';

export interface StateHost {
  /** There is something new to tell. */
  markDirty(): void;
  added(member: Member): void;
  removed(member: Member): void;
}

/** What has changed since the site last told its users. */
export class News {
  readonly members = new Set<Member>();
  readonly rooms = new Set<string>();
  /** Devices have come or gone, or changed their room or their entry in the settings. */
  layout = false;
  holds = false;
}

/** All that a site knows, which outlives deploys, and the wiring between its parts. */
export class SiteState {
  plan: SiteConfig;
  news = new News();
  /** Whether a search has ever been completed. */
  everSearched: boolean;
  readonly memory: SiteStore;
  readonly rooms = new Rooms();
  readonly registry: DeviceRegistry;
  readonly transmitters: TransmitterTracker;
  readonly receivers: Receivers;
  readonly holds: Holds;
  readonly switching: Switching;
  readonly problems: ProblemRegistry;
  readonly notes: Map<string, unknown>;

  constructor(
    public options: SiteOptions,
    place: MemoryPlace,
    log: Log,
    private readonly host: StateHost,
  ) {
    this.memory = new SiteStore(place, {
      snapshot: () => this.snapshot(),
      busy: () => this.receivers.answering,
      troubleChanged: () => this.layoutChanged(),
      warn: (text) => log.warn(text),
    });
    const remembered = this.memory.load();
    const members = (selection?: Selection) => this.candidates(selection?.device ?? null);
    const timeout = () => this.options.timeout;
    const firstSearch = () => !this.everSearched;
    const changed = (member?: Member) => this.mutesChanged(member, true);
    this.plan = readConfig(options);
    this.everSearched = remembered.searched;
    this.notes = new Map(remembered.notes.map(({ id, value }) => [id, value]));
    this.problems = new ProblemRegistry(remembered.problems);
    this.registry = new DeviceRegistry(remembered.devices, this.plan, {
      added: (member) => this.added(member),
      removed: (member) => this.removed(member),
      relisted: (member) => this.memberChanged(member, true),
    });
    this.transmitters = new TransmitterTracker(remembered.transmitters, remembered.forgottenTransmitters, {
      member: (key) => this.registry.heirOf(key ?? ''),
      isIgnored: (ipei) => this.plan.ignored.has(ipei),
      membershipChanged: () => this.memory.saveSoon(),
    });
    this.receivers = new Receivers({
      members,
      firstSearch,
      timeout,
      changed: (member, holdsToo) => this.mutesChanged(member, holdsToo),
    });
    this.holds = new Holds(remembered.holds, this.receivers, {
      members,
      changed,
      log: (text) => log.log(text),
    });
    this.switching = new Switching(this.receivers, this.holds, { members, changed, timeout, firstSearch });
  }

  configure(options: SiteOptions): void {
    if (options !== this.options) this.plan = readConfig(options);
    this.options = options;
    // A room keeps its first spelling, so a corrected one takes effect only if all are placed afresh.
    for (const member of this.registry.members.values()) this.rooms.place(member, null);
    this.registry.apply(this.plan);
  }

  /** Makes every device's state unknown, as it is before the first contact. */
  blank(): void {
    for (const member of this.registry.members.values()) {
      member.presence = 'connecting';
      this.news.members.add(member);
      for (const unit of [...member.channels, ...member.bays]) this.transmitters.unitChanged(unit, false);
    }
    for (const hold of this.holds.all.values()) hold.standing = undefined;
    this.transmitters.reconsider();
    this.layoutChanged();
  }

  /** Its presence, address, name or own room may have changed, or with `relisted` its entries in the settings. */
  memberChanged(member: Member, relisted = false): void {
    const before = member.room;
    const moved = this.rooms.place(member, roomNameOf(member, this.registry.entriesOf(member)));
    if (moved || relisted) {
      if (before !== null) this.news.rooms.add(before);
      if (moved && before !== null) this.transmitters.reconsider(member);
      this.layoutChanged();
      this.memory.saveSoon();
      this.receivers.placed(member);
      this.holds.cover(member);
    }
    this.mutesChanged(member, false);
  }

  mutesChanged(member: Member | undefined, holdsToo: boolean): void {
    if (member) this.news.members.add(member);
    if (holdsToo) this.memory.saveSoon();
    this.news.holds = true;
    this.host.markDirty();
  }

  layoutChanged(): void {
    this.news.layout = this.news.holds = true;
    this.host.markDirty();
  }

  /** The members that a command may mean. One for a serial need not look at thousands of others. */
  private candidates(device: string | null): Iterable<Member> {
    const { registry } = this;
    const unit = device === null ? undefined : registry.members.get(device);
    if (!unit || unit.record.serial === null) return registry.members.values();
    return new Set([unit, registry.resolve(unit.key) ?? unit]);
  }

  private added(member: Member): void {
    this.host.added(member);
    this.memberChanged(member, true);
  }

  private removed(member: Member): void {
    if (member.room !== null) this.news.rooms.add(member.room);
    this.rooms.place(member, null);
    this.receivers.drop(member);
    this.host.removed(member);
    this.transmitters.memberRemoved(member);
    this.layoutChanged();
    this.mutesChanged(member, true);
  }

  private snapshot(): SiteMemory {
    return {
      searched: this.everSearched,
      devices: Array.from(this.registry.members.values(), ({ record }) => record),
      transmitters: Array.from(this.transmitters.all.values(), ({ record }) => record),
      forgottenTransmitters: [...this.transmitters.forgotten],
      holds: Array.from(this.holds.all.values(), ({ record }) => record),
      problems: this.problems.records,
      notes: Array.from(this.notes, ([id, value]) => ({ id, value })),
    };
  }
}
