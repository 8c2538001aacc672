import { isDeepStrictEqual } from 'node:util';
import type { DeviceView, SiteAccess, SiteChange } from '../../site';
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

/** The list of problems is one large message, so a stream of changes is gathered. */
const PROBLEMS_PACE_MS = 250;
/** Stands for the host's own topics. No device's id has a space. */
const HOST = 'the host';
/** Stands for all of a device's discovery messages, which are too large to keep for comparing. */
const FACTS = 'facts';

/** Keeps the broker's retained topics equal to the site. What waits for the broker is one mark per device at most. */
export class Publisher {
  /** The site's id of each device, by its id in topics. */
  private readonly ids = new Map<string, string>();
  private readonly marked = new Set<string>();
  /** What this connection has been sent, by device and topic. */
  private readonly sent = new Map<string, Map<string, string>>();
  private problemsTimer: NodeJS.Timeout | undefined;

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

  siteChanged({ everything, devices, problems }: SiteChange): void {
    for (const id of everything ? this.site.devices().map((device) => device.id) : devices) this.index(id);
    if (everything) this.markHost();
    else if (problems) this.problemsTimer ??= setTimeout(() => this.markHost(), PROBLEMS_PACE_MS);
    this.proceed();
  }

  /** For a new connection, or a Home Assistant that has just started. */
  publishAll(): void {
    this.sent.clear();
    for (const id of [...this.ledger.devices.keys(), ...this.ids.keys()]) this.marked.add(id);
    this.markHost();
  }

  /** Another client's will has said that this host is offline. */
  repeatHost(): void {
    this.sent.delete(HOST);
    this.markHost();
  }

  proceed(): void {
    for (const id of this.marked) {
      if (!this.broker.hasRoom) return;
      this.marked.delete(id);
      if (id === HOST) this.publishHost();
      else this.publishDevice(id);
    }
  }

  close(): void {
    clearTimeout(this.problemsTimer);
  }

  private index(siteId: string): void {
    const id = topicId(siteId);
    const exists = (each: string | undefined) => each !== undefined && this.site.idOf(each) === each;
    // Of two serials that look the same in a topic, the first keeps it.
    if (!exists(this.ids.get(id))) {
      if (exists(siteId)) this.ids.set(id, siteId);
      else this.ids.delete(id);
    }
    if (this.ids.has(id) || this.ledger.devices.has(id)) this.marked.add(id);
    else this.marked.delete(id);
  }

  /** The host goes last, because its `online` vouches for all that is retained. */
  private markHost(): void {
    clearTimeout(this.problemsTimer);
    this.problemsTimer = undefined;
    if (this.sent.get(HOST)?.get(this.topics.status) !== presence(true)) this.marked.delete(HOST);
    this.marked.add(HOST);
    this.proceed();
  }

  private publishHost(): void {
    const { site, topics, ledger } = this;
    if (this.entities !== 'none') {
      ledger.setProblemsSensor(true);
      this.retain(HOST, problemsTopic(topics), problemsMessage(topics, site.siteName, site.language));
    } else if (ledger.hasProblemsSensor) {
      this.broker.publish(problemsTopic(topics), '', true, () => ledger.setProblemsSensor(false));
    }
    if (site.ready) this.retain(HOST, topics.problems, JSON.stringify(site.problems()));
    this.retain(HOST, topics.status, presence(site.ready));
  }

  private publishDevice(id: string): void {
    const view = this.deviceAt(id);
    this.reshape(id, view && this.shapeOf(view));
    if (!view) {
      this.sent.delete(id);
      return;
    }
    const { topics } = this;
    const online = view.state === 'online';
    this.announce(id, view);
    // The values are current before `online` says that they count.
    if (!online) this.retain(id, topics.of(id, 'status'), presence(false));
    for (const { channel, microphone } of view.channels)
      if (microphone) this.retain(id, topics.of(id, `rx${channel}`), JSON.stringify(microphone));
    for (const { bay, state } of view.bays)
      if (state) this.retain(id, topics.of(id, `bay${bay}`), JSON.stringify(state));
    if (online) this.retain(id, topics.of(id, 'status'), presence(true));
  }

  private announce(id: string, view: DeviceView): void {
    const { device } = view;
    // Home Assistant takes the area from the first message only, so that one waits for the room.
    if (this.entities === 'none' || device.room === null) return;
    const shape = this.shapeOf(view);
    if (!this.isNews(id, FACTS, JSON.stringify([deviceFacts(device), shape]))) return;
    for (const [topic, config] of discoveryMessages(this.topics, device, shape, this.site.language))
      this.broker.publish(topic, config, true);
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
        this.marked.add(id);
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

  private retain(id: string, topic: string, payload: string): void {
    if (this.isNews(id, topic, payload)) this.broker.publish(topic, payload, true);
  }

  /** Whether this differs from what was last sent. It then counts as sent. */
  private isNews(id: string, key: string, text: string): boolean {
    const sent = this.sent.get(id) ?? new Map<string, string>();
    if (sent.get(key) === text) return false;
    this.sent.set(id, sent.set(key, text));
    return true;
  }
}
