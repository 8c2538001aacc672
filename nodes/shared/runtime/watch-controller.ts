import type { NodeStatus } from 'node-red';
import { catalogueFor } from '../../../lib/catalogue';
import type { Catalogue } from '../../../lib/catalogue/types';
import { MAX_WAITING_REQUESTS, type Lease } from '../../../lib/client';
import { asSscError, SscError, type ErrorCode } from '../../../lib/protocol/errors';
import type { Changes } from '../../../lib/site';
import type { Watch, WatchListener } from '../../../lib/watch/watch';
import {
  configuredTarget,
  deviceSourceOf,
  onDeviceChange,
  openTarget,
  targetIn,
  type Target,
} from './device-source';
import {
  attachFailures,
  clonePart,
  takeAction,
  withoutPayload,
  type Done,
  type Message,
  type Send,
} from './messages';
import type { Controller, NodeContext } from './register';
import {
  failureStatus,
  fleetStatus,
  connectionStatus,
  StatusLine,
  valueStatus,
  withPolling,
  WRONG_DEVICE,
} from './status';
import { SiteDevices } from './site-devices';
import { siteStatus } from './site-source';
import { WatchSet } from './watch-set';

export type Action = 'read' | 'subscribe' | 'unsubscribe' | 'identify';

/** An incoming message on its way to an answer. */
export interface Request {
  readonly msg: Message;
  /** Sends a clone of the message for each answer, with these fields. */
  answer(answers: readonly Message[]): void;
  fail(failures: readonly SscError[]): void;
}

/** What sets one watching node apart from the others. */
export interface WatchBehaviour<Event, W extends Watch<Event>> {
  readonly actions: readonly Action[];
  /** What a device must have, for the error when none has it. */
  readonly what: string;
  /** False for a model that is not worth contacting. */
  suits(catalogue: Catalogue): boolean;
  /** `catalogue` is given for a device of a site, whose model is known beforehand. */
  create(lease: Lease, listener: WatchListener<Event>, catalogue?: Catalogue): W;
  /** The message for an event, less `device`; undefined to leave it out. */
  message(event: Event, watch: W): Message | undefined;
  /** What the status shows while the watch is up to date. */
  status(watch: W, lastEvent: Event | undefined): NodeStatus;
  /** Takes what the message adds to the watch. */
  subscribe?(watch: W, msg: Message): void;
  /** True if the watch goes on with less. */
  unsubscribe?(watch: W, msg: Message): boolean;
  /** Handles `read` and `identify`, once the watch is ready. */
  perform(action: Action, watch: W, request: Request): void;
}

const SILENT = { event() {}, online() {}, failed() {}, unsuitable() {}, changed() {} };

export function nothingKnown(lease: Lease): SscError {
  return new SscError('SSC_TIMEOUT', `No answer, and nothing is known from before. ${lease.adviceOnSilence}`);
}

/** What `ssc-subscribe`, `ssc-charger-bay` and `ssc-microphone` share: their devices, actions and outputs. */
export class WatchController<Event extends object, W extends Watch<Event>> implements Controller {
  private configured: Target | SscError | undefined;
  private readonly watches = new WatchSet<W>();
  private readonly status: StatusLine;
  private lastEvent: Event | undefined;
  private lastFailure: ErrorCode | undefined;
  private shownOnline = false;
  private readonly starting: NodeJS.Immediate | undefined;
  private readonly stopListening: () => void;
  private readonly rooms: SiteDevices | undefined;
  /** The expected devices of the rooms that have never answered, and so cannot be watched yet. */
  private readonly missing = new Set<string>();
  /** False after an `unsubscribe` for all of the rooms, so that devices that join them are not watched either. */
  private following = true;

  constructor(
    private readonly context: NodeContext,
    private readonly behaviour: WatchBehaviour<Event, W>,
  ) {
    this.configured = configuredTarget(context);
    if (deviceSourceOf(context) === 'site')
      this.rooms = new SiteDevices(context, (changes) => this.siteChanged(changes));
    this.status = new StatusLine(context.node, () => this.computeStatus());
    this.stopListening = onDeviceChange((configId, changed) => this.deviceChanged(configId, changed));
    const target = this.configured;
    if (target && !(target instanceof SscError)) {
      const watch = this.add(target);
      // On a connection that is already up, events would leave before the nodes after this one exist.
      this.starting = setImmediate(() => this.watches.has(watch) && watch.start());
    }
  }

  input(msg: Message, send: Send, done: Done): void {
    const action = takeAction(msg, this.behaviour.actions) ?? (msg.event === 'found' ? 'subscribe' : 'read');
    if (this.configured instanceof SscError) throw this.configured;
    if (!this.rooms) {
      this.act(action, this.configured ?? targetIn(msg, this.context), msg, send, done);
      return;
    }
    if (
      msg.room === undefined &&
      msg.device === undefined &&
      (action === 'subscribe' || action === 'unsubscribe')
    )
      this.following = action === 'subscribe';
    this.rooms.distribute(withoutPayload(msg), done, this.behaviour, {
      perform: (share) => this.act(action, share.target, share.msg, send, share.done),
      failed: (error) => this.failed(msg, done, error),
    });
  }

  failed(msg: Message, done: Done, failure: SscError): void {
    const [watch] = this.configured ? this.watches.all : [];
    done(this.noteFailures(msg, [failure], watch?.lease));
  }

  close(): Promise<unknown> {
    clearImmediate(this.starting);
    this.stopListening();
    this.status.close();
    return Promise.all([this.watches.close(), this.rooms?.close()]);
  }

  private act(action: Action, target: Target, msg: Message, send: Send, done: Done): void {
    if (action === 'unsubscribe') {
      this.unsubscribe(target, msg);
      done();
    } else if (action === 'subscribe') {
      const watch = this.watchFor(target);
      if (watch) this.behaviour.subscribe?.(watch, msg);
      done();
    } else {
      this.perform(action, target, msg, send, done);
    }
  }

  private siteChanged({ site, device: changes }: Changes): void {
    const { rooms, watches, missing } = this;
    if (!rooms || site.length + changes.length === 0) return;
    for (const { id, before, after } of changes) {
      const [was, device] = [before, after].map((each) =>
        each && rooms.includes(each.device) ? each.device : undefined,
      );
      const watch = watches.withKey(id);
      if (device?.model === null) missing.add(id);
      else missing.delete(id);
      if (watch && !device?.model) this.drop(watch);
      else if (device?.model && device.model !== was?.model && this.following)
        this.watchFor(rooms.targetOf(device));
    }
    this.status.soon();
  }

  private deviceChanged(configId: string, target: Target | SscError): void {
    const watch = this.watches.withKey(configId);
    const isOwn = this.configured !== undefined && configId === this.context.settings.text('device');
    const hadNone = isOwn && this.configured instanceof SscError;
    if (isOwn) this.configured = target;
    if (target instanceof SscError) {
      if (watch) this.drop(watch);
    } else if (watch) this.watches.retarget(watch, target);
    else if (hadNone) this.add(target).start();
    if (isOwn) this.status.soon();
  }

  /** Undefined if the device turns out at once to be one that this node skips. */
  private watchFor(target: Target): W | undefined {
    const existing = this.watches.follow(target);
    if (existing) return existing;
    if (target.statedModel && !this.behaviour.suits(catalogueFor(target.statedModel))) return undefined;
    const watch = this.add(target);
    watch.start();
    return this.watches.has(watch) ? watch : undefined;
  }

  private add(target: Target): W {
    const watch: W = this.open(target, {
      event: (event) => this.sendEvent(watch, event),
      online: (online) => this.sendOnline(watch, online),
      failed: (failures) => this.report(watch, failures),
      unsuitable: (reason) => (target.fromMessage ? this.skip(watch) : this.report(watch, [reason])),
      changed: () => {
        this.watches.reindex(watch);
        if (target.fromMessage) this.status.soon();
        else this.connectionChanged(watch);
      },
    });
    this.watches.add(target, watch);
    return watch;
  }

  private open(target: Target, listener: WatchListener<Event>): W {
    const catalogue = this.rooms && catalogueFor(target.statedModel ?? 'unknown');
    return this.behaviour.create(openTarget(target), listener, catalogue);
  }

  private unsubscribe(target: Target, msg: Message): void {
    const watch = this.watches.find(target);
    if (watch && !this.behaviour.unsubscribe?.(watch, msg)) this.drop(watch);
  }

  /** A device that has not named its product may yet do so. */
  private skip(watch: W): void {
    if (watch.lease.info().product !== null) this.drop(watch);
  }

  private drop(watch: W): void {
    watch.conclude?.();
    this.watches.remove(watch);
    this.status.soon();
  }

  private perform(action: Action, target: Target, msg: Message, send: Send, done: Done): void {
    // After `unsubscribe`, asking a config device or a room something does not start the events again.
    const borrowed = (!target.fromMessage || this.rooms !== undefined) && !this.watches.find(target);
    const watch = borrowed ? this.borrow(target) : this.watchFor(target);
    if (!watch) {
      done();
      return;
    }
    if (watch.readers >= MAX_WAITING_REQUESTS) {
      throw new SscError(
        'SSC_BUSY',
        `${MAX_WAITING_REQUESTS} requests are already waiting. Slow the flow down.`,
      );
    }
    const finish: Done = (error) => {
      if (borrowed) this.watches.remove(watch);
      done(error);
    };
    const request = this.request(watch, msg, send, finish);
    watch.whenReady(() => {
      if (!this.watches.has(watch)) {
        request.fail([new SscError('SSC_CLOSED', 'The watch ended before the device answered.')]);
      } else if (!watch.unsuitable)
        this.attempt(request, () => this.behaviour.perform(action, watch, request));
      else if (target.fromMessage) finish();
      else request.fail([watch.unsuitable]);
    });
  }

  private attempt(request: Request, work: () => void): void {
    try {
      work();
    } catch (error) {
      request.fail([asSscError(error)]);
    }
  }

  private borrow(target: Target): W {
    const watch = this.open(target, SILENT);
    this.watches.add(undefined, watch);
    watch.start();
    return watch;
  }

  private request(watch: W, msg: Message, send: Send, done: Done): Request {
    const { RED } = this.context;
    return {
      msg,
      answer: (answers) => {
        const id = RED.util.generateId();
        answers.forEach((fields, index) => {
          const common = { event: 'read', late: false, online: watch.online, device: watch.lease.info() };
          send(Object.assign(clonePart(RED, withoutPayload(msg), id, index, answers.length), common, fields));
        });
        done();
      },
      fail: (failures) => done(this.noteFailures(msg, failures, watch.lease)),
    };
  }

  private sendEvent(watch: W, event: Event): void {
    const msg = this.behaviour.message(event, watch);
    this.lastEvent = event;
    this.status.later();
    if (!msg) return;
    msg.device = watch.lease.info();
    this.context.node.send(msg);
    this.lastFailure = undefined;
  }

  private sendOnline(watch: W, payload: boolean): void {
    const device = watch.lease.info();
    const msg: Message = { topic: `${device.id}/online`, payload, reachability: true, device };
    this.lastFailure = undefined;
    this.context.node.send([null, msg]);
  }

  /** A failure that no message caused still reaches a Catch node. */
  private report(watch: W, failures: readonly SscError[]): void {
    const msg: Message = {};
    this.context.node.error(this.noteFailures(msg, failures, watch.lease), msg);
  }

  private noteFailures(msg: Message, failures: readonly SscError[], lease: Lease | undefined): SscError {
    const error = attachFailures(msg, failures, lease);
    this.lastFailure = error.code;
    this.status.soon();
    return error;
  }

  private connectionChanged({ online }: W): void {
    if (online && this.shownOnline) this.status.soon();
    else this.status.now();
    this.shownOnline = online;
  }

  private computeStatus(): NodeStatus {
    const { RED } = this.context;
    if (this.configured instanceof SscError) return failureStatus(RED, this.configured.code);
    const watches = this.watches.all;
    const [only] = this.configured ? watches : [];
    const trouble = only && connectionStatus(only.lease);
    if (trouble) return trouble;
    if (only?.unsuitable) return WRONG_DEVICE;
    if (this.lastFailure) return failureStatus(RED, this.lastFailure);
    if (this.rooms?.site.ready === false) return siteStatus(RED, this.rooms.site);
    const absent = this.missing.size + (this.rooms?.unmatchedLines(this.behaviour).length ?? 0);
    const status = only
      ? this.statusOf(only)
      : fleetStatus(RED, watches.filter((watch) => watch.online).length, watches.length + absent);
    return watches.some((watch) => watch.polling) ? withPolling(RED, status) : status;
  }

  /** Values from before an outage are not shown while they are being read again. */
  private statusOf(watch: W): NodeStatus {
    return watch.upToDate ? this.behaviour.status(watch, this.lastEvent) : valueStatus(undefined);
  }
}
