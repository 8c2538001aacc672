// The outcome of saving, comparing or restoring, in sentences.
import { printable } from '../protocol/errors';
import type { Comparison } from './compare';
import type { Restored } from './restore';
import type { Saved } from './save';

const MAX_NAMED = 6;

const settings = (count: number) => (count === 1 ? '1 setting' : `${count} settings`);

function list(lead: string, addresses: readonly string[]): string[] {
  if (addresses.length === 0) return [];
  const named = addresses.slice(0, MAX_NAMED).map((address) => printable(address));
  const more = addresses.length > named.length ? ` and ${addresses.length - named.length} more` : '';
  return [`${lead}: ${named.join(', ')}${more}.`];
}

function leftOut({ pending, skipped }: Comparison): string[] {
  const addresses = (entries: readonly { address: string }[]) => entries.map(({ address }) => address);
  return [
    ...list('Needs a linked transmitter', addresses(pending)),
    ...list('Not carried over', addresses(skipped)),
  ];
}

export function describeSave({ settings: values, unread = [] }: Saved): string {
  return [`Saved ${settings(Object.keys(values).length)}.`, ...list('Could not be read', unread)].join(' ');
}

export function describeComparison(comparison: Comparison): string {
  const addresses = comparison.differences.map(({ address }) => address);
  const [differing = 'No compared setting differs.'] = list(
    `Differs in ${settings(addresses.length)}`,
    addresses,
  );
  return [differing, ...leftOut(comparison)].join(' ');
}

export function describeRestore(restored: Restored): string {
  return [`Restored ${settings(restored.written)}.`, ...leftOut(restored)].join(' ');
}
