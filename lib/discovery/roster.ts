import { isIPv4, isIPv6 } from 'node:net';
import type { DeviceInfo } from '../client';
import { formatEndpoint, type Endpoint } from '../protocol/endpoint';
import type { Identity } from './interview';

export interface Place {
  readonly endpoint: Endpoint;
}

interface Entry<P> {
  home: P;
  identity: Identity;
  answering: boolean;
}

export interface Sighting {
  readonly device: DeviceInfo;
  /** Whether the device is new, or new at this address. */
  readonly news: boolean;
}

function describe({ home, identity }: Entry<Place>): DeviceInfo {
  const { host, port } = home.endpoint;
  const { model, product, serial, firmware, name } = identity;
  const id = serial ?? formatEndpoint(home.endpoint);
  return { id, name: name ?? host, host, port, model, product, serial, firmware };
}

/** The known devices, each with the one address at which it is announced. No I/O. */
export class Roster<P extends Place> {
  private readonly byHome = new Map<P, Entry<P>>();
  private readonly bySerial = new Map<string, Entry<P>>();
  private silentCount = 0;

  get size(): number {
    return this.byHome.size;
  }

  /** How many known devices do not answer. */
  get silent(): number {
    return this.silentCount;
  }

  get devices(): DeviceInfo[] {
    return [...this.byHome.values()].map(describe);
  }

  isHome(place: P): boolean {
    return this.byHome.has(place);
  }

  homeOf({ serial }: Identity): P | undefined {
    return serial === null ? undefined : this.bySerial.get(serial)?.home;
  }

  /** Notes who answered. Undefined means a device that stays at another address, where it answers too. */
  answered(place: P, told: Identity): Sighting | undefined {
    const resident = this.byHome.get(place);
    // A device that withholds its serial for once has not become another.
    const serial =
      told.serial ?? (resident?.identity.product === told.product ? resident.identity.serial : null);
    const identity = { ...told, serial };
    if (resident?.identity.serial === serial && resident.identity.product === told.product) {
      resident.identity = identity;
      this.mark(resident, true);
      return { device: describe(resident), news: false };
    }
    this.vacate(place);
    const known = serial === null ? undefined : this.bySerial.get(serial);
    if (known) {
      const better = isIPv6(known.home.endpoint.host) && isIPv4(place.endpoint.host);
      if (known.answering && !better) return undefined;
      this.vacate(known.home);
    }
    const entry = { home: place, identity, answering: true };
    this.byHome.set(place, entry);
    if (serial !== null) this.bySerial.set(serial, entry);
    return { device: describe(entry), news: true };
  }

  /** Notes that nothing answered, and tells whether a known device has thereby gone missing. */
  fellSilent(place: P): boolean {
    const resident = this.byHome.get(place);
    return resident !== undefined && this.mark(resident, false);
  }

  /** Forgets the device whose address another has taken, lest that one get every command twice. */
  vacate(place: P): void {
    const resident = this.byHome.get(place);
    if (!resident) return;
    this.mark(resident, true);
    this.byHome.delete(place);
    if (resident.identity.serial !== null) this.bySerial.delete(resident.identity.serial);
  }

  private mark(entry: Entry<P>, answering: boolean): boolean {
    if (entry.answering === answering) return false;
    entry.answering = answering;
    this.silentCount += answering ? -1 : 1;
    return true;
  }
}
