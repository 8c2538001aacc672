import type { Catalogue, Method } from '../catalogue/types';
import type { Assignment, Lease, Readings, Result, Written } from '../client';
import { invalid, quote, type SscError } from '../protocol/errors';
import { IDENTITY } from '../protocol/osc';
import { isMissing, isTemporary } from '../protocol/status';
import type { Value } from '../protocol/value';

/** The settings of a device at one moment. One that its firmware lacks is in none of the three lists. */
export interface Reading {
  readonly catalogue: Catalogue;
  readonly values: ReadonlyMap<string, Value>;
  /** The addresses that need a transmitter which is not linked. */
  readonly unlinked: readonly string[];
  readonly failures: readonly SscError[];
}

function settle<T>(request: (callback: (result: Result<T>) => void) => void): Promise<T> {
  return new Promise((resolve, reject) => {
    request((result) => (result.error ? reject(result.error) : resolve(result.value)));
  });
}

export const readValues = (lease: Lease, addresses: readonly string[]) =>
  settle<Readings>((callback) => lease.read(addresses, 'read', callback));

/** Never with permission for a write that interrupts service. */
export const writeValues = (lease: Lease, assignments: readonly Assignment[]) =>
  settle<Written>((callback) => lease.write(assignments, false, callback));

/** The device's status code, or NaN if the failure is no refusal. */
const statusOf = ({ code }: SscError) => ({ address: '', code: Number(code.slice('SSC_'.length)) });

export const isLacking = (failure: SscError) => isMissing(statusOf(failure));
export const needsLink = ({ code }: SscError) => code === 'SSC_424';

/** Whether the device has refused, and would refuse again. */
export function isFinal(failure: SscError): boolean {
  const status = statusOf(failure);
  return !Number.isNaN(status.code) && !isTemporary(status);
}

function settingsOf({ methods }: Catalogue): Method[] {
  return [...methods.values()].filter(({ setting = 'none' }) => setting !== 'none');
}

async function catalogueOf(lease: Lease): Promise<Catalogue> {
  if (!lease.modelKnown) {
    const [failure] = (await readValues(lease, [IDENTITY.product])).failures;
    if (failure && !isFinal(failure)) throw failure;
  }
  if (lease.catalogue.family !== null) return lease.catalogue;
  throw invalid(
    `The settings of the product ${quote(lease.info().product)} are not known. If it is a SpeechLine device, choose its model in its ssc-device.`,
  );
}

export async function readSettings(lease: Lease): Promise<Reading> {
  const catalogue = await catalogueOf(lease);
  const methods = settingsOf(catalogue);
  const linkOf = (method: Method) => catalogue.linkAddress(method.needsLink ?? 0);
  const links = new Set(methods.flatMap((method) => linkOf(method) ?? []));
  const read = await readValues(lease, [...methods.map(({ address }) => address), ...links]);
  if (lease.catalogue !== catalogue) return readSettings(lease);

  const failureAt = (address: string) => read.failures.find((failure) => failure.address === address);
  const values = new Map<string, Value>();
  const unlinked: string[] = [];
  const failures = new Set<SscError>();
  for (const method of methods) {
    const link = linkOf(method);
    const value = read.values.get(method.address);
    const failure = failureAt(method.address) ?? (link === undefined ? undefined : failureAt(link));
    // Without a link, a device may answer with a blank value instead of refusing.
    const isUnlinked = link !== undefined && catalogue.isLinked(read.values.get(link)) !== true;
    if (failure && !isFinal(failure)) failures.add(failure);
    else if (isUnlinked || (failure && needsLink(failure))) unlinked.push(method.address);
    else if (failure && !isLacking(failure)) failures.add(failure);
    else if (value !== undefined && value !== null) values.set(method.address, value);
  }
  return { catalogue, values, unlinked, failures: [...failures] };
}

/** Fails unless every setting was either read or refused for good. */
export async function readWhole(lease: Lease): Promise<Reading> {
  const reading = await readSettings(lease);
  const failure = reading.failures.find((each) => !isFinal(each));
  if (failure) throw failure;
  if (reading.values.size > 0) return reading;
  throw reading.failures[0] ?? invalid('The device has none of the settings of its model.');
}
