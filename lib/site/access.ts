import type { Actor, Lease } from '../client';
import type { Action, Command, ResultOf } from './commands/command';
import type { Caller } from './commands/executor';
import type { SiteListener } from './model/change-feed';
import type { MuteReport } from './mute/report';
import type { SiteParts } from './parts';
import { SiteView } from './site-view';
import type { SiteUser } from './users';

/** A command in which `by` defaults to the node itself, and `issuedAt` to now. */
export type NodeCommand<A extends Action> = { [Each in A]: Omit<Command<Each>, 'by' | 'issuedAt'> }[A] & {
  readonly action: A;
  readonly by?: Actor;
  readonly issuedAt?: number;
};

/** One node's use of a site. The site talks to its devices for as long as any of these is open. */
export class SiteAccess extends SiteView {
  private readonly caller: Caller & { readonly leases: Set<Lease> };
  private readonly waiting: (() => void)[] = [];
  private readonly unsubscribe: () => void;
  private closed: Promise<unknown> | undefined;

  constructor(
    private readonly parts: SiteParts,
    private readonly user: SiteUser,
    /** Tells the site that this node has gone. Settles when whatever that has closed is free. */
    private readonly leave: () => Promise<unknown>,
  ) {
    super(parts.model, parts.registry, user.scope);
    const { id, name, scope, holding } = user;
    const holder = holding && { id, name, scope, settings: holding };
    this.caller = { scope, holder, leases: new Set() };
    if (holder) parts.holds.adopt(holder);
    this.unsubscribe = parts.feed.subscribe(this.changed);
  }

  /** The name of the node, for the `by` of its commands. */
  get nodeName(): string {
    return this.user.name;
  }

  /** What this node has kept in the site's memory. */
  get note(): unknown {
    return this.model.notes.get(this.user.id);
  }

  /** Keeps JSON data for this node, on disk within a second and until the node is deleted. */
  keep(note: object): void {
    this.model.notes.set(this.user.id, note);
    this.model.saveSoon();
  }

  /** Makes these the node's own `setup` problems, in place of those that it gave before. */
  setSetupProblems(texts: NonNullable<SiteUser['setupProblems']>): void {
    this.user.setupProblems = texts;
    this.model.markSetup();
  }

  /** Carries out a command within this node's rooms. */
  execute<A extends Action>(command: NodeCommand<A>): Promise<ResultOf<A>> {
    const { by = { source: 'node', name: this.user.name, client: null }, issuedAt = performance.now() } =
      command;
    return this.parts.executor.execute({ ...command, by, issuedAt }, this.caller);
  }

  /** Has a report sent by the node that a deploy starts in this one's place. */
  handOver(report: MuteReport, message: object): void {
    this.parts.users.deliver(this.user.id, report, message);
  }

  /** Passes every change so far to the site's listeners, so that what they were told matches what can be read. */
  flush(): void {
    this.parts.updater.flush();
  }

  /** Calls back when the site is ready and up to date, or this access is closed. */
  whenReady(callback: () => void): void {
    this.flush();
    if (this.ready || this.closed) callback();
    else this.waiting.push(callback);
  }

  /** A lease that follows the unit, for reading what the site does not watch. Release it. */
  lease(device: string): Lease {
    return this.parts.lease(device, this.scope);
  }

  /** Writes that are still waiting are never sent. */
  close(): Promise<unknown> {
    if (this.closed) return this.closed;
    this.unsubscribe();
    this.closed = Promise.all([...Array.from(this.caller.leases, (lease) => lease.release()), this.leave()]);
    this.answerWaiting();
    return this.closed;
  }

  private readonly changed: SiteListener = (changes) => {
    this.user.onChange?.(changes);
    if (this.ready) this.answerWaiting();
  };

  private answerWaiting(): void {
    for (const callback of this.waiting.splice(0)) callback();
  }
}
