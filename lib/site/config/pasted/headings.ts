// Recognises the header of a table, in English and German, and finds the columns by it.
import type { Row } from './rows';

const NUMBER = '(?:number|nummer|no|nr)?';
const HOST = '(?:(?:ip(?:v4)?|host|dns|fqdn|network|netzwerk)(?:name|address|adresse|addr)?|address|adresse)';
const SERIAL = `(?:(?:serial|serien|ser|sn)${NUMBER})`;
const THING = '(?:device|gerät|geraet|receiver|empfänger|charger|ladegerät|unit|microphone|mikrofon|name)';
const PLURAL = '(?:s|e|es|n)?';
const headingOf = (pattern: string) => new RegExp(`^${pattern}${PLURAL}$`);

const HOST_OR_SERIAL = headingOf(
  `${THING}?${PLURAL}(?:${HOST}|${SERIAL})(?:(?:or|oder)?(?:${HOST}|${SERIAL}))?`,
);
const DEVICE = headingOf(`${THING}${PLURAL}(?:name|list|liste)?`);
const ROOM = headingOf(`(?:room|raum|räume|zimmer)(?:name|bezeichnung|${NUMBER})`);
const PLACE = headingOf('(?:location|place|ort|standort|einbauort)');
const OTHER = headingOf(
  '(?:model|modell|type|typ|note|notiz|comment|kommentar|bemerkung|mac|port|firmware|building|gebäude|floor|etage)',
);

export interface Header {
  readonly delimiter: string;
  /** The columns that may name the device. The first that is filled does. */
  readonly names: readonly number[];
  readonly room: number | undefined;
}

/** "IP-Adresse:" and "ip adresse" are one heading. Digits stay, since "Room 1" is none. */
const keyOf = (cell: string) =>
  cell
    .slice(0, 60)
    .normalize('NFC')
    .toLowerCase()
    .replace(/\(.*\)|[^\p{L}\d]/gu, '');

const isHeading = (key: string) => [HOST_OR_SERIAL, DEVICE, ROOM, PLACE, OTHER].some((is) => is.test(key));

/** Whether a cell that stands alone is a word such as "Host" or "Microphones". */
export const isTitleWord = (cell: string) => isHeading(keyOf(cell));

/** It takes two headings, because "host, Aula" is a device. */
export function headerIn({ cells, delimiter }: Row): Header | undefined {
  const keys = cells.map(keyOf);
  const columns = (heading: RegExp) => keys.flatMap((key, column) => (heading.test(key) ? column : []));
  const exact = columns(HOST_OR_SERIAL);
  const names = exact.length > 0 ? exact : columns(DEVICE).slice(0, 1);
  if (names.length === 0 || keys.filter(isHeading).length < 2) return undefined;
  const next = Math.max(...names) + 1;
  const unnamed = isHeading(keys[next] ?? '') ? undefined : next;
  return { delimiter, names, room: columns(ROOM)[0] ?? columns(PLACE)[0] ?? unnamed };
}
