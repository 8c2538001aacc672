import { hasRoom, NOWHERE, roomId, type Changes, type Place, type SiteView } from '../../site';
import type { Language } from '../../text';
import { problemFacts, roomFacts } from './facts';
import type { Entry, Viewer } from './viewer';
import { HEARTBEAT_MS, type Facts, type SiteFacts } from './wire';

/** Changes are gathered for this long, by when the datagrams of an alarm have left. */
const GATHER_MS = 40;
/** Work is cut into slices of this length, with a pause after each, so that a mute never queues behind it. */
const SLICE_MS = 2;

function placeOf(facts: Facts): Place {
  if (facts.type === 'site') return NOWHERE;
  return { room: facts.type === 'room' ? facts.name : facts.room, building: facts.building };
}

export interface FeedSource {
  readonly site: SiteView;
  facts(): SiteFacts;
  failed(error: unknown): void;
}

/** Keeps its viewers up to date with what has changed. Without a viewer it keeps nothing and does nothing. */
export class Feed {
  private readonly viewers = new Set<Viewer>();
  private readonly entries = new Map<string, Entry>();
  private stale = { everything: true, problems: true, rooms: new Set<string>() };
  private round: Generator<void> | undefined;
  /** Finite if work was asked for during the round. */
  private nextRoundIn = Infinity;
  private timer: NodeJS.Timeout | undefined;
  private heartbeat: NodeJS.Timeout | undefined;

  constructor(private readonly source: FeedSource) {}

  get size(): number {
    return this.viewers.size;
  }

  add(viewer: Viewer): void {
    // Only the languages of present viewers are kept up to date.
    this.stale.everything ||= ![...this.viewers].some(({ language }) => language === viewer.language);
    this.viewers.add(viewer);
    for (const key of this.entries.keys()) viewer.note(key);
    viewer.stream.on('drain', () => this.workIn(0));
    viewer.stream.on('close', () => this.remove(viewer));
    this.stale.problems = true;
    this.heartbeat ??= setInterval(() => this.beat(), HEARTBEAT_MS);
    this.workIn(0);
  }

  changed({ site, device, channel, bay, transmitter, problem, room }: Changes): void {
    if (this.viewers.size === 0) return;
    const { stale } = this;
    stale.everything ||= site.length > 0;
    stale.problems ||= problem.length > 0;
    const snapshots = [device, channel, bay, transmitter, room]
      .flat()
      .flatMap(({ before, after }) => [before, after]);
    for (const snapshot of snapshots) {
      // A transmitter is also shown in the charger that holds it, which may be in another room.
      const charger = snapshot && 'charger' in snapshot ? snapshot.charger?.device : null;
      for (const place of [snapshot, charger]) if (place && hasRoom(place)) stale.rooms.add(roomId(place));
    }
    this.workIn(GATHER_MS);
  }

  /** Ends every stream. Their pages say so, and connect again. */
  close(): void {
    for (const viewer of this.viewers) {
      this.remove(viewer);
      if (viewer.stream.writableNeedDrain) viewer.stream.destroy();
      else viewer.stream.end();
    }
  }

  private remove(viewer: Viewer): void {
    if (!this.viewers.delete(viewer) || this.viewers.size > 0) return;
    clearTimeout(this.timer);
    clearInterval(this.heartbeat);
    this.timer = this.heartbeat = this.round = undefined;
    this.entries.clear();
    this.stale = { everything: true, problems: true, rooms: new Set() };
  }

  private beat(): void {
    for (const viewer of this.viewers) viewer.beat();
    this.workIn(0);
  }

  private workIn(ms: number): void {
    if (this.round) this.nextRoundIn = Math.min(this.nextRoundIn, ms);
    else if (this.viewers.size > 0) this.timer ??= setTimeout(() => this.work(), ms);
  }

  private work(): void {
    this.timer = undefined;
    const round = (this.round ??= this.steps());
    const end = performance.now() + SLICE_MS;
    try {
      while (!round.next().done) {
        if (performance.now() < end) continue;
        this.timer = setTimeout(() => this.work(), 0);
        return;
      }
    } catch (error) {
      this.close();
      this.source.failed(error);
    }
    this.round = undefined;
    if (this.nextRoundIn < Infinity) this.workIn(this.nextRoundIn);
    this.nextRoundIn = Infinity;
  }

  /** Readiness is read before the problems, so that no page is told "ready" with a list from before. */
  private *steps(): Generator<void> {
    const { site } = this.source;
    const { everything, problems, rooms } = this.stale;
    const viewers = [...this.viewers];
    this.stale = { everything: false, problems: false, rooms: new Set() };
    this.enter('site', this.source.facts());
    for (const language of new Set(viewers.map((viewer) => viewer.language))) {
      const prefix = `${language} room `;
      const ids = everything
        ? new Set([...site.places().map(({ id }) => id), ...this.keysAfter(prefix)])
        : rooms;
      for (const id of ids) {
        this.enter(prefix + id, roomFacts(site, id, language), language);
        yield;
      }
      if (everything || problems) yield* this.list(language);
    }
    for (const viewer of viewers) {
      while (viewer.send(this.entries)) yield;
      yield;
    }
  }

  private *list(language: Language): Generator<void> {
    const prefix = `${language} problem `;
    const problems = this.source.site.problemsByKey(language);
    for (const key of this.keysAfter(prefix)) if (!problems.has(key)) this.enter(prefix + key, undefined);
    for (const [key, problem] of problems) {
      yield;
      this.enter(prefix + key, problemFacts(problem), language);
    }
  }

  private keysAfter(prefix: string): string[] {
    return [...this.entries.keys()].flatMap((key) =>
      key.startsWith(prefix) ? key.slice(prefix.length) : [],
    );
  }

  private enter(key: string, facts: Facts | undefined, language?: Language): void {
    const json = facts && JSON.stringify(facts);
    if (json === this.entries.get(key)?.json) return;
    if (facts && json) this.entries.set(key, { place: placeOf(facts), language, json });
    else this.entries.delete(key);
    for (const viewer of this.viewers) viewer.note(key);
  }
}
