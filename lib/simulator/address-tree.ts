import type { Catalogue, Method } from '../catalogue/types';
import { childOf, namesOf, ROOT } from '../protocol/address';
import type { Value } from '../protocol/value';
import { isListed, type Quirks } from './quirks';

/** The address tree of one device. */
export class AddressTree {
  readonly methods = new Map<string, Method>();
  /** The names directly inside each container. */
  readonly containers = new Map<string, Set<string>>();

  constructor(methods: Iterable<Method>) {
    for (const method of methods) {
      this.methods.set(method.address, method);
      let parent = ROOT;
      for (const name of namesOf(method.address)) {
        this.containers.set(parent, (this.containers.get(parent) ?? new Set<string>()).add(name));
        parent = childOf(parent, name);
      }
    }
  }
}

function extraMethod([address, value]: [string, Value]): Method {
  const type = typeof [value].flat(2)[0];
  return {
    address,
    description: '',
    type: type === 'boolean' || type === 'number' || type === 'string' ? type : 'unknown',
    dimensions: Array.isArray(value) ? (Array.isArray(value[0]) ? 2 : 1) : 0,
    access: 'rw',
    subscribable: true,
    evidence: 'summary',
  };
}

const standardTrees = new Map<string, AddressTree>();

export function addressTreeFor(catalogue: Catalogue, { missing, extra }: Quirks): AddressTree {
  if (missing ?? extra) {
    const kept = [...catalogue.methods.values()].filter(({ address }) => !isListed(missing, address));
    return new AddressTree([...kept, ...Object.entries(extra ?? {}).map(extraMethod)]);
  }
  let addressTree = standardTrees.get(catalogue.model);
  if (!addressTree)
    standardTrees.set(catalogue.model, (addressTree = new AddressTree(catalogue.methods.values())));
  return addressTree;
}
