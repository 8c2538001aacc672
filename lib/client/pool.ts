import { formatEndpoint, type Endpoint } from '../protocol/endpoint';
import { invalid, SscError } from '../protocol/errors';
import { DEFAULT_PORT } from '../protocol/osc';
import { dropOldestOver } from './bounded-map';
import type { Connection } from './connection/connection';
import { directory, type DirectoryChange } from './directory';
import { Lease } from './lease';
import type { LeaseOptions } from './lease-options';
import { Route, type Connections } from './route';
import { SharedConnection } from './shared-connection';
import { stallDetector } from './stall-detector';

export const MAX_DEVICES = 4096;

interface Origin {
  localPort: number;
  portFree: Promise<void>;
}

const NEW_ORIGIN: Origin = { localPort: 0, portFree: Promise.resolve() };

/** Keeps one connection for each host and port, which all of its users share. */
export class Pool {
  private readonly open = new Map<string, SharedConnection>();
  /** The source ports of closed connections, so that a redeploy takes no second client slot on a device. */
  private readonly origins = new Map<string, Origin>();
  private readonly bySerial = new Map<string, readonly Route[]>();
  /** Holds the leases whose unit has no known address. It is never opened. */
  private readonly nowhere = new SharedConnection({ host: '', port: DEFAULT_PORT }, NEW_ORIGIN);
  private readonly connections: Connections = {
    join: (route, endpoint) => this.join(route, endpoint),
    leave: (route, connection) => this.leave(route, connection),
  };

  constructor() {
    directory.listen((change) => this.directoryChanged(change));
  }

  get size(): number {
    return this.open.size;
  }

  /**
   * With a serial in the options, `endpoint` is merely where the unit was last seen, and may be missing.
   * `limited` is for devices that messages name: a flow can make up any number of those.
   */
  acquire(endpoint: Endpoint | undefined, options: LeaseOptions, limited = false): Lease {
    const { serial } = options;
    if (!endpoint && serial === undefined) throw invalid('A device needs a host or a serial.');
    const key = endpoint && formatEndpoint(endpoint);
    const inUse = this.open.size + this.nowhere.routes.size;
    if (limited && inUse >= MAX_DEVICES && !this.open.has(key ?? '')) {
      const text = `${MAX_DEVICES} devices are already in use, so ${key ?? 'another'} was not contacted. Check what the flow puts in msg.device.`;
      throw new SscError('SSC_BUSY', text);
    }
    const route = new Route(this.connections, endpoint, options);
    if (serial !== undefined) this.bySerial.set(serial, this.routesTo(serial).concat(route));
    return new Lease(route);
  }

  /** The options of the user who gave this name to the device. */
  optionsNamed(endpoint: Endpoint, name: string): LeaseOptions | undefined {
    const routes = this.open.get(formatEndpoint(endpoint))?.routes ?? [];
    return [...routes].find(({ options }) => options.name === name)?.options;
  }

  private routesTo(serial: string | null): readonly Route[] {
    return (serial === null ? undefined : this.bySerial.get(serial)) ?? [];
  }

  private join(route: Route, endpoint: Endpoint | undefined): Connection {
    if (!endpoint) {
      this.nowhere.routes.add(route);
      return this.nowhere.connection;
    }
    const key = formatEndpoint(endpoint);
    const existing = this.open.get(key);
    const shared = existing ?? new SharedConnection(endpoint, this.origins.get(key) ?? NEW_ORIGIN);
    route.connection = shared.connection;
    shared.routes.add(route);
    shared.applySettings();
    if (!existing) {
      this.origins.delete(key);
      this.open.set(key, shared);
      stallDetector.retain();
      shared.connection.open();
    }
    return shared.connection;
  }

  private leave(route: Route, connection: Connection): Promise<void> {
    const { serial } = route.options;
    if (route.closed && serial !== undefined) {
      const rest = this.routesTo(serial).filter((other) => other !== route);
      if (rest.length > 0) this.bySerial.set(serial, rest);
      else this.bySerial.delete(serial);
    }
    const { key } = connection;
    const shared = this.open.get(key) ?? this.nowhere;
    if (!shared.routes.delete(route) || shared === this.nowhere) return Promise.resolve();
    if (shared.routes.size > 0) {
      shared.applySettings();
      return Promise.resolve();
    }
    this.open.delete(key);
    stallDetector.release();
    const portFree = connection.close();
    this.origins.set(key, { localPort: connection.transport.localPort, portFree });
    dropOldestOver(2 * MAX_DEVICES, this.origins);
    return portFree;
  }

  private directoryChanged({ kind, key, serial, previous }: DirectoryChange): void {
    if (kind === 'answered') this.open.get(key)?.connection.directoryChanged();
    // The device may have two addresses, or may have left the older one unnoticed, so the older one is checked.
    for (const other of directory.addressesOf(serial)) {
      if (other.key === key) break;
      this.open.get(other.key)?.connection.doubt();
    }
    const here = [...(this.open.get(key)?.routes ?? [])].filter(
      (route) => route.options.serial !== undefined,
    );
    for (const route of new Set([...here, ...this.routesTo(previous), ...this.routesTo(serial)]))
      route.follow();
  }
}

/** Shared by every node in the process. */
export const pool = new Pool();
