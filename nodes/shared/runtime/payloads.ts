// How the values that were read or written go into a message.
import { controlPayload, controlText } from '../../../lib/catalogue/control-values';
import { describeValue } from '../../../lib/catalogue/describe';
import type { Catalogue } from '../../../lib/catalogue/types';
import { toTree } from '../../../lib/protocol/tree';
import { copyValue, type Value } from '../../../lib/protocol/value';
import type { Message } from './messages';

type Values = ReadonlyMap<string, Value>;

/** The one value by itself, or a tree from the root. */
export function payloadOf(values: Values, single: boolean): Value {
  if (single) return copyValue(values.values().next().value ?? null);
  return toTree(Array.from(values, ([address, value]) => [address, copyValue(value)] as const));
}

/** One method also gets its address and its text. */
export function putValues(msg: Message, catalogue: Catalogue, values: Values, single: boolean): void {
  msg.payload = payloadOf(values, single);
  if (!single) return;
  for (const [address, value] of values) {
    msg.topic = address;
    msg.text = describeValue(catalogue.find(address), value);
  }
}

/** The same for controls, from the values of their methods. */
export function putControls(
  msg: Message,
  catalogue: Catalogue,
  addresses: readonly string[],
  values: Values,
  isList: boolean,
): void {
  const [address = ''] = addresses;
  msg.payload = controlPayload(catalogue, addresses, values, isList);
  if (!isList) Object.assign(msg, { topic: address, text: controlText(catalogue, address, values) });
}
