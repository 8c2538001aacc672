import type { Endpoint } from '../protocol/endpoint';
import type { SscError } from '../protocol/errors';
import type { Value } from '../protocol/value';

export interface GuardedWrite {
  readonly endpoint: Endpoint;
  readonly serial: string | null;
  readonly address: string;
  readonly value: Value;
}

/** Gives the reason why a write must not be sent, if there is one. */
export type WriteGuard = (write: GuardedWrite) => SscError | undefined;

const guards = new Set<WriteGuard>();

/** Puts every write of this process to the guard, until the returned function is called. */
export function guardWrites(guard: WriteGuard): () => void {
  guards.add(guard);
  return () => void guards.delete(guard);
}

export function writesAreGuarded(): boolean {
  return guards.size > 0;
}

export function objectionTo(write: GuardedWrite): SscError | undefined {
  for (const guard of guards) {
    const objection = guard(write);
    if (objection) return objection;
  }
  return undefined;
}
