import { catalogueFor, modelOf } from '../catalogue';
import type { Catalogue } from '../catalogue/types';
import { formatEndpoint, type Endpoint } from '../protocol/endpoint';
import { printable, SscError } from '../protocol/errors';
import type { Connection } from './connection/connection';
import { wrongDevice, type Command } from './connection/command-checker';
import type { Identity } from './connection/identity';
import type { ConnectionState } from './connection/presence-monitor';
import { standbyRegistry, type WakeState } from './connection/standby';
import { roomOf, type DeviceInfo } from './device-info';
import { directory } from './directory';
import type { LeaseOptions } from './lease-options';
import type { Task } from './requests/call';
import type { Lane, Result } from './requests/job';
import type { WriteOrigin } from './write-guards';

export interface Connections {
  join(route: Route, endpoint: Endpoint | undefined): Connection;
  /** Settles when the socket is free, if this was the last user. */
  leave(route: Route, connection: Connection): Promise<void>;
}

export interface Request<T> {
  readonly lane: Exclude<Lane, 'background'>;
  readonly origin?: WriteOrigin | undefined;
  readonly address: string | undefined;
  task(connection: Connection): Task<T>;
  callback(result: Result<T>): void;
}

/** How long a suggested address is tried while the unit still answers at its present one. */
const SUGGESTION_MS = 10_000;

/** The users of a config node share its options, so keying by them logs a missing device once for all of them. */
const displacementLogged = new WeakSet<LeaseOptions>();

let requestsMade = 0;

/** Connects one lease to its device. With a serial, it changes connection when the device changes address. */
export class Route {
  onChange: (() => void) | undefined;
  connection: Connection;
  /** How often the connection has been exchanged. */
  moves = 0;
  closed = false;
  private earlierEpochs = 0;
  /** The unit as it last described itself, which the connection forgets when another unit answers. */
  private lastIdentity: Identity | undefined;
  /** Requests that have written nothing, and start again at the new address. */
  private carried: { order: number; request: Request<never> }[] | undefined;
  /** A connection to where the unit is said to be, so that the directory learns who is there. */
  private suggestion: { route: Route; timer: NodeJS.Timeout } | undefined;

  constructor(
    private readonly connections: Connections,
    lastSeen: Endpoint | undefined,
    readonly options: LeaseOptions,
  ) {
    const { serial } = options;
    const known =
      serial === undefined ? undefined : directory.find(serial, lastSeen && formatEndpoint(lastSeen));
    this.connection = connections.join(this, known?.endpoint ?? lastSeen);
    if (options.standby) standbyRegistry.restore(this);
  }

  /** Its present address as text. */
  get key(): string {
    return this.connection.key;
  }

  get standby(): boolean {
    return standbyRegistry.find(this)?.asleepSince !== undefined;
  }

  get wakeState(): WakeState | undefined {
    return this.standby ? standbyRegistry.find(this)?.wake : undefined;
  }

  get mac(): string | undefined {
    return standbyRegistry.find(this)?.mac ?? this.options.mac;
  }

  /** Whether its device is known not to be at its address. */
  get displaced(): boolean {
    return this.options.serial !== undefined && this.connection.deviceAtAddress.excludes(this.options.serial);
  }

  get state(): ConnectionState {
    const { state } = this.connection;
    if (state === 'closed' || this.options.serial === undefined) return state;
    if (this.displaced) return 'offline';
    if (state === 'online' && this.meetsItsUnit) return state;
    return state === 'offline' || this.moves > 0 || this.lastIdentity ? 'offline' : 'connecting';
  }

  get epoch(): number {
    return this.earlierEpochs + this.connection.epoch;
  }

  get identity(): Identity | undefined {
    if (this.meetsItsUnit) this.lastIdentity = this.connection.deviceAtAddress.identity;
    return this.lastIdentity;
  }

  get modelKnown(): boolean {
    return this.meetsItsUnit
      ? this.connection.modelKnown
      : (this.options.model ?? this.identity) !== undefined;
  }

  get catalogue(): Catalogue {
    if (this.meetsItsUnit) return this.connection.catalogue;
    return catalogueFor(this.options.model ?? modelOf(this.identity?.product ?? ''));
  }

  get serial(): string | null {
    return this.options.serial ?? this.identity?.serial ?? null;
  }

  info(): DeviceInfo {
    const { identity, serial } = this;
    const { endpoint, key } = this.connection;
    const { name, configId } = this.options;
    const info: DeviceInfo = {
      id: name ?? serial ?? key,
      name: name ?? identity?.name ?? (endpoint.host || (serial ?? '')),
      host: endpoint.host,
      port: endpoint.port,
      model: this.modelKnown ? this.catalogue.model : null,
      product: identity?.product ?? null,
      serial,
      firmware: identity?.firmware ?? null,
      ...roomOf(serial),
    };
    if (configId !== undefined) info.configId = configId;
    return info;
  }

  describe(): string {
    const { name, host } = this.info();
    if (host === '') return printable(name);
    return name === host ? this.connection.key : `${printable(name)} (${this.connection.key})`;
  }

  run<T>(request: Request<T>, order = requestsMade++): void {
    const { lane, address, origin } = request;
    if (this.closed) {
      request.callback({
        error: new SscError('SSC_CLOSED', 'The flow has stopped, so nothing was sent.', address),
      });
      return;
    }
    const { connection } = this;
    const { serial, timeout } = this.options;
    const command: Command = { serial, address, origin, wrote: false };
    connection.command(request.task(connection), command, { lane, owner: this, timeout }, (result) => {
      const moved = connection !== this.connection;
      const moving = result.error?.code === 'SSC_WRONG_DEVICE' && this.newAddress() !== undefined;
      if (this.closed || !(moved || moving)) request.callback(result);
      else if (command.wrote) request.callback({ error: wrongDevice(command) });
      else this.carry(order, request);
    });
  }

  /** The connection's state, identity or problem may have changed. */
  changed(): void {
    if (this.identity && this.state === 'online') displacementLogged.delete(this.options);
    this.onChange?.();
  }

  /**
   * Called when the directory has changed for its device or its address. Moves to the device's new address, if any.
   */
  follow(): void {
    if (this.closed) return;
    const endpoint = this.newAddress();
    if (endpoint) {
      this.moveTo(endpoint);
      return;
    }
    if (this.displaced && !displacementLogged.has(this.options) && this.connection.endpoint.host !== '') {
      displacementLogged.add(this.options);
      const other = printable(directory.at(this.connection.key)?.serial ?? 'not given');
      this.options.log?.warn(
        `${this.describe()} is missing: another unit (serial ${other}) has its address.`,
      );
    }
    this.changed();
    this.restartCarried();
  }

  suggest(endpoint: Endpoint): void {
    const key = formatEndpoint(endpoint);
    const known = key === this.connection.key || key === this.suggestion?.route.connection.key;
    if (known || this.closed || this.options.serial === undefined) return;
    void this.dropSuggestion();
    const route = new Route(this.connections, endpoint, { timeout: this.options.timeout });
    const timer = setInterval(() => this.state === 'online' && void this.dropSuggestion(), SUGGESTION_MS);
    this.suggestion = { route, timer };
    this.follow();
  }

  close(): Promise<void> {
    this.closed = true;
    this.onChange = undefined;
    this.connection.dispatcher.abort('SSC_CLOSED', (job) => job.options.owner === this);
    this.restartCarried();
    return Promise.all([this.dropSuggestion(), this.connections.leave(this, this.connection)]).then(
      () => undefined,
    );
  }

  private dropSuggestion(): Promise<void> | undefined {
    const { suggestion } = this;
    this.suggestion = undefined;
    clearInterval(suggestion?.timer);
    return suggestion?.route.close();
  }

  private moveTo(endpoint: Endpoint): void {
    const old = this.connection;
    this.earlierEpochs = this.epoch + 1;
    this.moves++;
    this.connection = this.connections.join(this, endpoint);
    old.dispatcher.abort('SSC_CLOSED', (job) => job.options.owner === this);
    this.restartCarried();
    // Watches give up their subscriptions here, so that the old connection can still cancel them.
    this.changed();
    void this.connections.leave(this, old);
    void this.dropSuggestion();
  }

  private get meetsItsUnit(): boolean {
    const { serial } = this.options;
    return serial === undefined || this.connection.deviceAtAddress.identity?.serial === serial;
  }

  private newAddress(): Endpoint | undefined {
    const { serial } = this.options;
    if (serial === undefined) return undefined;
    const suggested = directory.at(this.suggestion?.route.connection.key ?? '');
    const found = suggested?.serial === serial ? suggested : directory.find(serial, this.connection.key);
    return found?.key === this.connection.key ? undefined : found?.endpoint;
  }

  private carry<T>(order: number, request: Request<T>): void {
    if (!this.carried) queueMicrotask(() => this.carried && this.follow());
    (this.carried ??= []).push({ order, request: request as Request<never> });
  }

  private restartCarried(): void {
    const carried = this.carried?.sort((a, b) => a.order - b.order) ?? [];
    this.carried = undefined;
    for (const { order, request } of carried) this.run(request, order);
  }
}
