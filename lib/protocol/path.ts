import { namesOf } from './address';

/** An address taken apart. */
export interface Path {
  readonly names: readonly string[];
  /** Each container above it, outermost first. */
  readonly containers: readonly string[];
  /** The containers' names as JSON keys, each with its colon. */
  readonly keys: readonly string[];
  readonly leafKey: string;
}

const MAX_REMEMBERED = 4096;
const paths = new Map<string, Path>();

/** The same few addresses are used again and again, so each is split only once. */
export function pathOf(address: string): Path {
  let path = paths.get(address);
  if (path) return path;
  const names = namesOf(address);
  const keys = names.map((name) => `${JSON.stringify(name)}:`);
  const leafKey = keys.pop() ?? '"":';
  path = {
    names,
    containers: keys.map((_, depth) => `/${names.slice(0, depth + 1).join('/')}`),
    keys,
    leafKey,
  };
  if (paths.size >= MAX_REMEMBERED) paths.clear();
  paths.set(address, path);
  return path;
}
