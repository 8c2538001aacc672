import type { Writable } from 'node:stream';
import type { Place, Scope } from '../../site';
import type { Language } from '../../text';

const EVENT_LENGTH = 32_768;
/** A browser that takes nothing for this many heartbeats is dropped. */
const PATIENCE_BEATS = 3;

/** Something that the board knows, ready to be sent. */
export interface Entry {
  readonly place: Place;
  /** Set if it has words in it. */
  readonly language?: Language;
  readonly json: string;
}

/** One open page. While it does not read, only the keys of what it has missed are kept. */
export class Viewer {
  private readonly missed = new Set<string>();
  private readonly known = new Set<string>();
  private owedEvent = true;
  private blockedBeats = 0;

  constructor(
    readonly stream: Writable,
    readonly language: Language,
    private readonly scope: Scope,
    private readonly user: string | null = null,
  ) {
    stream.on('drain', () => (this.blockedBeats = 0));
  }

  note(key: string): void {
    this.missed.add(key);
  }

  beat(): void {
    this.owedEvent = true;
    if (this.stream.writableNeedDrain && ++this.blockedBeats >= PATIENCE_BEATS) this.stream.destroy();
  }

  /** Sends one event, if there is news and room for it. Tells whether there is more to send. */
  send(entries: ReadonlyMap<string, Entry>): boolean {
    const { stream, missed, known } = this;
    if (stream.writableNeedDrain || stream.destroyed || stream.writableEnded) return false;
    let facts = '';
    for (const key of missed) {
      if (facts.length >= EVENT_LENGTH) break;
      missed.delete(key);
      const entry = entries.get(key);
      const json = entry && this.wants(entry) ? entry.json : undefined;
      if (json !== undefined) known.add(key);
      else if (!known.delete(key)) continue;
      facts += `${facts && ','}${JSON.stringify(key)}:${json ?? 'null'}`;
    }
    if (facts === '' && !this.owedEvent) return false;
    const more = (this.owedEvent = missed.size > 0);
    const about = `"now":${Date.now()},"user":${JSON.stringify(this.user)}`;
    stream.write(`data: {${about},"facts":{${facts}},"more":${String(more)}}\n\n`);
    return more;
  }

  private wants({ place, language = this.language }: Entry): boolean {
    return language === this.language && this.scope.concerns(place);
  }
}
