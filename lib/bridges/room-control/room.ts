import { byName, type DeviceView, type SiteAccess } from '../../site';
import { onOff, UNKNOWN, valuesOf } from './feedback';
import type { FloorPlan, RoomPlan } from './floor-plan';
import { Gains } from './gains';

/** Feedback is gathered for this long, so that one client's answer never waits for hundreds of writes. */
const GATHER_MS = 10;

export interface Listener {
  /** Whole lines, with their endings. */
  hear(text: string): void;
}

export interface RoomHost {
  readonly site: SiteAccess;
  readonly floorPlan: FloorPlan;
  /** Something is being released, and the node should not finish closing before that. */
  releasing(done: Promise<void>): void;
}

/** A room that has clients: its values, and who has been told which of their changes. */
export class Room {
  plan: RoomPlan;
  /** Called once, at the next change. */
  readonly waiters = new Set<() => void>();
  private views = new Map<string, DeviceView>();
  private readonly gains = new Map<string, Gains>();
  private values = new Map<string, string>();
  /** Receivers whose gains were not yet watched when the room was opened. Finding those out is no change. */
  private readonly unread = new Set<string>();
  private news = '';
  /** How much of the news each listener has had. */
  private readonly listeners = new Map<Listener, number>();
  private timer: NodeJS.Timeout | undefined;
  private open = false;

  constructor(
    private readonly name: string,
    private readonly host: RoomHost,
  ) {
    this.plan = host.floorPlan.of(name);
    this.look();
    for (const [id, { state }] of this.views) if (state === 'online') this.unread.add(id);
    this.values = this.presentValues();
    this.open = true;
  }

  get isDeserted(): boolean {
    return this.listeners.size === 0;
  }

  /** Whether each receiver has told its values, or has been found silent. */
  get settled(): boolean {
    if (this.plan.obstacle !== undefined) return this.host.site.ready;
    for (const [id, { state }] of this.views)
      if (state === 'connecting' || (state === 'online' && this.gains.get(id)?.settled === false))
        return false;
    return true;
  }

  gainsOf(device: string): Gains | undefined {
    return this.gains.get(device);
  }

  join(listener: Listener): void {
    this.listeners.set(listener, this.news.length);
  }

  leave(listener: Listener): void {
    this.listeners.delete(listener);
  }

  /** The feedback that a listener has not had, for it to write ahead of an answer. */
  newsFor(listener: Listener): string {
    const had = this.listeners.get(listener);
    if (had === undefined || had === this.news.length) return '';
    this.listeners.set(listener, this.news.length);
    return this.news.slice(had);
  }

  status(): string[] {
    this.refresh();
    this.unread.clear();
    const [online = '', ...others] = Array.from(this.values, ([name, value]) => `${name} ${value}`);
    return [online, ...others.sort(byName)];
  }

  /** Looks at the site again, and notes a line for each value that has changed. */
  refresh(): void {
    if (!this.open) return;
    this.look();
    const before = this.values;
    this.values = this.presentValues();
    for (const [name, value] of this.values)
      if (before.get(name) !== value && !this.isFirstGain(name)) this.tell(name, value);
    for (const [name, value] of before)
      if (!this.values.has(name) && value !== UNKNOWN) this.tell(name, UNKNOWN);
    for (const id of this.unread) if (this.gains.get(id)?.settled !== false) this.unread.delete(id);
    for (const waiter of [...this.waiters]) waiter();
  }

  /** The same for the mutes alone, whose lines go ahead of the answer to a mute. */
  refreshMutes(): void {
    if (!this.open) return;
    this.plan.slots.forEach((slot, index) => {
      const name = `MUTE ${index + 1}`;
      const value = onOff(slot ? this.host.site.lastMute(slot.device, slot.channel) : null);
      if (this.values.get(name) === value) return;
      this.values.set(name, value);
      this.tell(name, value);
    });
  }

  close(): void {
    this.open = false;
    clearTimeout(this.timer);
    for (const id of this.gains.keys()) this.stopWatching(id);
  }

  private look(): void {
    const { site, floorPlan } = this.host;
    this.plan = floorPlan.of(this.name);
    this.views = new Map();
    for (const id of this.plan.receivers) {
      const view = site.device(id);
      if (!view) continue;
      this.views.set(id, view);
      if (view.channels.length > 0 && !this.gains.has(id)) this.watch(id, view);
    }
    for (const id of this.gains.keys()) if (!this.views.has(id)) this.stopWatching(id);
  }

  private watch(id: string, view: DeviceView): void {
    // A watch may call back while it is being made or closed, which is in the middle of a refresh.
    const changed = () => this.gains.has(id) && this.refresh();
    this.gains.set(id, new Gains(view, this.host.site.lease(id), changed));
  }

  private stopWatching(id: string): void {
    const gains = this.gains.get(id);
    this.gains.delete(id);
    if (gains) this.host.releasing(gains.close());
  }

  private presentValues(): Map<string, string> {
    const { receivers, slots } = this.plan;
    const online = receivers.length > 0 && receivers.every((id) => this.views.get(id)?.state === 'online');
    const values = new Map([['ONLINE', onOff(online)]]);
    slots.forEach((slot, index) => {
      const channel = slot && this.views.get(slot.device)?.channels[slot.channel - 1];
      const gain = (slot && this.gains.get(slot.device)?.of(slot.channel)) ?? null;
      for (const [name, value] of valuesOf(channel, gain)) values.set(`${name} ${index + 1}`, value);
    });
    return values;
  }

  private isFirstGain(name: string): boolean {
    const [word, number] = name.split(' ');
    return word === 'GAIN' && this.unread.has(this.plan.slots[Number(number) - 1]?.device ?? '');
  }

  private tell(name: string, value: string): void {
    this.news += `${name} ${value}\r\n`;
    this.timer ??= setTimeout(() => this.spread(), GATHER_MS);
  }

  private spread(): void {
    const { news } = this;
    this.news = '';
    this.timer = undefined;
    for (const [listener, had] of this.listeners) {
      this.listeners.set(listener, 0);
      if (had < news.length) listener.hear(news.slice(had));
    }
  }
}
