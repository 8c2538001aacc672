import { catalogueFor } from '../../catalogue';
import { byName, type Change, type SiteAccess } from '../../site';
import type { SpeechWatch } from '../../watch/speech-watch';
import type { Extra } from './commands';
import { nameValue, onOff, readyValue, UNKNOWN, valuesOf } from './feedback';
import type { FloorPlan, RoomPlan } from './floor-plan';
import { Gains } from './gains';
import type { Slot } from './numbering';
import { watchSpeakers } from './speakers';

/** Feedback is gathered for this long, so that one client's answer never waits for hundreds of writes. */
const GATHER_MS = 10;

export interface Listener {
  readonly extras: ReadonlySet<Extra>;
  /** Whole lines, with their endings. */
  hear(text: string): void;
}

export interface RoomHost {
  readonly site: SiteAccess;
  readonly floorPlan: FloorPlan;
  readonly unknownWhenOffline: boolean;
  readonly speakingLevel: number;
  /** Something is being released, and the node should not finish closing before that. */
  releasing(done: Promise<void>): void;
}

/** The changes of one update of the site, by id. */
export interface RoomChanges {
  readonly devices: ReadonlyMap<string, Change<'device'>>;
  readonly channels: ReadonlyMap<string, Change<'channel'>>;
  readonly rooms: ReadonlyMap<string, Change<'room'>>;
}

/** A feedback line, and the extra that a listener must have asked for to get it. */
interface News {
  readonly line: string;
  readonly extra: Extra | undefined;
}

function textFor({ extras }: Listener, news: readonly News[]): string {
  return news.reduce((text, { line, extra }) => (!extra || extras.has(extra) ? text + line : text), '');
}

/** A room that has clients. It turns the site's changes into feedback lines, and knows who has had which. */
export class Room {
  plan: RoomPlan;
  /** Called at each change, until they remove themselves. */
  readonly waiters = new Set<() => void>();
  private readonly gains = new Map<string, Gains>();
  /** Receivers that were online when the room was opened. Learning their gains is not a change. */
  private readonly unread = new Set<string>();
  private readonly speakers = new Map<string, SpeechWatch>();
  private lastSiteId = '';
  private news: News[] = [];
  /** How much of the news each listener has had. */
  private readonly listeners = new Map<Listener, number>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly name: string,
    private readonly host: RoomHost,
  ) {
    this.plan = host.floorPlan.of(name);
    for (const id of this.plan.receivers) if (host.site.stateOf(id) === 'online') this.unread.add(id);
    this.watchGains();
  }

  get isDeserted(): boolean {
    return this.listeners.size === 0;
  }

  /** Whether each receiver has told its values, or has been found silent. */
  get settled(): boolean {
    if (this.plan.obstacle !== undefined) return this.host.site.ready;
    return this.plan.receivers.every((id) => {
      const state = this.host.site.stateOf(id);
      return state !== 'connecting' && (state !== 'online' || this.gains.get(id)?.settled !== false);
    });
  }

  gainsOf(device: string): Gains | undefined {
    return this.gains.get(device);
  }

  join(listener: Listener): void {
    this.listeners.set(listener, this.news.length);
    this.watchSpeakers();
  }

  leave(listener: Listener): void {
    this.listeners.delete(listener);
    if (this.speakers.size > 0) this.watchSpeakers();
  }

  /** Meters are talkative, so they are subscribed only while a listener has asked who is speaking. */
  watchSpeakers(): void {
    const { site, speakingLevel } = this.host;
    const isWanted = [...this.listeners.keys()].some(({ extras }) => extras.has('SPEAKING'));
    const wanted = isWanted ? this.plan.receivers : [];
    for (const [id, watch] of this.speakers) {
      if (wanted.includes(id)) continue;
      this.speakers.delete(id);
      this.host.releasing(watch.close());
    }
    for (const id of wanted) {
      if (this.speakers.has(id) || !site.channel(id, 1)) continue;
      const changed = (channel: number, speaking: boolean) => {
        const number = this.numberOf(id, channel);
        if (number > 0) this.tell(`SPEAKING ${number}`, onOff(speaking), 'SPEAKING');
      };
      this.speakers.set(id, watchSpeakers(site.lease(id), speakingLevel, changed));
    }
  }

  /** The feedback that a listener has not had, for it to write ahead of an answer. */
  newsFor(listener: Listener): string {
    const had = this.listeners.get(listener);
    if (had === undefined || had === this.news.length) return '';
    this.listeners.set(listener, this.news.length);
    return textFor(listener, this.news.slice(had));
  }

  status(extras: ReadonlySet<Extra>): string[] {
    const { site } = this.host;
    site.flush();
    this.unread.clear();
    const lines = this.plan.slots.flatMap((slot, index) =>
      this.valuesAt(slot).map(([name, value]) => `${name} ${index + 1} ${value}`),
    );
    const further = [...extras].flatMap((extra) => this.linesOf(extra));
    return [`ONLINE ${this.onlineValue(this.plan)}`, ...[...lines, ...further].sort(byName)];
  }

  /** The present values of one extra. */
  linesOf(extra: Extra): string[] {
    const { slots } = this.plan;
    if (extra === 'SPEAKING')
      return slots.map((slot, index) => `SPEAKING ${index + 1} ${this.speakingAt(slot)}`);
    const names = slots.map((slot, index) => `NAME ${index + 1} ${nameValue(this.channelAt(slot))}`);
    return [...names, `READY ${readyValue(this.host.site.readinessOf(this.siteId()))}`];
  }

  /** Notes a line for each value that differs between before and after, also where a number has a new meaning. */
  changed({ devices, channels, rooms }: RoomChanges): void {
    const before = this.plan;
    const after = (this.plan = this.host.floorPlan.of(this.name));
    const online = this.onlineValue(after);
    if (online !== this.onlineValue(before, devices)) this.tell('ONLINE', online);
    for (let index = 0; index < Math.max(before.slots.length, after.slots.length); index++) {
      const [was, slot] = [before.slots[index], after.slots[index]];
      const compare = (name: string, earlier: string | undefined, value: string, extra?: Extra) => {
        const isNewNumber = index >= before.slots.length;
        if (isNewNumber || value !== earlier) this.tell(`${name} ${index + 1}`, value, extra);
      };
      const earlier = this.valuesAt(was, channels);
      this.valuesAt(slot).forEach(([name, value], position) => compare(name, earlier[position]?.[1], value));
      compare('NAME', nameValue(this.channelAt(was, channels)), nameValue(this.channelAt(slot)), 'DETAILS');
      compare('SPEAKING', this.speakingAt(was), this.speakingAt(slot), 'SPEAKING');
    }
    const judged = rooms.get(this.siteId());
    if (judged && readyValue(judged.before) !== readyValue(judged.after))
      this.tell('READY', readyValue(judged.after), 'DETAILS');
    this.watchGains();
    if (after !== before) this.watchSpeakers();
    this.wakeWaiters();
  }

  close(): void {
    clearTimeout(this.timer);
    for (const id of this.gains.keys()) this.stopWatching(id);
  }

  /** With `changes`, the values are those from before them. */
  private valuesAt(slot: Slot | undefined, changes?: RoomChanges['channels']): [string, string][] {
    const gain = slot && this.gains.get(slot.device)?.of(slot.channel);
    return valuesOf(this.channelAt(slot, changes), gain ?? null, this.host.unknownWhenOffline);
  }

  /** The site's id of the room. It is kept when the room loses its last device, so that this change is still found. */
  private siteId(): string {
    const [room, other] = this.host.site.roomsMeantBy(this.plan.name);
    return (this.lastSiteId = other ? '' : (room?.id ?? this.lastSiteId));
  }

  private channelAt(slot: Slot | undefined, changes?: RoomChanges['channels']) {
    if (!slot) return null;
    const change = changes?.get(`${slot.device}/${slot.channel}`);
    return change ? change.before : this.host.site.channel(slot.device, slot.channel);
  }

  private speakingAt(slot: Slot | undefined): string {
    return onOff((slot && this.speakers.get(slot.device)?.isSpeaking(slot.channel)) ?? false);
  }

  /** 0 for a channel that has no number in the room. */
  private numberOf(device: string, channel: number | undefined): number {
    return this.plan.slots.findIndex((slot) => slot?.device === device && slot.channel === channel) + 1;
  }

  private onlineValue({ receivers }: RoomPlan, changes?: RoomChanges['devices']): string {
    const stateOf = (id: string) =>
      changes?.has(id) ? changes.get(id)?.before?.state : this.host.site.stateOf(id);
    return onOff(receivers.length > 0 && receivers.every((id) => stateOf(id) === 'online'));
  }

  private watchGains(): void {
    const { site } = this.host;
    const { receivers } = this.plan;
    for (const id of this.gains.keys()) if (!receivers.includes(id)) this.stopWatching(id);
    for (const id of receivers) {
      const view = this.gains.has(id) ? undefined : site.device(id);
      const catalogue = catalogueFor(view?.device.model ?? 'unknown');
      const controls =
        view?.channels.flatMap(({ channel }) => catalogue.control('gain', channel) ?? []) ?? [];
      if (controls.length > 0)
        this.gains.set(id, new Gains(controls, site.lease(id), (channel) => this.gainChanged(id, channel)));
    }
  }

  private gainChanged(device: string, channel: number | undefined): void {
    // A watch may call back while it is being made or closed.
    if (!this.gains.has(device)) return;
    const index = this.numberOf(device, channel) - 1;
    const [, gain = UNKNOWN] = this.valuesAt(this.plan.slots[index]).find(([name]) => name === 'GAIN') ?? [];
    if (gain !== UNKNOWN && !this.unread.has(device)) this.tell(`GAIN ${index + 1}`, gain);
    if (channel !== undefined) return;
    this.unread.delete(device);
    this.wakeWaiters();
  }

  private stopWatching(id: string): void {
    const gains = this.gains.get(id);
    this.gains.delete(id);
    if (gains) this.host.releasing(gains.close());
  }

  private wakeWaiters(): void {
    for (const waiter of [...this.waiters]) waiter();
  }

  private tell(name: string, value: string, extra?: Extra): void {
    this.news.push({ line: `${name} ${value}\r\n`, extra });
    this.timer ??= setTimeout(() => this.spread(), GATHER_MS);
  }

  private spread(): void {
    const { news } = this;
    this.news = [];
    this.timer = undefined;
    for (const [listener, had] of this.listeners) {
      this.listeners.set(listener, 0);
      const text = textFor(listener, news.slice(had));
      if (text !== '') listener.hear(text);
    }
  }
}
