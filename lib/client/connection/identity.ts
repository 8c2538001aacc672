import { IDENTITY } from '../../protocol/osc';
import { isMissing, isTemporary, REQUEST_TIMEOUT, type Status } from '../../protocol/status';
import type { Value } from '../../protocol/value';
import { Call } from '../requests/call';

export type Identity = Record<keyof typeof IDENTITY, string | null>;

const MAX_LENGTH = 100;

export function identityCalls(): Call[] {
  return Object.values(IDENTITY).map((address) => {
    const call = new Call('read', address);
    call.barrier = true;
    return call;
  });
}

export function identityText(value: Value | undefined): string | null {
  const item = Array.isArray(value) ? value[0] : value;
  const text = typeof item === 'string' || typeof item === 'number' ? String(item).trim() : '';
  return text === '' ? null : text.slice(0, MAX_LENGTH);
}

export function identityFrom(valueAt: (address: string) => Value | undefined): Identity {
  return {
    product: identityText(valueAt(IDENTITY.product)),
    serial: identityText(valueAt(IDENTITY.serial)),
    firmware: identityText(valueAt(IDENTITY.firmware)),
    name: identityText(valueAt(IDENTITY.name)),
  };
}

/** Whether a refusal means "ask again": the device is busy or starting, and says nothing about the method. */
export function isTransient(status: Status): boolean {
  return isTemporary(status) && status.code !== REQUEST_TIMEOUT;
}

/**
 * Gives the refusal that means "ask again", if there is one. That is a transient refusal of every call, or of a
 * product or serial that was known before. While `sceptical`, any refusal of those two counts, except "no such
 * method".
 */
export function transientRefusal(
  calls: readonly Call[],
  before: Identity | undefined,
  sceptical: boolean,
): Status | undefined {
  if (calls.every(({ refusal }) => refusal && isTransient(refusal))) return calls[0]?.refusal;
  const wasKnown = (address: string) =>
    (address === IDENTITY.product && before?.product) || (address === IDENTITY.serial && before?.serial);
  const isWorthRetrying = (refusal: Status) => isTransient(refusal) || (sceptical && !isMissing(refusal));
  return calls.find(({ address, refusal }) => refusal && wasKnown(address) && isWorthRetrying(refusal))
    ?.refusal;
}

/** Whether it is the same unit with the same firmware. Its name may change. */
export function sameUnit(a: Identity | undefined, b: Identity): boolean {
  return a?.product === b.product && a.serial === b.serial && a.firmware === b.firmware;
}
