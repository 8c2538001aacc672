import { createServer, type Server, type Socket } from 'node:net';
import type { Log } from '../../client';
import { messageOf, printable } from '../../protocol/errors';
import type { Changes, SiteAccess } from '../../site';
import { plainAddress, type Block } from './addresses';
import { Client } from './client';
import { AllowList } from './allow-list';
import { Rooms } from './rooms';
import type { Report } from './session';

const RETRY_MS = 2000;
/** After this much silence the system probes a client, and closes the connection if it has gone. */
const KEEP_ALIVE_MS = 30_000;
/** Hundreds of panels reconnect at the same moment after a deploy. */
const BACKLOG = 2048;
/** A client that is turned away tries again every few seconds, for ever. */
const REPEAT_WARNING_MS = 3_600_000;
const MAX_REMEMBERED_WARNINGS = 1000;

export interface ServerOptions {
  readonly port: number;
  /** Empty means all interfaces. */
  readonly bind: string;
  readonly allow: readonly Block[];
  readonly unknownWhenOffline: boolean;
  readonly speakingLevel: number;
}

export interface ServerHost extends Log {
  /** The state or the number of clients has changed. */
  changed(): void;
  answered(report: Report, client: { address: string; port: number }): void;
}

export type ServerState = 'starting' | 'listening' | 'port-in-use' | 'cannot-listen';

/** Serves a site's rooms on one TCP port, in the protocol of docs/room-control.md. */
export class RoomControlServer {
  state: ServerState = 'starting';
  private readonly rooms: Rooms;
  private readonly allowList: AllowList;
  private readonly server: Server;
  private readonly clients = new Set<Client>();
  private readonly warnedAt = new Map<string, number>();
  private retry: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    site: SiteAccess,
    private readonly options: ServerOptions,
    private readonly host: ServerHost,
  ) {
    this.rooms = new Rooms(site, options.unknownWhenOffline, options.speakingLevel);
    this.allowList = new AllowList(options.allow);
    this.server = createServer(
      { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS },
      (socket) => this.accept(socket),
    );
    this.server.on('listening', () => {
      host.log(`Listening on TCP port ${options.port}.`);
      this.enter('listening');
    });
    this.server.on('error', (error) => this.failed(error));
    this.listen();
  }

  get clientCount(): number {
    return this.clients.size;
  }

  siteChanged(changes: Changes): void {
    this.rooms.changed(changes);
  }

  close(): Promise<unknown> {
    this.closed = true;
    clearTimeout(this.retry);
    for (const client of this.clients) client.close();
    return Promise.all([new Promise((resolve) => this.server.close(resolve)), this.rooms.released()]);
  }

  private listen(): void {
    const { port, bind } = this.options;
    this.server.listen({ port, host: bind || undefined, backlog: BACKLOG });
  }

  private failed({ code, message }: NodeJS.ErrnoException): void {
    if (this.closed) return;
    if (this.server.listening) {
      this.warnOnce(`A connection could not be accepted: ${printable(message)}`);
      return;
    }
    const state = code === 'EADDRINUSE' ? 'port-in-use' : 'cannot-listen';
    const reason = state === 'port-in-use' ? 'another node or program has it' : printable(message);
    if (state !== this.state)
      this.host.warn(
        `TCP port ${this.options.port} cannot be opened: ${reason}. It is tried again every 2 s.`,
      );
    this.enter(state);
    this.retry = setTimeout(() => this.listen(), RETRY_MS);
  }

  private enter(state: ServerState): void {
    this.state = state;
    this.host.changed();
  }

  private accept(socket: Socket): void {
    const { remoteAddress, remotePort: port = 0, localAddress = '' } = socket;
    if (remoteAddress === undefined) {
      socket.destroy();
      return;
    }
    const address = plainAddress(remoteAddress);
    const hungUp = (reason: string) => this.warnOnce(`Closed a connection from ${address}: ${reason}.`);
    const refusal = this.allowList.admit(address, plainAddress(localAddress));
    if (refusal !== undefined) {
      socket.destroy();
      hungUp(refusal);
      return;
    }
    try {
      const client = new Client(socket, address, this.rooms, {
        answered: (report) => this.host.answered(report, { address, port }),
        gone: (reason) => {
          if (reason !== undefined) hungUp(reason);
          this.clients.delete(client);
          this.allowList.left(address);
          this.host.changed();
        },
      });
      this.clients.add(client);
      this.host.changed();
    } catch (error) {
      socket.destroy();
      this.allowList.left(address);
      hungUp(printable(messageOf(error), 200));
    }
  }

  private warnOnce(text: string): void {
    const now = performance.now();
    for (const [old, time] of this.warnedAt) {
      if (now - time < REPEAT_WARNING_MS) break;
      this.warnedAt.delete(old);
    }
    if (this.warnedAt.has(text) || this.warnedAt.size >= MAX_REMEMBERED_WARNINGS) return;
    this.warnedAt.set(text, now);
    this.host.warn(text);
  }
}
