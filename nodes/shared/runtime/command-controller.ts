import type { NodeStatus } from 'node-red';
import { describeValue } from '../../../lib/catalogue/describe';
import { isTransmitterOff } from '../../../lib/catalogue/refusals';
import type { ConnectionState, Lease } from '../../../lib/client';
import { SscError, type ErrorCode } from '../../../lib/protocol/errors';
import { toTree } from '../../../lib/protocol/tree';
import { copyValue, type Value } from '../../../lib/protocol/value';
import { configuredTarget, onDeviceChange, openTarget, targetIn, type Target } from './device-source';
import { attachFailures, type Done, type Message, type Send } from './messages';
import type { Controller, NodeContext } from './register';
import { failureStatus, connectionStatus, StatusLine, TRANSMITTER_OFF } from './status';
import { LastValues } from './last-values';

const IDLE_MS = 60_000;
const SWEEP_MS = 15_000;

/** Values as a payload: the one value by itself, or a tree from the root. */
export function payloadOf(values: ReadonlyMap<string, Value>, single: boolean): Value {
  if (single) return copyValue(values.values().next().value ?? null);
  return toTree(Array.from(values, ([address, value]) => [address, copyValue(value)] as const));
}

/** What the nodes that carry out commands share: finding the device, reporting, and the status. */
export abstract class CommandController implements Controller {
  private configured: Lease | SscError | undefined;
  private readonly named = new Map<string, { lease: Lease; usedAt: number }>();
  private readonly stopListening: () => void;
  private sweeper: NodeJS.Timeout | undefined;
  private closed = false;
  private readonly status: StatusLine;
  /** The device whose state the status shows. */
  private shown: Lease | undefined;
  private shownState: ConnectionState | undefined;
  private readonly lastValues = new LastValues(() => this.status.soon());
  private lastFailure: ErrorCode | undefined;
  /** Whether a missing link explains all of the last failure. */
  private wasTransmitterOff = false;
  /** The device has gone offline since that failure. The failure is shown again when the device returns. */
  private offlineSinceFailure = false;

  constructor(protected readonly context: NodeContext) {
    const target = configuredTarget(context);
    this.status = new StatusLine(context.node, () => this.computeStatus());
    if (target) this.configure(target);
    this.stopListening = onDeviceChange((configId, changed) => {
      this.releaseNamed(configId);
      if (target && configId === context.settings.text('device')) this.configure(changed);
    });
  }

  abstract input(msg: Message, send: Send, done: Done): void;

  failed(msg: Message, done: Done, failure: SscError): void {
    this.fail(msg, done, [failure], this.configured instanceof SscError ? undefined : this.configured);
  }

  close(): Promise<unknown> {
    this.closed = true;
    this.stopListening();
    this.status.close();
    this.lastValues.clear();
    clearInterval(this.sweeper);
    const leases = [...this.named.values()].map(({ lease }) => lease);
    if (this.configured && !(this.configured instanceof SscError)) leases.push(this.configured);
    return Promise.all(leases.map((lease) => lease.release()));
  }

  protected leaseFor(msg: Message): Lease {
    if (this.configured instanceof SscError) throw this.configured;
    if (this.configured) return this.configured;
    if (this.closed) throw new SscError('SSC_CLOSED', 'The flow has stopped, so nothing was sent.');
    const target = targetIn(msg, this.context);
    const { endpoint, options } = target;
    // A message may give a newer address for a serial than the one before, so each address has its own lease.
    const key = options.configId ?? `${target.key} ${endpoint?.host ?? ''} ${endpoint?.port ?? ''}`;
    const lease = this.named.get(key)?.lease ?? openTarget(target);
    if (endpoint && lease.state === 'offline') lease.suggest(endpoint);
    this.named.set(key, { lease, usedAt: performance.now() });
    this.sweeper ??= setInterval(() => this.releaseIdle(), SWEEP_MS);
    this.show(lease);
    return lease;
  }

  protected fail(msg: Message, done: Done, failures: readonly SscError[], lease: Lease | undefined): void {
    const error = attachFailures(msg, failures, lease);
    this.lastFailure = error.code;
    this.wasTransmitterOff = !!lease && failures.every((each) => isTransmitterOff(lease.catalogue, each));
    this.offlineSinceFailure = false;
    this.status.soon();
    done(error);
  }

  /** Passes the message on. The status shows the values, and the failures as unknown values. */
  protected succeed(
    msg: Message,
    send: Send,
    done: Done,
    lease: Lease,
    values?: ReadonlyMap<string, Value>,
    failures?: readonly SscError[],
  ): void {
    msg.device = lease.info();
    send(msg);
    done();
    this.lastValues.set(lease, values, failures);
    this.lastFailure = undefined;
    this.status.later();
  }

  /** Puts one method's address and text in the message. */
  protected label(msg: Message, lease: Lease, values: ReadonlyMap<string, Value>): void {
    for (const [address, value] of values) {
      msg.topic = address;
      msg.text = describeValue(lease.catalogue.find(address), value);
    }
  }

  /** What to show while the device answers and the last message has not failed. */
  protected successStatus(): NodeStatus {
    return this.lastValues.status(this.context.RED);
  }

  private configure(target: Target | SscError): void {
    const before = this.configured;
    this.configured = target instanceof SscError ? target : openTarget(target);
    this.lastValues.clear();
    this.lastFailure = target instanceof SscError ? target.code : undefined;
    if (!(this.configured instanceof SscError)) this.show(this.configured);
    if (before && !(before instanceof SscError)) this.release(before);
    if (before) this.status.soon();
  }

  private releaseNamed(key: string): void {
    const named = this.named.get(key);
    this.named.delete(key);
    if (named) this.release(named.lease);
  }

  private release(lease: Lease): void {
    if (lease === this.shown) {
      this.shown = undefined;
      this.lastValues.clear();
    }
    void lease.release();
  }

  private show(lease: Lease): void {
    if (lease === this.shown) return;
    if (this.shown) this.shown.onChange = undefined;
    this.shown = lease;
    this.shownState = lease.state;
    lease.onChange = () => {
      const { state } = lease;
      if (state === 'online' && state === this.shownState) {
        this.status.later();
        return;
      }
      if (state === 'offline' && state !== this.shownState) this.offlineSinceFailure = true;
      this.shownState = state;
      this.status.now();
    };
    this.status.later();
  }

  private computeStatus(): NodeStatus {
    const { shown, lastFailure } = this;
    const trouble = shown && connectionStatus(shown);
    const outweighsFailure =
      shown?.state === 'offline' && (lastFailure === 'SSC_TIMEOUT' || this.offlineSinceFailure);
    if (trouble && (!lastFailure || outweighsFailure)) return trouble;
    if (lastFailure === 'SSC_424' && this.wasTransmitterOff) return TRANSMITTER_OFF;
    if (lastFailure) return failureStatus(this.context.RED, lastFailure);
    if (!shown) return {};
    return this.successStatus();
  }

  private releaseIdle(): void {
    const now = performance.now();
    for (const [key, { lease, usedAt }] of this.named) {
      if (now - usedAt >= IDLE_MS && lease.waiting === 0) this.releaseNamed(key);
    }
    this.status.soon();
    if (this.named.size > 0) return;
    clearInterval(this.sweeper);
    this.sweeper = undefined;
  }
}
