// Reads a pasted device list line by line. The site's form shows the same reading.
import { MAX_HOSTS } from '../../../discovery/hosts';
import { formatEndpoint } from '../../../protocol/endpoint';
import { roomKey } from '../scope';
import { ColumnNotes, type Column } from './columns';
import { deviceIn, headedEntriesIn, plainEntryIn, skippedDevicesIn } from './entries';
import type { Entry, LineFault, ListedDevice } from './entries';
import { headerIn, unknownHeadingIn, type Header } from './headings';
import { indentOf, linesOf, rowsOf, withoutDittos, type Row } from './rows';
import { countTitles, isCaption, totalIn } from './titles';

export type { FaultReason, LineFault, ListedDevice } from './entries';

export const MAX_LISTED = MAX_HOSTS;
/** Room for a full list with notes and mistakes. Anything larger is refused unread. */
const MAX_ROWS = 2 * MAX_LISTED;
const MAX_CHARACTERS = 500 * MAX_LISTED;

/** A line that is not used although it may mean a receiver, with the room that it gives. */
export interface UnreadLine {
  readonly line: number | null;
  readonly room: string | null;
  readonly building: string | null;
}

/** A cell that says nothing usable, such as `DHCP`, in a row whose other cells name the device. */
export interface UnusedCell {
  readonly line: number;
  readonly text: string;
}

export interface Reading {
  readonly devices: readonly ListedDevice[];
  readonly faults: readonly LineFault[];
  /** The faults that are neither titles, totals nor chargers. */
  readonly unread: readonly UnreadLine[];
  readonly unusedCells: readonly UnusedCell[];
  /** The lines whose device has no room although one above it has, as merged cells give. */
  readonly withoutRoom: readonly number[];
  /** The lines that were taken as a title or header. */
  readonly headings: readonly number[];
  readonly columns: readonly Column[];
  readonly hasBuildings: boolean;
  /** If so, nothing else is given. */
  readonly tooMany: boolean;
}

const REFUSED: Reading = {
  devices: [],
  faults: [],
  unread: [],
  unusedCells: [],
  withoutRoom: [],
  headings: [],
  columns: [],
  hasBuildings: false,
  tooMany: true,
};

/** Gathers the devices, each once, and what could not be used. */
class Findings {
  readonly devices = new Map<string, ListedDevice>();
  readonly faults: LineFault[] = [];
  readonly unread: UnreadLine[] = [];
  readonly unusedCells: UnusedCell[] = [];

  constructor(private readonly withBuildings: boolean) {}

  /** Says whether the entry gave a device. */
  read(row: Row, entry: Entry): boolean {
    const { line } = row;
    const read = deviceIn(row, entry);
    const fault = 'reason' in read ? read : this.add(read.device, entry);
    if (!fault) {
      if ('unused' in read) this.unusedCells.push(...read.unused.map((text) => ({ line, text })));
      return true;
    }
    this.faults.push(fault);
    // The cells of such a line may be in the wrong places, so neither its room nor its kind is known.
    const isGarbled = ['quote', 'columns'].includes(fault.reason);
    if ((entry.isCharger && !isGarbled) || isCaption(row, entry)) return false;
    const roomIsKnown = !isGarbled && fault.reason !== 'longRoom' && !entry.room.includes('${');
    this.noteUnread({ line, room: (roomIsKnown && entry.room) || null, building: entry.building || null });
    return false;
  }

  /** Takes a row that gave a device. */
  readSkippedCells(row: Row, header: Header | undefined, entries: readonly Entry[]): void {
    const { line } = row;
    for (const { text, isCharger, headed } of skippedDevicesIn(row, header, entries)) {
      this.faults.push({ line, reason: 'skipped', text });
      if (isCharger) continue;
      for (const { room, building } of headed ? entries : [{ room: '', building: '' }])
        this.noteUnread({ line, room: room || null, building: building || null });
    }
  }

  noteUnread(unread: UnreadLine): void {
    const { line, room, building } = this.unread.at(-1) ?? {};
    if (line !== unread.line || room !== unread.room || building !== unread.building)
      this.unread.push(unread);
  }

  private add(device: ListedDevice, { names }: Entry): LineFault | undefined {
    const key = device.endpoint ? formatEndpoint(device.endpoint) : `S/N ${device.serial ?? ''}`;
    const earlier = this.devices.get(key);
    const differs = (part: 'room' | 'building') =>
      earlier?.[part] && device[part] !== null && roomKey(device[part]) !== roomKey(earlier[part]);
    if (earlier && (differs('room') || (this.withBuildings && differs('building'))))
      return { line: device.line, reason: 'conflict', text: names[0]?.text ?? '', earlier: earlier.line };
    const counted = earlier && (earlier.room !== null || device.room === null) ? earlier : device;
    const aliases = [...(earlier?.aliases ?? []), ...device.aliases];
    this.devices.set(key, { ...counted, aliases, building: earlier?.building ?? device.building });
    return undefined;
  }
}

/** `withBuildings` makes it a fault to list a device in two buildings. */
export function readDeviceList(text: string, withBuildings = false): Reading {
  if (text.length > MAX_CHARACTERS) return REFUSED;
  const all: Row[] = [];
  for (const row of rowsOf(linesOf(text))) if (all.push(row) > MAX_ROWS) return REFUSED;
  const headings = all.splice(0, countTitles(all)).map(({ line }) => line);
  const indent = Math.min(...all.map(indentOf));
  const found = new Findings(withBuildings);
  const columns = new ColumnNotes();
  let latest: Header | undefined;
  let above: Row | undefined;
  for (const typed of all) {
    const row = withoutDittos(typed, above);
    const newHeader = headerIn(row);
    if (newHeader) {
      latest = newHeader;
      above = undefined;
      headings.push(row.line);
      columns.note(row, newHeader);
      continue;
    }
    above = row;
    const unknown = latest ? undefined : unknownHeadingIn(row.cells);
    if (unknown !== undefined) {
      found.faults.push({ line: row.line, reason: 'header', text: unknown });
      found.noteUnread({ line: row.line, room: null, building: null });
      continue;
    }
    const header = latest?.delimiter === row.delimiter && row.cells.length > 1 ? latest : undefined;
    const entries = header ? headedEntriesIn(row, header) : [plainEntryIn(row, indent)];
    const total = totalIn(row, entries);
    if (total !== undefined) found.faults.push({ line: row.line, reason: 'total', text: total });
    else if (entries.filter((entry) => found.read(row, entry)).length > 0) {
      columns.note(row, header);
      found.readSkippedCells(row, header, entries);
    }
    if (found.devices.size > MAX_LISTED) return REFUSED;
  }
  const devices = [...found.devices.values()].sort((a, b) => a.line - b.line);
  const firstWithRoom = devices.find(({ room }) => room !== null)?.line ?? Infinity;
  const roomless = devices.filter(({ room, line }) => room === null && line > firstWithRoom);
  return {
    devices,
    withoutRoom: [...new Set(roomless.map(({ line }) => line))],
    faults: found.faults,
    unread: found.unread,
    unusedCells: found.unusedCells,
    headings,
    columns: columns.all,
    hasBuildings: columns.all.some(({ use }) => use === 'building'),
    tooMany: false,
  };
}
