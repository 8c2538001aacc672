import { BAY_ADDRESSES as ADDRESS } from '../catalogue/addresses';
import { BAY_ERRORS, BAY_STATES } from '../catalogue/chg';
import type { Catalogue } from '../catalogue/types';
import type { Value } from '../protocol/value';
import { asAmount, asBoolean, asNumber, asPercent, asText, changesOf, optionLabel } from './unit';
import type { Change, Tracker, UnitKind, Values } from './unit';

export const BAY_EVENTS = ['initial', 'removed', 'inserted', 'charged', 'error', 'update'] as const;

export interface Bay {
  bay: number;
  occupied: boolean | null;
  type: string | null;
  serial: string | null;
  ipei: string | null;
  firmware: string | null;
  charging: boolean | null;
  battery: number | null;
  minutesToFull: number | null;
  health: number | null;
  cycles: number | null;
  state: string | null;
  errors: string[];
}

const ADDRESSES = Object.values(ADDRESS);
/** These are 0 or empty for an empty bay, and hardly ever for a transmitter. */
const DESCRIPTION = [
  ADDRESS.type,
  ADDRESS.serial,
  ADDRESS.ipei,
  ADDRESS.firmware,
  ADDRESS.battery,
  ADDRESS.health,
];

const CHARGED_PERCENT = 95;

const NO_TRANSMITTER = {
  type: null,
  serial: null,
  ipei: null,
  firmware: null,
  charging: null,
  battery: null,
  minutesToFull: null,
  health: null,
  cycles: null,
};

const element = (array: Value | undefined, index: number) =>
  Array.isArray(array) ? array[index] : undefined;
const emptied = (bay: Bay): Bay => ({ ...bay, ...NO_TRANSMITTER, occupied: false });
const differ = (a: string | null, b: string | null) => a !== null && b !== null && a !== b;

function hasNewFault(previous: Bay | undefined, next: Bay): boolean {
  const known = previous?.errors ?? [];
  const hadFault = previous?.state === 'error' || known.length > 0;
  return (next.state === 'error' && !hadFault) || next.errors.some((error) => !known.includes(error));
}

class BayTracker implements Tracker<Bay> {
  constructor(private readonly bay: number) {}

  addresses(): string[] {
    return ADDRESSES;
  }

  snapshot(values: Values, catalogue: Catalogue, previous: Bay | undefined): Bay {
    const own = (address: string) => element(values(address), this.bay - 1);
    const stateRow = (row: number) => asNumber(element(element(values(ADDRESS.state), row), this.bay - 1));
    const errorBits = stateRow(1) ?? 0;
    const empty: Bay = {
      bay: this.bay,
      // A refused read must not look like a removal, because flows unmute on that.
      occupied: asBoolean(own(ADDRESS.occupied)) ?? previous?.occupied ?? null,
      ...NO_TRANSMITTER,
      state: BAY_STATES[stateRow(0) ?? -1] ?? null,
      errors: BAY_ERRORS.filter(({ mask }) => errorBits & mask).map(({ label }) => label),
    };
    if (!empty.occupied) return empty;
    const type = optionLabel(catalogue, ADDRESS.type, own(ADDRESS.type));
    return {
      ...empty,
      // These values may go blank before the bay is reported empty, and `removed` must still name the transmitter
      // that left.
      type: (type === 'empty' ? null : type) ?? previous?.type ?? null,
      serial: asText(own(ADDRESS.serial)) ?? previous?.serial ?? null,
      ipei: asText(own(ADDRESS.ipei)) ?? previous?.ipei ?? null,
      firmware: asText(own(ADDRESS.firmware)),
      charging: asBoolean(own(ADDRESS.charging)),
      battery: asPercent(own(ADDRESS.battery)),
      minutesToFull: asAmount(own(ADDRESS.minutesToFull)),
      health: asPercent(own(ADDRESS.health)),
      cycles: asAmount(own(ADDRESS.cycles)),
    };
  }

  isPresent({ occupied }: Bay): boolean {
    return occupied === true;
  }

  isComplete(values: Values, { occupied, battery, charging }: Bay): boolean {
    const own = (address: string) => element(values(address), this.bay - 1);
    const blank = DESCRIPTION.some((address) => own(address) === 0 || own(address) === '');
    const notYetCharging = charging === false && (battery ?? 100) < CHARGED_PERCENT;
    return !occupied || !(blank || notYetCharging);
  }

  urgent(lastEmitted: Bay, address: string, value: Value | undefined): Bay | undefined {
    const removed =
      address === ADDRESS.occupied && lastEmitted.occupied && element(value, this.bay - 1) === false;
    return removed ? emptied(lastEmitted) : undefined;
  }

  isNoisy(): boolean {
    return false;
  }

  changes(previous: Bay | undefined, next: Bay): Change<Bay>[] {
    if (previous && (differ(previous.serial, next.serial) || differ(previous.ipei, next.ipei))) {
      const between = emptied(previous);
      return [...this.changes(previous, between), ...this.changes(between, next)].map((change) => ({
        ...change,
        late: true,
      }));
    }
    const events: string[] = [];
    if (!previous) events.push('initial');
    if (previous?.occupied && next.occupied === false) events.push('removed');
    if (previous?.occupied === false && next.occupied) events.push('inserted');
    if (previous?.charging && next.charging === false && (next.battery ?? 0) >= CHARGED_PERCENT)
      events.push('charged');
    if (hasNewFault(previous, next)) events.push('error');
    return changesOf(events, previous, next);
  }
}

export const bays: UnitKind<Bay> = {
  noun: 'bay',
  device: 'a charger',
  quietMs: 200,
  count: (catalogue) => catalogue.bays,
  track: (bay) => new BayTracker(bay),
  copy: (bay) => ({ ...bay, errors: [...bay.errors] }),
  identify: (catalogue, units) => [
    [
      catalogue.control('identify')?.address ?? '',
      Array.from({ length: catalogue.bays }, (_, index) => units.includes(index + 1) || null),
    ],
  ],
};
