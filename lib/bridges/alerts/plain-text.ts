// The layout of text for e-mail and chat, which alerts and lists share.
import { byName, tidyName } from '../../site';
import { ALERT_SENTENCES, type Language } from '../../text';

const MAX_SUBJECT_LENGTH = 200;
const MAX_NAME_LENGTH = 60;

/** Whose text it is. */
export interface Voice {
  readonly siteName: string;
  readonly language: Language;
}

interface Placed {
  readonly room: string | null;
}

/** On one line, and cut to a length in whole characters. */
function shortened(text: string, length: number): string {
  const characters = Array.from(tidyName(text));
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : characters.join('');
}

export const shortName = (name: string) => shortened(name, MAX_NAME_LENGTH);

export const roomName = (room: string | null, { language }: Voice) =>
  shortName(room ?? ALERT_SENTENCES[language].noRoom);

export function subjectLine(text: string, { siteName }: Voice): string {
  return shortened(siteName === '' ? text : `[${shortName(siteName)}] ${text}`, MAX_SUBJECT_LENGTH);
}

/** The rooms are sorted, and the items of each keep their order. */
export function byRoom<Item extends Placed>(items: readonly Item[]): [string | null, Item[]][] {
  const rooms = new Map<string | null, Item[]>();
  for (const item of items) {
    const others = rooms.get(item.room);
    if (others) others.push(item);
    else rooms.set(item.room, [item]);
  }
  return [...rooms].sort(([a], [b]) => byName(a, b));
}

/** A paragraph for each room, with a line for each item. No name can begin a line of its own. */
export function roomParagraphs<Item extends Placed>(
  items: readonly Item[],
  voice: Voice,
  line: (item: Item) => string,
): string[] {
  return byRoom(items).map(([room, here]) =>
    [roomName(room, voice), ...here.map((item) => `- ${tidyName(line(item))}`)].join('\n'),
  );
}
