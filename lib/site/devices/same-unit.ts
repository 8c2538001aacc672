import { catalogueFor } from '../../catalogue';
import { MACS } from '../../catalogue/addresses';
import { pool, type DeviceInfo, type LeaseOptions } from '../../client';
import type { Endpoint } from '../../protocol/endpoint';
import { IDENTITY } from '../../protocol/osc';
import { sameValue, type Value } from '../../protocol/value';

type Values = ReadonlyMap<string, Value>;

/** Reads at two addresses that give one serial, to tell a unit with two addresses from two units. */
export class UnitComparison {
  private readonly leases;
  /** False only if both answer, with the same serial but with another name, room, MAC address or RFPI. */
  readonly sameUnit: Promise<boolean>;

  constructor(device: DeviceInfo, other: Endpoint, options: LeaseOptions) {
    const catalogue = catalogueFor(device.model ?? 'unknown');
    const marks = [IDENTITY.name, MACS, catalogue.rfpiAddress(1), ...catalogue.roomAddresses];
    const addresses = [IDENTITY.serial, ...marks.filter((address) => address !== undefined)];
    this.leases = [{ host: device.host, port: device.port }, other].map((at) => pool.acquire(at, options));
    const readings = this.leases.map(
      (lease) =>
        new Promise<Values | undefined>((resolve) => {
          lease.read(addresses, 'read', (result) => resolve(result.error ? undefined : result.value.values));
        }),
    );
    this.sameUnit = Promise.all(readings).then(([a, b]) => {
      const differs = (address: string) =>
        a?.has(address) && b?.has(address) && !sameValue(a.get(address), b.get(address));
      return Boolean(differs(IDENTITY.serial)) || !addresses.some(differs);
    });
  }

  close(): Promise<unknown> {
    return Promise.all(this.leases.map((lease) => lease.release()));
  }
}
