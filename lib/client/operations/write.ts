import { isDisruptive, isRepeatable } from '../../catalogue';
import { isControlAddress } from '../../catalogue/control-address';
import { controlsToWrite, encodeControl } from '../../catalogue/control-values';
import { convertValue } from '../../catalogue/convert';
import { hasWildcard, ROOT } from '../../protocol/address';
import { invalid, SscError } from '../../protocol/errors';
import { pathOf } from '../../protocol/path';
import { fulfils, sameValue, type Value } from '../../protocol/value';
import { Call, type Task } from '../requests/call';
import type { Device } from './device';
import { awaitModel, expand, isPattern, spelled } from './expansion';
import { failureOf } from './failure';
import {
  isRelative,
  relativeFor,
  relativeIn,
  resolveRelative,
  type Reading,
  type Relative,
} from './relative';

export { TOGGLE } from './relative';

/** An address, perhaps with wildcards, and a value as a flow gave it. */
export type Assignment = readonly [address: string, value: unknown];

export interface Written {
  /** What is now in force. */
  values: Map<string, Value>;
  requested: Map<string, Value>;
  adapted: boolean;
  expanded: boolean;
  failures: SscError[];
}

type PlannedWrites = Map<string, Value | Relative>;

/** Without xids, a different value must be seen this often before it is taken for the device's answer. */
const MATCHING_READS_NEEDED = 3;
const READ_BACK_INTERVAL_MS = 100;
const MAX_ROUNDS = 12;

function checkPermission(address: string, allowDisruptive: boolean): void {
  if (allowDisruptive || !isDisruptive(address)) return;
  const text =
    'This write can interrupt service, so nothing was sent. To permit it, tick "Allow writes that interrupt service" (allowDisruptive) in the node.';
  throw new SscError('SSC_BLOCKED', text, address);
}

/**
 * The catalogue may be wrong about a method, so a single read-only one is left to the device. Several mean
 * that a reading is being written back, which would also set the mutes and actions in it.
 */
function checkNoReading({ catalogue }: Device, assignments: readonly Assignment[]): void {
  if (assignments.length < 2) return;
  const [first, second, ...more] = assignments.filter(([address]) => catalogue.find(address)?.access === 'r');
  if (!first || !second) return;
  const named = `${first[0]}${more.length > 0 ? ',' : ' and'} ${second[0]}${more.length > 0 ? ` and ${more.length} more` : ''}`;
  throw invalid(
    `${named} are read-only, so nothing was sent. Write only the settings to change, or use ssc-backup to save and restore them all.`,
    first[0],
  );
}

function notOneMethod(address: string): SscError {
  return invalid(
    'A write needs a method: no container, and no * in the last name. Try /rx*/mute_state.',
    address,
  );
}

/** Turns toggle, up and down into values, from what the device holds when the write has its turn. */
function* resolvePlan(device: Device, plan: PlannedWrites): Task<Map<string, Value>> {
  const reads = new Map<Call, Relative>();
  for (const [address, value] of plan) if (isRelative(value)) reads.set(new Call('read', address), value);
  yield [...reads.keys()];
  const readings = [...reads].map(([call, relative]): Reading => {
    const failure = failureOf(device, call);
    if (failure) throw failure;
    const { address, value } = call;
    return { address, relative, method: device.catalogue.find(address), current: value };
  });
  return new Map([...(plan as Map<string, Value>), ...resolveRelative(readings)]);
}

function writeCall({ catalogue }: Device, address: string, value: Value): Call {
  const call = new Call('write', address, value);
  call.once = !isRepeatable(address);
  call.barrier = call.once || isDisruptive(address);
  call.alone = call.barrier || catalogue.find(address)?.protocol === true;
  return call;
}

/**
 * Without an xid, another value than the requested one may be the device's answer, or a notification while
 * the write was lost. So read back, and write again, until the device has made itself clear.
 */
function* clarify(device: Device, first: Call): Task<Call> {
  const { address, argument } = first;
  let call = first;
  let matchingReads = 0;
  for (let round = 1; call.doubtful; round++) {
    const readBack = new Call('read', address);
    yield [readBack];
    if (readBack.value === undefined) {
      // A status of success, or any answer to an action, stands even if the method cannot be read.
      const stands = readBack.refusal && (call.value === null || device.catalogue.find(address)?.oneShot);
      if (!stands) call.abort = readBack.abort ?? 'SSC_TIMEOUT';
      break;
    }
    matchingReads = sameValue(readBack.value, call.value) ? matchingReads + 1 : 0;
    call.value = readBack.value;
    if (fulfils(call.value, argument) || call.once || matchingReads >= MATCHING_READS_NEEDED) break;
    if (round >= MAX_ROUNDS) return Object.assign(call, { abort: 'SSC_TIMEOUT' });
    // Late copies of earlier writes arrive close together, so the sightings must be some time apart.
    if (matchingReads > 0) device.pause(READ_BACK_INTERVAL_MS);
    call = writeCall(device, address, argument);
    yield [call];
  }
  return call;
}

function keptOldValue({ address, argument, value }: Call, device: Device): boolean {
  if (fulfils(value, argument) || device.catalogue.find(address)?.oneShot) return false;
  const elements = [argument, value].flat().filter((element) => element !== null);
  return elements.every((element) => typeof element === 'boolean');
}

/** Writes values. Nothing is sent unless every one of them is valid and allowed. */
export function* write(
  device: Device,
  assignments: readonly Assignment[],
  allowDisruptive: boolean,
): Task<Written> {
  checkNoReading(device, assignments);
  for (const [address] of assignments) {
    if (address === ROOT || hasWildcard(address.slice(address.lastIndexOf('/')))) throw notOneMethod(address);
    checkPermission(address, allowDisruptive);
  }
  if (!device.modelKnown) {
    yield* awaitModel(device, assignments[0]?.[0] ?? ROOT);
    checkNoReading(device, assignments);
  }

  const plan: PlannedWrites = new Map();
  let expanded = false;
  for (const [pattern, value] of assignments) {
    if (isControlAddress(pattern)) {
      for (const [control, given] of controlsToWrite(device.catalogue, pattern, value)) {
        checkPermission(control.address, allowDisruptive);
        plan.set(control.address, relativeFor(control, given) ?? encodeControl(control, given));
      }
      continue;
    }
    const several = isPattern(device, pattern);
    expanded ||= several;
    for (const address of several ? yield* expand(device, pattern, 'write') : [spelled(device, pattern)]) {
      if (several && pathOf(address).names.length !== pathOf(pattern).names.length)
        throw notOneMethod(pattern);
      if (several) checkPermission(address, allowDisruptive);
      const method = device.catalogue.find(address);
      plan.set(address, relativeIn(value, method, address) ?? convertValue(method, address, value));
    }
  }

  const hasRelative = [...plan.values()].some(isRelative);
  const requested = hasRelative ? yield* resolvePlan(device, plan) : (plan as Map<string, Value>);
  return yield* writeChecked(device, requested, expanded);
}

/** Writes values that are known to be valid and allowed, to single methods. */
export function* writeChecked(
  device: Device,
  requested: Map<string, Value>,
  expanded = false,
): Task<Written> {
  const calls: Call[] = [];
  requested.forEach((value, address) => calls.push(writeCall(device, address, value)));
  yield calls;

  const written: Written = { values: new Map(), requested, adapted: false, expanded, failures: [] };
  for (const sent of calls) {
    const call = sent.doubtful ? yield* clarify(device, sent) : sent;
    const failure = failureOf(device, call);
    if (failure) written.failures.push(failure);
    else if (keptOldValue(call, device)) {
      const text = `The device answered but stayed at ${JSON.stringify(call.value)}. Check the settings that govern it, such as the mute mode.`;
      written.failures.push(new SscError('SSC_NOT_APPLIED', text, call.address));
    } else {
      written.values.set(call.address, call.value ?? null);
      written.adapted ||= !fulfils(call.value, call.argument);
    }
  }
  return written;
}
