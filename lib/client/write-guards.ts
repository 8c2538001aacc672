// Every write of the process passes here: guards may refuse it beforehand, and listeners hear what became of it.
import type { Endpoint } from '../protocol/endpoint';
import type { SscError } from '../protocol/errors';
import type { Value } from '../protocol/value';

/** Who asked for something. The source `device` stands for a change that this package did not ask for. */
export interface Actor {
  readonly source: 'node' | 'board' | 'room-control' | 'mqtt' | 'editor' | 'device';
  /** The name of the node, or of the person. */
  readonly name: string | null;
  /** The network address that a command came from. */
  readonly client: string | null;
}

export interface WriteOrigin {
  readonly by: Actor;
  /** When it was asked for, by `performance.now()`. A retained or delayed message has -Infinity. */
  readonly issuedAt: number;
  /** Set for the mutes of a hold. They overtake whatever is queued, and no guard or listener hears of them. */
  readonly urgent?: boolean;
}

export interface GuardedWrite {
  readonly endpoint: Endpoint;
  readonly serial: string | null;
  readonly address: string;
  readonly value: Value;
  /** Undefined for a write that only repeats or repairs an earlier one. */
  readonly origin: WriteOrigin | undefined;
}

/** A write is either `refused` by a guard, or `accepted` and later `confirmed` or `unconfirmed` by the device. */
export type WriteStage = 'refused' | 'accepted' | 'confirmed' | 'unconfirmed';

/** Gives the reason why a write must not be sent, if there is one. It may be asked twice, so it must change nothing. */
export type WriteGuard = (write: GuardedWrite) => SscError | undefined;
/** An `unconfirmed` write has a `failure`, unless the device has answered it with another value. */
export type WriteListener = (write: GuardedWrite, stage: WriteStage, failure?: SscError) => void;

const guards = new Set<WriteGuard>();
const listeners = new Set<WriteListener>();

/** Puts every write to the guard, until the returned function is called. */
export function guardWrites(guard: WriteGuard): () => void {
  guards.add(guard);
  return () => void guards.delete(guard);
}

/** Reports every write to the listener, until the returned function is called. */
export function onWrite(listener: WriteListener): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export function writesAreGuarded(): boolean {
  return guards.size + listeners.size > 0;
}

export function objectionTo(write: GuardedWrite): SscError | undefined {
  for (const guard of guards) {
    const objection = guard(write);
    if (objection) return objection;
  }
  return undefined;
}

export function announceWrite(write: GuardedWrite, stage: WriteStage, failure?: SscError): void {
  for (const listener of listeners) listener(write, stage, failure);
}
