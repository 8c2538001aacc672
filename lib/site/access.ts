import type { Lease } from '../client';
import { forgetDevice, forgetTransmitter, identify, memberNamed } from './commands/device-commands';
import type { Member } from './model/device';
import type { ChangeFeed, SiteListener } from './model/change-feed';
import type { MuteResult } from './mute/command';
import type { Holder } from './mute/holds';
import type { MuteValue } from './commands/mute-commands';
import type { Selection } from './storage/format';
import type { Scope } from './config/scope';
import { SENTENCES, type Language } from './sentences';
import { SiteView } from './site-view';
import type { SiteState } from './model/model';
import { muteReport, type MuteReport } from './model/snapshots';

/** A part of a node's rooms. What is left out means all. `device` is a serial or `host:port`. */
export type Target = Partial<Selection>;
export type Reported = (report: MuteReport) => void;

export interface HoldSettings {
  readonly restore: boolean;
  /** 0 is never. */
  readonly limitMs: number;
  /** Gets the reports that no call is waiting for: a change of `ok`, and a Let go in the editor. */
  readonly onReport: Reported;
}

/** A node that uses a site. */
export interface SiteUser {
  readonly id: string;
  /** For holds and problems that name the node. */
  readonly name: string;
  readonly scope: Scope;
  /** Called soon after changes, at most every 10 ms, and first when the flows have started. */
  readonly onChange?: SiteListener;
  /** Set for a node that holds. */
  readonly holding?: HoldSettings;
}

export interface AccessHost {
  lease(member: Member): Lease;
  /** Contacts the devices that a large site has not got to yet. */
  hurry(): void;
  closed(): Promise<unknown>;
}

/** One node's use of a site. The site talks to its devices for as long as any of these is open. */
export class SiteAccess extends SiteView {
  private readonly holder: Holder | undefined;
  private waiting: (() => void)[] = [];
  private released: Promise<unknown> | undefined;

  constructor(
    state: SiteState,
    private readonly feed: ChangeFeed,
    private readonly user: SiteUser,
    private readonly host: AccessHost,
  ) {
    super(state, user.scope);
    const { id, name, scope, holding } = user;
    this.holder = holding && { id, name, scope, ...holding, report: this.reporter(holding.onReport) };
    if (this.holder) state.holds.attach(this.holder);
    feed.listeners.add(this.changed);
  }

  get siteName(): string {
    return this.state.options.name;
  }

  get language(): Language {
    return this.state.options.language;
  }

  /** Whether every device has answered or been found silent. Until then, an absence of problems means nothing. */
  get ready(): boolean {
    return this.feed.ready;
  }

  /** What this node has kept in the site's memory. */
  get note(): unknown {
    return this.state.notes.get(this.user.id);
  }

  /** Keeps JSON data for this node, on disk within a second and until the node is deleted. */
  keep(note: object): void {
    this.state.notes.set(this.user.id, note);
    this.state.memory.saveSoon();
  }

  /** Calls back when the site is ready and up to date, or this access is closed. */
  whenReady(callback: () => void): void {
    this.feed.catchUp();
    if (this.ready || this.released) callback();
    else this.waiting.push(callback);
  }

  /** Whether a transmitter's record is final for now, and does not wait for a device that is being contacted. */
  isSettled(ipei: string): boolean {
    return this.state.everSearched && this.state.transmitters.all.get(ipei)?.settled === true;
  }

  /** Mutes, unmutes or toggles once. The report's `muted` says which a toggle became. */
  mute(target: Target, value: MuteValue, done: Reported): void {
    this.host.hurry();
    this.state.switching.set(this.scope, this.select(target), value, this.reporter(done));
  }

  /** Begins or ends this node's hold. An end that is not `timely` leaves the channels muted. */
  hold(target: Target, muted: boolean, timely: boolean, done: Reported): void {
    const { holds, switching } = this.state;
    if (!this.holder) throw new Error('The node was not opened for holding.');
    this.host.hurry();
    switching.hurry();
    if (muted) holds.hold(this.holder, this.select(target), this.reporter(done));
    else holds.letGo(this.holder, this.select(target), timely, this.reporter(done));
  }

  /** Blinks a channel or bay, or all that the device has. */
  async identify(device: string, unit?: number): Promise<void> {
    this.host.hurry();
    await identify(memberNamed(this.state, this.scope, device), unit);
  }

  /** A lease that follows the unit, for whatever the site does not do. Mute through `mute`. Release it. */
  lease(device: string): Lease {
    return this.host.lease(memberNamed(this.state, this.scope, device));
  }

  forgetDevice(device: string): void {
    forgetDevice(this.state, memberNamed(this.state, this.scope, device));
  }

  forgetTransmitter(ipei: unknown): void {
    forgetTransmitter(this.state, this.scope, ipei);
  }

  close(): Promise<unknown> {
    if (this.released) return this.released;
    this.feed.listeners.delete(this.changed);
    if (this.holder) this.state.holds.detach(this.holder);
    this.released = this.host.closed();
    this.answerWaiting();
    return this.released;
  }

  private readonly changed: SiteListener = (change) => {
    this.user.onChange?.(change);
    if (this.ready) this.answerWaiting();
  };

  private answerWaiting(): void {
    for (const callback of this.waiting.splice(0)) callback();
  }

  private select({ room = null, device = null, channel = null }: Target): Selection {
    return {
      room,
      device: device === null ? null : (this.state.registry.find(device)?.key ?? device),
      channel,
    };
  }

  private reporter(done: Reported): (tally: MuteResult) => void {
    return (tally) => done(muteReport(tally, SENTENCES[this.language]));
  }
}
