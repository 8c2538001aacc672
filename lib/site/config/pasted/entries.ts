// Finds the cells of a row that describe its devices, and reads a device from them.
import { parsePort, type Endpoint } from '../../../protocol/endpoint';
import { SscError } from '../../../protocol/errors';
import { useOf } from './columns';
import { isTitleWord, kindHeadedBy, namesCharger, type Header, type NameColumn } from './headings';
import { areTwoUnits, digitsOf, identifierIn, isNumeric, isPlainWord, nameIn, textOf } from './names';
import type { Identity, NameFault } from './names';
import { filled, indentOf, isDitto, type Row } from './rows';

const MAX_ROOM_LENGTH = 200;
/** What people write where a room has no device of a kind. */
const NONE = /^(?:[-–—/]*|none?|nein|keine?[rs]?)$/i;

export interface ListedDevice {
  /** Counted from 1, as the user sees it. */
  readonly line: number;
  /** Exactly one of `serial` and `endpoint` is set: the first name that the row gives the device. */
  readonly serial?: string;
  readonly endpoint?: Endpoint;
  /** The row's further names for the same device. */
  readonly aliases: readonly Identity[];
  readonly room: string | null;
  readonly building: string | null;
}

export type FaultReason =
  | NameFault
  | 'quote'
  | 'noName'
  | 'word'
  | 'columns'
  | 'longRoom'
  | 'conflict'
  | 'total'
  | 'header'
  | 'skipped';

export interface LineFault {
  readonly line: number;
  readonly reason: FaultReason;
  /** The cell that is meant. */
  readonly text: string;
  /** For a conflict, the line that counts. */
  readonly earlier?: number;
}

interface NameCell {
  readonly text: string;
  readonly holds: NameColumn['holds'];
}

/** The cells that describe one device. */
export interface Entry {
  /** None is empty. */
  readonly names: readonly NameCell[];
  readonly port: string;
  readonly room: string;
  readonly building: string;
  readonly isCharger: boolean;
  /** Whether a header says that these are the right cells. */
  readonly headed: boolean;
}

/** A line that was typed with spaces alone. Its first word must be more than a word, or any title would pass. */
export function splitAtSpace(cell: string): { name: string; room: string } {
  const [, name = '', room = ''] = /^(\S*[\d.][^\s:]*):? (?:[-–=|:] )?(.+)$/.exec(cell.slice(0, 600)) ?? [];
  const whole = nameIn(cell);
  const isWhole = name === '' || !('fault' in whole) || whole.fault === 'range';
  return isWhole ? { name: cell, room: '' } : { name, room: room.replace(/^"(.*)"$/, '$1') };
}

/** `indent` is the list's first column. A row that begins further right lacks its device, unless that is plain to see. */
export function plainEntryIn(row: Row, indent: number): Entry {
  const first = indentOf(row);
  const [left = '', right = ''] = row.cells.slice(first);
  const cells = filled(row).length === 1 ? splitAtSpace(left) : { name: left, room: right };
  const { name, room } = first > indent && !isNumeric(left) ? { name: '', room: left } : cells;
  const names: NameCell[] = name === '' ? [] : [{ text: name, holds: 'any' }];
  return { names, port: '', room: textOf(room), building: '', isCharger: namesCharger(name), headed: false };
}

function splitUnits(entry: Entry): Entry[] {
  const { names } = entry;
  if (!names.some((a, index) => names.slice(0, index).some((b) => areTwoUnits(a.text, b.text))))
    return [entry];
  const units = names.filter(({ text }) => identifierIn(text) !== undefined || !isPlainWord(text));
  return units.map((name) => ({ ...entry, names: [name] }));
}

/** An entry for each kind of device that the row has, and at least one. */
export function headedEntriesIn({ cells }: Row, header: Header): Entry[] {
  const cell = (column: number | undefined) => cells[column ?? -1] ?? '';
  const entries = header.devices.map(({ kind, names, port, ...columns }): Entry => {
    const given = names.map(({ column, holds }) => ({ text: cell(column), holds }));
    const model = cell(columns.model);
    return {
      names: given.filter(({ text }) => !NONE.test(text)),
      port: cell(port),
      room: textOf(cell(columns.room)),
      building: textOf(cell(columns.building)),
      isCharger: kind ? kind === 'charger' : namesCharger(model || (given[0]?.text ?? '')),
      headed: true,
    };
  });
  const named = entries.filter(({ names }) => names.length > 0);
  // Of tables that stand side by side, one may have a room without a device.
  const lacksDevice = ({ room }: Entry) => room !== '' && named.every((entry) => entry.room !== room);
  if (named.length > 0) return [...named.flatMap(splitUnits), ...entries.filter(lacksDevice)];
  return [entries.find(({ isCharger }) => !isCharger) ?? entries[0] ?? []].flat();
}

/**
 * The addresses and serials in skipped columns that may mean a further device: those under a heading that names a
 * receiver or charger, and those without a heading that cannot be the row's own device.
 */
export function skippedDevicesIn(row: Row, header: Header | undefined, entries: readonly Entry[]) {
  const used = entries.flatMap(({ names }) => names.map(({ text }) => text));
  return row.cells.flatMap((text, column) => {
    const isSkipped = header ? useOf(header, column) === 'skipped' : column > indentOf(row) + 1;
    if (!isSkipped || used.includes(text) || !identifierIn(text)) return [];
    const heading = header?.cells[column] ?? '';
    const kind = kindHeadedBy(heading);
    const isCharger = kind?.startsWith('charger') === true;
    const isAnother = used.some((name) => areTwoUnits(name, text));
    // A plain "Receiver" beside "IP" may hold the serial of that same receiver.
    const mayBeOwn = isTitleWord(heading) && entries.some((entry) => entry.isCharger === isCharger);
    const isFurther = kind === undefined ? heading === '' && isAnother : isAnother || !mayBeOwn;
    return isFurther ? { text, isCharger, headed: heading !== '' } : [];
  });
}

function portIn(cell: string): number | undefined {
  try {
    return cell === ''
      ? undefined
      : parsePort(digitsOf(cell.replace(/^(\d\d?)[,.'’ ](?=\d{3}(?:[.,]00?)?$)/, '$1')));
  } catch (error) {
    if (error instanceof SscError) return undefined;
    throw error;
  }
}

/** A remark such as "static" is a legal host name, but it is neither an IP address nor a serial. */
function fitsHeading({ text, holds }: NameCell): boolean {
  if (holds === 'serial') return isNumeric(text) || 'serial' in nameIn(text);
  return holds === 'any' || !isPlainWord(text);
}

/** The device, with the cells that it does without, or why there is none. */
export function deviceIn(row: Row, entry: Entry): { device: ListedDevice; unused: string[] } | LineFault {
  const { line } = row;
  const { names, room, building } = entry;
  const fault = (reason: FaultReason, text: string) => ({ line, reason, text });
  if (row.unclosed) return fault('quote', filled(row).find((cell) => cell.includes('"')) ?? '');
  const ditto = [room, building].find(isDitto);
  if (ditto !== undefined) return fault('quote', ditto);
  const [firstCell] = names;
  if (!firstCell) return fault('noName', room || (filled(row)[0] ?? ''));
  if (!entry.headed && isNumeric(room)) return fault('columns', room);
  const port = portIn(entry.port);
  const usable = names.flatMap((cell) => {
    const name = nameIn(cell.text, port);
    return 'fault' in name ? [] : { cell, name };
  });
  const fitting = usable.filter(({ cell }) => fitsHeading(cell));
  const used = fitting.length > 0 ? fitting : usable.filter(({ cell }) => cell === firstCell);
  const [first, ...others] = used;
  if (!first) {
    const name = nameIn(firstCell.text);
    return fault('fault' in name ? name.fault : 'noHost', firstCell.text);
  }
  if (room.includes('${')) return fault('variable', room);
  if (room.length > MAX_ROOM_LENGTH) return fault('longRoom', room);
  if (room === '' && port === undefined && used.every(({ cell }) => isPlainWord(cell.text)))
    return fault('word', first.cell.text);
  const hasBuilding = building !== '' && building.length <= MAX_ROOM_LENGTH;
  const unused = [
    ...names.filter((name) => !used.some(({ cell }) => cell === name)).map(({ text }) => text),
    port === undefined && !NONE.test(entry.port) ? entry.port : '',
    hasBuilding ? '' : building,
  ];
  const aliases = others.map(({ name }) => name);
  return {
    device: { line, ...first.name, aliases, room: room || null, building: hasBuilding ? building : null },
    unused: unused.filter(Boolean),
  };
}
