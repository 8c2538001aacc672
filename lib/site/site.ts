import { describeRooms, type Actor, type Lease, type Log } from '../client';
import { SiteAccess } from './access';
import type { Action, Command, ResultOf } from './commands/command';
import { checkReplacement, deviceNamed } from './commands/device-commands';
import { guardMutes } from './commands/write-guard';
import { Scope } from './config/scope';
import { readConfig, type SiteOptions } from './config/site-config';
import type { SiteListener } from './model/change-feed';
import type { MuteReport } from './mute/report';
import { buildParts, type SiteParts } from './parts';
import { SiteView } from './site-view';
import type { MemoryPlace } from './storage/place';
import type { SiteUser } from './users';

const WHOLE_SITE = new Scope();

/**
 * Where a site stands between its node and Node-RED's deploys. Its holds refuse unmutes in every phase but `closed`.
 * It talks to its devices while it is `starting` or `running` and has a user, and tells of changes while `running`.
 */
type Phase =
  /** Its node has started, and other nodes may not have yet. */
  | 'starting'
  | 'running'
  /** Its node has stopped for a deploy. */
  | 'suspended'
  /** The flows have started without its node. */
  | 'disabled'
  /** It is new, has been deleted, or belongs to another project. */
  | 'closed';

/** A site through deploys and restarts. */
export class Site {
  /** All of it, for those who only look and do not keep it running. */
  readonly view: SiteView;
  private readonly parts: SiteParts;
  private phase: Phase = 'closed';
  private readonly stopListeners: (() => Promise<unknown>)[] = [];
  private unregister: (() => void)[] = [];
  private disconnected: Promise<unknown> = Promise.resolve();

  constructor(
    options: SiteOptions,
    place: MemoryPlace,
    private readonly log: Log,
  ) {
    const parts = (this.parts = buildParts(options, place, log));
    parts.store.mustWait = () => parts.mutes.requests.answering;
    this.view = new SiteView(parts.model, parts.registry, WHOLE_SITE);
  }

  /** Whether it is talking to its devices. */
  get running(): boolean {
    return this.parts.supervisor.running;
  }

  get ready(): boolean {
    return this.view.ready;
  }

  /** The folder for further files of this site, and whether they may be written. */
  get storage(): MemoryPlace {
    return this.parts.store.storage;
  }

  /** Its node has started. */
  configure(options: SiteOptions): void {
    const { model, registry, reconciler } = this.parts;
    this.disconnect();
    if (options !== model.options) model.config = readConfig(options);
    model.options = options;
    registry.applyConfig();
    for (const problem of model.config.problems) this.log.warn(problem);
    if (this.phase === 'closed') {
      const roomOf = (serial: string) => model.devices.get(serial);
      this.unregister = [guardMutes(model, reconciler), describeRooms(roomOf)];
    }
    this.parts.store.open();
    this.enter('starting');
  }

  /** Its node has stopped. Settles when the sockets are free and the memory is on disk. */
  async suspend(): Promise<void> {
    this.parts.model.deployedAt = performance.now();
    if (this.phase !== 'closed') this.enter('suspended');
    await this.disconnected;
    await this.parts.store.suspend();
  }

  /** After each start of the flows. `exists` tells whether a node is still in them, if only disabled. */
  flowsStarted(exists: (id: string) => boolean): void {
    const { model, users, holds, mutes, reconciler, updater } = this.parts;
    model.deployedAt = performance.now();
    for (const id of model.notes.keys()) if (!users.get(id) && !exists(id)) model.notes.delete(id);
    reconciler.dropWaitingUnmutes();
    mutes.decideToggle();
    holds.endOrphans((id) => users.get(id)?.holding !== undefined);
    users.flowsStarted();
    this.enter(this.phase === 'starting' || this.phase === 'running' ? 'running' : 'disabled');
    if (this.running) return;
    mutes.abort();
    updater.publishStop();
  }

  /** It no longer has a say in this process, until it is configured again. */
  close(): void {
    this.enter('closed');
    for (const undo of this.unregister.splice(0)) undo();
    this.parts.store.close();
  }

  /** Its node has been deleted. */
  retire(): Promise<void> {
    this.close();
    return this.parts.store.retire();
  }

  use(user: SiteUser): SiteAccess {
    const { users } = this.parts;
    users.add(user);
    const access = new SiteAccess(this.parts, user, () => {
      users.remove(user);
      this.enter(this.phase);
      return this.disconnected;
    });
    this.enter(this.phase);
    return access;
  }

  /** Hears of changes without keeping the site running, until the returned function is called. */
  listen(listener: SiteListener): () => void {
    return this.parts.feed.subscribe(listener);
  }

  /** Calls back each time that it stops talking to its devices, and waits for what that gives. */
  onStop(listener: () => Promise<unknown>): void {
    this.stopListeners.push(listener);
  }

  /** As in `SiteAccess`, for the whole site. */
  lease(device: string): Lease {
    return this.parts.lease(device, WHOLE_SITE);
  }

  /** Carries out a command that comes from no node, such as a button of the site's form. */
  execute<A extends Action>(command: Command<A>): Promise<ResultOf<A>> {
    return this.parts.executor.execute(command, { scope: WHOLE_SITE });
  }

  /** Ends a node's hold as a timely false would, and has that node send the report too. */
  async endHold(hold: string, by: Actor): Promise<MuteReport> {
    const report = await this.execute({
      action: 'release',
      target: {},
      hold,
      by,
      issuedAt: performance.now(),
    });
    this.parts.users.deliver(hold, structuredClone(report));
    return report;
  }

  /** Throws unless the first device is offline, and the second can take its place. */
  checkReplacement(old: string, successor: string): void {
    const named = (name: string) => deviceNamed(this.parts.registry, WHOLE_SITE, name);
    checkReplacement(named(old), named(successor));
  }

  /** Connects or disconnects, as the phase and the users now demand. */
  private enter(phase: Phase): void {
    const { model, supervisor, users, updater } = this.parts;
    this.phase = phase;
    if (users.size === 0 || (phase !== 'starting' && phase !== 'running')) {
      this.disconnect();
      return;
    }
    if (!supervisor.running) {
      model.markEverything();
      supervisor.start();
      if (model.holds.size > 0) supervisor.hurry();
    }
    if (phase === 'running') updater.start();
  }

  private disconnect(): void {
    const { model, supervisor, reconciler, mutes, updater, feed } = this.parts;
    if (!supervisor.running) return;
    updater.stop();
    feed.reset();
    const closed = supervisor.stop();
    reconciler.stop();
    mutes.decideToggle();
    for (const hold of model.holds.values()) hold.result = null;
    const others = this.stopListeners.map((listener) => listener());
    this.disconnected = Promise.all([this.disconnected, closed, ...others]).then(() => undefined);
  }
}
