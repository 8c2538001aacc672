import type { NodeStatus } from 'node-red';
import { mayHave } from '../../../lib/catalogue';
import { STANDBY } from '../../../lib/catalogue/addresses';
import { isTransmitterOff } from '../../../lib/catalogue/refusals';
import type { Catalogue } from '../../../lib/catalogue/types';
import type { ConnectionState, Lease } from '../../../lib/client';
import { asSscError, SscError, type ErrorCode } from '../../../lib/protocol/errors';
import type { SiteAccess } from '../../../lib/site';
import type { Value } from '../../../lib/protocol/value';
import {
  configuredTarget,
  deviceSourceOf,
  onDeviceChange,
  openTarget,
  targetIn,
  type Target,
} from './device-source';
import { attachFailures, type Done, type FailedDevice, type Message, type Send } from './messages';
import type { Controller, NodeContext } from './register';
import { failureStatus, connectionStatus, StatusLine, TRANSMITTER_OFF } from './status';
import { LastValues } from './last-values';
import { RoomTally } from './room-tally';
import { SiteDevices, type Need } from './site-devices';
import { affectsSiteStatus, siteStatus } from './site-source';

const IDLE_MS = 60_000;
const SWEEP_MS = 15_000;

/** A failed wake has an explanation of its own. */
const blamingStandby = (failure: SscError) =>
  failure.code === 'SSC_TIMEOUT' && failure.address !== STANDBY
    ? new SscError(failure.code, 'No answer, because it is in standby. Wake it first.', failure.address)
    : failure;

/** The work of one message on one device. */
export interface Job {
  readonly lease: Lease;
  readonly msg: Message;
  readonly send: Send;
  readonly done: Done;
  /** Set if the message went to the rooms of a site. `id` is what the site calls the device. */
  readonly inRooms?: {
    readonly site: SiteAccess;
    readonly id: string;
    readonly named: FailedDevice;
    readonly tally: RoomTally;
  };
}

/** The device that a message is for, or the rooms whose devices are yet to be chosen. */
export interface Recipients {
  /** Starts a job for each device. What `perform` throws fails that job. */
  each(need: Need, perform: (job: Job) => void): void;
  /** The same for the devices that have any of these addresses. `has` says which of them a job is to use. */
  having(addresses: readonly string[], perform: (job: Job, has: (address: string) => boolean) => void): void;
  fail(error: unknown): void;
}

/** What the nodes that carry out commands share: finding the device, reporting, and the status. */
export abstract class CommandController implements Controller {
  private configured: Lease | SscError | undefined;
  private readonly named = new Map<string, { lease: Lease; usedAt: number }>();
  private readonly stopListening: () => void;
  private readonly rooms: SiteDevices | undefined;
  /** The outcome of the last message that went to rooms. */
  private tally: RoomTally | undefined;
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
    if (deviceSourceOf(context) === 'site')
      this.rooms = new SiteDevices(context, (changes) => affectsSiteStatus(changes) && this.status.soon());
    this.status = new StatusLine(context.node, () => this.computeStatus());
    if (target) this.configure(target);
    this.stopListening = onDeviceChange((configId, changed) => {
      this.releaseNamed(configId);
      if (target && configId === context.settings.text('device')) this.configure(changed);
    });
  }

  abstract input(msg: Message, send: Send, done: Done): void;

  failed(msg: Message, done: Done, failure: SscError): void {
    this.fail({ msg, done, lease: this.configured instanceof SscError ? undefined : this.configured }, [
      failure,
    ]);
  }

  close(): Promise<unknown> {
    this.closed = true;
    this.stopListening();
    this.status.close();
    this.lastValues.clear();
    clearInterval(this.sweeper);
    const leases = [...this.named.values()].map(({ lease }) => lease);
    if (this.configured && !(this.configured instanceof SscError)) leases.push(this.configured);
    return Promise.all([...leases.map((lease) => lease.release()), this.rooms?.close()]);
  }

  protected recipientsOf(msg: Message, send: Send, done: Done): Recipients {
    const { rooms } = this;
    if (rooms) return this.recipientsInRooms(rooms, msg, send, done);
    const job = { lease: this.leaseFor(msg), msg, send, done };
    return {
      each: (_need, perform) => this.attempt(job, () => perform(job)),
      having: (_addresses, perform) => this.attempt(job, () => perform(job, () => true)),
      fail: (error) => this.fail(job, [asSscError(error)]),
    };
  }

  /** Fails the job with whatever the work throws. */
  protected attempt(job: Job, work: () => void): void {
    try {
      work();
    } catch (error) {
      this.fail(job, [asSscError(error)]);
    }
  }

  protected fail(
    { msg, done, lease, inRooms }: Pick<Job, 'msg' | 'done' | 'inRooms'> & { lease?: Lease | undefined },
    failures: readonly SscError[],
  ): void {
    const isAsleep = inRooms?.site.stateOf(inRooms.id) === 'standby';
    const error = attachFailures(
      msg,
      isAsleep ? failures.map(blamingStandby) : failures,
      inRooms?.named ?? lease,
    );
    if (!inRooms) {
      this.lastFailure = error.code;
      this.wasTransmitterOff = !!lease && failures.every((each) => isTransmitterOff(lease.catalogue, each));
      this.offlineSinceFailure = false;
    }
    this.status.soon();
    done(error);
  }

  /** Passes the message on. The status shows the values, and the failures as unknown values. */
  protected succeed(
    { msg, send, done, lease, inRooms }: Job,
    values?: ReadonlyMap<string, Value>,
    failures: readonly SscError[] = [],
  ): void {
    msg.device = lease.info();
    send(msg);
    done();
    if (inRooms) {
      inRooms.tally.succeeded++;
      inRooms.tally.remarkable ||= failures.length > 0;
    } else {
      this.lastValues.set(lease, values, failures);
      this.lastFailure = undefined;
    }
    this.status.later();
  }

  /** What to show while the device answers and the last message has not failed. */
  protected successStatus(): NodeStatus {
    return this.lastValues.status(this.context.RED);
  }

  private recipientsInRooms(rooms: SiteDevices, msg: Message, send: Send, done: Done): Recipients {
    const fail = (error: unknown) => this.fail({ msg, done }, [asSscError(error)]);
    const distribute = (need: Need, perform: (job: Job, catalogue: Catalogue) => void) => {
      const tally = new RoomTally();
      rooms.distribute(msg, done, need, {
        started: (count) => {
          tally.total = count;
          this.tally = tally;
          this.lastFailure = undefined;
          this.status.later();
        },
        perform: ({ target, catalogue, named, ...share }) => {
          const inRooms = { site: rooms.site, id: target.key, named, tally };
          const job = { ...share, send, lease: this.leaseNamed(target.key, target), inRooms };
          this.attempt(job, () => perform(job, catalogue));
        },
        failedOne: () => tally.failed++,
        failed: fail,
      });
    };
    return {
      each: distribute,
      having(addresses, perform) {
        const suits = (catalogue: Catalogue) => addresses.some((address) => mayHave(catalogue, address));
        distribute({ what: addresses.join(' or '), suits }, (job, catalogue) =>
          perform(job, (address) => mayHave(catalogue, address)),
        );
      },
      fail,
    };
  }

  private leaseFor(msg: Message): Lease {
    if (this.configured instanceof SscError) throw this.configured;
    if (this.configured) return this.configured;
    if (this.closed) throw new SscError('SSC_CLOSED', 'The flow has stopped, so nothing was sent.');
    const target = targetIn(msg, this.context);
    const { endpoint, options } = target;
    // A message may give a newer address for a serial than the one before, so each address has its own lease.
    const key = options.configId ?? `${target.key} ${endpoint?.host ?? ''} ${endpoint?.port ?? ''}`;
    const lease = this.leaseNamed(key, target);
    if (endpoint && lease.state === 'offline') lease.suggest(endpoint);
    this.show(lease);
    return lease;
  }

  /** The lease is kept until it has been idle for a while. */
  private leaseNamed(key: string, target: Target): Lease {
    const lease = this.named.get(key)?.lease ?? openTarget(target);
    this.named.set(key, { lease, usedAt: performance.now() });
    this.sweeper ??= setInterval(() => this.releaseIdle(), SWEEP_MS);
    return lease;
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
    if (this.rooms)
      return this.tally?.status(this.context.RED) ?? siteStatus(this.context.RED, this.rooms.site);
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
