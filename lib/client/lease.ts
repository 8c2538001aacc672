import type { Catalogue, KnownModel } from '../catalogue/types';
import { printable, SscError } from '../protocol/errors';
import type { Task } from './requests/call';
import type { Connection } from './connection/connection';
import type { ConnectionState } from './connection/presence';
import type { Problem } from './connection/transport';
import type { DeviceInfo } from './device-info';
import { formatEndpoint } from '../protocol/endpoint';
import type { ValueListener } from './values/entry';
import type { Interest } from './values/interest';
import { Job, type Result } from './requests/job';
import { read, readSchema, resolveWatched, type Readings, type Targets } from './operations/read';
import { write, type Assignment, type Written } from './operations/write';

export const MAX_WAITING_REQUESTS = 10_000;

export interface Log {
  log(text: string): void;
  warn(text: string): void;
}

export interface LeaseOptions {
  /** The user's name for the device. */
  name?: string;
  /** Overrides the model that the product string suggests. */
  model?: KnownModel;
  timeout: number;
  gap?: number;
  trace?: boolean;
  /** The serial number that the device is expected to have, until it has answered. */
  serial?: string;
  /** Gets a line for each outage and return, and the trace. */
  log?: Log;
}

export type Callback<T> = (result: Result<T>) => void;

/** One user's hold on a shared connection. */
export class Lease {
  /** Called when the connection's state, identity or problem may have changed. */
  onChange: (() => void) | undefined;
  private released: Promise<void> | undefined;

  constructor(
    private readonly connection: Connection,
    readonly options: LeaseOptions,
    private readonly leave: (lease: Lease) => Promise<void>,
  ) {}

  get state(): ConnectionState {
    return this.connection.state;
  }

  /** Why the device may be silent, as far as the system can tell. */
  get problem(): Problem | undefined {
    return this.connection.transport.problem;
  }

  /** What to check if the device does not answer. */
  get adviceOnSilence(): string {
    return this.connection.adviceOnSilence;
  }

  /** Changes whenever values may have changed unseen. Watchers then start over. */
  get epoch(): number {
    return this.connection.epoch;
  }

  /** Whether any address is read because the device refuses to subscribe to it. */
  get polling(): boolean {
    return this.connection.values.polledCount > 0;
  }

  /** How many requests of all users wait for this device. */
  get waiting(): number {
    return this.connection.dispatcher.commands;
  }

  get modelKnown(): boolean {
    return this.connection.modelKnown;
  }

  get catalogue(): Catalogue {
    return this.connection.catalogue;
  }

  get serial(): string | null {
    const { identity } = this.connection;
    return identity ? identity.serial : (this.options.serial ?? null);
  }

  /** A new object each time, so that a flow may keep or change it. */
  info(): DeviceInfo {
    const { endpoint, identity, catalogue, modelKnown } = this.connection;
    const { name } = this.options;
    const { serial } = this;
    return {
      id: name ?? serial ?? formatEndpoint(endpoint),
      name: name ?? identity?.name ?? endpoint.host,
      host: endpoint.host,
      port: endpoint.port,
      model: modelKnown ? catalogue.model : null,
      product: identity?.product ?? null,
      serial,
      firmware: identity?.firmware ?? null,
    };
  }

  /** Names the device in a log line or error. */
  describe(): string {
    const { name, host } = this.info();
    const endpoint = formatEndpoint(this.connection.endpoint);
    return name === host ? endpoint : `${printable(name)} (${endpoint})`;
  }

  read(addresses: readonly string[], kind: 'read' | 'limits', callback: Callback<Readings>): void {
    this.run('reads', read(this.connection, addresses, kind), addresses[0], callback);
  }

  readSchema(addresses: readonly string[], callback: Callback<Targets>): void {
    this.run('reads', readSchema(this.connection, addresses), addresses[0], callback);
  }

  resolveWatched(addresses: readonly string[], callback: Callback<Targets>): void {
    this.run('reads', resolveWatched(this.connection, addresses), addresses[0], callback);
  }

  write(assignments: readonly Assignment[], allowDisruptive: boolean, callback: Callback<Written>): void {
    this.run('writes', write(this.connection, assignments, allowDisruptive), assignments[0]?.[0], callback);
  }

  /** Close it before releasing the lease. */
  interest(listener: ValueListener): Interest {
    return this.connection.values.interest(listener);
  }

  /** Fails this user's waiting requests. Settles when the socket is free, if this was the last user. */
  release(): Promise<void> {
    if (this.released) return this.released;
    this.released = Promise.resolve();
    this.onChange = undefined;
    this.connection.dispatcher.abort('SSC_CLOSED', (job) => job.options.owner === this);
    return (this.released = this.leave(this));
  }

  private run<T>(
    lane: 'reads' | 'writes',
    task: Task<T>,
    address: string | undefined,
    callback: Callback<T>,
  ): void {
    if (this.released) {
      callback({ error: new SscError('SSC_CLOSED', 'The flow has stopped, so nothing was sent.', address) });
    } else if (this.waiting >= MAX_WAITING_REQUESTS) {
      const text = `${MAX_WAITING_REQUESTS} requests are already waiting, so nothing was sent. Slow the flow down, or look for a loop in it.`;
      callback({ error: new SscError('SSC_BUSY', text, address) });
    } else {
      this.connection.command(new Job(task, { lane, owner: this, timeout: this.options.timeout }, callback));
    }
  }
}
