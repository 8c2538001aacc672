// The layout of text for e-mail and chat, which alerts and lists share.
import { byPlace, hasRoom, longName, placeOf, tidyName, type Place } from '../../site';
import { ALERT_SENTENCES, type Language } from '../../text';

const MAX_SUBJECT_LENGTH = 200;
const MAX_NAME_LENGTH = 60;

/** Whose text it is. */
export interface Voice {
  readonly siteName: string;
  readonly language: Language;
}

/** On one line, and cut to a length in whole characters. */
function shortened(text: string, length: number): string {
  const characters = Array.from(tidyName(text));
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : characters.join('');
}

export const shortName = (name: string) => shortened(name, MAX_NAME_LENGTH);

/** The building and the room are shortened apart, so that a long building leaves the room readable. */
export function roomName(place: Place, { language }: Voice): string {
  if (!hasRoom(place)) return ALERT_SENTENCES[language].noRoom;
  return longName({ room: shortName(place.room), building: place.building && shortName(place.building) });
}

export function subjectLine(text: string, { siteName }: Voice): string {
  return shortened(siteName === '' ? text : `[${shortName(siteName)}] ${text}`, MAX_SUBJECT_LENGTH);
}

/** The rooms are sorted, and the items of each keep their order. */
export function byRoom<Item extends Place>(items: readonly Item[]): [Place, Item[]][] {
  const rooms = new Map<string, [Place, Item[]]>();
  for (const item of items) {
    const key = JSON.stringify([item.building, item.room]);
    const others = rooms.get(key)?.[1];
    if (others) others.push(item);
    else rooms.set(key, [placeOf(item), [item]]);
  }
  return [...rooms.values()].sort(([a], [b]) => byPlace(a, b));
}

/** A paragraph for each room, with a line for each item. No name can begin a line of its own. */
export function roomParagraphs<Item extends Place>(
  items: readonly Item[],
  voice: Voice,
  line: (item: Item) => string,
): string[] {
  return byRoom(items).map(([room, here]) =>
    [roomName(room, voice), ...here.map((item) => `- ${tidyName(line(item))}`)].join('\n'),
  );
}
