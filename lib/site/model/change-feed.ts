import type { Log } from '../../client';
import { messageOf } from '../../protocol/errors';
import { SENTENCES } from '../../text';
import type { Place, Scope } from '../config/scope';
import { BY_DEVICE, type Cause, type Dirty, type SiteModel } from './model';
import { baySnapshot, channelSnapshot, deviceSnapshot, holdSnapshot } from './snapshots';
import { problemInfo, roomSnapshot, transmitterInfo } from './snapshots';
import type { BaySnapshot, ChannelSnapshot, DeviceSnapshot, HoldSnapshot } from './snapshots';
import type { Problem, RoomSnapshot, TransmitterInfo } from './snapshots';

interface Snapshots {
  site: { ready: boolean };
  device: DeviceSnapshot;
  channel: ChannelSnapshot;
  bay: BaySnapshot;
  transmitter: TransmitterInfo;
  hold: HoldSnapshot;
  problem: Problem;
  room: RoomSnapshot;
}
type Entity = keyof Snapshots;

/** Its snapshots are shared by all listeners, so copy them before handing them to a flow. */
export interface Change<E extends Entity> extends Cause {
  readonly entity: E;
  /** A device's id, `<device>/<number>` for a channel or bay, an IPEI, a hold's or room's id, or a problem's key. */
  readonly id: string;
  /** Null for what is new to this listener, and for what has gone. */
  readonly before: Snapshots[E] | null;
  readonly after: Snapshots[E] | null;
  /** Milliseconds since 1970. */
  readonly at: number;
  /** For a transmitter: a bay has reported just now that it was taken out. */
  readonly seenToLeave?: boolean;
}

/** The changes of one update. A listener's first has all that the site knows, each with `before` null. */
export type Changes = { readonly [E in Entity]: Change<E>[] };
export type SiteListener = (changes: Changes) => void;

const TIMELY: Cause = { late: false, by: BY_DEVICE };
const UNSEEN: Cause = { late: true, by: BY_DEVICE };

const noChanges = (): Changes => ({
  site: [],
  device: [],
  channel: [],
  bay: [],
  transmitter: [],
  hold: [],
  problem: [],
  room: [],
});

/** Two snapshots of one entity have the same fields, so those of one are enough to compare. */
function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (Array.isArray(a) && a.length !== (b as unknown[]).length) return false;
  for (const key in a) if (!isSame(a[key as keyof object], b[key as keyof object])) return false;
  return true;
}

/** The changes as a node with these rooms sees them: what enters them is new, and what leaves them has gone. */
export function withinScope<C extends Record<'before' | 'after', Place | null>>(
  changes: readonly C[],
  scope: Scope,
): C[] {
  const seen = (snapshot: C['before']) => (snapshot && scope.concerns(snapshot) ? snapshot : null);
  return changes
    .filter(({ before, after }) => seen(before) ?? seen(after))
    .map((change) => ({ ...change, before: seen(change.before), after: seen(change.after) }));
}

/** Turns what is dirty in the model into changes. It keeps the only copy of what listeners were last told. */
export class ChangeFeed {
  /** The value says whether a listener has had its first changes. */
  private readonly listeners = new Map<SiteListener, boolean>();
  private readonly published: { [E in Entity]: Map<string, Snapshots[E]> } = {
    site: new Map(),
    device: new Map(),
    channel: new Map(),
    bay: new Map(),
    transmitter: new Map(),
    hold: new Map(),
    problem: new Map(),
    room: new Map(),
  };

  constructor(
    private readonly model: SiteModel,
    private readonly log: Log,
  ) {}

  /** Gives the function that ends the subscription. */
  subscribe(listener: SiteListener): () => void {
    this.listeners.set(listener, false);
    this.model.emit('dirty');
    return () => void this.listeners.delete(listener);
  }

  /** Nothing is seen while the site has no connections, so afterwards every listener starts afresh. */
  reset(): void {
    for (const snapshots of Object.values(this.published)) snapshots.clear();
    for (const listener of this.listeners.keys()) this.listeners.set(listener, false);
  }

  publish(dirty: Dirty): void {
    const changes = this.collect(dirty);
    const any = Object.values(changes).some(({ length }) => length > 0);
    let first: Changes | undefined;
    for (const [listener, started] of [...this.listeners]) {
      if (!this.listeners.has(listener) || (started && !any)) continue;
      this.listeners.set(listener, true);
      try {
        listener(started ? changes : (first ??= this.everything()));
      } catch (error) {
        this.log.warn(`A change could not be passed on: ${messageOf(error)}`);
      }
    }
  }

  private collect({ devices, transmitters, problems, rooms, causes, holds }: Dirty): Changes {
    const { model, published } = this;
    const changes = noChanges();
    const at = Date.now();
    const note = <E extends Entity>(entity: E, id: string, after: Snapshots[E] | null, cause: Cause) => {
      const before = published[entity].get(id) ?? null;
      if (isSame(before, after)) return;
      if (after) published[entity].set(id, after);
      else published[entity].delete(id);
      changes[entity].push({ entity, id, before, after, at, ...cause });
    };

    note('site', '', { ready: model.ready }, TIMELY);
    for (const { key, channels, bays } of devices) {
      // A device that answers for the first time takes the place of the expected one with the same key.
      const device = model.devices.get(key);
      // At a start, a remembered device is left out until there is something to say of it.
      if (device?.model && device.presence === 'connecting' && !published.device.has(key)) continue;
      note('device', key, device ? deviceSnapshot(model, device) : null, TIMELY);
      const usual = device?.monitoring === 'current' ? TIMELY : UNSEEN;
      for (const { number } of channels) {
        const channel = device?.channels[number - 1];
        const cause = (channel && causes.get(channel)) ?? usual;
        note('channel', `${key}/${number}`, channel ? channelSnapshot(model, channel) : null, cause);
      }
      for (const { number } of bays) {
        const bay = device?.bays[number - 1];
        note('bay', `${key}/${number}`, bay ? baySnapshot(bay) : null, (bay && causes.get(bay)) ?? usual);
      }
    }
    for (const [ipei, cause] of transmitters) {
      const transmitter = model.transmitters.get(ipei);
      if (transmitter && !(transmitter.settled && model.searched)) continue;
      const after = transmitter ? transmitterInfo(model, transmitter) : null;
      note('transmitter', ipei, after, { ...cause, by: BY_DEVICE });
    }
    for (const id of holds ? new Set([...published.hold.keys(), ...model.holds.keys()]) : []) {
      const hold = model.holds.get(id);
      note('hold', id, hold ? holdSnapshot(model, hold) : null, causes.get(id) ?? TIMELY);
    }
    const words = SENTENCES[model.options.language];
    for (const key of problems) {
      const problem = model.problems.get(key);
      note(
        'problem',
        key,
        problem?.finding ? problemInfo(model, problem, problem.finding, words) : null,
        causes.get(key) ?? TIMELY,
      );
    }
    for (const id of rooms) {
      const room = model.rooms.get(id);
      const after = room ? roomSnapshot(model, room, model.options.language) : null;
      note('room', id, after, (room && causes.get(room)) ?? TIMELY);
    }
    return changes;
  }

  private everything(): Changes {
    const changes = noChanges();
    const at = Date.now();
    const list = <E extends Entity>(entity: E, into: Changes[E]) => {
      for (const [id, after] of this.published[entity])
        into.push({ entity, id, before: null, after, at, ...UNSEEN });
    };
    for (const entity of Object.keys(changes) as Entity[]) list(entity, changes[entity]);
    return changes;
  }
}
