import { hasWildcard, nameMatches, namesOf } from './address';

class Branch {
  /** The members that end here. They differ only in letter case. */
  readonly members = new Set<string>();
  /** By name in lower case. */
  readonly children = new Map<string, Branch>();
  /** Those of the children whose names have a wildcard. */
  readonly wildcards = new Map<string, Branch>();
}

const lowerNamesOf = (address: string) => namesOf(address.toLowerCase());

/** A set of addresses or patterns that answers the questions of `covers` without a look at every member. */
export class AddressSet implements Iterable<string> {
  private readonly members = new Set<string>();
  private readonly root = new Branch();

  constructor(addresses: Iterable<string> = []) {
    for (const address of addresses) this.add(address);
  }

  get size(): number {
    return this.members.size;
  }

  [Symbol.iterator](): Iterator<string> {
    return this.members.values();
  }

  has(address: string): boolean {
    return this.members.has(address);
  }

  add(address: string): void {
    let branch = this.root;
    for (const name of lowerNamesOf(address)) {
      const child = branch.children.get(name) ?? new Branch();
      branch.children.set(name, child);
      if (hasWildcard(name)) branch.wildcards.set(name, child);
      branch = child;
    }
    branch.members.add(address);
    this.members.add(address);
  }

  delete(address: string): void {
    const remove = (branch: Branch, [name, ...rest]: readonly string[]): void => {
      if (name === undefined) {
        branch.members.delete(address);
        return;
      }
      const child = branch.children.get(name);
      if (!child) return;
      remove(child, rest);
      if (child.members.size + child.children.size > 0) return;
      branch.children.delete(name);
      branch.wildcards.delete(name);
    };
    if (this.members.delete(address)) remove(this.root, lowerNamesOf(address));
  }

  /** The members that the pattern covers. */
  coveredBy(pattern: string): string[] {
    let branches = [this.root];
    for (const part of lowerNamesOf(pattern)) {
      branches = branches.flatMap(({ children }) =>
        hasWildcard(part)
          ? [...children].flatMap(([name, child]) => (nameMatches(name, part) ? child : []))
          : (children.get(part) ?? []),
      );
    }
    const allBelow = ({ members, children }: Branch): string[] => [
      ...members,
      ...[...children.values()].flatMap(allBelow),
    ];
    return branches.flatMap(allBelow);
  }

  /** The members that cover a method's address. */
  covering(address: string): string[] {
    let branches = [this.root];
    const found = [...this.root.members];
    for (const name of lowerNamesOf(address)) {
      branches = branches.flatMap(({ children, wildcards }) => {
        const matching = [...wildcards].flatMap(([part, child]) => (nameMatches(name, part) ? child : []));
        return matching.concat(children.get(name) ?? []);
      });
      for (const { members } of branches) found.push(...members);
    }
    return found;
  }
}
