import type { NodeAPI, NodeMessage } from 'node-red';
import { invalid, printable, quote, SscError } from '../../../lib/protocol/errors';
import { isRecord } from '../../../lib/protocol/value';

export type Message = NodeMessage & Record<string, unknown>;
export type Send = (messages: Message | (Message | Message[] | null)[]) => void;
export type Done = (error?: Error) => void;

const RESULTS = ['errors', 'text', 'requested', 'adapted'] as const;
const clearedFrom = new WeakMap<Message, Message>();

/** Removes what an earlier node of ours left, so that it is not taken for this node's result. */
export function clearResults(msg: Message): void {
  const present = RESULTS.filter((key) => key in msg);
  if (present.length === 0) clearedFrom.delete(msg);
  else clearedFrom.set(msg, Object.fromEntries(present.map((key) => [key, msg[key]])));
  for (const key of present) Reflect.deleteProperty(msg, key);
}

/** The message with what `clearResults` removed, for a setting that may name any field. */
export function asReceived(msg: Message): Message {
  const cleared = clearedFrom.get(msg);
  return cleared ? { ...msg, ...cleared } : msg;
}

/** Reads `msg.action` and removes it, because core nodes such as `mqtt out` would act on it. */
export function takeAction<Action extends string>(
  msg: Message,
  actions: readonly Action[],
): Action | undefined {
  const given = msg.action ?? '';
  const text = typeof given === 'string' ? given.trim().toLowerCase() : undefined;
  const action = actions.find((each) => each === text);
  if (action === undefined && text !== '') {
    throw invalid(
      `msg.action must be one of ${actions.join(', ')}, not ${quote(given)}. ` +
        'If it is not meant for this node, put a Change node in front with the rule "Delete msg.action".',
    );
  }
  delete msg.action;
  return action;
}

/** Reads a bay or channel number from a message. Undefined means all. */
export function unitIn(msg: Message, field: 'bay' | 'channel'): number | undefined {
  const given = msg[field] ?? '';
  const text =
    typeof given === 'string' || typeof given === 'number' ? String(given).trim().toLowerCase() : '?';
  if (text === '' || text === 'all') return undefined;
  if (/^0*[1-9]\d?$/.test(text)) return Number(text);
  throw invalid(`msg.${field} must be a ${field} number, not ${quote(given)}.`);
}

/** A message that is nested too deeply for a whole copy shares its fields' contents with the original. */
function copyOf(RED: NodeAPI, msg: Message): Message {
  try {
    return RED.util.cloneMessage(msg);
  } catch {
    return { ...msg };
  }
}

/** A copy of a message as one of a sequence that a Join node can gather. `count` may wait for the last one. */
export function clonePart(RED: NodeAPI, msg: Message, id: string, index: number, count?: number): Message {
  const clone = copyOf(RED, msg);
  const outer = isRecord(clone.parts) ? { parts: clone.parts } : {};
  const parts = { ...outer, id, type: 'array', len: 1, index, ...(count === undefined ? {} : { count }) };
  return Object.assign(clone, { _msgid: RED.util.generateId(), parts });
}

/** What an error needs of its device. A lease has it. */
export interface FailedDevice {
  describe(): string;
  info(): object;
}

/** Sets `msg.errors` and `msg.device`, and gives the error for `done`. */
export function attachFailures(msg: Message, failures: readonly SscError[], lease?: FailedDevice): SscError {
  const device = lease ? `${lease.describe()}: ` : '';
  const errors = failures.map(({ address, code, message }) => ({
    address,
    code,
    message: `${device}${address === null ? '' : `${printable(address)}: `}${message}`,
  }));
  msg.errors = errors;
  msg.device = lease?.info() ?? msg.device ?? null;
  const [first = { address: null, code: 'SSC_INVALID', message: 'Nothing to do.' } as const] = errors;
  const more = errors.length > 1 ? ` (${errors.length - 1} more in msg.errors)` : '';
  return new SscError(first.code, first.message + more, first.address);
}

/** For answers that have a payload of their own: a large one, copied for each of them, could exhaust the memory. */
export function withoutPayload(msg: Message): Message {
  return { ...msg, payload: undefined };
}
