import type { Node, NodeAPI, NodeStatus } from 'node-red';
import type { Lease, Problem } from '../../../lib/client';
import { printable, type ErrorCode } from '../../../lib/protocol/errors';

const MIN_INTERVAL_MS = 250;
const MIN_DELAY_MS = 10;
const MAX_VALUE_LENGTH = 48;

const PROBLEM_TEXTS: Record<Problem, string> = {
  unresolved: 'status.unresolved',
  unreachable: 'status.unreachable',
  refused: 'status.portClosed',
  noSocket: 'status.noSocket',
};

const FAILURE_TEXTS: Partial<Record<ErrorCode, string>> = {
  SSC_NOT_APPLIED: 'status.notApplied',
  SSC_TIMEOUT: 'status.timeout',
  SSC_INVALID: 'status.invalid',
  SSC_NO_DEVICE: 'status.noDevice',
  SSC_BLOCKED: 'status.blocked',
  SSC_HELD: 'status.heldMuted',
  SSC_WRONG_DEVICE: 'status.anotherUnit',
  SSC_BUSY: 'status.busy',
  SSC_CLOSED: 'status.stopped',
};

export const BAD_SETTINGS: NodeStatus = { fill: 'red', shape: 'ring', text: 'status.badSettings' };
export const TRANSMITTER_OFF: NodeStatus = { fill: 'red', shape: 'dot', text: 'status.transmitterOff' };
export const WRONG_DEVICE: NodeStatus = { fill: 'red', shape: 'dot', text: 'status.wrongDevice' };

export function failureStatus(RED: NodeAPI, code: ErrorCode): NodeStatus {
  const text = FAILURE_TEXTS[code] ?? RED._('status.refused', { code: code.slice('SSC_'.length) });
  return { fill: 'red', shape: code === 'SSC_NO_DEVICE' ? 'ring' : 'dot', text };
}

/** Undefined while online, when there are better things to show. */
export function connectionStatus({
  state,
  problem,
  standby,
  displaced,
  endpoint,
}: Lease): NodeStatus | undefined {
  if (standby) return { fill: 'grey', shape: 'ring', text: 'status.standby' };
  if (displaced)
    return {
      fill: 'red',
      shape: 'ring',
      text: endpoint.host === '' ? 'status.notFound' : 'status.anotherUnit',
    };
  if (state === 'online') return undefined;
  if (state === 'connecting') return { fill: 'yellow', shape: 'ring', text: 'status.connecting' };
  return { fill: 'red', shape: 'ring', text: problem ? PROBLEM_TEXTS[problem] : 'status.offline' };
}

export function valueStatus(text: string | undefined): NodeStatus {
  return { fill: 'green', shape: 'dot', text: text ? printable(text, MAX_VALUE_LENGTH) : 'status.online' };
}

/** For values of which one or more are unknown. */
export function unknownStatus(text: string): NodeStatus {
  return { ...valueStatus(text), fill: 'grey', shape: 'ring' };
}

export function fleetStatus(RED: NodeAPI, online: number, total: number): NodeStatus {
  if (total === 0) return { fill: 'grey', shape: 'ring', text: 'status.notWatching' };
  const text = RED._('status.devicesOnline', { online, total });
  return online === 0
    ? { fill: 'red', shape: 'ring', text }
    : { fill: online < total ? 'yellow' : 'green', shape: 'dot', text };
}

export function withTime(RED: NodeAPI, status: NodeStatus, time: string): NodeStatus {
  const value = status.text ?? '';
  return value === 'status.online' ? status : { ...status, text: RED._('status.valueAt', { value, time }) };
}

export function withPolling(RED: NodeAPI, { text = '' }: NodeStatus): NodeStatus {
  const polled = text === 'status.online' ? 'status.polling' : RED._('status.polled', { value: text });
  return { fill: 'yellow', shape: 'dot', text: polled };
}

/**
 * The editor translates a status key into its user's language with the texts of the node that shows it. A
 * subflow has none of ours, so what it may pass up is put into words here, in the runtime's language.
 */
export function useWordsInSubflow(RED: NodeAPI, node: Node): void {
  // Node-RED gives a node in a subflow's instance the id of its original as an alias.
  if (!(node as { _alias?: string })._alias) return;
  const show = node.status.bind(node);
  node.status = (status) => {
    const isKey = typeof status === 'object' && /^status\.\w+$/.test(status.text ?? '');
    show(isKey ? { ...status, text: RED._(status.text ?? '') } : status);
  };
}

/** Shows a node's status without repeating it, and without letting a stream of values flood the editor. */
export class StatusLine {
  private shown: NodeStatus = {};
  private shownAt = -Infinity;
  private timer: NodeJS.Timeout | undefined;
  private readonly first: NodeJS.Immediate;
  private closed = false;

  constructor(
    private readonly node: Node,
    private readonly compute: () => NodeStatus,
  ) {
    // Status nodes listen only once the whole flow has started.
    this.first = setImmediate(this.now);
  }

  readonly now = (): void => {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.closed) return;
    const status = this.compute();
    const { fill, shape, text } = this.shown;
    if (status.text === text && status.fill === fill && status.shape === shape) return;
    this.shown = status;
    this.shownAt = performance.now();
    this.node.status({ ...status });
  };

  /** For a failure or a change of state. */
  readonly soon = (): void => {
    this.showAfter(Math.max(MIN_DELAY_MS, this.shownAt + MIN_INTERVAL_MS - performance.now()));
  };

  /** For a value. By then the burst of messages that it belongs to has been dealt with. */
  later(): void {
    this.showAfter(MIN_INTERVAL_MS);
  }

  close(): void {
    this.closed = true;
    clearImmediate(this.first);
    clearTimeout(this.timer);
  }

  private showAfter(ms: number): void {
    if (!this.timer && !this.closed) this.timer = setTimeout(this.now, ms);
  }
}
