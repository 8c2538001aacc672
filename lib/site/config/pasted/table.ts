// Reads a pasted device list line by line. The site's form shows the same reading.
import { MAX_HOSTS } from '../../../discovery/hosts';
import { formatEndpoint, type Endpoint } from '../../../protocol/endpoint';
import { roomKey } from '../scope';
import { headerIn, isTitleWord, type Header } from './headings';
import { isNumeric, isPlainWord, nameIn, type NameFault } from './names';
import { linesOf, rowsOf, type Row } from './rows';

export const MAX_LISTED = MAX_HOSTS;
/** Room for a full list with notes and mistakes. Anything larger is refused unread. */
const MAX_ROWS = 2 * MAX_LISTED;
const MAX_CHARACTERS = 500 * MAX_LISTED;
const MAX_ROOM_LENGTH = 200;
const TOTAL = /^((sub|grand )?totals?|sum|count|(zwischen)?summe|(ins)?gesamt|anzahl)\b/i;

export interface ListedDevice {
  /** Counted from 1, as the user sees it. */
  readonly line: number;
  /** Exactly one of `serial` and `endpoint` is set. */
  readonly serial?: string;
  readonly endpoint?: Endpoint;
  readonly room: string | null;
}

export type FaultReason = NameFault | 'quote' | 'noName' | 'word' | 'columns' | 'longRoom' | 'conflict';

export interface LineFault {
  readonly line: number;
  readonly reason: FaultReason;
  /** The cell that is meant. */
  readonly text: string;
  /** For a conflict, the line that counts. */
  readonly earlier?: number;
}

/** A line that is not used although it may mean a device, with the room that it gives. */
export interface UnreadLine {
  readonly line: number | null;
  readonly room: string | null;
}

export interface Reading {
  readonly devices: readonly ListedDevice[];
  readonly faults: readonly LineFault[];
  /** The faults that are neither titles nor totals. */
  readonly unread: readonly UnreadLine[];
  /** The lines that were taken as a title or header. */
  readonly headings: readonly number[];
  /** If so, nothing else is given. */
  readonly tooMany: boolean;
}

interface Entry {
  readonly name: string;
  readonly room: string;
  /** Whether a header says that these are the right cells. */
  readonly headed?: boolean;
}

const REFUSED: Reading = { devices: [], faults: [], unread: [], headings: [], tooMany: true };
const filled = ({ cells }: Row) => cells.filter(Boolean);
const indentOf = ({ cells }: Row) => cells.findIndex(Boolean);
const isFaulty = (cell: string) => 'fault' in nameIn(cell);

/** A line that was typed with spaces alone. Its first word must be more than a word, or any title would pass. */
function splitAtSpace(cell: string): Entry {
  const [, name = '', room = ''] = /^(\S*[\d.][^\s:]*):? (?:[-–=|:] )?(.+)$/.exec(cell.slice(0, 600)) ?? [];
  const whole = nameIn(cell);
  const isWhole = name === '' || !('fault' in whole) || whole.fault === 'range';
  return isWhole ? { name: cell, room: '' } : { name, room: room.replace(/^"(.*)"$/, '$1') };
}

/** `indent` is the list's first column. A row that begins further right lacks its device, unless that is plain to see. */
function entryIn(row: Row, header: Header | undefined, indent: number): Entry {
  const { cells, delimiter } = row;
  const first = indentOf(row);
  const [name = '', room = ''] = cells.slice(first);
  if (header?.delimiter === delimiter && cells.length > 1) {
    const names = header.names.map((column) => cells[column] ?? '');
    return { name: names.find(Boolean) ?? '', room: cells[header.room ?? -1] ?? '', headed: true };
  }
  if (first > indent && !isNumeric(name)) return { name: '', room: name };
  return filled(row).length === 1 ? splitAtSpace(name) : { name, room };
}

function deviceIn(row: Row, { name, room, headed }: Entry): ListedDevice | LineFault {
  const { line } = row;
  const fault = (reason: FaultReason, text: string) => ({ line, reason, text });
  if (row.unclosed) return fault('quote', filled(row).find((cell) => cell.includes('"')) ?? '');
  if (name === '') return fault('noName', room || (filled(row)[0] ?? ''));
  if (!headed && isNumeric(room)) return fault('columns', room);
  const named = nameIn(name);
  if ('fault' in named) return fault(named.fault, name);
  if (room.includes('${')) return fault('variable', room);
  if (room.length > MAX_ROOM_LENGTH) return fault('longRoom', room);
  if (room === '' && isPlainWord(name)) return fault('word', name);
  return { line, ...named, room: room || null };
}

/** Whether a row at the top is a title. Above a header most things are; elsewhere only what can be no device. */
function isTitle(row: Row, aboveHeader: boolean): boolean {
  const cells = filled(row);
  const [first = ''] = cells;
  if (cells.some((cell) => isNumeric(cell) || cell.includes('${'))) return false;
  if (aboveHeader) return cells.length === 1 || isPlainWord(first) || isFaulty(first);
  const { name } = splitAtSpace(first);
  return cells.length === 1 && (isTitleWord(first) || (/^\D/.test(name) && isFaulty(name)));
}

/** Whether a row that cannot be used is a title between devices, or a total. */
function isCaption(row: Row, { name }: Entry): boolean {
  const cells = filled(row);
  if (cells.some((cell) => isNumeric(cell) || cell.includes('${'))) return false;
  return (
    cells.some((cell) => TOTAL.test(cell)) || (cells.length === 1 && /^[\p{L}\p{M}]+:?( |$)/u.test(name))
  );
}

/** How many rows at the top are titles. Where nothing follows them, they were meant as devices. */
function countTitles(rows: readonly Row[]): number {
  const end = rows.findIndex((row) => headerIn(row) !== undefined || !isTitle(row, true));
  const row = rows[end];
  return Math.max(0, row && headerIn(row) ? end : rows.findIndex((each) => !isTitle(each, false)));
}

export function readDeviceList(text: string): Reading {
  if (text.length > MAX_CHARACTERS) return REFUSED;
  const all: Row[] = [];
  for (const row of rowsOf(linesOf(text))) if (all.push(row) > MAX_ROWS) return REFUSED;
  const headings = all.splice(0, countTitles(all)).map(({ line }) => line);
  const indent = Math.min(...all.map(indentOf));
  const devices = new Map<string, ListedDevice>();
  const faults: LineFault[] = [];
  const unread: UnreadLine[] = [];
  let header: Header | undefined;
  for (const row of all) {
    const newHeader = row.cells.some(isNumeric) ? undefined : headerIn(row);
    if (newHeader) {
      header = newHeader;
      headings.push(row.line);
      continue;
    }
    const entry = entryIn(row, header, indent);
    const device = deviceIn(row, entry);
    if ('reason' in device) {
      faults.push(device);
      const roomIsKnown =
        !['quote', 'columns', 'longRoom'].includes(device.reason) && !entry.room.includes('${');
      if (!isCaption(row, entry)) unread.push({ line: row.line, room: (roomIsKnown && entry.room) || null });
      continue;
    }
    const key = device.endpoint ? formatEndpoint(device.endpoint) : `S/N ${device.serial ?? ''}`;
    const earlier = devices.get(key);
    if (!earlier?.room) devices.set(key, earlier && device.room === null ? earlier : device);
    else if (device.room !== null && roomKey(device.room) !== roomKey(earlier.room)) {
      faults.push({ line: row.line, reason: 'conflict', text: entry.name, earlier: earlier.line });
      unread.push({ line: row.line, room: device.room });
    }
    if (devices.size > MAX_LISTED) return REFUSED;
  }
  return {
    devices: [...devices.values()].sort((a, b) => a.line - b.line),
    faults,
    unread,
    headings,
    tooMany: false,
  };
}
