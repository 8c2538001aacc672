import { catalogueFor } from '../../catalogue';
import { isControlAddress, requireControls } from '../../catalogue/control-address';
import { normaliseLimits } from '../../catalogue/normalise';
import { KNOWN_MODELS } from '../../catalogue/types';
import { hasWildcard, ROOT } from '../../protocol/address';
import { AddressSet } from '../../protocol/address-set';
import { asSscError, invalid, type SscError } from '../../protocol/errors';
import { isMissing } from '../../protocol/status';
import type { Value } from '../../protocol/value';
import { Call, type Task } from '../requests/call';
import type { Device } from './device';
import { awaitModel, coveredBy, expand, isPattern, spelled } from './expansion';
import { failureOf } from './failure';
import { walkSchema } from './schema';

export interface Targets {
  addresses: string[];
  /** Whether a container or wildcard was among them. */
  expanded: boolean;
  failures: SscError[];
}

export interface Readings extends Omit<Targets, 'addresses'> {
  values: Map<string, Value>;
}

function* resolve(
  device: Device,
  patterns: readonly string[],
  operation: 'read' | 'limits' | 'watch',
): Task<Targets> {
  yield* awaitModel(device, patterns[0] ?? ROOT);
  const addresses = new Set<string>();
  const failures: SscError[] = [];
  let expanded = false;
  for (const pattern of patterns) {
    const isControl = isControlAddress(pattern);
    if (!isControl && pattern !== ROOT && !isPattern(device, pattern)) {
      addresses.add(spelled(device, pattern));
      continue;
    }
    expanded = true;
    try {
      if (isControl)
        for (const { address } of requireControls(device.catalogue, pattern)) addresses.add(address);
      else for (const address of yield* expand(device, pattern, operation)) addresses.add(address);
    } catch (error) {
      failures.push(asSscError(error));
    }
  }
  return { addresses: [...addresses], expanded, failures };
}

function callFor({ catalogue }: Device, kind: 'read' | 'limits', address: string): Call {
  const call = new Call(kind, address);
  const method = catalogue.find(address);
  // A method that may answer under another address is read alone, or its answer could be taken for another method's.
  call.alone = method?.protocol === true || (kind === 'read' && method?.answersAs !== undefined);
  return call;
}

/** An address that neither the catalogue nor the device knows as a method may be a container of the device's own. */
function* contentsOf(device: Device, call: Call, operation: 'read' | 'limits' | 'watch'): Task<string[]> {
  const unknown = call.refusal && isMissing(call.refusal) && !device.catalogue.find(call.address);
  if (!unknown) return [];
  const covered = yield* coveredBy(device, call.address, operation);
  // If the device gives no schema, its 404 is reported.
  return 'failure' in covered ? [] : covered.filter((address) => address !== call.address);
}

/** Reads values or limits. Addresses succeed or fail one by one. */
export function* read(device: Device, patterns: readonly string[], kind: 'read' | 'limits'): Task<Readings> {
  const { addresses, expanded, failures } = yield* resolve(device, patterns, kind);
  const readings: Readings = { values: new Map(), expanded, failures };
  const record = (call: Call) => {
    const failure = failureOf(device, call);
    const value = call.value ?? null;
    if (failure) failures.push(failure);
    else readings.values.set(call.address, kind === 'limits' ? normaliseLimits(value) : value);
  };
  const calls = addresses.map((address) => callFor(device, kind, address));
  if (calls.length > 0) yield calls;
  for (const call of calls) {
    let contents: string[];
    try {
      contents = call.refusal ? yield* contentsOf(device, call, kind) : [];
    } catch (error) {
      failures.push(asSscError(error));
      continue;
    }
    if (contents.length === 0) {
      record(call);
      continue;
    }
    readings.expanded = true;
    const inner = contents.map((address) => callFor(device, kind, address));
    yield inner;
    inner.forEach(record);
  }
  if (expanded && failures.length > 1) sortAsAsked(failures, patterns);
  return readings;
}

function sortAsAsked(failures: SscError[], patterns: readonly string[]): void {
  const positions = new Map(patterns.map((pattern, index) => [pattern, index]));
  const asked = new AddressSet(patterns);
  const positionOf = (address: string) =>
    Math.min(...[address, ...asked.covering(address)].map((each) => positions.get(each) ?? patterns.length));
  const order = new Map(failures.map((failure) => [failure, positionOf(failure.address ?? ROOT)]));
  failures.sort((a, b) => (order.get(a) ?? 0) - (order.get(b) ?? 0));
}

/** The methods that the device itself lists under the addresses. */
export function* readSchema(device: Device, patterns: readonly string[]): Task<Targets> {
  yield* awaitModel(device, patterns[0] ?? ROOT);
  const addresses = new Set<string>();
  const failures: SscError[] = [];
  for (const pattern of patterns) {
    try {
      const listed = yield* walkSchema(device, pattern);
      if ('failure' in listed) throw listed.failure;
      if (listed.length === 0 && hasWildcard(pattern)) {
        throw invalid('Matches nothing that this device lists. Check the address.', pattern);
      }
      for (const address of listed) addresses.add(address);
    } catch (error) {
      failures.push(asSscError(error));
    }
  }
  return { addresses: [...addresses].sort(), expanded: true, failures };
}

const belongsToAnotherModel = (address: string) =>
  KNOWN_MODELS.some((model) => catalogueFor(model).find(address));

/** The methods to watch for these addresses. */
export function* resolveWatched(device: Device, patterns: readonly string[]): Task<Targets> {
  const targets = yield* resolve(device, patterns, 'watch');
  const addresses = new Set<string>();
  for (const address of targets.addresses) {
    const method = device.catalogue.find(address);
    if (method?.protocol) {
      targets.failures.push(invalid('This is part of the protocol and cannot be watched.', address));
      continue;
    }
    let contents: string[] = [];
    if (!method && patterns.includes(address)) {
      const call = new Call('read', address);
      yield [call];
      contents = yield* contentsOf(device, call, 'watch');
      const failure = call.refusal && isMissing(call.refusal) && failureOf(device, call);
      if (failure && contents.length === 0 && belongsToAnotherModel(address)) {
        targets.failures.push(failure);
        continue;
      }
    }
    for (const each of contents.length > 0 ? contents : [address]) addresses.add(each);
  }
  return { ...targets, addresses: [...addresses] };
}
