import { covers, hasWildcard, isLegalName, isWithin, MAX_DEPTH, namesOf } from '../../protocol/address';
import { invalid, type SscError } from '../../protocol/errors';
import { isTemporary } from '../../protocol/status';
import { flattenAll } from '../../protocol/tree';
import { isTree } from '../../protocol/value';
import { Call, type Task } from '../requests/call';
import type { Device } from './device';
import { failureOf } from './failure';

/** The largest SpeechLine model has about 250 methods in 80 containers. */
const MAX_METHODS = 2000;
const MAX_CONTAINERS = 500;
const MAX_CACHED_PATTERNS = 64;

/** The container to ask first: all that comes before the first wildcard. */
function startOf({ catalogue }: Device, pattern: string): string {
  const method = catalogue.find(pattern);
  const names = method ? namesOf(method.address).slice(0, -1) : namesOf(pattern);
  const firstWildcard = names.findIndex(hasWildcard);
  const start = `/${(firstWildcard < 0 ? names : names.slice(0, firstWildcard)).join('/')}`;
  return catalogue.covered(start).length > 0 ? start.toLowerCase() : start;
}

/** Whether the pattern can match something at or below the container. */
function leadsTo(container: string, pattern: string): boolean {
  return covers(`/${namesOf(pattern).slice(0, namesOf(container).length).join('/')}`, container);
}

/** The first question failed, so nothing is known, not even whether there is such a container. */
export interface NoListing {
  readonly failure: SscError;
  /** The device has no such container, or no schema, and asking again would not change that. */
  readonly final: boolean;
}

/**
 * Asks the device which methods a container or wildcard covers. Throws if a later question fails, because a
 * listing with a hole would let "mute all" succeed with a channel left out.
 */
export function* walkSchema(device: Device, pattern: string, toRead = false): Task<string[] | NoListing> {
  const start = startOf(device, pattern);
  const containers = new Set([start]);
  const methods = new Set<string>();
  for (const container of containers) {
    const call = new Call('schema', container);
    call.alone = true;
    if (toRead) call.precedesReadOf = pattern;
    yield [call];
    const failure = failureOf(device, call);
    if (failure && container !== start) throw failure;
    if (failure) return { failure, final: call.refusal !== undefined && !isTemporary(call.refusal) };
    for (const [address, marker] of flattenAll(call.value)) {
      const names = namesOf(address);
      if (!isWithin(address, container) || hasWildcard(address) || !names.every(isLegalName)) continue;
      if (!isTree(marker) && covers(pattern, address)) methods.add(address);
      if (isTree(marker) && leadsTo(address, pattern)) containers.add(address);
      if (names.length > MAX_DEPTH || methods.size > MAX_METHODS || containers.size > MAX_CONTAINERS) {
        throw invalid(
          `The device lists more than ${MAX_METHODS} methods, ${MAX_CONTAINERS} containers or ${MAX_DEPTH} levels here. Use a narrower address.`,
          pattern,
        );
      }
    }
  }
  return [...methods].sort();
}

/** The same, from memory where possible. Only a complete listing is remembered. */
export function* listedMethods(
  device: Device,
  pattern: string,
  toRead: boolean,
): Task<readonly string[] | NoListing> {
  const { schemaCache } = device;
  const remembered = schemaCache.get(pattern);
  if (remembered) return remembered;
  const listing = yield* walkSchema(device, pattern, toRead);
  if ('failure' in listing) return listing;
  if (schemaCache.size >= MAX_CACHED_PATTERNS) schemaCache.clear();
  schemaCache.set(pattern, listing);
  return listing;
}
