export type Value = null | boolean | number | string | Value[] | Tree;

export interface Tree {
  [name: string]: Value;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

export function isTree(value: Value | undefined): value is Tree {
  return isRecord(value);
}

export function sameValue(a: Value | undefined, b: Value | undefined): boolean {
  if (a === b) return true;
  if (Array.isArray(a)) {
    return Array.isArray(b) && a.length === b.length && a.every((item, index) => sameValue(item, b[index]));
  }
  return isTree(a) && isTree(b) && JSON.stringify(a) === JSON.stringify(b);
}

/** Whether `actual` is what a write asked for. A null in a written array leaves that element alone. */
export function fulfils(actual: Value | undefined, requested: Value): boolean {
  if (!Array.isArray(requested) || !Array.isArray(actual)) return sameValue(actual, requested);
  return requested.every((item, index) => item === null || fulfils(actual[index], item));
}

export function copyValue<T extends Value | undefined>(value: T): T {
  return typeof value === 'object' && value !== null ? structuredClone(value) : value;
}
