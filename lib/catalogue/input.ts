import { invalid, quote } from '../protocol/errors';
import type { Tree, Value } from '../protocol/value';

export const MAX_VALUE_BYTES = 4096;
export const MAX_VALUE_DEPTH = 16;
/** Text this short fits even if each character needs a six-byte escape. */
const ALWAYS_FITS = (MAX_VALUE_BYTES - 2) / 6;

// The editor imports this file by way of the controls, so it does without Buffer.
const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** Copies what a flow gave into plain JSON, giving up as soon as it is too large. Buffers become text. */
export function copyInput(input: unknown, address: string, allowObjects: boolean): Value {
  if (typeof input === 'string' && input.length <= ALWAYS_FITS) return input;
  let room = MAX_VALUE_BYTES;
  const enclosing: unknown[] = [];

  function spend(bytes: number): void {
    room -= bytes;
    if (room < 0) throw invalid(`The value is too large: the limit is ${MAX_VALUE_BYTES} bytes.`, address);
  }

  function copyText(text: string): string {
    spend(text.length > room ? text.length : encoder.encode(JSON.stringify(text)).length);
    return text;
  }

  function copyArray(items: unknown[]): Value[] {
    spend(Math.max(items.length + 1, 2));
    return Array.from(items, (item) => (item === null ? copyNull() : copy(item)));
  }

  function copyNull(): null {
    spend('null'.length);
    return null;
  }

  function copyObject(object: object): Tree {
    const tree: Tree = {};
    const names = Object.keys(object);
    spend(Math.max(names.length * 2 + 1, 2));
    for (const name of names) {
      if (name === '__proto__') throw invalid('"__proto__" cannot be a name in a value.', address);
      const member: unknown = Reflect.get(object, name);
      tree[copyText(name)] = member === null ? copyNull() : copy(member);
    }
    return tree;
  }

  function copyNested(item: object): Value {
    if (enclosing.includes(item)) throw invalid('The value is circular: it contains itself.', address);
    if (enclosing.push(item) > MAX_VALUE_DEPTH) {
      throw invalid(`The value is nested more than ${MAX_VALUE_DEPTH} deep.`, address);
    }
    const result = Array.isArray(item) ? copyArray(item) : copyObject(item);
    enclosing.pop();
    return result;
  }

  function copy(item: unknown): Value {
    if (typeof item === 'string') return copyText(item);
    if (typeof item === 'boolean' || (typeof item === 'number' && Number.isFinite(item))) {
      spend(String(item).length);
      return item;
    }
    if (ArrayBuffer.isView(item)) {
      if (item.byteLength > room) spend(item.byteLength);
      return copyText(decoder.decode(new Uint8Array(item.buffer, item.byteOffset, item.byteLength)));
    }
    // Objects from a Function node have another realm's prototype, so go by their tag.
    const plain = Object.prototype.toString.call(item) === '[object Object]';
    if (Array.isArray(item) || (plain && allowObjects)) return copyNested(item as object);
    throw invalid(
      `Cannot write ${quote(item)}. Give true or false, a number, text or an array of them.`,
      address,
    );
  }

  return copy(input);
}
