import { invalid, quote } from '../protocol/errors';
import { isTree, type Value } from '../protocol/value';
import { convertScalar } from './convert-scalar';
import { copyInput } from './input';
import type { Method } from './types';

function parseJson(text: string, address: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw invalid(`${quote(text)} is not valid JSON. Write an array like [true,null] or ["text"].`, address);
  }
}

/** Takes an array, its JSON text, a list with commas, or the only element. */
function toArray(method: Method, address: string, value: Value): Value[] {
  if (Array.isArray(value)) return value;
  if (typeof value !== 'string') return [value];
  const text = value.replaceAll('\0', '').trim();
  if (text === '') return [];
  const objects = method.type === 'object';
  if (text.startsWith('[') || objects) return [copyInput(parseJson(text, address), address, objects)].flat();
  const items = text.split(',');
  return items.map((item) => (items.length > 1 && item.trim() === 'null' ? null : item));
}

function convertShape(method: Method, address: string, value: Value, dimensions: number): Value {
  if (dimensions > 0) {
    const items = toArray(method, address, value);
    if (items.length === 0)
      throw invalid('The value is empty. Give one element for each port or bay.', address);
    return items.map((item) => (item === null ? null : convertShape(method, address, item, dimensions - 1)));
  }
  if (method.type === 'object') {
    if (isTree(value)) return value;
    throw invalid(`This method takes an array of objects, not ${quote(value)}.`, address);
  }
  if (typeof value !== 'object') return convertScalar(method, address, value);
  throw invalid(
    `Expected a single ${method.type === 'string' ? 'text' : method.type}, not ${quote(value)}.`,
    address,
  );
}

/** Milliseconds since 1970 have had 13 digits since 2001, and no method takes a number of that size. */
function isTimestamp(input: unknown): input is number {
  return typeof input === 'number' && input >= 1e12 && input < 1e13;
}

/** What a flow gave, as a fresh value of the method's type. Ranges are left for the device to judge. */
export function convertValue(method: Method | undefined, address: string, input: unknown): Value {
  // A rack receiver would take it as its highest value, or as a name, and confirm that.
  if (method && method.type !== 'unknown' && isTimestamp(input)) {
    throw invalid(
      `${input} is a timestamp, which an Inject node sends by default. Give the value that is to be set.`,
      address,
    );
  }
  if (method?.dimensions === 0 && typeof input === method.type) {
    if (typeof input === 'boolean') return input;
    if (typeof input === 'number' && Number.isFinite(input) && (input >= 0 || !method.options)) return input;
  }
  const value = copyInput(input, address, method?.type === 'object');
  if (!method || method.type === 'unknown') return value;
  return convertShape(method, address, value, method.dimensions);
}
