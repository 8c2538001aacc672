import { isLate, type Lease, type Result, type Targets } from '../client';
import { covers, MAX_ADDRESSES } from '../protocol/address';
import { invalid, SscError } from '../protocol/errors';
import { explainStatus, isTemporary, NOT_FOUND } from '../protocol/status';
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
  /** When a change that waits for the interval to end was seen, or -Infinity if it was late even then. */
  changedAt: number;
  told: Value | undefined;
  /** Runs for `interval` after each event. */
  rest: NodeJS.Timeout | undefined;
}

const mayPass = ({ code }: SscError) =>
  code === 'SSC_TIMEOUT' || code === 'SSC_BUSY' || isTemporary({ code: Number(code.slice('SSC_'.length)) });

/** Tells each change of the methods that some addresses stand for. */
export class ValueWatch extends Watch<ValueEvent> {
  readonly patterns: Set<string>;
  private watched = new Map<string, Watched>();
  private reported = new Set<string>();
  private unresolved: readonly SscError[] = [];
  /** What each pattern stands for on the device as it is now, so that the device is asked about each once. */
  private meanings = new Map<string, Targets | 'asked' | 'ask again'>();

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
      this.meanings.delete(own);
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
    const { meanings } = this;
    const open = [...this.patterns].filter(
      (pattern) => (meanings.get(pattern) ?? 'ask again') === 'ask again',
    );
    for (const pattern of open) meanings.set(pattern, 'asked');
    let unanswered = open.length;
    if (unanswered === 0) this.watchResolved();
    for (const pattern of open) {
      this.lease.resolveWatched([pattern], (result) => {
        if (meanings !== this.meanings) return;
        if (this.patterns.has(pattern)) this.resolved(pattern, result);
        if (--unanswered === 0) this.watchResolved();
      });
    }
  }

  protected valueChanged(address: string, value: Value | undefined, late: boolean): void {
    const watched = this.watched.get(address);
    if (watched?.started) this.update(address, watched, value, late);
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
    this.meanings = new Map();
  }

  private resolved(pattern: string, result: Result<Targets>): void {
    const targets = result.error
      ? { addresses: [], expanded: false, failures: [result.error] }
      : result.value;
    const again = targets.failures.some(mayPass);
    this.meanings.set(pattern, again ? 'ask again' : targets);
    if (again) this.resolveLater();
  }

  /** Watches what the patterns stand for, once the device has been asked about all of them. */
  private watchResolved(): void {
    const meanings = [...this.meanings.values()];
    if (meanings.includes('asked')) return;
    const known = meanings.filter((meaning) => typeof meaning !== 'string');
    const addresses = [...new Set(known.flatMap((targets) => targets.addresses))];
    const failures = known.flatMap((targets) => targets.failures);
    const complete = known.length === meanings.length;
    if (addresses.length === 0 && !complete) return;
    if (addresses.length === 0 && failures[0]) {
      this.reject(failures[0]);
      return;
    }
    this.unresolved = failures;
    // What a pattern stood for before stays watched until the device has explained it again.
    const kept = complete ? [] : [...this.watched.keys()].filter((address) => this.isWanted(address));
    const all = [...new Set([...addresses, ...kept])];
    this.track(all);
    this.watching(all);
  }

  private isWanted(address: string): boolean {
    return [...this.patterns].some((pattern) => covers(pattern, address));
  }

  private track(addresses: readonly string[]): void {
    const before = this.watched;
    const fresh = () => ({
      started: false,
      latest: undefined,
      changedAt: -Infinity,
      told: undefined,
      rest: undefined,
    });
    this.watched = new Map(addresses.map((address) => [address, before.get(address) ?? fresh()]));
    for (const [address, { rest }] of before) if (!this.watched.has(address)) clearTimeout(rest);
  }

  private update(address: string, watched: Watched, value: Value | undefined, late: boolean): void {
    if (watched.rest && !sameValue(value, watched.latest))
      watched.changedAt = late ? -Infinity : performance.now();
    watched.latest = value;
    if (watched.rest || value === undefined || sameValue(value, watched.told)) return;
    const previous = watched.told ?? null;
    watched.told = value;
    this.tell(watched, { address, value, previous, initial: false, late });
  }

  private tell(watched: Watched, event: ValueEvent): void {
    if (this.options.interval > 0) {
      watched.rest = setTimeout(() => {
        watched.rest = undefined;
        this.update(event.address, watched, watched.latest, isLate(watched.changedAt));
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
