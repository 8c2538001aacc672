import { MAX_ADDRESSES, parseAddress, ROOT } from '../../protocol/address';
import { invalid } from '../../protocol/errors';
import { isRecord } from '../../protocol/value';
import type { Assignment } from './write';

function collect(branch: Record<string, unknown>, parent: string, path: object[], into: Assignment[]): void {
  if (path.includes(branch))
    throw invalid('The value refers to itself. Send a plain tree of writes.', parent);
  const before = into.length;
  for (const name in branch) {
    if (!Object.hasOwn(branch, name)) continue;
    const address = parseAddress(`${parent === ROOT ? '' : parent}/${name}`);
    const value = branch[name];
    if (isRecord(value)) collect(value, address, [...path, branch], into);
    else into.push([address, value]);
    if (into.length > MAX_ADDRESSES)
      throw invalid(`Too many writes: one message takes ${MAX_ADDRESSES} at most.`);
  }
  if (into.length === before)
    throw invalid('The object holds no value to write, as in {"rx1":{"mute_state":true}}.', parent);
}

/** The writes in an SSC tree that a flow has built. */
export function assignmentsIn(tree: Record<string, unknown>): Assignment[] {
  const assignments: Assignment[] = [];
  collect(tree, ROOT, [], assignments);
  return assignments;
}
