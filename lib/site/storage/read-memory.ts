import { SscError } from '../../protocol/errors';
import { isRecord } from '../../protocol/value';
import { Scope } from '../config/scope';
import { parseStored, type Stored } from './files';
import { FORMAT, LIST_NAMES, RECORDS, siteMemory, type ListName, type SiteMemory } from './format';
import { migrate, type RawMemory } from './migrations';
import { copyOf } from './shape';

export interface MemoryFile {
  /** The format that the file had. */
  readonly format: number;
  readonly memory: SiteMemory;
  /** The records that this version does not understand. They are written back as they are. */
  readonly unknown: Partial<Record<ListName, unknown[]>>;
  /** Whether it has fields that this version does not write back. Finding out would slow a start. */
  readonly hasUnknownFields: () => boolean;
}

/** The lists that a file may lack, because they were added later. */
const LATER_LISTS = { pauses: [] };

function isRawMemory(value: unknown): value is RawMemory {
  if (!isRecord(value)) return false;
  const lists: Record<string, unknown> = { ...LATER_LISTS, ...value };
  return Number(value.format) >= 1 && LIST_NAMES.every((name) => Array.isArray(lists[name]));
}

/** A file that was edited by hand may give a hold rooms that no node could have. */
function hasUsableRooms(record: unknown): boolean {
  try {
    return !isRecord(record) || new Scope(record.rooms) instanceof Scope;
  } catch (error) {
    if (error instanceof SscError) return false;
    throw error;
  }
}

function hasMoreFields(value: unknown, copy: unknown): boolean {
  if (value === copy || typeof value !== 'object' || value === null) return copy === undefined;
  const copied = Object(copy) as Record<string, unknown>;
  return (
    copy === undefined || Object.entries(value).some(([name, part]) => hasMoreFields(part, copied[name]))
  );
}

/** Parses one file of a site's memory. A record that is not understood costs none of the others. */
export function parseMemory(bytes: Buffer): Stored<MemoryFile> {
  const stored = parseStored(bytes, FORMAT, isRawMemory);
  if (stored.state !== 'good') return stored;
  const memory = migrate({ ...LATER_LISTS, ...stored.content });
  const unknown: MemoryFile['unknown'] = {};
  for (const name of LIST_NAMES) {
    const isKnown = (record: unknown) =>
      RECORDS[name](record) && (name !== 'holds' || hasUsableRooms(record));
    const others = new Set(memory[name].filter((record) => !isKnown(record)));
    if (others.size === 0) continue;
    unknown[name] = [...others];
    memory[name] = memory[name].filter((record) => !others.has(record));
  }
  if (typeof memory.searchedWith !== 'string') memory.searchedWith = null;
  const { format } = stored.content;
  const known = memory as SiteMemory;
  const hasUnknownFields = () =>
    hasMoreFields(memory, { format, ...copyOf(siteMemory, known, (time) => time) });
  return { state: 'good', content: { format, memory: known, unknown, hasUnknownFields } };
}
