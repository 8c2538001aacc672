import type { Catalogue } from '../../catalogue/types';
import type { Value } from '../../protocol/value';
import type { CachedValue, ValueListener } from './cached-value';
import type { ValueStore } from './value-store';

/**
 * The addresses that one user watches on a device. Users of the same address share its cached value and
 * subscription.
 */
export class Interest {
  private entries = new Map<string, CachedValue>();
  private readonly waiters = new Set<() => void>();

  constructor(
    private readonly store: ValueStore,
    private readonly listener: ValueListener,
  ) {}

  get(address: string): Value | undefined {
    return this.entries.get(address)?.value;
  }

  get polling(): boolean {
    for (const entry of this.entries.values()) if (entry.polled) return true;
    return false;
  }

  /** The addresses that the device says it does not have. */
  get missing(): string[] {
    return [...this.entries.values()]
      .filter(({ answer }) => answer === 'missing')
      .map((entry) => entry.address);
  }

  /** Watches these addresses from now on, and the links that they depend on. */
  watch(addresses: readonly string[], catalogue: Catalogue): void {
    const links = addresses.flatMap((address) => {
      const channel = catalogue.find(address)?.needsLink;
      return (channel === undefined ? undefined : catalogue.linkAddress(channel)) ?? [];
    });
    this.replace(new Set([...links, ...addresses]));
  }

  /** Calls back once the device has sent or refused the value of every address. */
  whenFresh(callback: () => void): void {
    const waiter = () => {
      for (const entry of this.entries.values()) if (!entry.fresh) return;
      if (!this.waiters.delete(waiter)) return;
      this.store.waiters.delete(waiter);
      callback();
    };
    this.waiters.add(waiter);
    this.store.waiters.add(waiter);
    this.store.flush();
  }

  /** Reads these addresses again, then calls back. */
  refresh(addresses: readonly string[], callback: () => void): void {
    for (const address of addresses) {
      const entry = this.entries.get(address);
      if (entry?.availability !== 'available' || entry.answer === 'missing') continue;
      entry.fresh = false;
      this.store.verify(entry);
    }
    this.whenFresh(callback);
  }

  stopWaiting(): void {
    for (const waiter of this.waiters) this.store.waiters.delete(waiter);
    this.waiters.clear();
  }

  close(): void {
    this.stopWaiting();
    this.replace(new Set());
  }

  private replace(addresses: ReadonlySet<string>): void {
    const before = this.entries;
    this.entries = new Map();
    for (const address of addresses) {
      this.entries.set(address, before.get(address) ?? this.store.add(address, this.listener));
    }
    for (const [address, entry] of before)
      if (!addresses.has(address)) this.store.remove(entry, this.listener);
    this.store.flush();
  }
}
