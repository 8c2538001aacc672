import type { Log } from '../../client';
import { messageOf } from '../../protocol/errors';
import type { Member } from './device';
import { DeferrableTimer } from '../deferrable-timer';
import { examineDevice, examineTransmitter, type Context, type Examination } from '../problems/findings';
import { examineSetup, type Setup } from '../problems/setup';
import { News, type SiteState } from './model';
import type { TransmitterChange } from '../transmitters/tracker';

/** Changes are gathered for this long, so that the datagrams of an alarm leave before anything is told. */
const GATHER_MS = 10;
/** While the answers to an alarm stream in, they go first for up to this long. */
const PATIENCE_MS = 500;
/** The wall clock may jump, as when a computer without a clock of its own gets the time. */
const LONGEST_SLEEP_MS = 60_000;
const TRANSMITTER = 'transmitter ';
const DEVICE = 'device ';

/** What may have changed, anywhere in the site. */
export interface SiteChange {
  /** The flows have started, or the site has become ready: look at all of it afresh. */
  readonly everything: boolean;
  /** Devices have come or gone, or changed their room or their line in `devices`. */
  readonly layout: boolean;
  /** The ids of devices, also of those that have been forgotten. */
  readonly devices: ReadonlySet<string>;
  /** The rooms of those devices and of the transmitters, also rooms that they have left. */
  readonly rooms: ReadonlySet<string>;
  /** By IPEI, also those that have been forgotten. */
  readonly transmitters: ReadonlyMap<string, TransmitterChange>;
  readonly problems: boolean;
}

export type SiteListener = (change: SiteChange) => void;

/** Works out what follows from the news (whereabouts, problems, reports), and tells the site's listeners. */
export class ChangeFeed {
  /** Whether every device has answered or been found silent since the start. */
  ready = false;
  readonly listeners = new Set<SiteListener>();
  private active = false;
  private everything = false;
  private readonly gathering = new DeferrableTimer(
    () => this.tell(),
    () => this.state.receivers.answering,
    PATIENCE_MS,
  );
  private alarm: NodeJS.Timeout | undefined;
  private alarmAt = Infinity;
  private problemsChanged = false;

  constructor(
    private readonly state: SiteState,
    private readonly setup: () => Pick<Setup, 'users' | 'searched'>,
    private readonly log: Log,
  ) {}

  /** Also for each later start of the flows, when new nodes need to hear of everything. */
  start(): void {
    this.active = this.everything = true;
    this.state.layoutChanged();
  }

  stop(): void {
    this.active = this.ready = false;
    this.gathering.stop();
    clearTimeout(this.alarm);
    this.alarmAt = Infinity;
  }

  /** A node in a subflow can outlive its site, and must then stop showing what it last heard. */
  tellOfStop(): void {
    const { registry, rooms } = this.state;
    this.pass({
      everything: true,
      layout: true,
      devices: new Set(registry.members.keys()),
      rooms: new Set(rooms.names),
      transmitters: new Map(),
      problems: true,
    });
  }

  markDirty(): void {
    if (this.active && !this.gathering.running) this.gathering.start(GATHER_MS);
  }

  /** Brings whereabouts and problems up to date at once. */
  catchUp(): void {
    if (this.gathering.running) this.tell();
  }

  private tell(): void {
    const { state } = this;
    this.gathering.stop();
    state.switching.proceed();
    state.receivers.endDue();
    const { news } = state;
    state.news = new News();
    const context = { thresholds: state.options, now: Date.now(), had: state.problems.had };
    const transmitters = this.examineTransmitters(news, context);
    for (const member of news.members) this.examineMember(member, context);
    if (news.holds) state.holds.followUp();
    this.noteReadiness();
    if (news.layout || this.everything) this.examineSite(context);
    this.wakeBy(state.holds.nextLimit);
    state.memory.saveLater();

    const devices = new Set(Array.from(news.members, ({ key }) => key));
    const { everything, problemsChanged: problems } = this;
    this.everything = this.problemsChanged = false;
    this.pass({ everything, layout: news.layout, devices, rooms: news.rooms, transmitters, problems });
  }

  private pass(change: SiteChange): void {
    for (const listener of [...this.listeners]) {
      try {
        listener(change);
      } catch (error) {
        this.log.warn(`A change could not be passed on: ${messageOf(error)}`);
      }
    }
  }

  private examineTransmitters(news: News, context: Context): ReadonlyMap<string, TransmitterChange> {
    const { transmitters } = this.state;
    const changes = transmitters.update();
    for (const ipei of changes.keys()) {
      const transmitter = transmitters.all.get(ipei);
      const home = transmitter && transmitters.homeOf(transmitter);
      if (home) news.members.add(home);
      if (transmitter?.bay) news.members.add(transmitter.bay.member);
      this.enter(TRANSMITTER + ipei, transmitter && examineTransmitter(transmitter, home, context), context);
    }
    for (const { room } of news.members) if (room !== null) news.rooms.add(room);
    return changes;
  }

  private examineMember({ key }: Member, context: Context): void {
    const member = this.state.registry.members.get(key);
    this.enter(
      DEVICE + key,
      member && examineDevice(member, this.state.receivers.used(member), context),
      context,
    );
  }

  private examineSite(context: Context): void {
    const { memory, plan, registry, rooms, problems } = this.state;
    const setup = this.setup();
    const findings = examineSetup(
      {
        ...setup,
        searched: setup.searched && this.ready,
        memory: memory.trouble,
        badSettings: plan.problems,
        members: registry.members.size,
        rooms: rooms.names,
      },
      context.had,
    );
    this.enter(
      'site',
      { findings, dueAt: memory.trouble ? context.now + LONGEST_SLEEP_MS : Infinity },
      context,
    );
    if (this.ready && setup.searched) problems.prune();
  }

  private noteReadiness(): void {
    if (this.ready || !this.state.everSearched) return;
    for (const { presence } of this.state.registry.members.values()) if (presence === 'connecting') return;
    this.ready = this.everything = true;
  }

  private enter(subject: string, examination: Examination | undefined, { now }: Context): void {
    const change = this.state.problems.enter(subject, examination, now);
    if (change) this.problemsChanged = true;
    if (change === 'membership') this.state.memory.saveSoon();
    this.wakeBy(examination?.dueAt ?? Infinity);
  }

  private wakeBy(time: number): void {
    if (time >= this.alarmAt || !this.active) return;
    clearTimeout(this.alarm);
    this.alarmAt = time;
    this.alarm = setTimeout(
      () => this.timePassed(),
      Math.min(Math.ceil(time - Date.now()), LONGEST_SLEEP_MS),
    );
  }

  private timePassed(): void {
    const { problems, holds, registry, transmitters } = this.state;
    const { subjects, next } = problems.due(Date.now());
    holds.endExpired(Date.now());
    for (const subject of subjects) {
      const member = registry.members.get(subject.slice(DEVICE.length));
      if (subject.startsWith(TRANSMITTER)) transmitters.touch([subject.slice(TRANSMITTER.length)], false);
      else if (member) this.state.news.members.add(member);
      else this.state.news.layout = true;
    }
    this.alarmAt = Infinity;
    this.wakeBy(Math.min(next, holds.nextLimit));
    if (subjects.length > 0) this.markDirty();
  }
}
