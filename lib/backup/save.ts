import type { DeviceInfo, Lease } from '../client';
import type { SscError } from '../protocol/errors';
import { copyValue, type Value } from '../protocol/value';
import { readWhole, type Reading } from './read';

export const FORMAT = 1;

/** What `save` gives, and a site keeps. */
export interface Saved {
  format: typeof FORMAT;
  device: Omit<DeviceInfo, 'configId' | 'building'>;
  savedAt: string;
  settings: Record<string, Value>;
  /** The addresses that could not be read. Absent from a complete save. */
  unread?: string[];
}

/** What could not be read keeps its value from `before`, if it has one there. */
export function savedFrom(reading: Reading, info: DeviceInfo, before?: Saved): Saved {
  const { id, name, host, port, model, product, serial, firmware, room } = info;
  const missed = new Set([...reading.unlinked, ...reading.failures.map(({ address }) => address)]);
  const settings: Saved['settings'] = {};
  const unread: string[] = [];
  for (const { address, setting = 'none' } of reading.catalogue.methods.values()) {
    if (setting === 'none') continue;
    const value = missed.has(address) ? before?.settings[address] : reading.values.get(address);
    if (value !== undefined) settings[address] = copyValue(value);
    else if (missed.has(address)) unread.push(address);
  }
  return {
    format: FORMAT,
    device: { id, name, host, port, model, product, serial, firmware, room },
    savedAt: new Date().toISOString(),
    settings,
    ...(unread.length > 0 && { unread }),
  };
}

/** `refusals` are the device's reasons for what is unread, other than a missing link. */
export async function saveSettings(lease: Lease): Promise<{ saved: Saved; refusals: readonly SscError[] }> {
  const reading = await readWhole(lease);
  return { saved: savedFrom(reading, lease.info()), refusals: reading.failures };
}
