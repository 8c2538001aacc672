import { normaliseValue } from '../../catalogue/normalise';
import type { Catalogue } from '../../catalogue/types';
import { isMissing, REQUEST_TIMEOUT } from '../../protocol/status';
import { isTree, sameValue, type Value } from '../../protocol/value';
import type { Call } from '../requests/call';
import { Entry, type ValueListener } from './entry';
import type { NetworkQuality } from '../requests/network-quality';

const ECHO_WINDOW_MS = 1000;
const MAX_ECHOES = 64;

export interface StoreHost {
  catalogue(): Catalogue;
  /** Entries want reading or subscribing, or subscriptions cancelling. */
  wake(): void;
  /** A poll found a change that no notification had told. */
  missedNotification(): void;
}

/** The current value of each watched address. Nothing else is kept, whatever a device sends. */
export class ValueStore {
  readonly entries = new Map<string, Entry>();
  /** Subscriptions that the device may still hold though nobody wants them. */
  readonly abandoned = new Set<string>();
  changedAt = -Infinity;
  /** Each is called after every datagram, until it removes itself. */
  readonly waiters = new Set<() => void>();
  private workDue = false;

  constructor(
    private readonly host: StoreHost,
    private readonly network: NetworkQuality,
  ) {}

  add(address: string, listener: ValueListener): Entry {
    let entry = this.entries.get(address);
    if (!entry) {
      entry = new Entry(address);
      entry.reset(this.host.catalogue());
      entry.everSubscribed = this.abandoned.delete(address);
      this.entries.set(address, entry);
      this.updateGate(entry);
      this.workDue = true;
    }
    entry.listeners = [...entry.listeners, listener];
    return entry;
  }

  remove(entry: Entry, listener: ValueListener): void {
    entry.listeners = entry.listeners.filter((other) => other !== listener);
    if (entry.listeners.length > 0) return;
    this.entries.delete(entry.address);
    if (entry.everSubscribed) this.abandoned.add(entry.address);
    this.workDue = true;
  }

  reset(): void {
    for (const entry of this.entries.values()) entry.reset(this.host.catalogue());
    this.workDue = true;
  }

  /** Has the value read, because what we hold is in doubt. */
  verify(entry: Entry): void {
    if (entry.gate !== 'open') return;
    entry.read = 'now';
    this.workDue = true;
  }

  /** Acts on all that has happened since the last call. */
  flush(): void {
    if (this.workDue) {
      this.workDue = false;
      this.host.wake();
    }
    if (this.waiters.size > 0) for (const waiter of [...this.waiters]) waiter();
  }

  /** A value that came unasked. */
  notified(address: string, raw: Value): void {
    const entry = this.entries.get(address);
    if (entry?.gate !== 'open' || raw === null || isTree(raw)) return;
    const value = normaliseValue(entry.method, raw);
    if (value === undefined) {
      this.verify(entry);
    } else if (entry.value !== undefined && (this.network.disorderly || this.isEcho(entry, value))) {
      // It may be older than what we hold. A reply is in order, so ask.
      if (!sameValue(value, entry.value)) this.verify(entry);
    } else {
      entry.notifiedAt = performance.now();
      this.accept(entry, value);
    }
  }

  /** A value in a reply that came too late to count. */
  heardLate(address: string, value: Value): void {
    const entry = this.entries.get(address);
    if (entry && !sameValue(value, entry.value)) this.verify(entry);
  }

  /** The outcome of any read or write that was first sent at `askedAt`. */
  replied(call: Call, askedAt: number): void {
    const entry = this.entries.get(call.address);
    if (entry?.gate !== 'open') return;
    const { value, refusal } = call;
    if (value === undefined || value === null) {
      if (call.kind !== 'read') return;
      entry.missing = refusal !== undefined && isMissing(refusal);
      // A transmitter's value can cease to exist. Other refusals may pass, so what we knew stays.
      const gone = entry.missing || (entry.linkAddress !== undefined && refusal?.code !== REQUEST_TIMEOUT);
      this.accept(entry, gone ? undefined : entry.value);
    } else if (sameValue(value, entry.value)) {
      this.accept(entry, value);
    } else if (call.doubtful || (call.kind === 'read' && entry.notifiedAt > askedAt)) {
      this.verify(entry);
    } else {
      if (entry.value !== undefined && entry.subscription === 'live') {
        this.expectEcho(entry, value);
        if (call.routine) this.host.missedNotification();
      }
      entry.missing = false;
      this.accept(entry, value);
    }
  }

  private expectEcho(entry: Entry, value: Value): void {
    const now = performance.now();
    if (!entry.echoes || now > entry.echoesUntil) entry.echoes = [];
    if (entry.echoes.push(value) > MAX_ECHOES) entry.echoes.shift();
    entry.echoesUntil = now + ECHO_WINDOW_MS;
  }

  private isEcho(entry: Entry, value: Value): boolean {
    const { echoes } = entry;
    if (!echoes) return false;
    const index =
      performance.now() > entry.echoesUntil ? -1 : echoes.findIndex((echo) => sameValue(echo, value));
    if (index < 0 || index === echoes.length - 1) entry.echoes = undefined;
    else echoes.splice(0, index + 1);
    return index >= 0;
  }

  private accept(entry: Entry, value: Value | undefined): void {
    const first = !entry.fresh;
    const changed = !sameValue(value, entry.value);
    if (!first && !changed) return;
    if (first) entry.read = 'no';
    if (changed && entry.value !== undefined) this.changedAt = entry.notifiedAt;
    entry.fresh = true;
    entry.value = value;
    if (entry.isLink) {
      for (const other of this.entries.values())
        if (other.linkAddress === entry.address) this.updateGate(other);
    }
    if (changed) for (const listener of entry.listeners) listener(entry.address, value);
  }

  /** Transmitter values are fetched only while there is a link, and subscribed again at each link-up. */
  private updateGate(entry: Entry): void {
    const link = entry.linkAddress === undefined ? undefined : this.entries.get(entry.linkAddress);
    if (!link || (!link.fresh && link.value === undefined)) return;
    const gate = this.host.catalogue().isLinked(link.value) === false ? 'shut' : 'open';
    if (gate === entry.gate) return;
    entry.setGate(gate);
    this.workDue = true;
  }
}
