import { formatEndpoint, type Endpoint } from '../protocol/endpoint';
import type { Identity } from './connection/identity';

/** A connection takes up to this long to notice that its unit has gone. */
const NOTICE_MS = 5000;

/** A connection or a search that reports to the directory which device answers at an address. */
export interface Reporter {
  /** Set by a connection that is online and has confirmed the identity. A search then need not probe that address. */
  readonly confirmedIdentity?: Identity | undefined;
}

export interface DeviceLocation {
  /** The endpoint as text. */
  readonly key: string;
  readonly endpoint: Endpoint;
  /** Null for a device that gives no serial. */
  readonly serial: string | null;
}

export interface DirectoryChange extends DeviceLocation {
  /** `lost` means that a connection found the address silent, and `withdrawn` that its last reporter has left. */
  readonly kind: 'answered' | 'lost' | 'withdrawn';
  /** The serial that answered at the address until now. */
  readonly previous: string | null;
}

type DirectoryRecord = DeviceLocation & { reporters: readonly Reporter[]; heardAt: number };
type Listener = (change: DirectoryChange) => void;

/**
 * Records which serial answers at which address. The latest report about an address counts. A record lasts only
 * while it has a reporter, so the directory holds nothing stale and needs no limit.
 */
export class Directory {
  private readonly byAddress = new Map<string, DirectoryRecord>();
  private readonly bySerial = new Map<string, readonly DirectoryRecord[]>();
  private readonly listeners = new Set<Listener>();

  at(key: string): DeviceLocation | undefined {
    return this.byAddress.get(key);
  }

  /** Every address at which the unit answers, oldest first. */
  addressesOf(serial: string | null): readonly DeviceLocation[] {
    return this.entriesOf(serial);
  }

  /** Where to reach a unit: at `preferred` if it answers there, else where a connection is open already. */
  find(serial: string, preferred: string | undefined): DeviceLocation | undefined {
    const all = this.addressesOf(serial);
    return all.find(({ key }) => key === preferred) ?? all.find(({ key }) => this.connectedAt(key)) ?? all[0];
  }

  /** Who is at the address according to a connection that is online. */
  connectedAt(key: string): Identity | undefined {
    return this.byAddress.get(key)?.reporters.find((each) => each.confirmedIdentity)?.confirmedIdentity;
  }

  answered(reporter: Reporter, endpoint: Endpoint, serial: string | null): void {
    const key = formatEndpoint(endpoint);
    const before = this.byAddress.get(key);
    if (before?.serial === serial) {
      before.heardAt = performance.now();
      if (!before.reporters.includes(reporter)) before.reporters = before.reporters.concat(reporter);
      return;
    }
    if (before) this.remove(before);
    const entry = { key, endpoint, serial, reporters: [reporter], heardAt: performance.now() };
    this.byAddress.set(key, entry);
    if (serial !== null) this.bySerial.set(serial, this.entriesOf(serial).concat(entry));
    this.notify({ kind: 'answered', key, endpoint, serial, previous: before?.serial ?? null });
  }

  /** Called when a connection has lost its device. That also ends older reports of the device at other addresses. */
  lost(key: string): void {
    const entry = this.byAddress.get(key);
    if (!entry) return;
    this.end(entry, 'lost');
    for (const other of this.entriesOf(entry.serial)) {
      const isStale = performance.now() - other.heardAt > NOTICE_MS && !this.connectedAt(other.key);
      if (isStale) this.end(other, 'withdrawn');
    }
  }

  withdraw(reporter: Reporter, key: string): void {
    const entry = this.byAddress.get(key);
    if (!entry) return;
    entry.reporters = entry.reporters.filter((other) => other !== reporter);
    if (entry.reporters.length === 0) this.end(entry, 'withdrawn');
  }

  /** Gives the function that stops listening. */
  listen(listener: Listener): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  private entriesOf(serial: string | null): readonly DirectoryRecord[] {
    return (serial === null ? undefined : this.bySerial.get(serial)) ?? [];
  }

  private end(entry: DirectoryRecord, kind: 'lost' | 'withdrawn'): void {
    this.remove(entry);
    this.notify({ kind, key: entry.key, endpoint: entry.endpoint, serial: null, previous: entry.serial });
  }

  private remove(entry: DirectoryRecord): void {
    this.byAddress.delete(entry.key);
    if (entry.serial === null) return;
    const rest = this.entriesOf(entry.serial).filter((other) => other !== entry);
    if (rest.length > 0) this.bySerial.set(entry.serial, rest);
    else this.bySerial.delete(entry.serial);
  }

  /**
   * Reporters call in the middle of their work, so listeners are notified in a microtask: after it, but before any
   * I/O.
   */
  private notify(change: DirectoryChange): void {
    queueMicrotask(() => {
      for (const listener of this.listeners) listener(change);
    });
  }
}

/** Shared by every connection and search in the process. */
export const directory = new Directory();
