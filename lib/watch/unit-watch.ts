import { isLate, type Lease } from '../client';
import { invalid, printable, type SscError } from '../protocol/errors';
import type { Value } from '../protocol/value';
import { Debouncer } from './debouncer';
import { sameState, type Change, type Tracker, type UnitKind, type Values } from './unit';
import { Watch, type WatchListener } from './watch';

const MAX_SETTLE_MS = 1200;
const INCOMPLETE_RETRY_MS = 200;
const NOISE_INTERVAL_MS = 500;

export interface UnitEvent<State> extends Change<State> {
  unit: number;
  late: boolean;
}

interface TrackedUnit<State> {
  readonly number: number;
  readonly tracker: Tracker<State>;
  readonly debouncer: Debouncer;
  addresses: readonly string[];
  lastEmitted: State | undefined;
  lastEmittedWasComplete: boolean;
  /**
   * The state after a transmitter came or went, until it is emitted. It is kept in case the change is quickly
   * undone.
   */
  pendingPresence: State | undefined;
  /** When the transmitter was seen to come or go. Here and below, -Infinity marks a change that was already late. */
  presenceChangedAt: number;
  /** When the oldest change that has not been emitted was seen, or Infinity if there is none. */
  changedAt: number;
  /** A value other than a meter has changed, so the values are read again before they are emitted. */
  needsCheck: boolean;
}

const seenAt = (late: boolean) => (late ? -Infinity : performance.now());

/** The chosen bay or channel, or all that the device has; or why it has none. */
export function unitsOn<State>(
  lease: Lease,
  kind: UnitKind<State>,
  chosen: number | undefined,
): number[] | SscError {
  const { catalogue } = lease;
  const count = kind.count(catalogue);
  if (catalogue.kind === null) {
    const product = printable(lease.info().product ?? 'not given');
    return invalid(
      `Its product (${product}) is unknown. If it is ${kind.device}, choose its model in the device's settings.`,
    );
  }
  if (count === 0)
    return invalid(
      `This node needs ${kind.device}, but the device is a ${catalogue.label}. Choose another device.`,
    );
  if (chosen === undefined) return Array.from({ length: count }, (_, index) => index + 1);
  return chosen <= count
    ? [chosen]
    : invalid(`A ${catalogue.label} has no ${kind.noun} ${chosen}. Choose from 1 to ${count}.`);
}

/**
 * Watches bays or channels. A device sends the values of one change separately, and this joins them into one event.
 */
export class UnitWatch<State> extends Watch<UnitEvent<State>> {
  private units: TrackedUnit<State>[] = [];
  private readonly values: Values = (address) => this.interest.get(address);

  constructor(
    lease: Lease,
    listener: WatchListener<UnitEvent<State>>,
    private readonly kind: UnitKind<State>,
    private readonly chosen: number | undefined,
  ) {
    super(lease, listener);
  }

  /** The last emitted state of each bay or channel. */
  known(): [unit: number, state: State][] {
    return this.units.flatMap(({ number, lastEmitted }) =>
      lastEmitted === undefined ? [] : [[number, lastEmitted] satisfies [number, State]],
    );
  }

  /** Each unit as the device describes it at this moment, with nothing carried over from before. */
  reported(): State[] {
    return this.units.map(({ tracker }) => tracker.snapshot(this.values, this.lease.catalogue, undefined));
  }

  /** The numbers of the watched bays or channels. */
  protected get numbers(): number[] {
    return this.units.map(({ number }) => number);
  }

  protected lastStateOf(unit: number): State | undefined {
    return this.units.find(({ number }) => number === unit)?.lastEmitted;
  }

  /** Every event leaves through here. */
  protected pass(event: UnitEvent<State>): void {
    this.listener.event(event);
  }

  protected resolve(): void {
    const numbers = unitsOn(this.lease, this.kind, this.chosen);
    if (!Array.isArray(numbers)) {
      this.units = [];
      this.reject(numbers);
      return;
    }
    this.units = numbers.map(
      (number) => this.units.find((unit) => unit.number === number) ?? this.newUnit(number),
    );
    for (const unit of this.units) unit.addresses = unit.tracker.addresses(this.lease.catalogue);
    this.watching(this.units.flatMap((unit) => unit.addresses));
  }

  protected valueChanged(address: string, value: Value | undefined, late: boolean): void {
    for (const unit of this.units) {
      if (!unit.addresses.includes(address)) continue;
      const urgent = unit.lastEmitted && unit.tracker.urgent(unit.lastEmitted, address, value);
      if (urgent) this.emit(unit, urgent, late);
      if (unit.tracker.isNoisy(address)) {
        unit.changedAt = Math.min(unit.changedAt, seenAt(late));
        if (!unit.debouncer.running) unit.debouncer.wait(NOISE_INTERVAL_MS);
      } else if (!urgent || unit.debouncer.running) this.unitChanged(unit, seenAt(late));
    }
  }

  protected publish(late: boolean, anotherDevice: boolean): void {
    if (anotherDevice)
      this.units = this.units.map(({ number, addresses }) => ({ ...this.newUnit(number), addresses }));
    for (const unit of this.units) this.finish(unit, this.snapshot(unit), late);
  }

  protected suspend(): void {
    for (const unit of this.units) unit.debouncer.stop();
  }

  private newUnit(number: number): TrackedUnit<State> {
    return {
      number,
      tracker: this.kind.track(number),
      debouncer: new Debouncer(MAX_SETTLE_MS, () => this.settled(number)),
      addresses: [],
      lastEmitted: undefined,
      lastEmittedWasComplete: true,
      pendingPresence: undefined,
      presenceChangedAt: Infinity,
      changedAt: Infinity,
      needsCheck: false,
    };
  }

  private snapshot({ tracker, lastEmitted }: TrackedUnit<State>): State {
    return tracker.snapshot(this.values, this.lease.catalogue, lastEmitted);
  }

  private unitChanged(unit: TrackedUnit<State>, at: number): void {
    const { tracker, pendingPresence } = unit;
    const current = this.snapshot(unit);
    const undone = pendingPresence && tracker.isPresent(pendingPresence) !== tracker.isPresent(current);
    if (undone) this.emit(unit, pendingPresence, isLate(unit.presenceChangedAt));
    const { lastEmitted = current } = unit;
    unit.pendingPresence =
      tracker.isPresent(lastEmitted) === tracker.isPresent(current) ? undefined : current;
    if (undone || !pendingPresence) unit.presenceChangedAt = at;
    if (sameState(lastEmitted, current)) return;
    unit.changedAt = Math.min(unit.changedAt, at);
    unit.needsCheck = true;
    unit.debouncer.wait(this.kind.quietMs);
  }

  private settled(number: number): void {
    const unit = this.units.find((each) => each.number === number);
    if (!unit) return;
    const conclude = () => {
      const current = this.snapshot(unit);
      const expectsMore = unit.lastEmittedWasComplete && !unit.tracker.isComplete(this.values, current);
      if (expectsMore && unit.debouncer.running && !unit.debouncer.outOfTime)
        unit.debouncer.wait(INCOMPLETE_RETRY_MS);
      else {
        // A transmitter's details may become readable only after it has arrived. That does not make the arrival late.
        const hasArrived = unit.pendingPresence && unit.tracker.isPresent(unit.pendingPresence);
        this.finish(unit, current, isLate(hasArrived ? unit.presenceChangedAt : unit.changedAt));
      }
    };
    if (unit.needsCheck) this.interest.refresh(unit.addresses, conclude);
    else conclude();
  }

  private finish(unit: TrackedUnit<State>, state: State, late: boolean): void {
    unit.debouncer.stop();
    unit.pendingPresence = undefined;
    unit.changedAt = Infinity;
    unit.needsCheck = false;
    unit.lastEmittedWasComplete = unit.tracker.isComplete(this.values, state);
    this.emit(unit, state, late);
  }

  private emit(unit: TrackedUnit<State>, state: State, late: boolean): void {
    const changes = unit.tracker.changes(unit.lastEmitted, state);
    unit.lastEmitted = state;
    unit.lastEmittedWasComplete ||= !unit.tracker.isPresent(state);
    for (const change of changes)
      this.pass({ ...change, unit: unit.number, late: late || change.late === true });
  }
}
