import { createScanner, type JSONScanner } from 'jsonc-parser';
import { isTree, type Tree, type Value } from './value';

export const MAX_NESTING = 40;

// jsonc-parser declares its token kinds as a const enum, which has no value at run time.
const TOKEN = {
  openBrace: 1,
  closeBrace: 2,
  openBracket: 3,
  closeBracket: 4,
  comma: 5,
  colon: 6,
  null: 7,
  true: 8,
  false: 9,
  string: 10,
  number: 11,
  end: 17,
} as const;

function mergeMember(tree: Tree, name: string, value: Value): void {
  if (name === '__proto__') return;
  const earlier = Object.hasOwn(tree, name) ? tree[name] : undefined;
  if (isTree(earlier) && isTree(value)) mergeTree(earlier, value);
  else if (name === 'error' && Array.isArray(earlier) && Array.isArray(value)) earlier.push(...value);
  else tree[name] = value;
}

function mergeTree(into: Tree, from: Tree): void {
  for (const [name, value] of Object.entries(from)) mergeMember(into, name, value);
}

/** Each method returns undefined where the text makes no sense. */
class Reader {
  private readonly scanner: JSONScanner;
  private token = 0;

  constructor(text: string) {
    this.scanner = createScanner(text, true);
    this.advance();
  }

  messages(): Tree | undefined {
    const merged: Tree = {};
    do {
      const message = this.value(0);
      if (!isTree(message)) return undefined;
      mergeTree(merged, message);
    } while (!this.take(TOKEN.end));
    return merged;
  }

  private advance(): void {
    this.token = this.scanner.scan();
  }

  private take(token: number): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  private value(depth: number): Value | undefined {
    if (depth > MAX_NESTING) return undefined;
    const text = this.scanner.getTokenValue();
    if (this.take(TOKEN.string)) return text;
    if (this.take(TOKEN.openBrace)) return this.object(depth + 1);
    if (this.take(TOKEN.openBracket)) return this.array(depth + 1);
    if (this.take(TOKEN.number)) return Number.isFinite(Number(text)) ? Number(text) : undefined;
    if (this.take(TOKEN.true)) return true;
    if (this.take(TOKEN.false)) return false;
    return this.take(TOKEN.null) ? null : undefined;
  }

  private object(depth: number): Tree | undefined {
    const tree: Tree = {};
    if (this.take(TOKEN.closeBrace)) return tree;
    do {
      const key = this.value(depth);
      // Both malformed error shapes have an object where a key belongs.
      if (isTree(key)) {
        mergeTree(tree, key);
        continue;
      }
      if (typeof key !== 'string' || !this.take(TOKEN.colon)) return undefined;
      const value = this.value(depth);
      if (value === undefined) return undefined;
      mergeMember(tree, key, value);
    } while (this.take(TOKEN.comma));
    return this.take(TOKEN.closeBrace) ? tree : undefined;
  }

  private array(depth: number): Value[] | undefined {
    const items: Value[] = [];
    if (this.take(TOKEN.closeBracket)) return items;
    do {
      const item = this.value(depth);
      if (item === undefined) return undefined;
      items.push(item);
    } while (this.take(TOKEN.comma));
    return this.take(TOKEN.closeBracket) ? items : undefined;
  }
}

/** Parses JSON as devices write it: repeated keys and messages are merged, and stray braces forgiven. */
export function parseLeniently(text: string): Tree | undefined {
  return new Reader(text.replaceAll('\0', ' ')).messages();
}
