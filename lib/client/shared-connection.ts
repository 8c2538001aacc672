import type { KnownModel } from '../catalogue/types';
import { printable } from '../protocol/errors';
import { Connection, type ConnectionObserver } from './connection/connection';
import type { Endpoint } from '../protocol/endpoint';
import type { Route } from './route';

const TRACE_LINES_PER_SECOND = 200;
const TRACE_LINE_LENGTH = 1500;
const FAULT_INTERVAL_MS = 60_000;

/** A connection with its users: it merges their settings, and logs each event once for all of them. */
export class SharedConnection implements ConnectionObserver {
  readonly connection: Connection;
  readonly routes = new Set<Route>();
  private outageLogged = false;
  private traceWindow = { startedAt: -Infinity, lines: 0 };
  private faultLoggedAt = -Infinity;

  constructor(endpoint: Endpoint, origin: ConstructorParameters<typeof Connection>[1]) {
    this.connection = new Connection(endpoint, origin, this);
  }

  /** Call it whenever a lease comes or goes. */
  applySettings(): void {
    const all = [...this.routes].map((route) => route.options);
    const { dispatcher } = this.connection;
    dispatcher.gap = all.reduce((largest, { gap = 0 }) => Math.max(largest, gap), 0);
    dispatcher.longestTimeout = all.reduce((longest, { timeout }) => Math.max(longest, timeout), 0);
    this.connection.tracing = all.some(({ trace }) => trace);
    this.connection.modelChanged();
  }

  /** Gives the model that a user chose most recently. A choice for another serial does not count. */
  forcedModel(serial: string | null | undefined): KnownModel | undefined {
    const applies = ({ options }: Route) => options.model && (options.serial ?? serial) === serial;
    return [...this.routes].findLast(applies)?.options.model;
  }

  changed(): void {
    const { state } = this.connection;
    const expected = state === 'offline' && [...this.routes].some((route) => route.standby);
    if (!expected && state === (this.outageLogged ? 'online' : 'offline')) {
      this.outageLogged = state === 'offline';
      if (this.outageLogged) this.say('warn', `is not answering. ${this.connection.adviceOnSilence}`);
      else this.say('log', 'is answering again.');
    }
    for (const route of this.routes) route.changed();
  }

  trace(direction: 'sent' | 'received', text: string): void {
    const now = performance.now();
    if (now - this.traceWindow.startedAt > 1000) this.traceWindow = { startedAt: now, lines: 0 };
    const line = ++this.traceWindow.lines;
    if (line > TRACE_LINES_PER_SECOND) return;
    const log = [...this.routes].find(({ options }) => options.trace)?.options.log;
    log?.log(`${direction} ${printable(text, TRACE_LINE_LENGTH)}`);
    if (line === TRACE_LINES_PER_SECOND) log?.log('The trace skips the rest of this second.');
  }

  fault(text: string): void {
    const now = performance.now();
    if (now - this.faultLoggedAt < FAULT_INTERVAL_MS) return;
    this.faultLoggedAt = now;
    this.say('warn', `sent a datagram that could not be handled: ${printable(text, 200)}`);
  }

  private say(level: 'log' | 'warn', text: string): void {
    const logging = [...this.routes].filter(({ options }) => options.log);
    const route = logging.find(({ options }) => options.name) ?? logging[0];
    route?.options.log?.[level](`${route.describe()} ${text}`);
  }
}
