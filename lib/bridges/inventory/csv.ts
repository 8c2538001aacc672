// The lists as CSV that a spreadsheet opens with a double click. No I/O.
import { unparse } from 'papaparse';
import { tidyName, type Problem, type ListedDeviceInfo, type TransmitterInfo } from '../../site';
import type { Language } from '../../text';
import type { RoomRow } from './lists';

type Cell = string | number | boolean | null | undefined;
export type Columns<Item> = Readonly<Record<string, (item: Item) => Cell>>;

/** Without it, Excel takes the file for the system's legacy encoding. */
const BYTE_ORDER_MARK = '\ufeff';
/** Where the comma is the decimal mark, spreadsheets expect semicolons. */
const SEPARATORS: Record<Language, string> = { en: ',', de: ';' };
/** Such as 0012345678, 0123e45678, the room 1.10 or the firmware 2.1.3. */
const TAKEN_FOR_NUMBER_OR_DATE = /^[.,(]?\d[\d .,:/%()e-]*$/i;
const SURVIVES_AS_NUMBER = /^[1-9]\d{0,5}$/;
/** A file opened with the other separator splits a name there, quoted or not. */
const FORMULA_START = /(^|[,;])(?=[=+@-])/g;

/** Quotes do not keep a spreadsheet from converting digits. Only a constant, `="007"`, does. */
function cellOf(value: Cell): Cell {
  if (typeof value !== 'string') return value;
  const text = tidyName(value);
  if (TAKEN_FOR_NUMBER_OR_DATE.test(text) && !SURVIVES_AS_NUMBER.test(text) && !/[,;]-/.test(text))
    return `="${text}"`;
  return text.replace(FORMULA_START, "$1'");
}

export function toCsv<Item>(items: readonly Item[], columns: Columns<Item>, language: Language): string {
  const readers = Object.values(columns);
  const rows = [Object.keys(columns), ...items.map((item) => readers.map((read) => cellOf(read(item))))];
  // Some spreadsheets split at both separators unless they are told otherwise.
  const quotes = (cell: unknown) => typeof cell === 'string' && /[,;]/.test(cell);
  return `${BYTE_ORDER_MARK}${unparse(rows, { delimiter: SEPARATORS[language], quotes })}\r\n`;
}

function own<Item>(...names: (keyof Item & string)[]): Columns<Item> {
  return Object.fromEntries(names.map((name) => [name, (item: Item) => item[name] as Cell]));
}

export const DEVICE_COLUMNS = own<ListedDeviceInfo>(
  ...(['room', 'name', 'model', 'product', 'serial', 'firmware', 'host', 'port', 'online', 'since'] as const),
);

export const TRANSMITTER_COLUMNS: Columns<TransmitterInfo> = {
  ...own<TransmitterInfo>('room', 'name', 'type', 'ipei', 'serial', 'firmware'),
  ...own<TransmitterInfo>('state', 'since', 'battery', 'health', 'cycles'),
  receiver: ({ receiver }) => receiver?.device.name,
  receiverSerial: ({ receiver }) => receiver?.device.serial,
  channel: ({ receiver }) => receiver?.channel,
  charger: ({ charger }) => charger?.device.name,
  chargerSerial: ({ charger }) => charger?.device.serial,
  chargerRoom: ({ charger }) => charger?.device.room,
  bay: ({ charger }) => charger?.bay,
};

export const PROBLEM_COLUMNS: Columns<Problem> = {
  ...own<Problem>('room', 'kind', 'text', 'since'),
  device: ({ device }) => device?.name,
  serial: ({ device }) => device?.serial,
  host: ({ device }) => device?.host,
  ...own<Problem>('channel', 'bay', 'ipei'),
};

export const ROOM_COLUMNS: Columns<RoomRow> = {
  ...own<RoomRow>('room', 'state'),
  kinds: ({ reasons }) => [...new Set(reasons.map(({ kind }) => kind))].join(' '),
  reasons: ({ reasons }) => reasons.map(({ text }) => text).join(' '),
};
