import { unmetPrecondition } from '../catalogue/preconditions';
import type { Catalogue, Method } from '../catalogue/types';
import { IDENTITY } from '../protocol/osc';
import { sameValue, type Value } from '../protocol/value';
import { blankValue, modelValues } from './factory-values';
import { addressTreeFor, type AddressTree } from './address-tree';
import { DIALECTS, type Dialect } from './dialect';
import { isListed, type Addresses, type HasQuirks, type Quirks } from './quirks';

const TIME = '/device/time';
const DATE = '/device/date';
const CLOCK_EPOCH_MS = Date.UTC(2000, 0, 1);
const UPDATE = '/device/update/enable';
const FAILED_DEPENDENCY = 424;

/** As `date` prints it: "Wed Oct 28 11:33:58 UTC 2020". */
function dateText(ms: number): string {
  const [weekday = '', day, month = '', year = '', time = ''] = new Date(ms).toUTCString().split(/,? /);
  return `${weekday} ${month} ${Number(day)} ${time} UTC ${year}`;
}

function numbersToText(value: Value): Value {
  if (Array.isArray(value)) return value.map(numbersToText);
  return typeof value === 'number' ? String(value) : value;
}

/** The values of one device. It stores only those that differ from the factory's. */
export class State {
  readonly dialect: Dialect;
  unit: ReadonlyMap<string, Value> = new Map();
  private readonly changed = new Map<string, Value>();
  private readonly model: ReadonlyMap<string, Value>;
  private clockOffsetMs = 0;
  private current: { key: string; addressTree: AddressTree } | undefined;

  constructor(
    readonly catalogue: Catalogue,
    private readonly settings: HasQuirks,
    readonly announce: (address: string) => void,
  ) {
    this.dialect = DIALECTS[catalogue.family ?? 'rack'];
    this.model = modelValues(catalogue);
  }

  get quirks(): Quirks {
    return this.settings.quirks;
  }

  get addressTree(): AddressTree {
    const { missing, extra } = this.quirks;
    const key = (missing ?? extra) ? JSON.stringify([missing, extra]) : '';
    if (this.current?.key !== key)
      this.current = { key, addressTree: addressTreeFor(this.catalogue, this.quirks) };
    return this.current.addressTree;
  }

  get(address: string): Value {
    if (address === TIME) return Math.floor((Date.now() + this.clockOffsetMs - CLOCK_EPOCH_MS) / 1000);
    if (address === DATE) return this.changed.get(DATE) ?? dateText(Date.now() + this.clockOffsetMs);
    const value = this.changed.get(address);
    return value === undefined ? this.factoryValue(address) : value;
  }

  set(address: string, value: Value): void {
    if (address === TIME && typeof value === 'number') {
      this.clockOffsetMs = CLOCK_EPOCH_MS + value * 1000 - Date.now();
    } else if (!sameValue(value, this.get(address))) {
      this.changed.set(address, value);
      this.announce(address);
    }
  }

  /** The values that differ from the factory's. */
  changes(): Record<string, Value> {
    return Object.fromEntries(this.changed);
  }

  /** Returns writable methods to their factory values. */
  restore(addresses: Addresses): void {
    for (const address of this.changed.keys()) {
      const writable = this.addressTree.methods.get(address)?.access.includes('w');
      if (writable && isListed(addresses, address)) this.set(address, this.factoryValue(address));
    }
  }

  isLinked(channel: number): boolean {
    const address = this.catalogue.linkAddress(channel);
    return address !== undefined && this.catalogue.isLinked(this.get(address)) === true;
  }

  /** The status with which a method is refused at present, if it is. */
  refusalOf(method: Method): number | undefined {
    const { unlinked = FAILED_DEPENDENCY, unmetReads } = this.quirks;
    if (unlinked !== 'zeros' && this.lacksLink(method)) return unlinked;
    return unmetReads !== undefined && this.unmet(method)?.of === 'read' ? unmetReads : undefined;
  }

  /** Whether a write clashes with what the device is doing. */
  conflictsWith(method: Method): boolean {
    return this.unmet(method)?.of === 'write' || (method.address === UPDATE && !this.quirks.firmwareUploaded);
  }

  /** A value as the device reports it, and the address under which it reports it. */
  report(method: Method, value = this.get(method.address)): [address: string, json: string] {
    const shown = this.lacksLink(method) ? blankValue(method) : value;
    const json = JSON.stringify(this.quirks.numbersAsStrings ? numbersToText(shown) : shown);
    return [this.reportedAddress(method.address), json];
  }

  private unmet({ address }: Method) {
    return unmetPrecondition(this.catalogue, address, (other) => this.get(other));
  }

  private lacksLink({ needsLink }: Method): boolean {
    return needsLink !== undefined && !this.isLinked(needsLink);
  }

  private reportedAddress(address: string): string {
    if (this.quirks.misspeltBatType && this.catalogue.family === 'rack') {
      if (address.endsWith('/bat_type')) return address.replace('bat_type', 'bat_ type');
    }
    if (!address.endsWith('/bat_state') || !(this.quirks.batStateAlias ?? this.dialect.batStateAlias)) {
      return address;
    }
    const lifetime = address.replace('bat_state', 'bat_lifetime');
    return this.get(lifetime) ? lifetime : address.replace('bat_state', 'bat_gauge');
  }

  private factoryValue(address: string): Value {
    const { product, extra } = this.quirks;
    if (product !== undefined && address === IDENTITY.product) return product;
    return extra?.[address] ?? this.unit.get(address) ?? this.model.get(address) ?? null;
  }
}
