// What the sentences of all languages are built from.

export type MemoryTrouble =
  | { reason: 'readOnly' | 'noFolder' | 'lost' | 'badSetting' }
  | { reason: 'newer' | 'unreadable' | 'unwritable' | 'unknownRecords'; detail: string }
  | { reason: 'locked' | 'foreignHold' | 'notCopied'; detail: string };

export const counted = (one: string, many: string) => (count: number) =>
  `${count} ${count === 1 ? one : many}`;

export const listed = (items: readonly string[]) => (items.length > 0 ? ` (${items.join(', ')})` : '');

/** The end of a sentence that may have a person's note, which may have a full stop of its own. */
export const noted = (note: string | null) =>
  note === null ? '.' : `: ${note}${/[.!?…]$/.test(note) ? '' : '.'}`;
