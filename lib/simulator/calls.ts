import type { Method } from '../catalogue/types';
import { childOf, ROOT } from '../protocol/address';
import { isTree, type Tree, type Value } from '../protocol/value';
import type { State } from './state';

/** One leaf of a request, or the first name on the way to it that the device does not know. */
export interface Call {
  readonly address: string;
  readonly parent: string;
  readonly argument: Value;
  /** Undefined for a container or an unknown name. */
  readonly method: Method | undefined;
  /** The nearest `"#"` above the leaf. */
  readonly options: Options | undefined;
}

export interface Options {
  /** The container in which the `"#"` stands. */
  readonly parent: string;
  readonly value: Value;
  readonly isFirst: boolean;
}

const PATTERN_FEATURE = '/osc/feature/pattern';
const WILDCARD = /[*?]/;

/** Matches `*` and `?` in a time proportional to the two lengths multiplied. */
function matches(name: string, pattern: string): boolean {
  let reached = [0];
  for (const symbol of pattern) {
    const [earliest] = reached;
    if (earliest === undefined) return false;
    reached =
      symbol === '*'
        ? Array.from({ length: name.length - earliest + 1 }, (_, skipped) => earliest + skipped)
        : reached
            .filter((at) => at < name.length && (symbol === '?' || name[at] === symbol))
            .map((at) => at + 1);
  }
  return reached.includes(name.length);
}

/** Lists what a tree calls. `"#"` holds options only where `withOptions` is set; elsewhere it is an unknown name. */
export function callsIn(tree: Tree, state: State, withOptions = false): Call[] {
  const { methods, containers } = state.addressTree;

  function visit(parent: string, name: string, argument: Value, options: Options | undefined): Call[] {
    // A slash would make one name pass for several.
    const address = childOf(parent, name.replaceAll('/', '?'));
    if (isTree(argument) && name !== '' && containers.has(address)) return walk(argument, address, options);
    return [{ address, parent, argument, method: methods.get(address), options }];
  }

  function expand(parent: string, pattern: string, argument: Value, options: Options | undefined): Call[] {
    const found = [...(containers.get(parent) ?? [])]
      .filter((name) => matches(name, pattern))
      .flatMap((name) => visit(parent, name, argument, options))
      .filter(({ method }) => method && !method.protocol);
    return found.length > 0 ? found : visit(parent, pattern, argument, options);
  }

  function walk(branch: Tree, parent: string, inherited: Options | undefined): Call[] {
    const names = Object.keys(branch);
    const own = withOptions ? branch['#'] : undefined;
    const options = own === undefined ? inherited : { parent, value: own, isFirst: names[0] === '#' };
    const calls: Call[] = [];
    for (const name of names) {
      if (name === '#' && withOptions) continue;
      const step = WILDCARD.test(name) && state.get(PATTERN_FEATURE) ? expand : visit;
      calls.push(...step(parent, name, branch[name] ?? null, options));
    }
    return calls;
  }

  return walk(tree, ROOT, undefined);
}
