import { SscError } from '../protocol/errors';
import { dropOldestOver } from './bounded-map';
import { formatEndpoint, type Endpoint } from '../protocol/endpoint';
import { Lease, type LeaseOptions } from './lease';
import { SharedConnection } from './shared-connection';

export const MAX_DEVICES = 4096;

interface Origin {
  localPort: number;
  portFree: Promise<void>;
}

const NEW_ORIGIN: Origin = { localPort: 0, portFree: Promise.resolve() };

/** One connection for each host and port, whoever wants it. */
export class Pool {
  private readonly open = new Map<string, SharedConnection>();
  /** The source ports of closed connections, so that a redeploy takes no second client slot on a device. */
  private readonly origins = new Map<string, Origin>();

  get size(): number {
    return this.open.size;
  }

  /** `limited` is for devices that messages name: a flow can make up any number of those. */
  acquire(endpoint: Endpoint, options: LeaseOptions, limited = false): Lease {
    const key = formatEndpoint(endpoint);
    const existing = this.open.get(key);
    if (!existing && limited && this.open.size >= MAX_DEVICES) {
      const text = `${MAX_DEVICES} devices are already in use, so ${key} was not contacted. Check what the flow puts in msg.device.`;
      throw new SscError('SSC_BUSY', text);
    }
    const shared = existing ?? new SharedConnection(endpoint, this.origins.get(key) ?? NEW_ORIGIN);
    const lease = new Lease(shared.connection, options, (leaving) => this.release(key, shared, leaving));
    shared.leases.add(lease);
    shared.applySettings();
    if (!existing) {
      this.origins.delete(key);
      this.open.set(key, shared);
      shared.connection.open();
    }
    return lease;
  }

  /** The options of the user who gave this name to the device. */
  optionsNamed(endpoint: Endpoint, name: string): LeaseOptions | undefined {
    const leases = this.open.get(formatEndpoint(endpoint))?.leases ?? [];
    return [...leases].find(({ options }) => options.name === name)?.options;
  }

  private release(key: string, shared: SharedConnection, lease: Lease): Promise<void> {
    shared.leases.delete(lease);
    if (shared.leases.size > 0) {
      shared.applySettings();
      return Promise.resolve();
    }
    this.open.delete(key);
    const portFree = shared.connection.close();
    this.origins.set(key, { localPort: shared.connection.transport.localPort, portFree });
    dropOldestOver(2 * MAX_DEVICES, this.origins);
    return portFree;
  }
}

/** Shared by every node in the process. */
export const pool = new Pool();
