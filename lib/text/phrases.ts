// What the sentences of all languages are built from.

export type MemoryTrouble =
  | { reason: 'readOnly' | 'noFolder' | 'lost' }
  | { reason: 'newer' | 'unreadable' | 'unwritable' | 'unknownRecords'; detail: string };

export const counted = (one: string, many: string) => (count: number) =>
  `${count} ${count === 1 ? one : many}`;

export const listed = (items: readonly string[]) => (items.length > 0 ? ` (${items.join(', ')})` : '');
