import type { Lease } from '../client';
import { covers, MAX_ADDRESSES } from '../protocol/address';
import { invalid, SscError } from '../protocol/errors';
import { explainStatus, NOT_FOUND } from '../protocol/status';
import { sameValue, type Value } from '../protocol/value';
import { Watch, type WatchListener } from './watch';

export interface ValueEvent {
  address: string;
  value: Value;
  previous: Value;
  initial: boolean;
  late: boolean;
}

export interface ValueWatchOptions {
  /** Whether the values found at the start are told. */
  initial: boolean;
  /** Least milliseconds between events for one address. */
  interval: number;
}

interface Watched {
  /** Its starting point is known, so any value from now on is a change. */
  started: boolean;
  latest: Value | undefined;
  latestIsLate: boolean;
  told: Value | undefined;
  /** Runs for `interval` after each event. */
  rest: NodeJS.Timeout | undefined;
}

/** Tells each change of the methods that some addresses stand for. */
export class ValueWatch extends Watch<ValueEvent> {
  readonly patterns: Set<string>;
  private watched = new Map<string, Watched>();
  private reported = new Set<string>();
  private unresolved: readonly SscError[] = [];
  private resolutions = 0;

  constructor(
    lease: Lease,
    listener: WatchListener<ValueEvent>,
    patterns: readonly string[],
    private readonly options: ValueWatchOptions,
  ) {
    super(lease, listener);
    this.patterns = new Set(patterns);
  }

  add(patterns: readonly string[]): void {
    const added = patterns.filter((pattern) => !this.patterns.has(pattern));
    if (this.patterns.size + added.length > MAX_ADDRESSES) {
      throw invalid(
        `One node watches ${MAX_ADDRESSES} addresses on a device at most. Unsubscribe from some.`,
      );
    }
    for (const pattern of added) this.patterns.add(pattern);
    if (added.length > 0 && this.online) this.resolve();
  }

  remove(patterns: readonly string[]): void {
    const unwanted = (address: string) => patterns.some((pattern) => covers(pattern, address));
    for (const own of [...this.patterns]) {
      const methods = [...this.watched.keys()].filter((address) => covers(own, address));
      if (!unwanted(own) && !methods.some(unwanted)) continue;
      // A wildcard that loses some of its methods gives way to the rest.
      this.patterns.delete(own);
      for (const address of methods) if (!unwanted(address)) this.patterns.add(address);
    }
    if (this.online) this.resolve();
  }

  /** The last known values of the methods that the patterns cover. */
  known(patterns: readonly string[]): [address: string, value: Value][] {
    return [...this.watched].flatMap(([address, { latest }]) => {
      const wanted = patterns.some((pattern) => covers(pattern, address));
      return wanted && latest !== undefined ? [[address, latest] satisfies [string, Value]] : [];
    });
  }

  override close(): Promise<void> {
    for (const { rest } of this.watched.values()) clearTimeout(rest);
    return super.close();
  }

  protected resolve(): void {
    const resolution = ++this.resolutions;
    this.lease.resolveWatched([...this.patterns], (result) => {
      if (resolution !== this.resolutions) return;
      const { addresses, failures } = result.error
        ? { addresses: [], failures: [result.error] }
        : result.value;
      if (failures.some(({ code }) => code === 'SSC_TIMEOUT' || code === 'SSC_BUSY')) this.resolveLater();
      else if (addresses.length === 0 && failures[0]) this.reject(failures[0]);
      else {
        this.unresolved = failures;
        this.track(addresses);
        this.watching(addresses);
      }
    });
  }

  protected valueChanged(address: string, value: Value | undefined): void {
    const watched = this.watched.get(address);
    if (watched?.started) this.update(address, watched, value, false);
  }

  protected publish(late: boolean): void {
    for (const [address, watched] of this.watched) {
      const value = this.interest.get(address);
      if (watched.started) {
        this.update(address, watched, value, late);
        continue;
      }
      watched.started = true;
      watched.latest = watched.told = value;
      if (value === undefined || !this.options.initial) continue;
      this.tell(watched, { address, value, previous: null, initial: true, late });
    }
    this.reportFailures();
  }

  protected suspend(): void {
    this.resolutions++;
  }

  private track(addresses: readonly string[]): void {
    const before = this.watched;
    const fresh = () => ({
      started: false,
      latest: undefined,
      latestIsLate: false,
      told: undefined,
      rest: undefined,
    });
    this.watched = new Map(addresses.map((address) => [address, before.get(address) ?? fresh()]));
    for (const [address, { rest }] of before) if (!this.watched.has(address)) clearTimeout(rest);
  }

  private update(address: string, watched: Watched, value: Value | undefined, late: boolean): void {
    if (!sameValue(value, watched.latest)) watched.latestIsLate = late;
    watched.latest = value;
    if (watched.rest || value === undefined || sameValue(value, watched.told)) return;
    const previous = watched.told ?? null;
    watched.told = value;
    this.tell(watched, { address, value, previous, initial: false, late: watched.latestIsLate });
  }

  private tell(watched: Watched, event: ValueEvent): void {
    if (this.options.interval > 0) {
      watched.rest = setTimeout(() => {
        watched.rest = undefined;
        this.update(event.address, watched, watched.latest, false);
      }, this.options.interval);
    }
    this.listener.event(event);
  }

  /** Tells each failure once. A method that a wildcard covers but the firmware lacks is not one. */
  private reportFailures(): void {
    const named = new Set([...this.patterns].map((pattern) => pattern.toLowerCase()));
    const missing = this.interest.missing
      .filter((address) => named.has(address.toLowerCase()))
      .map(
        (address) =>
          new SscError('SSC_404', `Refused with ${explainStatus({ address, code: NOT_FOUND })}`, address),
      );
    const failures = [...this.unresolved, ...missing];
    const unreported = failures.filter(({ address }) => !this.reported.has(address ?? ''));
    this.reported = new Set(failures.map(({ address }) => address ?? ''));
    if (unreported.length > 0) this.listener.failed(unreported);
  }
}
