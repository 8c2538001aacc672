import { isLate, type Lease } from '../client';
import { invalid, printable, type SscError } from '../protocol/errors';
import type { Value } from '../protocol/value';
import { Settler } from './settler';
import { sameState, type Change, type Tracker, type UnitKind, type Values } from './unit';
import { Watch, type WatchListener } from './watch';

const MAX_SETTLE_MS = 1200;
const INCOMPLETE_RETRY_MS = 200;
const NOISE_INTERVAL_MS = 500;

export interface UnitEvent<State> extends Change<State> {
  unit: number;
  late: boolean;
}

interface Unit<State> {
  readonly number: number;
  readonly tracker: Tracker<State>;
  readonly settler: Settler;
  addresses: readonly string[];
  told: State | undefined;
  toldComplete: boolean;
  /** A coming or going that has not been told yet, kept in case it is undone before it settles. */
  passing: State | undefined;
  /** When that coming or going was seen. Here and below, -Infinity stands for a change that was late even then. */
  passingAt: number;
  /** When the oldest change that has not been told yet was seen, or Infinity if there is none. */
  changedAt: number;
  /** More than noise has changed, so the values are read again before they are believed. */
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

/** Watches bays or channels. Devices send the values of one change one by one; this tells it as one. */
export class UnitWatch<State> extends Watch<UnitEvent<State>> {
  private units: Unit<State>[] = [];
  private readonly values: Values = (address) => this.interest.get(address);

  constructor(
    lease: Lease,
    listener: WatchListener<UnitEvent<State>>,
    private readonly kind: UnitKind<State>,
    private readonly chosen: number | undefined,
  ) {
    super(lease, listener);
  }

  /** The last state told of each unit. */
  known(): [unit: number, state: State][] {
    return this.units.flatMap(({ number, told }) =>
      told === undefined ? [] : [[number, told] satisfies [number, State]],
    );
  }

  /** Each unit as the device describes it at this moment, with nothing carried over from before. */
  reported(): State[] {
    return this.units.map(({ tracker }) => tracker.snapshot(this.values, this.lease.catalogue, undefined));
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
      const urgent = unit.told && unit.tracker.urgent(unit.told, address, value);
      if (urgent) this.tell(unit, urgent, late);
      if (unit.tracker.isNoisy(address)) {
        unit.changedAt = Math.min(unit.changedAt, seenAt(late));
        if (!unit.settler.running) unit.settler.wait(NOISE_INTERVAL_MS);
      } else if (!urgent || unit.settler.running) this.unitChanged(unit, seenAt(late));
    }
  }

  protected publish(late: boolean, anotherDevice: boolean): void {
    if (anotherDevice)
      this.units = this.units.map(({ number, addresses }) => ({ ...this.newUnit(number), addresses }));
    for (const unit of this.units) this.finish(unit, this.snapshot(unit), late);
  }

  protected suspend(): void {
    for (const unit of this.units) unit.settler.stop();
  }

  private newUnit(number: number): Unit<State> {
    return {
      number,
      tracker: this.kind.track(number),
      settler: new Settler(MAX_SETTLE_MS, () => this.settled(number)),
      addresses: [],
      told: undefined,
      toldComplete: true,
      passing: undefined,
      passingAt: Infinity,
      changedAt: Infinity,
      needsCheck: false,
    };
  }

  private snapshot({ tracker, told }: Unit<State>): State {
    return tracker.snapshot(this.values, this.lease.catalogue, told);
  }

  private unitChanged(unit: Unit<State>, at: number): void {
    const { tracker, passing } = unit;
    const current = this.snapshot(unit);
    const undone = passing && tracker.isPresent(passing) !== tracker.isPresent(current);
    if (undone) this.tell(unit, passing, isLate(unit.passingAt));
    const { told = current } = unit;
    unit.passing = tracker.isPresent(told) === tracker.isPresent(current) ? undefined : current;
    if (undone || !passing) unit.passingAt = at;
    if (sameState(told, current)) return;
    unit.changedAt = Math.min(unit.changedAt, at);
    unit.needsCheck = true;
    unit.settler.wait(this.kind.quietMs);
  }

  private settled(number: number): void {
    const unit = this.units.find((each) => each.number === number);
    if (!unit) return;
    const conclude = () => {
      const current = this.snapshot(unit);
      const expectsMore = unit.toldComplete && !unit.tracker.isComplete(this.values, current);
      if (expectsMore && unit.settler.running && !unit.settler.outOfTime)
        unit.settler.wait(INCOMPLETE_RETRY_MS);
      else {
        // A transmitter's details may become readable only after it has come, which does not make its coming late.
        const hasCome = unit.passing && unit.tracker.isPresent(unit.passing);
        this.finish(unit, current, isLate(hasCome ? unit.passingAt : unit.changedAt));
      }
    };
    if (unit.needsCheck) this.interest.refresh(unit.addresses, conclude);
    else conclude();
  }

  private finish(unit: Unit<State>, state: State, late: boolean): void {
    unit.settler.stop();
    unit.passing = undefined;
    unit.changedAt = Infinity;
    unit.needsCheck = false;
    unit.toldComplete = unit.tracker.isComplete(this.values, state);
    this.tell(unit, state, late);
  }

  private tell(unit: Unit<State>, state: State, late: boolean): void {
    const changes = unit.tracker.changes(unit.told, state);
    unit.told = state;
    unit.toldComplete ||= !unit.tracker.isPresent(state);
    for (const change of changes)
      this.listener.event({ ...change, unit: unit.number, late: late || change.late === true });
  }
}
