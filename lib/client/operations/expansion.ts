import type { Method } from '../../catalogue/types';
import { hasWildcard } from '../../protocol/address';
import { invalid } from '../../protocol/errors';
import { MY_TURN, type Task } from '../requests/call';
import type { Device } from './device';
import { aborted } from './failure';
import { listedMethods, type NoListing } from './schema';

export type Operation = 'read' | 'write' | 'limits' | 'watch';

const readable = (method: Method) => method.access !== 'w' && !method.oneShot;

const SUITS: Record<Operation, (method: Method) => boolean> = {
  read: readable,
  watch: readable,
  write: (method) => method.access !== 'r',
  limits: () => true,
};

const NOTHING_TO: Record<Operation, string> = {
  read: 'read',
  watch: 'watched',
  write: 'written',
  limits: 'asked about',
};

/** What an address means depends on the model, so a request that comes before it is known asks for it. */
export function* awaitModel(device: Device, address: string): Task<void> {
  if (!device.modelKnown) yield MY_TURN;
  if (device.modelKnown) return;
  const abort = yield* device.identify();
  if (abort) throw aborted(device, abort, address);
}

/** Whether an address stands for several methods, as far as can be told without asking the device. */
export function isPattern({ catalogue }: Device, address: string): boolean {
  return hasWildcard(address) || (!catalogue.find(address) && catalogue.covered(address).length > 0);
}

/** The catalogue's spelling of a plain address. */
export function spelled({ catalogue }: Device, address: string): string {
  return catalogue.find(address)?.address ?? address;
}

/** The methods that a container or wildcard covers and the operation suits. There may be none. */
export function* coveredBy(
  device: Device,
  pattern: string,
  operation: Operation,
): Task<string[] | NoListing> {
  const suits = (method: Method | undefined) => !method || (!method.protocol && SUITS[operation](method));
  const known = device.catalogue.covered(pattern);
  if (known.length > 0) return known.filter(suits).map((method) => method.address);
  const listed = yield* listedMethods(device, pattern, operation === 'read');
  return 'failure' in listed ? listed : listed.filter((address) => suits(device.catalogue.find(address)));
}

export function* expand(device: Device, pattern: string, operation: Operation): Task<string[]> {
  const covered = yield* coveredBy(device, pattern, operation);
  if ('failure' in covered) {
    if (!covered.final) throw covered.failure;
  } else if (covered.length > 0) return covered;
  throw invalid(
    `Matches nothing that can be ${NOTHING_TO[operation]} on this device (${device.catalogue.label}). Check the address and the model.`,
    pattern,
  );
}
