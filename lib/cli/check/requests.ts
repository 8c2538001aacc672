import { isWithin, ROOT } from '../../protocol/address';
import type { Message } from '../../protocol/decode';
import { encodeQuery, encodeRequest } from '../../protocol/encode';
import { OSC } from '../../protocol/osc';
import { isRefusal } from '../../protocol/status';
import { flattenAll } from '../../protocol/tree';
import type { Tree } from '../../protocol/value';

export interface Request {
  encode(xid: number): string;
  /** Recognises the answer of a device that sends no xid. */
  fits(message: Message): boolean;
  /** Sent even when the time is up. */
  readonly cleansUp?: boolean;
}

// Everything that the comparison sends is built here, and none of it changes a setting.

export function refusalIn(message: Message | undefined): number | undefined {
  return message?.statuses.find(isRefusal)?.code;
}

function refuses({ statuses }: Message, addresses: readonly string[]): boolean {
  return statuses.some(
    (status) => isRefusal(status) && addresses.some((address) => isWithin(address, status.address)),
  );
}

export function read(addresses: readonly string[], answersAs: readonly string[] = []): Request {
  return {
    encode: (xid) =>
      encodeRequest(
        addresses.map((address) => [address, null]),
        xid,
      ),
    fits: (message) =>
      [...addresses, ...answersAs].some((address) => message.values.has(address)) ||
      refuses(message, addresses),
  };
}

function query(method: string, address: string, options?: Tree): Request {
  return {
    encode: (xid) => encodeQuery(method, [address], xid, options),
    fits: (message) =>
      [...flattenAll(message.values.get(method)).keys()].some((echoed) => isWithin(echoed, address)) ||
      refuses(message, [method, address]),
  };
}

export function schema(container: string): Request {
  return container === ROOT ? read([OSC.schema]) : query(OSC.schema, container);
}

export function limits(address: string): Request {
  return query(OSC.limits, address);
}

export function subscribe(address: string, lifetime: number): Request {
  return query(OSC.subscribe, address, { lifetime });
}

export function cancel(address: string): Request {
  return { ...query(OSC.subscribe, address, { cancel: true }), cleansUp: true };
}
