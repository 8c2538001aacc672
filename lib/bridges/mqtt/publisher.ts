import { isDeepStrictEqual } from 'node:util';
import {
  isSamePlace,
  NOWHERE,
  withinScope,
  type Changes,
  type DeviceView,
  type SiteAccess,
} from '../../site';
import type { Broker } from './broker';
import {
  deviceFacts,
  discoveryMessages,
  discoveryTopics,
  problemsMessage,
  problemsTopic,
} from './home-assistant';
import type { Entities, Shape } from './home-assistant';
import type { Ledger } from './ledger';
import { presence, topicId, type Topics } from './topics';

/** The lists of problems and of rooms are large messages, so a stream of changes is gathered. */
const LISTS_PACE_MS = 250;
/** Stands for the host's own topics. No device's id has a space. */
const HOST = 'the host';

/** The last names of the topics that are due, where `discovery` stands for Home Assistant's. Null is all of them. */
type Due = Set<string> | null;

/** Keeps the broker's retained topics equal to the site. While the broker is busy, only what is due is noted. */
export class Publisher {
  /** The site's id of each device, by its id in topics. */
  private readonly ids = new Map<string, string>();
  private readonly due = new Map<string, Due>();
  /** Whether this connection has been told that the host is online. */
  private hostOnline = false;
  /** The lists that have changed since the timer was set. */
  private readonly staleLists = new Set<string>();
  private listsTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly site: SiteAccess,
    private readonly broker: Pick<Broker, 'hasRoom' | 'publish'>,
    private readonly topics: Topics,
    private readonly ledger: Ledger,
    private readonly entities: Entities,
  ) {
    for (const { id } of site.devices()) this.index(id);
  }

  /** The device that an id in a topic means. */
  deviceAt(id: string): DeviceView | undefined {
    const view = this.site.device(this.ids.get(id) ?? '');
    if (!view || view.device.model === null) return undefined;
    return view.device.room !== null || this.site.scope.isWholeSite ? view : undefined;
  }

  /** Whether an id's topics are ours to keep up to date or to clear. */
  knows(id: string): boolean {
    return this.ledger.devices.has(id) || this.deviceAt(id) !== undefined;
  }

  siteChanged({ site, device, channel, bay, problem, room }: Changes): void {
    for (const { id, before, after } of device) {
      this.index(id);
      if (!isSamePlace(before ?? NOWHERE, after ?? NOWHERE) || before?.device.model !== after?.device.model)
        this.markDevice(id);
      if ((before?.state === 'online') !== (after?.state === 'online')) this.markDevice(id, 'status');
      if (!isDeepStrictEqual(before && deviceFacts(before.device), after && deviceFacts(after.device)))
        this.markDevice(id, 'discovery');
    }
    for (const { before, after } of channel)
      if (after && !isDeepStrictEqual(before?.microphone, after.microphone))
        this.markDevice(after.deviceId, `rx${after.channel}`);
    for (const { before, after } of bay)
      if (after && !isDeepStrictEqual(before?.state, after.state))
        this.markDevice(after.deviceId, `bay${after.bay}`);
    // Devices may have been forgotten while this listener heard nothing.
    if (site[0]?.before === null) this.markAll();
    else if (site.length > 0) this.markHost(null);
    else {
      if (withinScope(problem, this.site.scope).length > 0) this.markList('problems');
      if (withinScope(room, this.site.scope).length > 0) this.markList('rooms');
    }
    this.proceed();
  }

  /** For a new connection, or a Home Assistant that has just started. */
  publishAll(): void {
    // A value that is read before the site has told of it may be undone unannounced, and would stay retained.
    this.site.flush();
    this.markAll();
  }

  /** Another client's will has said that this host is offline. */
  repeatHost(): void {
    this.hostOnline = false;
    this.markHost(null);
  }

  /** The broker has room again. As in `publishAll`, nothing is read before the site has told of it. */
  resume(): void {
    if (this.due.size > 0) this.site.flush();
    this.proceed();
  }

  close(): void {
    clearTimeout(this.listsTimer);
  }

  private proceed(): void {
    for (const [id, due] of this.due) {
      if (!this.broker.hasRoom) return;
      this.due.delete(id);
      const isDue = (leaf: string) => due?.has(leaf) ?? true;
      if (id === HOST) this.publishHost(isDue);
      else this.publishDevice(id, isDue);
    }
  }

  private index(siteId: string): void {
    const id = topicId(siteId);
    const exists = (each: string | undefined) => each !== undefined && this.site.idOf(each) === each;
    // Of two serials that look the same in a topic, the first keeps it.
    if (!exists(this.ids.get(id))) {
      if (exists(siteId)) this.ids.set(id, siteId);
      else this.ids.delete(id);
    }
  }

  private markAll(): void {
    for (const id of [...this.ledger.devices.keys(), ...this.ids.keys()]) this.due.set(id, null);
    this.repeatHost();
  }

  /** Without a leaf, all of the device's topics become due. */
  private markDevice(siteId: string, leaf?: string): void {
    const id = topicId(siteId);
    const due = this.due.get(id);
    if (!this.ids.has(id) && !this.ledger.devices.has(id)) this.due.delete(id);
    else this.due.set(id, leaf === undefined || due === null ? null : (due ?? new Set<string>()).add(leaf));
  }

  private markList(leaf: string): void {
    this.staleLists.add(leaf);
    this.listsTimer ??= setTimeout(() => this.markHost(new Set(this.staleLists)), LISTS_PACE_MS);
  }

  /** The host goes last until it is online, because its `online` vouches for all that is retained. */
  private markHost(due: Due): void {
    clearTimeout(this.listsTimer);
    this.listsTimer = undefined;
    this.staleLists.clear();
    const before = this.due.get(HOST);
    if (!this.hostOnline) this.due.delete(HOST);
    this.due.set(HOST, before === null || due === null ? null : new Set([...(before ?? []), ...due]));
    this.proceed();
  }

  private publishHost(isDue: (leaf: string) => boolean): void {
    const { site, topics, ledger, broker } = this;
    if (this.entities === 'none') {
      if (ledger.hasProblemsSensor)
        broker.publish(problemsTopic(topics), '', true, () => ledger.setProblemsSensor(false));
    } else if (isDue('discovery')) {
      ledger.setProblemsSensor(true);
      broker.publish(problemsTopic(topics), problemsMessage(topics, site.siteName, site.language), true);
    }
    if (site.ready && isDue('problems'))
      broker.publish(topics.problems, JSON.stringify(site.problems()), true);
    if (site.ready && isDue('rooms')) broker.publish(topics.rooms, JSON.stringify(site.readiness()), true);
    if (!isDue('status')) return;
    this.hostOnline = site.ready;
    broker.publish(topics.status, presence(site.ready), true);
  }

  private publishDevice(id: string, isDue: (leaf: string) => boolean): void {
    const view = this.deviceAt(id);
    this.reshape(id, view && this.shapeOf(view));
    if (!view) return;
    const { topics, broker } = this;
    const { device, state, channels, bays } = view;
    const retain = (leaf: string, payload: string) => {
      if (isDue(leaf)) broker.publish(topics.of(id, leaf), payload, true);
    };
    // Home Assistant takes the area from the first message only, so that one waits for the room.
    if (isDue('discovery') && this.entities !== 'none' && device.room !== null) {
      for (const [topic, config] of discoveryMessages(topics, device, this.shapeOf(view), this.site.language))
        broker.publish(topic, config, true);
    }
    // The values are current before `online` says that they count.
    if (state !== 'online') retain('status', presence(false));
    for (const { channel, microphone } of channels)
      if (microphone) retain(`rx${channel}`, JSON.stringify(microphone));
    for (const { bay, state } of bays) if (state) retain(`bay${bay}`, JSON.stringify(state));
    if (state === 'online') retain('status', presence(true));
  }

  /** Clears the topics that a device no longer has. They stay in the ledger until the broker has confirmed that. */
  private reshape(id: string, shape: Shape | undefined): void {
    const before = this.ledger.devices.get(id);
    if (isDeepStrictEqual(before, shape)) return;
    const kept = new Set(this.topicsOf(id, shape));
    const stale = this.topicsOf(id, before).filter((topic) => !kept.has(topic));
    const last = stale.pop();
    for (const topic of stale) this.broker.publish(topic, '', true);
    if (last === undefined) this.ledger.set(id, shape);
    else {
      this.broker.publish(last, '', true, () => {
        this.ledger.set(id, shape);
        // The device may have come back in the meantime.
        this.due.set(id, null);
      });
    }
  }

  private shapeOf({ channels, bays }: DeviceView): Shape {
    return { channels: channels.length, bays: bays.length, entities: this.entities };
  }

  private topicsOf(id: string, shape: Shape | undefined): string[] {
    if (!shape) return [];
    const numbered = (unit: string, length: number) =>
      Array.from({ length }, (_, index) => `${unit}${index + 1}`);
    const leaves = ['status', ...numbered('rx', shape.channels), ...numbered('bay', shape.bays)];
    return [...discoveryTopics(id, shape), ...leaves.map((leaf) => this.topics.of(id, leaf))];
  }
}
