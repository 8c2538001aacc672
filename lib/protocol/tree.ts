import { pathOf } from './path';
import { isTree, type Tree, type Value } from './value';

/** Nests values under their addresses. */
export function toTree(values: Iterable<readonly [string, Value]>): Tree {
  const root: Tree = {};
  for (const [address, value] of values) {
    const { names } = pathOf(address);
    const leaf = names.at(-1);
    if (leaf === undefined || names.includes('__proto__')) continue;
    let branch = root;
    for (const name of names.slice(0, -1)) {
      const child = Object.hasOwn(branch, name) ? branch[name] : undefined;
      branch = isTree(child) ? child : (branch[name] = {});
    }
    branch[leaf] = value;
  }
  return root;
}

/** Lists a tree's leaves by address. Arrays are leaves; so is `{}`, which marks a container in a schema. */
export function flatten(tree: Tree, into = new Map<string, Value>(), prefix = ''): Map<string, Value> {
  for (const name of Object.keys(tree)) {
    const address = `${prefix}/${name}`;
    const value = tree[name] ?? null;
    if (isTree(value) && Object.keys(value).length > 0) flatten(value, into, address);
    else into.set(address, value);
  }
  return into;
}

/** The leaves of the trees in the array that `/osc/schema`, `/osc/limits` and subscriptions carry. */
export function flattenAll(trees: Value | undefined): Map<string, Value> {
  const leaves = new Map<string, Value>();
  for (const tree of Array.isArray(trees) ? trees : [trees]) if (isTree(tree)) flatten(tree, leaves);
  return leaves;
}
