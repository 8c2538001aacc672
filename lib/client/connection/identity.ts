import { IDENTITY } from '../../protocol/osc';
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
  const text = typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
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

/** Whether it is the same unit with the same firmware. Its name may change. */
export function sameUnit(a: Identity | undefined, b: Identity): boolean {
  return a?.product === b.product && a.serial === b.serial && a.firmware === b.firmware;
}
