import { FULL_EVENT, HEARTBEAT_MS, type Action, type Answer, type Facts, type Update } from '../wire';
import { wantedRooms } from './view';
import { language } from './words';

/** Two heartbeats may go missing. */
const SILENCE_MS = 2.5 * HEARTBEAT_MS;
const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 3000;
const COMMAND_TIMEOUT_MS = 10_000;
/** A command that has no answer by then may be waiting for one of the browser's connections. */
const STALLED_MS = 1000;

export type Link = 'connecting' | 'live' | 'lost' | 'full';

/** Built from the origin, because a browser refuses to fetch an address that has a password in it. */
function addressOf(place: string, query: string[][]): string {
  const base = location.origin + location.pathname.replace(/\/+$/, '');
  return `${base}/${place}?${new URLSearchParams(query).toString()}`;
}

/** What the server has said, and whether that still holds. It connects again by itself, for ever. */
export class Connection {
  link: Link = 'connecting';
  facts = new Map<string, Facts>();
  /** The server's clock at its last whole update, or 0 before the first. */
  heardAt = 0;
  user: string | null = null;
  private heardAtOwnTime = 0;
  private source: EventSource | undefined;
  private timer: number | undefined;
  private retryMs = FIRST_RETRY_MS;

  constructor(private readonly changed: () => void) {
    document.addEventListener('visibilitychange', () => this.open());
  }

  /** A browser allows six connections to a host, so a tab that nobody sees must not hold one. */
  open(): void {
    if (document.hidden) {
      this.drop('connecting');
      return;
    }
    this.listen();
    this.awaitNews();
  }

  /** Undefined if the server gave no answer of its own. */
  async command(action: Action, target: Record<string, string | number>): Promise<Answer | undefined> {
    const at = Math.round(this.heardAt + performance.now() - this.heardAtOwnTime);
    const site = this.facts.get('site');
    const token = site?.type === 'site' ? site.token : '';
    const query = Object.entries({ action, ...target, at, token }).map(([key, value]) => [
      key,
      String(value),
    ]);
    // Opening the stream again hands its connection to the command, if visible boards hold all six.
    const stalled = setTimeout(() => this.link === 'live' && this.listen(), STALLED_MS);
    try {
      const signal = AbortSignal.timeout(COMMAND_TIMEOUT_MS);
      const response = await fetch(addressOf('command', query), { method: 'POST', signal });
      const answer = (await response.json()) as Partial<Answer>;
      return typeof answer.ok === 'boolean' ? (answer as Answer) : undefined;
    } catch {
      return undefined;
    } finally {
      clearTimeout(stalled);
    }
  }

  private listen(): void {
    this.source?.close();
    const query = [['language', language], ...wantedRooms.map((room) => ['room', room])];
    const source = (this.source = new EventSource(addressOf('events', query)));
    let arrived: Update['facts'] = {};
    let first = true;
    source.onerror = () => this.retry('lost');
    source.addEventListener(FULL_EVENT, () => this.retry('full'));
    source.onmessage = ({ data }: MessageEvent<string>) => {
      const { now, user, facts, more } = JSON.parse(data) as Update;
      Object.assign(arrived, facts);
      // A page that never catches up is as blind as one that hears nothing.
      if (first || !more) this.awaitNews();
      if (more) return;
      if (first) this.facts = new Map();
      this.user = user;
      this.apply(arrived, now);
      [arrived, first] = [{}, false];
    };
  }

  private apply(arrived: Update['facts'], now: number): void {
    for (const [key, facts] of Object.entries(arrived)) {
      if (facts) this.facts.set(key, facts);
      else this.facts.delete(key);
    }
    this.link = 'live';
    this.heardAt = now;
    this.heardAtOwnTime = performance.now();
    this.retryMs = FIRST_RETRY_MS;
    this.changed();
  }

  private awaitNews(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.retry('lost'), SILENCE_MS);
  }

  private retry(link: Link): void {
    this.drop(link);
    this.timer = setTimeout(() => this.open(), this.retryMs);
    this.retryMs = Math.min(2 * this.retryMs, LAST_RETRY_MS);
  }

  private drop(link: Link): void {
    this.source?.close();
    clearTimeout(this.timer);
    this.link = link;
    this.changed();
  }
}
