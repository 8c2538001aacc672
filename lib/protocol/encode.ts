import { OSC } from './osc';
import { pathOf } from './path';
import type { Tree, Value } from './value';

/** An address with its argument already as JSON text. */
export type Member = readonly [address: string, json: string];

// A Map keeps the order of insertion where an object would move integer-like names ahead of "#".
type Branch = Map<string, Branch | string>;

function serialise(branch: Branch): string {
  let text = '';
  for (const [key, child] of branch) {
    text += (text === '' ? key : `,${key}`) + (typeof child === 'string' ? child : serialise(child));
  }
  return `{${text}}`;
}

export function encodeMembers(members: Iterable<Member>): string {
  const root: Branch = new Map();
  for (const [address, json] of members) {
    const { keys, leafKey } = pathOf(address);
    let branch = root;
    for (const key of keys) {
      let child = branch.get(key);
      if (typeof child !== 'object') branch.set(key, (child = new Map()));
      branch = child;
    }
    branch.set(leafKey, json);
  }
  return serialise(root);
}

/** A whole request. Null reads, any other value writes. */
export function encodeRequest(values: Iterable<readonly [string, Value]>, xid?: number): string {
  const members: Member[] = xid === undefined ? [] : [[OSC.xid, String(xid)]];
  for (const [address, value] of values) members.push([address, JSON.stringify(value)]);
  return encodeMembers(members);
}

/** A request to a method that takes addresses as its argument. Devices insist that `"#"` comes first. */
export function encodeQuery(
  method: string,
  addresses: Iterable<string>,
  xid: number,
  options?: Tree,
): string {
  const members: Member[] = options ? [['/#', JSON.stringify(options)]] : [];
  for (const address of addresses) members.push([address, 'null']);
  return encodeMembers([
    [OSC.xid, String(xid)],
    [method, `[${encodeMembers(members)}]`],
  ]);
}

/** Size as small JSON parsers measure it: one token for each object, array, key and scalar. */
export function countTokens(value: Value): number {
  if (typeof value !== 'object' || value === null) return 1;
  if (Array.isArray(value)) return value.reduce<number>((sum, item) => sum + countTokens(item), 1);
  return Object.values(value).reduce<number>((sum, item) => sum + 1 + countTokens(item), 1);
}
