import { isIPv4 } from 'node:net';
import { roomOf, type DeviceInfo } from '../client';
import { formatEndpoint, isIPv6Host, type Endpoint } from '../protocol/endpoint';
import type { Identity } from './identity-query';

export interface Place {
  readonly endpoint: Endpoint;
}

interface DiscoveredDevice<P> {
  /** Where it answers, or last did. */
  place: P;
  identity: Identity;
  /** `remembered` is a unit from an earlier run that has not been asked yet. */
  state: 'answering' | 'silent' | 'remembered';
}

export interface AnswerResult {
  readonly device: DeviceInfo;
  /** Whether the device is new, or new at this address. */
  readonly isNew: boolean;
}

export function describeDevice(endpoint: Endpoint, identity: Identity): DeviceInfo {
  const { host, port } = endpoint;
  const { model, product, serial, firmware, name } = identity;
  const id = serial ?? formatEndpoint(endpoint);
  return { id, name: name ?? host, host, port, model, product, serial, firmware, ...roomOf(serial) };
}

const describe = ({ place, identity }: DiscoveredDevice<Place>) => describeDevice(place.endpoint, identity);

/** The devices that a search has found, each with the one address at which it is announced. No I/O. */
export class DiscoveredDevices<P extends Place> {
  private readonly entries = new Set<DiscoveredDevice<P>>();
  /** This map lacks the devices whose address another device has taken. */
  private readonly byPlace = new Map<P, DiscoveredDevice<P>>();
  private readonly bySerial = new Map<string, DiscoveredDevice<P>>();
  private answering = 0;

  get size(): number {
    return this.entries.size;
  }

  /** How many known devices do not answer. */
  get silent(): number {
    return this.entries.size - this.answering;
  }

  get devices(): DeviceInfo[] {
    return [...this.entries].map(describe);
  }

  hasKnownDevice(place: P): boolean {
    return this.byPlace.has(place);
  }

  addressOf(identity: Identity): P | undefined {
    return this.entryOf(identity)?.place;
  }

  remember(place: P, identity: Identity): void {
    const taken = this.byPlace.has(place);
    if (this.entryOf(identity) || (taken && identity.serial === null)) return;
    const entry = this.add(place, identity);
    if (!taken) this.byPlace.set(place, entry);
  }

  /** Records an answer. Gives undefined for a device that still answers at another address, and so keeps that one. */
  answered(place: P, identity: Identity): AnswerResult | undefined {
    const current = this.byPlace.get(place);
    const { serial, product } = identity;
    if (current?.identity.serial === serial && (serial !== null || current.identity.product === product)) {
      current.identity = { ...identity, name: identity.name ?? current.identity.name };
      this.mark(current, 'answering');
      return { device: describe(current), isNew: false };
    }
    this.vacate(place);
    const entry = this.entryOf(identity) ?? this.add(place, identity);
    const better = isIPv6Host(entry.place.endpoint.host) && isIPv4(place.endpoint.host);
    if (entry.state === 'answering' && !better) return undefined;
    if (this.byPlace.get(entry.place) === entry) this.byPlace.delete(entry.place);
    Object.assign(entry, { place, identity });
    this.byPlace.set(place, entry);
    this.mark(entry, 'answering');
    return { device: describe(entry), isNew: true };
  }

  /** Notes that nothing answered, and tells whether a known device has thereby gone missing. */
  fellSilent(place: P): boolean {
    const current = this.byPlace.get(place);
    if (!current || current.state === 'silent') return false;
    this.mark(current, 'silent');
    return true;
  }

  /**
   * Records that another device has the address. The earlier one stays known by its serial. Without a serial it is
   * dropped, since it could not be told from the new one, which would then get every command twice.
   */
  vacate(place: P): void {
    const current = this.byPlace.get(place);
    if (!current) return;
    this.mark(current, 'silent');
    this.byPlace.delete(place);
    if (current.identity.serial === null) this.entries.delete(current);
  }

  /** False if the unit was not known. */
  forget(serial: string): boolean {
    const entry = this.bySerial.get(serial);
    if (!entry) return false;
    this.mark(entry, 'silent');
    if (this.byPlace.get(entry.place) === entry) this.byPlace.delete(entry.place);
    this.bySerial.delete(serial);
    return this.entries.delete(entry);
  }

  private entryOf({ serial }: Identity): DiscoveredDevice<P> | undefined {
    return serial === null ? undefined : this.bySerial.get(serial);
  }

  private add(place: P, identity: Identity): DiscoveredDevice<P> {
    const entry: DiscoveredDevice<P> = { place, identity, state: 'remembered' };
    this.entries.add(entry);
    if (identity.serial !== null) this.bySerial.set(identity.serial, entry);
    return entry;
  }

  private mark(entry: DiscoveredDevice<P>, state: DiscoveredDevice<P>['state']): void {
    this.answering += Number(state === 'answering') - Number(entry.state === 'answering');
    entry.state = state;
  }
}
