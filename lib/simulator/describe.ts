import type { Method } from '../catalogue/types';
import { childOf, ROOT } from '../protocol/address';
import { encodeMembers, type Member } from '../protocol/encode';
import { isTree, type Value } from '../protocol/value';
import { callsIn, type Call } from './calls';
import type { State } from './state';

/** The JSON that answers a query, or the status with which it is refused. */
type Answer = string | number;

const TYPES: Record<string, string> = { boolean: 'Boolean', number: 'Number', string: 'String' };

function queried(argument: Value, state: State): Call[] | number {
  if (!Array.isArray(argument) || !argument.every(isTree)) return 454;
  const calls = argument.flatMap((tree) => callsIn(tree, state));
  if (calls.some(({ method, address }) => !method && !state.addressTree.containers.has(address))) return 454;
  return calls.length === 0 || calls.some((call) => call.argument !== null) ? 406 : calls;
}

/** Answers `/osc/schema`. */
export function schema(argument: Value, state: State): Answer {
  const calls = argument === null ? [{ address: ROOT }] : queried(argument, state);
  if (typeof calls === 'number') return calls;
  const { containers } = state.addressTree;
  const members = calls
    .flatMap(({ address }) => {
      const names = containers.get(address);
      return names ? [...names].sort().map((name) => childOf(address, name)) : [address];
    })
    .sort((a, b) => Number(containers.has(b)) - Number(containers.has(a)))
    .map((address): Member => [address, containers.has(address) ? '{}' : 'null']);
  const trees = state.quirks.splitSchema ? members.map((member) => [member]) : [members];
  return `[${trees.map(encodeMembers).join(',')}]`;
}

function limitsOf(method: Method, asText: boolean): object {
  const { min, max, unit, options, description } = method;
  const type = TYPES[method.type];
  const inc = method.step ?? (max === undefined ? undefined : 1);
  const choices = options && {
    option: options.map(({ value }) => value),
    option_desc: options.map(({ label }) => label),
  };
  if (!asText) return { type, max, min, inc, units: unit, desc: options && description, ...choices };
  return {
    type,
    writeable: method.access.includes('w'),
    subscr: method.subscribable !== false,
    const: method.constant === true,
    min: min?.toString(),
    max: max?.toString(),
    inc: inc?.toString(),
    units: method.type === 'number' ? (unit ?? '') : undefined,
    ...choices,
    desc: description,
  };
}

/** Answers `/osc/limits`. */
export function limits(argument: Value, state: State): Answer {
  if (argument === null) return '[]';
  const calls = queried(argument, state);
  if (typeof calls === 'number') return calls;
  const members = calls.map(({ address, method }): Member => {
    const found = method ? limitsOf(method, state.dialect.limitsAsText) : { type: 'Container' };
    return [address, JSON.stringify([found])];
  });
  return `[${encodeMembers(members)}]`;
}
