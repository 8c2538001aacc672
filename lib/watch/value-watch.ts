import { isWatchableOnSomeModel } from '../catalogue';
import { controlsCovering, isControlAddress } from '../catalogue/control-address';
import { isLate, type Lease, type Result, type Targets } from '../client';
import { MAX_ADDRESSES, ROOT } from '../protocol/address';
import { AddressSet } from '../protocol/address-set';
import { invalid, SscError } from '../protocol/errors';
import { explainStatus, isTemporary, NOT_FOUND } from '../protocol/status';
import { sameValue, type Value } from '../protocol/value';
import { Watch, type WatchListener } from './watch';

/** Applying a change of the patterns takes a pass over all of them, so changes are gathered for this long. */
const GATHER_MS = 5;

export interface ValueEvent {
  address: string;
  value: Value;
  previous: Value;
  initial: boolean;
  late: boolean;
}

export interface ValueWatchOptions {
  /** Whether the values that are found at the start are emitted. */
  initial: boolean;
  /** Least milliseconds between events for one address. */
  interval: number;
}

interface WatchedMethod {
  /** The initial value has been taken, so any value from now on is a change. */
  started: boolean;
  latest: Value | undefined;
  /** When a change that waits for the interval to end was seen, or -Infinity if it was late even then. */
  changedAt: number;
  lastEmitted: Value | undefined;
  /** This timer runs for `interval` after each event, and holds back further events meanwhile. */
  throttleTimer: NodeJS.Timeout | undefined;
}

const isWorthRetrying = ({ code }: SscError) =>
  code === 'SSC_TIMEOUT' || code === 'SSC_BUSY' || isTemporary({ code: Number(code.slice('SSC_'.length)) });

/** Emits each change of the methods that a set of addresses and patterns stands for. */
export class ValueWatch extends Watch<ValueEvent> {
  readonly patterns: AddressSet;
  private readonly watched = new Map<string, WatchedMethod>();
  /** The keys of `watched`, for looking them up by pattern. */
  private readonly methods = new AddressSet();
  private gathering: { timer: NodeJS.Timeout; changed: boolean } | undefined;
  private reported = new Set<string | null>();
  private unresolved: readonly SscError[] = [];
  /** What each pattern stands for on the device as it is now, so that the device is asked about each once. */
  private resolutions = new Map<string, Targets | 'asked' | 'ask again'>();

  constructor(
    lease: Lease,
    listener: WatchListener<ValueEvent>,
    patterns: readonly string[],
    private readonly options: ValueWatchOptions,
  ) {
    super(lease, listener);
    this.patterns = new AddressSet(patterns);
  }

  add(patterns: readonly string[]): void {
    const added = patterns.filter((pattern) => !this.patterns.has(pattern));
    if (this.patterns.size + added.length > MAX_ADDRESSES) {
      throw invalid(
        `One node watches ${MAX_ADDRESSES} addresses on a device at most. Unsubscribe from some.`,
      );
    }
    for (const pattern of added) this.patterns.add(pattern);
    if (added.length > 0) this.patternsChanged();
  }

  remove(patterns: readonly string[]): void {
    const unwanted = patterns.flatMap((pattern) => this.methodsAt(pattern));
    const affected = new Set([
      ...patterns.flatMap((pattern) => this.patterns.coveredBy(pattern)),
      ...unwanted.flatMap((address) => this.patternsFor(address)),
    ]);
    for (const address of unwanted) this.untrack(address);
    for (const own of affected) {
      this.patterns.delete(own);
      this.resolutions.delete(own);
      // A wildcard or control that loses some of its methods is replaced by the rest.
      for (const address of this.methodsAt(own))
        this.patterns.add(isControlAddress(own) ? (controlsCovering(address)[0] ?? address) : address);
    }
    if (affected.size > 0) this.patternsChanged();
  }

  /** The last known values of the methods that the patterns cover. */
  known(patterns: readonly string[]): [address: string, value: Value][] {
    const wanted = new Set(patterns.flatMap((pattern) => this.methodsAt(pattern)));
    return this.values().filter(
      (pair): pair is [string, Value] => pair[1] !== undefined && wanted.has(pair[0]),
    );
  }

  /** Whether a method is watched as a control. That decides the form of its values, also if its address is watched too. */
  isControl(address: string): boolean {
    return this.controlsFor(address).length > 0;
  }

  /** Every watched method, with undefined for a value that is not known. */
  values(): [address: string, value: Value | undefined][] {
    return Array.from(this.watched, ([address, { latest }]) => [address, latest]);
  }

  override close(): Promise<void> {
    for (const { throttleTimer } of this.watched.values()) clearTimeout(throttleTimer);
    return super.close();
  }

  protected resolve(): void {
    const { resolutions } = this;
    const open = [...this.patterns].filter(
      (pattern) => (resolutions.get(pattern) ?? 'ask again') === 'ask again',
    );
    for (const pattern of open) resolutions.set(pattern, 'asked');
    let unanswered = open.length;
    if (unanswered === 0) this.watchResolved();
    for (const pattern of open) {
      this.lease.resolveWatched([pattern], (result) => {
        if (resolutions !== this.resolutions) return;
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
      watched.latest = watched.lastEmitted = value;
      if (value === undefined || !this.options.initial) continue;
      this.emit(watched, { address, value, previous: null, initial: true, late });
    }
    this.reportFailures();
  }

  protected suspend(): void {
    this.resolutions = new Map();
    clearTimeout(this.gathering?.timer);
    this.gathering = undefined;
  }

  private methodsAt(pattern: string): string[] {
    if (!isControlAddress(pattern)) return this.methods.coveredBy(pattern);
    return [...this.methods].filter((address) => controlsCovering(address).includes(pattern));
  }

  private controlsFor(address: string): string[] {
    return controlsCovering(address).filter((control) => this.patterns.has(control));
  }

  private patternsFor(address: string): string[] {
    return [...this.patterns.covering(address), ...this.controlsFor(address)];
  }

  /** Applies the first change at once, and those that follow it together. */
  private patternsChanged(): void {
    if (this.gathering) this.gathering.changed = true;
    else if (this.online) {
      const timer = setTimeout(() => {
        const changed = this.gathering?.changed;
        this.gathering = undefined;
        if (changed) this.patternsChanged();
      }, GATHER_MS);
      this.gathering = { timer, changed: false };
      this.resolve();
    }
  }

  private resolved(pattern: string, result: Result<Targets>): void {
    const targets = result.error
      ? { addresses: [], expanded: false, failures: [result.error] }
      : result.value;
    const again = targets.failures.some(isWorthRetrying);
    this.resolutions.set(pattern, again ? 'ask again' : targets);
    if (again) this.resolveLater();
  }

  /** Watches what the patterns stand for, once the device has been asked about all of them. */
  private watchResolved(): void {
    const resolutions = [...this.resolutions.values()];
    if (resolutions.includes('asked')) return;
    const known = resolutions.filter((resolution) => typeof resolution !== 'string');
    const addresses = [...new Set(known.flatMap((targets) => targets.addresses))];
    const failures = known.flatMap((targets) => targets.failures);
    const complete = known.length === this.patterns.size;
    if (addresses.length === 0 && !complete) return;
    // An address that no model has is a mistake to report, and says nothing about the kind of device.
    const suitsAnother = ({ address }: SscError) => isWatchableOnSomeModel(address ?? ROOT);
    const newest = failures.at(-1);
    if (addresses.length === 0 && newest && failures.every(suitsAnother)) {
      this.reject(newest);
      return;
    }
    this.unresolved = failures;
    // A pattern's earlier methods stay watched until the pattern has been resolved again.
    const kept = complete ? [] : [...this.methods].filter((address) => this.patternsFor(address).length > 0);
    const all = new Set([...addresses, ...kept]);
    this.track(all);
    this.watching([...all]);
  }

  private track(addresses: ReadonlySet<string>): void {
    for (const address of this.methods) if (!addresses.has(address)) this.untrack(address);
    for (const address of addresses) {
      const before = this.watched.get(address);
      if (!before) this.methods.add(address);
      // Inserting it again keeps the methods in the order in which they were asked for.
      this.watched.delete(address);
      this.watched.set(
        address,
        before ?? {
          started: false,
          latest: undefined,
          changedAt: -Infinity,
          lastEmitted: undefined,
          throttleTimer: undefined,
        },
      );
    }
  }

  private untrack(address: string): void {
    clearTimeout(this.watched.get(address)?.throttleTimer);
    this.watched.delete(address);
    this.methods.delete(address);
  }

  private update(address: string, watched: WatchedMethod, value: Value | undefined, late: boolean): void {
    if (watched.throttleTimer && !sameValue(value, watched.latest))
      watched.changedAt = late ? -Infinity : performance.now();
    watched.latest = value;
    if (watched.throttleTimer || value === undefined || sameValue(value, watched.lastEmitted)) return;
    const previous = watched.lastEmitted ?? null;
    watched.lastEmitted = value;
    this.emit(watched, { address, value, previous, initial: false, late });
  }

  private emit(watched: WatchedMethod, event: ValueEvent): void {
    if (this.options.interval > 0) {
      watched.throttleTimer = setTimeout(() => {
        watched.throttleTimer = undefined;
        this.update(event.address, watched, watched.latest, isLate(watched.changedAt));
      }, this.options.interval);
    }
    this.listener.event(event);
  }

  /** Reports each failure once. A pattern has failed if the firmware lacks every method that it stands for. */
  private reportFailures(): void {
    const lacking = new Set(this.interest.missing);
    const missing = [...this.resolutions].flatMap(([pattern, resolution]) => {
      const [first, ...others] = typeof resolution === 'string' ? [] : resolution.addresses;
      if (first === undefined || ![first, ...others].every((each) => lacking.has(each))) return [];
      const address = others.length > 0 ? pattern : first;
      return new SscError('SSC_404', `Refused with ${explainStatus({ address, code: NOT_FOUND })}`, address);
    });
    const failures = [...this.unresolved, ...missing];
    const byAddress = new Map(failures.map((failure) => [failure.address, failure]));
    const unreported = [...byAddress.values()].filter(({ address }) => !this.reported.has(address));
    this.reported = new Set(byAddress.keys());
    if (unreported.length > 0) this.listener.failed(unreported);
  }
}
