// What the forms ask of a device. A lease shares the connection of the running flows, if there is one.
import { catalogueFor, modelOf } from '../../../lib/catalogue';
import { describeValue } from '../../../lib/catalogue/describe';
import { isTransmitterOff } from '../../../lib/catalogue/refusals';
import { pool, type DeviceInfo, type Lease, type Readings } from '../../../lib/client';
import type { Endpoint } from '../../../lib/protocol/endpoint';
import type { SscError } from '../../../lib/protocol/errors';
import { IDENTITY } from '../../../lib/protocol/osc';
import type { FoundDevice, TestReply, ValuesReply } from '../../shared/admin/api';

export interface Target {
  readonly endpoint: Endpoint;
  readonly timeout: number;
  readonly gap: number;
}

async function withLease<T>({ endpoint, timeout, gap }: Target, use: (lease: Lease) => Promise<T>) {
  const lease = pool.acquire(endpoint, { timeout, gap }, true);
  try {
    return await use(lease);
  } finally {
    await lease.release();
  }
}

function read(lease: Lease, addresses: readonly string[]): Promise<Omit<Readings, 'expanded'>> {
  return new Promise((resolve) => {
    lease.read(addresses, 'read', (result) =>
      resolve(result.error ? { values: new Map(), failures: [result.error] } : result.value),
    );
  });
}

/** Gives the error if the device does not answer. A refusal counts as an answer. */
async function failureToAnswer(lease: Lease): Promise<SscError | undefined> {
  const { failures } = await read(lease, [IDENTITY.product]);
  return failures.find(({ code }) => !/^SSC_\d/.test(code));
}

/** The model is the one that the device names, whatever a config node has chosen. */
export function foundDevice({ name, host, port, product, serial, firmware }: DeviceInfo): FoundDevice {
  const model = modelOf(product ?? '');
  const label = model === 'unknown' && product !== null ? product : catalogueFor(model).label;
  return { name, host, port, model, label, serial, firmware };
}

export function testDevice(target: Target): Promise<TestReply> {
  return withLease(target, async (lease) => {
    // The first read also waits for the connection, so only the second is timed.
    const connecting = await failureToAnswer(lease);
    const start = performance.now();
    const failure = connecting ?? (await failureToAnswer(lease));
    if (failure) {
      const cause = lease.problem ?? failure.code;
      return { answered: false, reason: `${lease.describe()}: ${failure.message}`, cause };
    }
    return { answered: true, device: foundDevice(lease.info()), roundTripMs: performance.now() - start };
  });
}

export function liveValues(target: Target, addresses: readonly string[]): Promise<ValuesReply> {
  return withLease(target, async (lease) => {
    const { values, failures } = await read(lease, addresses);
    const described = [...values].map(
      ([address, value]) => [address, describeValue(lease.catalogue.find(address), value)] as const,
    );
    const transmitterOff = failures
      .filter((failure) => isTransmitterOff(lease.catalogue, failure))
      .flatMap(({ address }) => address ?? []);
    return { values: Object.fromEntries(described), ...(transmitterOff.length > 0 && { transmitterOff }) };
  });
}
