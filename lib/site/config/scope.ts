import { invalid, quote } from '../../protocol/errors';

/** A room is its building and its name. `building` is null in a site without buildings, and `room` while unknown. */
export interface Place {
  readonly room: string | null;
  readonly building: string | null;
}

export interface RoomPlace extends Place {
  readonly room: string;
}

const MAX_PATTERN_LENGTH = 200;
const MAX_WILDCARDS = 4;
const MAX_REMEMBERED = 10_000;
const collator = new Intl.Collator('en', { numeric: true });

/** Sorts "Room 9" before "Room 10". What has no name comes first. */
export function byName(a: string | null, b: string | null): number {
  return collator.compare(a ?? '', b ?? '');
}

/** A name as it is shown: on one line, with single spaces. */
export function tidyName(name: string): string {
  return name
    .replace(/\p{Cf}/gu, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
}

/** A command asks about the room of every device, so each answer is worked out once. */
function remembering<Result>(compute: (name: string) => Result): (name: string) => Result {
  const results = new Map<string, Result>();
  return (name) => {
    let result = results.get(name);
    if (result === undefined) {
      if (results.size >= MAX_REMEMBERED) results.clear();
      results.set(name, (result = compute(name)));
    }
    return result;
  };
}

/** By way of both cases, so that ẞ, ß and SS are one. */
const folded = remembering((name) =>
  tidyName(name).normalize('NFKC').toLowerCase().toUpperCase().toLowerCase(),
);

/** The same for names that differ only in letter case or spacing. */
export const roomKey = remembering((name) => folded(name).replaceAll(' ', ''));

const fitsAPattern = (text: string) =>
  text.length <= MAX_PATTERN_LENGTH && folded(text).split(/\*+/).length <= MAX_WILDCARDS + 1;

/** One line of a node's rooms. */
class Pattern {
  /** The text between its stars, without spacing. */
  readonly pieces: readonly string[];
  private matcher: RegExp | undefined;

  constructor(readonly text: string) {
    this.pieces = folded(text)
      .split(/\*+/)
      .map((piece) => piece.replaceAll(' ', ''));
    if (!fitsAPattern(text)) {
      throw invalid(
        `The room ${quote(text)} has over ${MAX_PATTERN_LENGTH} characters, or over ${MAX_WILDCARDS} stars.`,
      );
    }
  }

  matches(room: string): boolean {
    const key = roomKey(room);
    if (this.pieces.length === 1) return key === this.pieces[0];
    // Compiling is slow, so it waits for a room that has all the pieces.
    return (
      this.pieces.every((piece) => key.includes(piece)) &&
      (this.matcher ??= this.compile()).test(folded(room))
    );
  }

  /** Spacing counts only beside a `*`, so that "Hall 1 *" does not take in "Hall 12". */
  private compile(): RegExp {
    const escaped = (character: string) => `\\u{${(character.codePointAt(0) ?? 0).toString(16)}}`;
    const pieces = folded(this.text)
      .split(/\*+/)
      .map((piece) => {
        const letters = Array.from(piece.replaceAll(' ', ''), escaped).join(' ?');
        return `${piece.startsWith(' ') ? ' ' : ''}${letters}${/\S $/.test(piece) ? ' ' : ''}`;
      });
    return new RegExp(`^${pieces.join('.*')}$`, 'u');
  }
}

/** Lines by the text before their first star, so that a name is compared with a few however many there are. */
class PatternIndex {
  private readonly byStart = new Map<string, { line: string; pattern: Pattern }[]>();

  /** `prepare` is applied to both a line and a name before they are compared. */
  constructor(private readonly prepare: (text: string) => string) {}

  /** The lines that match a name. */
  readonly matching = remembering((given) => {
    const name = this.prepare(given);
    const key = roomKey(name);
    const starts = Array.from({ length: key.length + 1 }, (_, length) => key.slice(0, length));
    return starts
      .flatMap((start) => this.byStart.get(start) ?? [])
      .flatMap(({ line, pattern }) => (pattern.matches(name) ? line : []));
  });

  add(line: string): void {
    const pattern = new Pattern(this.prepare(line));
    const [start = ''] = pattern.pieces;
    const others = this.byStart.get(start);
    if (others) others.push({ line, pattern });
    else this.byStart.set(start, [{ line, pattern }]);
  }
}

/** Beside a slash, spacing does not count in a long name. */
const closedUp = remembering((name) => tidyName(name).replace(/ ?\/ ?/g, '/'));

/** The rooms that a node works on. */
export class Scope {
  readonly patterns: readonly string[];
  private readonly plain = new PatternIndex((name) => name);
  /** The lines with a slash, which also match a building and its room. */
  private readonly long = new PatternIndex(closedUp);

  /** Takes an array, or text with a room to a line. */
  constructor(rooms: unknown = []) {
    const items: unknown[] = Array.isArray(rooms) ? rooms : [rooms ?? ''];
    const lines = items.flatMap((item) => {
      if (typeof item === 'string' || typeof item === 'number') return String(item).split(/[\r\n]/);
      throw invalid(`The setting "rooms" must hold text, not ${quote(item)}.`);
    });
    this.patterns = [...new Set(lines.map(tidyName))].filter(Boolean);
    for (const text of this.patterns) {
      this.plain.add(text);
      if (roomKey(text).includes('/')) this.long.add(text);
    }
  }

  get isWholeSite(): boolean {
    return this.patterns.length === 0;
  }

  includes(room: string, building: string | null = null): boolean {
    return this.isWholeSite || this.matching({ room, building }).length > 0;
  }

  /** What has no room may be anywhere, so it concerns every scope. */
  concerns({ room, building }: Place): boolean {
    return room === null || this.includes(room, building);
  }

  /** The patterns that match none of these rooms. */
  unmatched(rooms: Iterable<RoomPlace>): string[] {
    if (this.isWholeSite) return [];
    const unmatched = new Set(this.patterns);
    for (const room of rooms) for (const line of this.matching(room)) unmatched.delete(line);
    return [...unmatched];
  }

  private matching({ room, building }: RoomPlace): readonly string[] {
    const lines = this.plain.matching(room);
    return building ? [...lines, ...this.long.matching(`${building}/${room}`)] : lines;
  }
}

/** Null for a name that has too many characters or stars to be a pattern, and so matches no long name. */
const longPatternOf = remembering((name) => {
  const text = closedUp(name);
  return text.includes('/') && fitsAPattern(text) ? new Pattern(text) : null;
});

/** Whether the room that a message names is this one. A star is a wildcard only where a long name is matched. */
export function namesRoom(name: string, { room, building }: RoomPlace): boolean {
  if (roomKey(name) === roomKey(room)) return true;
  return building ? (longPatternOf(name)?.matches(closedUp(`${building}/${room}`)) ?? false) : false;
}
