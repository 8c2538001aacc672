// Notes what each column of a pasted list was taken for, so that none is skipped in silence.
import type { Header } from './headings';
import { indentOf, type Row } from './rows';

const MAX_NOTED = 200;

export type ColumnUse = 'device' | 'port' | 'room' | 'building' | 'skipped';

export interface Column {
  /** Counted from 1. */
  readonly number: number;
  readonly heading: string | null;
  readonly use: ColumnUse;
}

export function useOf({ devices }: Header, column: number): ColumnUse {
  if (devices.some(({ names }) => names.some((name) => name.column === column))) return 'device';
  if (devices.some(({ port }) => port === column)) return 'port';
  if (devices.some(({ room }) => room === column)) return 'room';
  return devices.some(({ building }) => building === column) ? 'building' : 'skipped';
}

export class ColumnNotes {
  private readonly noted = new Map<string, Column>();

  get all(): Column[] {
    return [...this.noted.values()];
  }

  /** Takes a header, or a row that gave a device. Without a header, the device comes first and then its room. */
  note(row: Row, header: Header | undefined): void {
    const first = indentOf(row);
    for (const [column, cell] of row.cells.entries()) {
      if (cell === '' || this.noted.size >= MAX_NOTED) continue;
      const use = header
        ? useOf(header, column)
        : ((['device', 'room'] as const)[column - first] ?? 'skipped');
      const heading = header?.cells[column] ?? '';
      this.noted.set(`${use} ${heading || column}`, { number: column + 1, heading: heading || null, use });
    }
  }
}
