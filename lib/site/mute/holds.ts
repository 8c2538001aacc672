import type { Log } from '../../client';
import { printable } from '../../protocol/errors';
import { hasRoom, isSamePlace, placeOf } from '../config/place';
import { Scope } from '../config/scope';
import { holdsOn, type Channel, type Device } from '../model/device';
import type { Claim, Hold, Selection } from '../model/entities';
import type { SiteModel } from '../model/model';
import { leave, settle, take } from './channel-holds';
import { keeps, selectsHeld, takes, withClaim, withoutClaim } from './claims';
import { muteBeforeHold } from './desired-state';
import type { MuteReconciler } from './reconciler';

/** What a hold takes from its node. */
export type Holder = Pick<Hold, 'id' | 'name' | 'scope' | 'settings'>;

const WHOLE_SITE = new Scope();

const endOf = ({ settings: { limitMs } }: Hold, { since }: Claim) =>
  limitMs > 0 ? since + limitMs : Infinity;

/** Keeps track of which hold has which channel. It writes nothing: that is left to the reconciler. */
export class HoldRegistry {
  constructor(
    private readonly model: SiteModel,
    private readonly reconciler: MuteReconciler,
    private readonly log: Log,
  ) {}

  /** When the next limit runs out. */
  get nextLimit(): number {
    let next = Infinity;
    for (const hold of this.model.holds.values())
      for (const claim of hold.claims) next = Math.min(next, endOf(hold, claim));
    return next;
  }

  /** A hold from before a deploy or restart goes on under its node's present settings. */
  adopt({ id, name, scope, settings }: Holder): void {
    const { model } = this;
    const hold = model.holds.get(id);
    if (!hold) return;
    const sameRooms = hold.scope.patterns.join('\n') === scope.patterns.join('\n');
    for (const channel of this.channelsOf(id)) {
      take(channel, id, settings.restore, null);
      model.markDevice(channel.device);
    }
    Object.assign(hold, { name, scope, settings, result: sameRooms ? hold.result : null });
    if (sameRooms) this.changed();
    else this.enforceAll();
  }

  /** Adds a claim. Its channels are taken as each receiver is passed to `assign`. */
  begin(holder: Holder, selection: Selection): Hold {
    const { holds } = this.model;
    const now = performance.now();
    // A hold whose time is up must not pass its end on to the new one.
    if (holds.has(holder.id)) this.endExpired(now);
    const hold = holds.get(holder.id) ?? { ...holder, claims: [], reportedOk: null, result: null };
    const before = hold.claims;
    hold.claims = withClaim(before, selection, now);
    const hasGrown = hold.claims.length > before.length || before.some(({ except }) => except.length > 0);
    if (hasGrown && hold.result?.ok) hold.result = null;
    holds.set(hold.id, hold);
    this.changed();
    return hold;
  }

  /** Removes a selection from the claims. Gives the channels that it concerns, which are held until `assign`. */
  end(id: string, selection: Selection): Channel[] {
    const concerned = [...this.model.devices.values()].flatMap(({ channels }) =>
      channels.filter(({ held, leftMuted }) => held?.ever.includes(id) || leftMuted?.by.includes(id)),
    );
    const released = concerned.filter((channel) => selectsHeld(WHOLE_SITE, selection, channel));
    const hold = this.model.holds.get(id);
    if (hold) {
      const held = concerned.filter((channel) => holdsOn(channel).includes(id));
      this.setClaims(
        hold,
        withoutClaim(hold.claims, hold.scope, selection, { released, held, rooms: this.model.rooms.all }),
      );
    }
    return released;
  }

  /** Ends the holds whose nodes are not running. Their channels stay muted. */
  endOrphans(isRunning: (id: string) => boolean): void {
    const orphans = [...this.model.holds.values()].filter(({ id }) => !isRunning(id));
    for (const hold of orphans) this.abandon(hold, [], 'its node is no longer running');
    if (orphans.length > 0) this.enforceAll();
  }

  endExpired(now: number): void {
    if (now < this.nextLimit) return;
    for (const hold of [...this.model.holds.values()]) {
      const lasting = hold.claims.filter((claim) => now < endOf(hold, claim));
      if (lasting.length < hold.claims.length) this.abandon(hold, lasting, 'its time is up');
    }
    this.enforceAll();
  }

  /** Holds, mutes and releases a device's channels as its room and the claims now demand. */
  enforce(device: Device): void {
    this.assign(device);
    this.reconciler.reconcile(device);
  }

  /** Brings the held state of a device's channels in line with the claims. */
  assign(device: Device): void {
    const { model } = this;
    const { channels } = device;
    let changed = false;
    for (const channel of channels) {
      const before = holdsOn(channel);
      for (const id of before) {
        const hold = model.holds.get(id);
        if (hold?.claims.some((claim) => keeps(claim, hold.scope, channel))) continue;
        leave(channel, id);
        changed = true;
      }
      for (const { id, claims, scope, settings } of model.holds.values()) {
        if (before.includes(id) || !claims.some((claim) => takes(claim, scope, channel))) continue;
        // A failure from before the hold says nothing about it.
        if (!channel.held && channel.command) channel.command.failure = undefined;
        take(channel, id, settings.restore, muteBeforeHold(channel));
        changed = true;
      }
      const rooms = channel.held?.rooms;
      if (rooms && hasRoom(device) && !rooms.some((room) => isSamePlace(room, device)))
        rooms.push(placeOf(device));
    }
    if (changed) this.changed(device);
    if (!channels.some(({ held }) => held?.by.length === 0)) return;
    this.reconciler.afterReading(device, () => {
      for (const channel of channels) settle(channel, performance.now());
      this.changed(device);
    });
  }

  private channelsOf(id: string): Channel[] {
    const all = [...this.model.devices.values()].flatMap(({ channels }) => channels);
    return all.filter((channel) => holdsOn(channel).includes(id));
  }

  private setClaims(hold: Hold, claims: Claim[]): void {
    hold.claims = claims;
    if (claims.length === 0) this.model.holds.delete(hold.id);
    this.changed();
  }

  private abandon(hold: Hold, lasting: Claim[], why: string): void {
    this.log.log(`The hold "${printable(hold.name)}" has ended, because ${why}. Its channels stay muted.`);
    this.setClaims(hold, lasting);
  }

  private enforceAll(): void {
    for (const device of this.model.devices.values()) this.enforce(device);
    this.changed();
  }

  private changed(device?: Device): void {
    if (device) this.model.markDevice(device);
    else this.model.markHolds();
    this.model.saveSoon();
  }
}
