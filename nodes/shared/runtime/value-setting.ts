import { TOGGLE } from '../../../lib/client';
import { invalid, messageOf, printable, quote, type SscError } from '../../../lib/protocol/errors';
import { isRecord } from '../../../lib/protocol/value';
import { asReceived, type Message } from './messages';
import type { NodeContext } from './node-context';
import { hasVariable } from './variable-syntax';

const TYPES = ['msg', 'flow', 'global', 'str', 'num', 'bool', 'json', 'env', 'jsonata', 'toggle'] as const;

export type Evaluated = (failure: SscError | undefined, value?: unknown) => void;
export type Evaluate = (msg: Message, callback: Evaluated) => void;

function unusable(error: unknown): SscError {
  // JSONata throws plain objects.
  const reason = isRecord(error) && typeof error.message === 'string' ? error.message : messageOf(error);
  return invalid(`The node's value cannot be worked out: ${printable(reason, 200)}`);
}

function constant(
  { RED, node, settings }: NodeContext,
  type: 'str' | 'num' | 'bool' | 'json' | 'env',
): unknown {
  const saved = settings.raw('value');
  const text = settings.text('value');
  if (type === 'str') return typeof saved === 'string' ? saved : text;
  if (type === 'json') return JSON.parse(text);
  if (type === 'env') {
    // As in a Change node, this is either a variable's name or text with variables in it.
    if (hasVariable(String(settings.asSaved('value')))) return text;
    const value: unknown = RED.util.evaluateNodeProperty(text, 'env', node, {});
    if (value === '' || value === undefined)
      throw new Error(`the environment variable ${quote(text)} is not set.`);
    return value;
  }
  if (type === 'bool' && /^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  // A plus sign suggests decibels, which matters where the gain is an index, so it stays for the conversion to see.
  if (type === 'num' && text !== '' && Number.isFinite(Number(text)))
    return text.startsWith('+') ? text : Number(text);
  throw new Error(`${quote(text)} is not ${type === 'num' ? 'a number' : 'true or false'}.`);
}

/** Calls back in the order of the messages, however long each takes to evaluate. */
function inOrder(evaluate: Evaluate): Evaluate {
  const waiting: { deliver?: () => void }[] = [];
  return (msg, callback) => {
    const slot: (typeof waiting)[number] = {};
    waiting.push(slot);
    const finished: Evaluated = (failure, value) => {
      slot.deliver = () => callback(failure, value);
      while (waiting[0]?.deliver) waiting.shift()?.deliver?.();
    };
    try {
      evaluate(asReceived(msg), finished);
    } catch (error) {
      finished(unusable(error));
    }
  };
}

function evaluator(context: NodeContext, type: (typeof TYPES)[number]): Evaluate {
  const { RED, node, settings } = context;
  const relay = (callback: Evaluated) => (error: unknown, value: unknown) => {
    callback(error ? unusable(error) : undefined, value);
  };
  switch (type) {
    case 'toggle':
      return (_msg, callback) => callback(undefined, TOGGLE);
    case 'msg': {
      const property = settings.text('value', 'payload');
      if (property === 'payload') return (msg, callback) => callback(undefined, msg.payload);
      return inOrder((msg, callback) =>
        RED.util.evaluateNodeProperty(property, type, node, msg, relay(callback)),
      );
    }
    case 'flow':
    case 'global': {
      const key = settings.text('value');
      return inOrder((msg, callback) => RED.util.evaluateNodeProperty(key, type, node, msg, relay(callback)));
    }
    case 'jsonata': {
      // JSONata has its own meaning for `${`, and `$env()` for variables.
      const expression = RED.util.prepareJSONataExpression(String(settings.asSaved('value')), node);
      return inOrder((msg, callback) => RED.util.evaluateJSONataExpression(expression, msg, relay(callback)));
    }
    default: {
      const value = constant(context, type);
      return (_msg, callback) => callback(undefined, value);
    }
  }
}

/** The `value` and `valueType` of `ssc-set`. */
export function valueSetting(context: NodeContext): Evaluate {
  const type = context.settings.choice('valueType', TYPES);
  try {
    return evaluator(context, type);
  } catch (error) {
    throw unusable(error);
  }
}
