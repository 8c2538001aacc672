// Recognises the header of a table, in English and German, and finds the columns by it.
import { isNumeric, isPlainWord, nameIn } from './names';
import type { Row } from './rows';

const NUMBER = '(?:number|nummer|no|nr)?';
const IP = '(?:ip(?:v4)?(?:address|adresse|addr)?)';
const HOST = '(?:(?:ip(?:v4)?|host|dns|fqdn|network|netzwerk)(?:name|address|adresse|addr)?|address|adresse)';
const SERIAL = `(?:(?:serial|serien|ser|sn)${NUMBER})`;
const THING = '(?:device|gerät|geraet|receiver|empfänger|charger|ladegerät|unit|microphone|mikrofon|name)';
const RECEIVER = '(?:receiver|empfänger|empfaenger|rx|mcr)';
const CHARGER = '(?:charger|ladegerät|ladegeraet|ladestation|chg)';
const PLURAL = '(?:s|e|es|n)?';
const OWNER = `(?:(?:${THING}|${RECEIVER}|${CHARGER})${PLURAL}\\d?)`;
const headingOf = (pattern: string) => new RegExp(`^${pattern}${PLURAL}$`);
const owned = (pattern: string) => headingOf(`(?:${OWNER}?${pattern}|${pattern}${OWNER})`);

const HOST_OR_SERIAL = owned(`(?:${HOST}|${SERIAL})(?:(?:or|oder)?(?:${HOST}|${SERIAL}))?`);
const ONLY_IP = owned(IP);
const ONLY_SERIAL = owned(SERIAL);
const DEVICE = headingOf(`${THING}${PLURAL}(?:name|list|liste)?`);
const PORT = owned('(?:udp|ssc)?port(?:number|nummer|no|nr)?');
const ROOM = headingOf(`(?:room|raum|räume|zimmer)(?:name|bezeichnung|${NUMBER})`);
const PLACE = headingOf('(?:location|place|ort|standort|einbauort)');
/** These are also names of rooms, so they count only beside a heading for hosts or serials. */
const VENUE = headingOf('(?:(?:lecture)?(?:hall|theatre|theater)|(?:class|lecture)room|venue|(?:hör)?saal)');
const BUILDING = headingOf(`(?:building|bldg|gebäude|gebaeude)(?:name|bezeichnung|code|${NUMBER})`);
const MODEL = headingOf('(?:model|modell|type|typ)');
const OTHER = headingOf('(?:note|notiz|comment|kommentar|bemerkung|mac|port|firmware|floor|etage)');
const KIND = new RegExp(`(?:(${CHARGER})|${RECEIVER})${PLURAL}(\\d?)`);

export interface NameColumn {
  readonly column: number;
  readonly holds: 'serial' | 'ip' | 'any';
}

/** The columns that describe one device of each row. */
export interface DeviceColumns {
  readonly kind: 'receiver' | 'charger' | undefined;
  readonly names: readonly NameColumn[];
  readonly port: number | undefined;
}

export interface Header {
  readonly delimiter: string;
  readonly cells: readonly string[];
  readonly devices: readonly DeviceColumns[];
  readonly room: number | undefined;
  readonly building: number | undefined;
  readonly model: number | undefined;
}

/** "IP-Adresse:" and "ip adresse" are one heading. Digits stay, since "Room 1" is none. */
const keyOf = (cell: string) =>
  cell
    .slice(0, 60)
    .normalize('NFC')
    .toLowerCase()
    .replace(/\(.*\)|[^\p{L}\d]/gu, '');

const isHeading = (key: string) =>
  [HOST_OR_SERIAL, DEVICE, ROOM, PLACE, BUILDING, MODEL, OTHER].some((is) => is.test(key));

/** Whether a cell that stands alone is a word such as "Host" or "Microphones". */
export const isTitleWord = (cell: string) => isHeading(keyOf(cell));

/** Such as `receiver`, `receiver2` or `charger`. It is also read from brackets, as in "IP (charger)". */
function kindIn(heading = ''): string | undefined {
  const match = KIND.exec(keyOf(heading)) ?? KIND.exec(keyOf(heading.replace(/[()]/g, '')));
  return match ? `${match[1] ? 'charger' : 'receiver'}${match[2] ?? ''}` : undefined;
}

/**
 * Only headings of different kinds give several devices. A heading without a kind belongs to the kind at its left,
 * or else to the first. The exception is "IP" beside "Charger IP", which is the receiver's.
 */
function devicesIn(cells: readonly string[], names: NameColumn[], ports: number[]): DeviceColumns[] {
  const kindAt = (column: number) => kindIn(cells[column]);
  const named = names.filter(({ column }) => kindAt(column));
  const leading = names.filter(({ column }) => column < (named[0]?.column ?? 0));
  const ownerOf = (column: number) => {
    const own = kindAt(column);
    const neighbour = named.findLast((name) => name.column < column) ?? named[0];
    if (own !== undefined || !neighbour) return own;
    const kind = kindAt(neighbour.column);
    const block = column < neighbour.column ? leading : names.filter((name) => name.column === column);
    const isTaken = ({ holds }: NameColumn) =>
      named.some((name) => name.holds === holds && kindAt(name.column) === kind);
    return kind?.startsWith('charger') && block.some(isTaken) ? 'receiver' : kind;
  };
  return [...new Set(names.map(({ column }) => ownerOf(column)))].map((owner) => ({
    kind: owner === undefined ? undefined : owner.startsWith('charger') ? 'charger' : 'receiver',
    names: names.filter(({ column }) => ownerOf(column) === owner),
    port: ports.find((column) => ownerOf(column) === owner),
  }));
}

/** A header takes two headings, or one such as "IP" that nobody would give a host. So "host, Aula" is a device. */
function isHeader(cells: readonly string[], keys: readonly string[]): boolean {
  if (keys.filter(isHeading).length >= 2) return true;
  const others = cells.filter((cell) => cell !== '' && !isTitleWord(cell));
  if (others.length === 0 || others.some((cell) => !isPlainWord(cell) && 'endpoint' in nameIn(cell)))
    return false;
  return keys.some((key) => HOST_OR_SERIAL.test(key) && (key !== 'host' || keys.some((k) => VENUE.test(k))));
}

const MAX_COLUMNS = 200;

export function headerIn(row: Row): Header | undefined {
  const cells = row.cells.slice(0, MAX_COLUMNS);
  const keys = cells.map(keyOf);
  const columns = (heading: RegExp) => keys.flatMap((key, column) => (heading.test(key) ? column : []));
  const exact = columns(HOST_OR_SERIAL);
  const things = columns(DEVICE);
  if (exact.length + things.length === 0 || cells.some(isNumeric) || !isHeader(cells, keys)) return undefined;
  // A microphone's serial names no device on the network.
  const isMicrophone = (at: number) => ONLY_SERIAL.test(keys[at] ?? '') && /mi[ck]ro/.test(keys[at] ?? '');
  const isFirstOfKind = (column: number, index: number) =>
    index === 0 ||
    (kindIn(cells[things[0] ?? 0]) !== undefined &&
      kindIn(cells[column]) !== undefined &&
      things.find((other) => kindIn(cells[other]) === kindIn(cells[column])) === column);
  const chosen = [exact.filter((column) => !isMicrophone(column)), exact, things.filter(isFirstOfKind)];
  const names = (chosen.find(({ length }) => length > 0) ?? []).map((column): NameColumn => {
    const key = keys[column] ?? '';
    return { column, holds: ONLY_SERIAL.test(key) ? 'serial' : ONLY_IP.test(key) ? 'ip' : 'any' };
  });
  // Beside a switch or a patch panel, a plain "Port" is its socket.
  const hasSwitch = keys.some((key) => /^(switch|patch)(?!.*port)/.test(key));
  const ports = columns(PORT).filter((column) => !hasSwitch || !keys[column]?.startsWith('port'));
  const next = (names.at(-1)?.column ?? 0) + 1;
  const unnamed = isHeading(keys[next] ?? '') || ports.includes(next) ? undefined : next;
  return {
    delimiter: row.delimiter,
    cells,
    devices: devicesIn(cells, names, ports),
    room: columns(ROOM)[0] ?? columns(PLACE)[0] ?? columns(VENUE)[0] ?? unnamed,
    building: columns(BUILDING)[0],
    model: columns(MODEL)[0],
  };
}

/** Whether a model or a host name says that its device is a charger. */
export const namesCharger = (cell: string) => new RegExp(`^(?:sl|sennheiser)?${CHARGER}`).test(keyOf(cell));
