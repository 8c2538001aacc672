// The topics of docs/mqtt.md. No I/O.

/** A device's id as one level of a topic, and as Home Assistant takes it. */
export function topicId(id: string): string {
  return id.replace(/[^A-Za-z0-9_-]/g, '_');
}

export const presence = (online: boolean) => (online ? 'online' : 'offline');

/** Whether a subscription's filter, with its `+` and `#`, covers a topic. */
export function matchesFilter(filter: string, topic: string): boolean {
  const [wanted, levels] = [filter.split('/'), topic.split('/')];
  if (wanted.at(-1) === '#') wanted.pop();
  else if (wanted.length !== levels.length) return false;
  return wanted.every((level, index) => level === levels[index] || (level === '+' && index < levels.length));
}

export class Topics {
  readonly status: string;
  readonly problems: string;
  readonly rooms: string;
  /** Where nodes with this prefix make themselves known to each other. */
  readonly publisher: string;

  constructor(readonly prefix: string) {
    this.status = `${prefix}/status`;
    this.problems = `${prefix}/problems`;
    this.rooms = `${prefix}/rooms`;
    this.publisher = `${prefix}/publisher`;
  }

  /** `leaf` is `status`, `error`, a channel such as `rx1`, a bay such as `bay1`, or `set` and an address. */
  of(id: string, leaf: string): string {
    return `${this.prefix}/${id}/${leaf}`;
  }

  /** The reverse of `of`. */
  parse(topic: string): { id: string; leaf: string } | undefined {
    const start = this.prefix.length + 1;
    const slash = topic.indexOf('/', start);
    if (!topic.startsWith(`${this.prefix}/`) || slash < 0) return undefined;
    return { id: topic.slice(start, slash), leaf: topic.slice(slash + 1) };
  }
}
