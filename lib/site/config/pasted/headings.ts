// Recognises the header of a table, in English and German, and finds the columns by it.
import { isNumeric, isPlainWord, nameIn } from './names';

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
/** Addresses and serials that stand beside a device's own, and name no further device. */
const FOREIGN = /dante|gateway|subnet|mask|switch|mi[ck]ro|\bmac\b/i;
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
  readonly room: number | undefined;
  readonly building: number | undefined;
  readonly model: number | undefined;
}

export interface Header {
  readonly delimiter: string;
  readonly cells: readonly string[];
  readonly devices: readonly DeviceColumns[];
}

/** "IP-Adresse:" and "ip adresse" are one heading. So are "Control IP" and "IP 2". Other digits stay, since "Room 1" is none. */
const keyOf = (cell: string) =>
  cell
    .slice(0, 60)
    .normalize('NFC')
    .toLowerCase()
    .replace(/^(?:control|ctrl|management|mgmt|ssc) (?=ip)|^steuer(?:ungs)?[ -](?=ip)/, '')
    .replace(/^(ip(?:[ -]add?resse?)?|serial|seriennummer) \d$/, '$1')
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

/** The kind of device whose addresses or serials a column with this heading may hold. */
export const kindHeadedBy = (heading: string) => (FOREIGN.test(heading) ? undefined : kindIn(heading));

type Group = Pick<DeviceColumns, 'kind' | 'names'> & { readonly ports: readonly number[] };

/**
 * A heading that is repeated gives a device each time. If the others are not repeated as often, it is unclear which
 * belong together, so each column stands alone.
 */
function splitAtRepeats(names: readonly NameColumn[], keys: readonly string[]): NameColumn[][] {
  const sortOf = ({ column, holds }: NameColumn) => (holds === 'any' ? keys[column] : holds);
  const sorts = [...new Set(names.map(sortOf))].map((sort) => names.filter((name) => sortOf(name) === sort));
  const [first = []] = sorts;
  if (sorts.some(({ length }) => length !== first.length)) return names.map((name) => [name]);
  return first.map((_, index) => sorts.flatMap((sort) => sort[index] ?? []));
}

/** Of columns such as the rooms of tables that stand side by side, the one for the device at `column`. */
function nearest(columns: readonly number[], column: number, firstName: number): number | undefined {
  const leads = (columns[0] ?? 0) < firstName;
  return (
    (leads ? columns.findLast((at) => at < column) : columns.find((at) => at > column)) ?? columns.at(-1)
  );
}

/**
 * Groups the columns by the kind of device. A heading without a kind belongs to the kind at its left,
 * or else to the first. The exception is "IP" beside "Charger IP", which is the receiver's.
 */
function kindsIn(cells: readonly string[], names: NameColumn[], ports: number[]): Group[] {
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
    ports: ports.filter((column) => ownerOf(column) === owner),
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

export function headerIn(row: Pick<Header, 'delimiter' | 'cells'>): Header | undefined {
  const cells = row.cells.slice(0, MAX_COLUMNS);
  const keys = cells.map(keyOf);
  const columns = (heading: RegExp) => keys.flatMap((key, column) => (heading.test(key) ? column : []));
  const exact = columns(HOST_OR_SERIAL).filter((at) => !/\(.*(dante|gateway|subnet)/i.test(cells[at] ?? ''));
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
  const room = columns(ROOM)[0] ?? columns(PLACE)[0] ?? columns(VENUE)[0] ?? unnamed;
  const repeatsOf = (first: number | undefined) =>
    first === undefined
      ? []
      : [first, ...keys.flatMap((key, at) => (at > first && key && key === keys[first] ? at : []))];
  const devices = kindsIn(cells, names, ports).flatMap((group) =>
    splitAtRepeats(group.names, keys).map((own): DeviceColumns => {
      const column = own[0]?.column ?? 0;
      const beside = (first: number | undefined) => nearest(repeatsOf(first), column, names[0]?.column ?? 0);
      return {
        kind: group.kind,
        names: own,
        port: nearest(group.ports, column, group.names[0]?.column ?? 0),
        room: beside(room),
        building: beside(columns(BUILDING)[0]),
        model: beside(columns(MODEL)[0]),
      };
    }),
  );
  return { delimiter: row.delimiter, cells, devices };
}

/** In a row that is no known header but begins like one, the heading that seems to be meant for the devices. */
export function unknownHeadingIn(cells: readonly string[]): string | undefined {
  const [first = '', ...others] = cells.filter(Boolean);
  const heading = others.find((cell) => /\b(?:ip|serial|seriennummer)\b/i.test(cell));
  return heading !== undefined && isTitleWord(first) && !cells.some(isNumeric) ? heading : undefined;
}

/** Whether a model or a host name says that its device is a charger. */
export const namesCharger = (cell: string) => new RegExp(`^(?:sl|sennheiser)?${CHARGER}`).test(keyOf(cell));
