import { normaliseValue } from '../../catalogue/normalise';
import type { Catalogue } from '../../catalogue/types';
import { isTree, sameValue, type Value } from '../../protocol/value';
import type { Call } from '../requests/call';
import type { NetworkQuality } from '../requests/network-quality';
import { stallDetector } from '../stall-detector';
import { CachedValue, type ValueListener } from './cached-value';
import { believesNotification } from './stale-values';

export interface StoreHost {
  catalogue(): Catalogue;
  /** Entries want reading or subscribing, or subscriptions cancelling. */
  wake(): void;
  /** A poll found a change that had not been notified. */
  missedNotification(): void;
}

/**
 * Whether a change that we found by asking may have happened long ago: while the value was refused, during a
 * stall, or while the heartbeats that should have read it did not get through.
 */
function mayBeOldChange({ answer, confirmedAt, method }: CachedValue): boolean {
  if (answer !== 'value') return answer !== 'none';
  return method?.critical ? stallDetector.isLate(confirmedAt) : stallDetector.stalledSince(confirmedAt);
}

/** The current value of each watched address. Nothing else is kept, whatever a device sends. */
export class ValueStore {
  readonly entries = new Map<string, CachedValue>();
  /** Subscriptions that the device may still hold though nobody wants them. */
  readonly abandoned = new Set<string>();
  /** When a notification last changed a value. */
  changedAt = -Infinity;
  /** Each of these callbacks is called after every datagram, until it removes itself. */
  readonly waiters = new Set<() => void>();
  /** The entries that the device may notify under another address. */
  private readonly aliased = new Set<CachedValue>();
  private workDue = false;

  constructor(
    private readonly host: StoreHost,
    private readonly network: NetworkQuality,
  ) {}

  add(address: string, listener: ValueListener): CachedValue {
    let entry = this.entries.get(address);
    if (!entry) {
      entry = new CachedValue(address);
      this.start(entry);
      entry.subscription.everSent = this.abandoned.delete(address);
      this.entries.set(address, entry);
      this.updateAvailability(entry);
      this.workDue = true;
    }
    // A spread would reserve room for sixteen more, and a campus has tens of thousands of entries.
    entry.listeners = entry.listeners.concat(listener);
    return entry;
  }

  remove(entry: CachedValue, listener: ValueListener): void {
    entry.listeners = entry.listeners.filter((other) => other !== listener);
    if (entry.listeners.length > 0) return;
    this.entries.delete(entry.address);
    this.aliased.delete(entry);
    if (entry.subscription.everSent) this.abandoned.add(entry.address);
    this.workDue = true;
  }

  reset(): void {
    this.aliased.clear();
    for (const entry of this.entries.values()) this.start(entry);
    this.workDue = true;
  }

  /** Schedules a read, because the cached value may be wrong. */
  verify(entry: CachedValue): void {
    if (entry.availability !== 'available') return;
    entry.read = 'now';
    this.workDue = true;
  }

  /** Schedules a read of every value that the device has refused. */
  verifyRefused(): void {
    for (const entry of this.entries.values()) if (entry.answer === 'refused') this.verify(entry);
  }

  /** Starts the reads and subscriptions that have become due, and calls the waiters. */
  flush(): void {
    if (this.workDue) {
      this.workDue = false;
      this.host.wake();
    }
    if (this.waiters.size > 0) for (const waiter of [...this.waiters]) waiter();
  }

  /** Takes a value from a notification. */
  notified(address: string, raw: Value): void {
    if (this.aliased.size > 0) this.notifiedAsAlias(address, raw);
    const entry = this.entries.get(address);
    if (entry?.availability !== 'available' || raw === null || isTree(raw)) return;
    const value = normaliseValue(entry.method, raw);
    if (value === undefined) {
      this.verify(entry);
      return;
    }
    const now = performance.now();
    const believed = believesNotification({
      holdsValue: entry.value !== undefined,
      unnotifiedOwnChanges: entry.countNotification(now),
      networkRepeats: this.network.repeats,
    });
    if (believed) {
      entry.notifiedAt = now;
      const arrivedAt = stallDetector.earliestArrival(now);
      const late = arrivedAt < now || (entry.subscription.justGranted(now) && mayBeOldChange(entry));
      this.accept(entry, value, arrivedAt, late);
    } else if (!sameValue(value, entry.value)) this.verify(entry);
  }

  /** Takes a value from a late reply, or from one that may be another device's. A read follows if it differs. */
  heardInDoubt(address: string, value: Value): void {
    const entry = this.entries.get(address);
    if (entry && !sameValue(value, entry.value ?? null)) this.verify(entry);
  }

  /** The outcome of any read or write that was first sent at `askedAt`. */
  replied(call: Call, askedAt: number): void {
    const entry = this.entries.get(call.address);
    if (entry?.availability !== 'available') return;
    const { kind, value } = call;
    const before = entry.value;
    if (value === undefined || value === null) {
      if (kind !== 'read') return;
      entry.refused(call.refusal);
      this.announce(entry, before, false);
    } else if (sameValue(value, before)) {
      this.accept(entry, value, askedAt, false);
    } else if (call.doubtful || (kind === 'read' && entry.notifiedAt > askedAt)) {
      // Read again: this datagram may not be the reply, or a newer notification has already arrived.
      this.verify(entry);
    } else {
      if (before !== undefined && entry.subscription.state === 'live') {
        if (kind === 'write') entry.changedByUs(performance.now());
        if (call.routine) this.host.missedNotification();
      }
      const now = performance.now();
      const late = stallDetector.earliestArrival(now) < now || (kind === 'read' && mayBeOldChange(entry));
      this.accept(entry, value, askedAt, late);
    }
  }

  private start(entry: CachedValue): void {
    entry.reset(this.host.catalogue());
    if (entry.method?.answersAs) this.aliased.add(entry);
  }

  /**
   * The alias may also be a method with another meaning, so the value is read rather than taken from the
   * notification.
   */
  private notifiedAsAlias(alias: string, raw: Value): void {
    for (const entry of this.aliased) {
      if (!entry.method?.answersAs?.includes(alias)) continue;
      if (!sameValue(normaliseValue(entry.method, raw) ?? raw, entry.value)) this.verify(entry);
    }
  }

  private accept(entry: CachedValue, value: Value, confirmedAt: number, late: boolean): void {
    const before = entry.value;
    entry.answered(value);
    entry.confirmedAt = confirmedAt;
    this.workDue ||= entry.subscription.due;
    this.announce(entry, before, late);
  }

  private announce(entry: CachedValue, before: Value | undefined, late: boolean): void {
    const { address, value } = entry;
    const changed = !sameValue(value, before);
    if (changed && before !== undefined) this.changedAt = entry.notifiedAt;
    if (entry.isLink && (changed || value === undefined)) {
      for (const other of this.entries.values())
        if (other.linkAddress === address) this.updateAvailability(other, late);
    }
    if (changed) for (const listener of entry.listeners) listener(address, value, late, before);
  }

  /** Transmitter values are fetched only while there is a link, and subscribed again at each link-up. */
  private updateAvailability(entry: CachedValue, late = false): void {
    const link = entry.linkAddress === undefined ? undefined : this.entries.get(entry.linkAddress);
    if (!link || (!link.fresh && link.value === undefined)) return;
    const availability = this.host.catalogue().isLinked(link.value) === false ? 'unlinked' : 'available';
    if (availability === entry.availability) return;
    const before = entry.value;
    entry.setAvailability(availability);
    this.workDue = true;
    if (before !== undefined)
      for (const listener of entry.listeners) listener(entry.address, undefined, late, before);
  }
}
