import {
  describeRooms,
  guardWrites,
  type DeviceInfo,
  type GuardedWrite,
  type Lease,
  type Log,
} from '../client';
import { formatEndpoint } from '../protocol/endpoint';
import { SscError } from '../protocol/errors';
import { SiteAccess, type SiteUser } from './access';
import {
  checkReplacement,
  forgetDevice,
  forgetTransmitter,
  identify,
  memberNamed,
} from './commands/device-commands';
import { DeviceSupervisor } from './devices/supervisor';
import type { Member } from './model/device';
import { ChangeFeed, type SiteListener } from './model/change-feed';
import { EVERYTHING } from './mute/claims';
import type { MemoryPlace } from './storage/store';
import type { SiteOptions } from './config/site-config';
import { Scope } from './config/scope';
import { SENTENCES } from './sentences';
import { SiteView } from './site-view';
import { SiteState } from './model/model';
import { muteReport, type MuteReport } from './model/snapshots';

const WHOLE_SITE = new Scope();

/** A site through deploys: it is configured and suspended with its node, and talks to devices while it has users. */
export class Site {
  /** All of it, for those who only look and do not keep it running. */
  readonly view: SiteView;
  private readonly state: SiteState;
  private readonly feed: ChangeFeed;
  private readonly open = new Set<SiteUser>();
  /** Also those that a deploy has just stopped, so that their problems do not end and begin again. */
  private readonly users = new Map<string, SiteUser>();
  private readonly stopListeners: (() => Promise<unknown>)[] = [];
  private supervisor: DeviceSupervisor | undefined;
  private unregister: (() => void)[] = [];
  private configured = false;
  private flowsRun = false;
  private stopped: Promise<unknown> = Promise.resolve();

  constructor(
    options: SiteOptions,
    place: MemoryPlace,
    private readonly log: Log,
  ) {
    this.state = new SiteState(options, place, log, {
      markDirty: () => this.feed.markDirty(),
      added: (member) => this.contact(member),
      removed: (member) => this.supervisor?.dismiss(member),
    });
    this.feed = new ChangeFeed(
      this.state,
      () => ({ users: this.users, searched: this.supervisor?.searched === true }),
      log,
    );
    this.view = new SiteView(this.state, WHOLE_SITE);
  }

  /** Whether it is talking to its devices. */
  get running(): boolean {
    return this.supervisor !== undefined;
  }

  /** As in `SiteAccess`. */
  get ready(): boolean {
    return this.feed.ready;
  }

  /** The folder for further files of this site, and whether they may be written. */
  get storage(): MemoryPlace {
    return this.state.memory.storage;
  }

  /** Its node has started. */
  configure(options: SiteOptions): void {
    this.stop();
    this.configured = true;
    this.state.configure(options);
    for (const problem of this.state.plan.problems) this.log.warn(problem);
    if (this.unregister.length === 0) {
      const roomOf = (serial: string) => this.state.registry.members.get(serial)?.room ?? undefined;
      this.unregister = [guardWrites((write) => this.objectionTo(write)), describeRooms(roomOf)];
    }
    this.start();
  }

  /** Its node has stopped. Settles when the sockets are free and the memory is on disk. */
  async suspend(): Promise<void> {
    this.configured = false;
    this.flowsRun = false;
    this.stop();
    await this.stopped;
    await this.state.memory.close();
  }

  /** Stops refusing unmutes. A suspended site still does, because its holds last through a deploy. */
  close(): void {
    for (const undo of this.unregister.splice(0)) undo();
  }

  /** Its node has been deleted. */
  retire(): Promise<void> {
    this.close();
    return this.state.memory.retire();
  }

  /** After each start of the flows. `exists` tells whether a node is still in them, if only disabled. */
  flowsStarted(exists: (id: string) => boolean): void {
    const { holds, receivers, switching, notes } = this.state;
    this.flowsRun = true;
    this.users.clear();
    for (const user of this.open) this.users.set(user.id, user);
    for (const id of notes.keys()) if (!this.users.has(id) && !exists(id)) notes.delete(id);
    switching.hurry(false);
    receivers.deployed();
    holds.endOrphans();
    if (this.supervisor) this.feed.start();
    else this.feed.tellOfStop();
  }

  use(user: SiteUser): SiteAccess {
    this.open.add(user);
    this.users.set(user.id, user);
    const access = new SiteAccess(this.state, this.feed, user, {
      lease: (member) => this.lease(member.key),
      hurry: () => this.supervisor?.hurry(),
      closed: () => {
        this.open.delete(user);
        if (this.open.size === 0) this.stop();
        return this.stopped;
      },
    });
    this.start();
    return access;
  }

  /** Hears of changes without keeping the site running, until the returned function is called. */
  listen(listener: SiteListener): () => void {
    this.feed.listeners.add(listener);
    return () => void this.feed.listeners.delete(listener);
  }

  /** Calls back each time that it stops talking to its devices, and waits for what that gives. */
  onStop(listener: () => Promise<unknown>): void {
    this.stopListeners.push(listener);
  }

  /** As in `SiteAccess`. */
  lease(device: string): Lease {
    const member = this.member(device);
    if (!this.supervisor)
      throw new SscError('SSC_NO_DEVICE', 'The site is not running, because no deployed node uses it.');
    return this.supervisor.lease(member);
  }

  async identify(device: string, unit?: number): Promise<void> {
    this.supervisor?.hurry();
    await identify(this.member(device), unit);
  }

  forgetDevice(device: string): void {
    forgetDevice(this.state, this.member(device));
  }

  forgetTransmitter(ipei: unknown): void {
    forgetTransmitter(this.state, WHOLE_SITE, ipei);
  }

  /** Throws unless the first device is offline, and the second can take its place. */
  checkReplacement(old: string, successor: string): void {
    checkReplacement(this.member(old), this.member(successor));
  }

  /** Hands one device's place in the settings and its room to another, and forgets it. */
  replace(old: string, successor: string): void {
    this.checkReplacement(old, successor);
    this.state.registry.replace(this.member(old), this.member(successor));
  }

  /** Ends a node's hold as a timely false would. */
  letGo(id: string): Promise<MuteReport> {
    const hold = this.state.holds.all.get(id);
    if (!hold) return Promise.reject(new SscError('SSC_INVALID', 'That hold has already ended.'));
    return new Promise((resolve) => {
      this.state.holds.letGo({ id, scope: hold.scope }, EVERYTHING, true, (tally) => {
        const report = () => muteReport(tally, SENTENCES[this.state.options.language]);
        this.users.get(id)?.holding?.onReport(report());
        resolve(report());
      });
    });
  }

  private member(name: string): Member {
    return memberNamed(this.state, WHOLE_SITE, name);
  }

  private start(): void {
    if (this.supervisor || this.open.size === 0 || !this.configured) return;
    const { state } = this;
    this.supervisor = new DeviceSupervisor(state.options, this.log, {
      answered: (device) => this.answered(device),
      contacted: (member) => state.holds.cover(member),
      searchEnded: () => this.searchEnded(),
      changed: (member) => state.memberChanged(member),
      switched: (member, only) => {
        const receiver = state.receivers.used(member);
        // The answer to a command is followed by a review of its own.
        if (!only || !receiver?.courseOf(only).underWay) receiver?.review();
        state.mutesChanged(member, false);
      },
      unitChanged: (unit, timely) => {
        state.transmitters.unitChanged(unit, timely);
        state.news.members.add(unit.member);
        this.feed.markDirty();
      },
    });
    state.blank();
    this.supervisor.start(state.plan, state.registry.members);
    if (state.holds.all.size > 0) this.supervisor.hurry();
    if (this.flowsRun) this.feed.start();
  }

  private stop(): void {
    const { supervisor, state } = this;
    if (!supervisor) return;
    this.supervisor = undefined;
    this.feed.stop();
    state.switching.hurry(false);
    state.receivers.stop();
    const others = this.stopListeners.map((listener) => listener());
    this.stopped = Promise.all([this.stopped, supervisor.close(), ...others]).then(() => undefined);
    state.blank();
  }

  private contact(member: Member): void {
    if (!member.neverAnswered) this.supervisor?.contact(member);
    else if (this.supervisor?.searched) member.presence = 'offline';
  }

  private answered({ model, ...device }: DeviceInfo): void {
    const { registry } = this.state;
    const awaited = registry.members.get(formatEndpoint(device));
    if (model !== null && model !== 'unknown') registry.answered({ ...device, model });
    else if (awaited?.neverAnswered) {
      awaited.record.product = device.product;
      this.state.memberChanged(awaited);
    }
  }

  private searchEnded(): void {
    this.state.everSearched = true;
    for (const member of this.state.registry.members.values()) {
      if (!member.neverAnswered) continue;
      member.presence = 'offline';
      this.state.memberChanged(member);
    }
    this.state.transmitters.reconsider();
    this.state.memory.saveSoon();
    this.state.layoutChanged();
  }

  /** Every write of the process passes here, whichever node it comes from. */
  private objectionTo({ serial, endpoint, address, value }: GuardedWrite): SscError | undefined {
    const member = this.state.registry.members.get(serial ?? formatEndpoint(endpoint));
    const channel = member?.channelAt(address.toLowerCase());
    if (!member || !channel) return undefined;
    const objection = value === true ? undefined : this.state.holds.objectionTo(channel);
    if (!objection)
      this.state.receivers
        .used(member)
        ?.courseOf(channel)
        .overruled(value === true);
    return objection;
  }
}
