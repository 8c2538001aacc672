import { IDENTITY } from '../../protocol/osc';
import { isTemporary, REQUEST_TIMEOUT, type Status } from '../../protocol/status';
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
export function isPassing(status: Status): boolean {
  return isTemporary(status) && status.code !== REQUEST_TIMEOUT;
}

/** The refusal that makes these answers useless: it covers all of them, or a product or serial told before. */
export function passingRefusal(calls: readonly Call[], before: Identity | undefined): Status | undefined {
  const refused = calls.filter(({ refusal }) => refusal && isPassing(refusal));
  const wasTold = ({ address }: Call) =>
    (address === IDENTITY.product && before?.product) || (address === IDENTITY.serial && before?.serial);
  return (refused.length === calls.length ? refused[0] : refused.find(wasTold))?.refusal;
}

/** Whether it is the same unit with the same firmware. Its name may change. */
export function sameUnit(a: Identity | undefined, b: Identity): boolean {
  return a?.product === b.product && a.serial === b.serial && a.firmware === b.firmware;
}
