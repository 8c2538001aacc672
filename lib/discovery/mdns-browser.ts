import os from 'node:os';
import type { Endpoint } from '../protocol/endpoint';
import { packQueries, type Query } from './mdns-queries';
import { SERVICE, ServiceRecords } from './mdns-records';
import { MDNS_PORT, MdnsSocket, type ResponseListener } from './mdns-socket';
import { causeOf, type Report } from './problems';
import type { SocketType } from './sockets';

const TICK_MS = 1000;
/** RFC 6762 has the interval between queries start at a second and double, up to an hour. */
const LONGEST_INTERVAL_TICKS = 3600;
/** Without the mDNS port no announcement is heard, so only a query finds a new device. */
const LONGEST_DEAF_INTERVAL_TICKS = 60;
const LEAST_RESTART_TICKS = 10;
const FOLLOW_UP_MS = 250;

export interface BrowserListener {
  announced(endpoint: Endpoint): void;
  /** Whether a device answers at the endpoint. */
  answers(endpoint: Endpoint): boolean;
}

/** One interface in one address family. `via` names it the way sockets want. */
interface Interface {
  readonly type: SocketType;
  readonly via: string;
}

function listInterfaces(): Interface[] {
  return Object.entries(os.networkInterfaces()).flatMap(([name, all = []]) => {
    const addresses = all.filter(({ internal }) => !internal);
    const ipv4 = addresses.find(({ family }) => family === 'IPv4');
    const scope = addresses.find(({ scopeid }) => scopeid)?.scopeid;
    const interfaces: Interface[] = ipv4 ? [{ type: 'udp4', via: ipv4.address }] : [];
    if (scope) interfaces.push({ type: 'udp6', via: `::%${process.platform === 'win32' ? scope : name}` });
    return interfaces;
  });
}

/** Asks for SSC devices on every interface, ever more rarely, and listens for their announcements. */
export class MdnsBrowser {
  private readonly records = new ServiceRecords();
  private readonly sockets = new Map<string, MdnsSocket>();
  private readonly ticker = setInterval(() => this.tick(), TICK_MS);
  private followUp: NodeJS.Timeout | undefined;
  private interfaces: Interface[] = [];
  private sending: Promise<void> | undefined;
  private deaf = false;
  private closed = false;
  private interval = 1;
  private ticksToQuery = 0;
  private ticksToRestart = 0;
  private restartWanted = false;

  constructor(
    private readonly listener: BrowserListener,
    private readonly report: Report,
  ) {
    this.tick();
  }

  /** Starts the schedule afresh, soon. */
  askAgain(): void {
    this.restartWanted = true;
  }

  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.ticker);
    clearTimeout(this.followUp);
    await this.closeSockets();
  }

  private async closeSockets(): Promise<void> {
    const sockets = [...this.sockets.values()];
    this.sockets.clear();
    await Promise.all(sockets.map((socket) => socket.close()));
  }

  private tick(): void {
    this.ticksToRestart--;
    if (this.gainedInterface() || (this.restartWanted && this.ticksToRestart <= 0)) {
      this.restartWanted = false;
      this.ticksToRestart = LEAST_RESTART_TICKS;
      this.ticksToQuery = 0;
      this.interval = 1;
    }
    if (--this.ticksToQuery > 0 || this.sending) return;
    this.ticksToQuery = this.interval;
    this.interval = Math.min(
      2 * this.interval,
      this.deaf ? LONGEST_DEAF_INTERVAL_TICKS : LONGEST_INTERVAL_TICKS,
    );
    this.deaf = false;
    const known = this.records.knownAnswers((endpoint) => this.listener.answers(endpoint));
    this.send(packQueries([{ name: SERVICE, type: 'PTR' }], known));
  }

  private gainedInterface(): boolean {
    const before = new Set(this.interfaces.map(({ via }) => via));
    try {
      this.interfaces = listInterfaces();
    } catch (error) {
      this.report(
        { kind: 'mdns', detail: causeOf(error) },
        `Cannot list the network interfaces (${causeOf(error)}). Give hosts instead.`,
      );
    }
    if (this.interfaces.length === 0)
      this.report({ kind: 'noNetwork', detail: '' }, 'No network is up for mDNS to search.');
    return this.interfaces.some(({ via }) => !before.has(via));
  }

  private readonly hear: ResponseListener = (response, sender) => {
    if (this.closed) return;
    for (const endpoint of this.records.take(response, sender)) this.listener.announced(endpoint);
    if (!this.records.incomplete) return;
    this.followUp ??= setTimeout(() => this.askForTheRest(), FOLLOW_UP_MS);
  };

  private askForTheRest(): void {
    this.followUp = this.sending && setTimeout(() => this.askForTheRest(), FOLLOW_UP_MS);
    if (!this.sending) this.send(packQueries(this.records.takeQuestions(), []));
  }

  private send(queries: Query[]): void {
    this.sending = this.askEverywhere(queries).finally(() => (this.sending = undefined));
  }

  /** Some interfaces, such as VPNs, never carry multicast, so only a failure on all of them is reported. */
  private async askEverywhere(queries: Query[]): Promise<void> {
    const { interfaces } = this;
    const causes: string[] = [];
    for (const each of interfaces) {
      if (this.closed) return;
      try {
        const socket = await this.socketFor(each);
        for (const query of queries) await socket.ask(each.via, query);
      } catch (error) {
        causes.push(causeOf(error));
      }
    }
    if (!this.closed && causes.length > 0 && causes.length === interfaces.length) {
      const detail = [...new Set(causes)].join(', ');
      this.report({ kind: 'mdns', detail }, `Cannot ask by mDNS on any interface (${detail}).`);
    }
  }

  /** The mDNS port is tried anew at each query, since whoever held it may have gone. */
  private async socketFor({ type, via }: Interface): Promise<MdnsSocket> {
    try {
      const shared = await this.open(type, MDNS_PORT);
      if (this.closed || shared.join(via)) return shared;
    } catch (error) {
      this.report(
        { kind: 'mdnsPort', detail: causeOf(error) },
        `Port ${MDNS_PORT} is not free (${causeOf(error)}). mDNS asks from another port, and may take a minute to notice a new device.`,
      );
    }
    this.deaf = true;
    return this.open(type, 0);
  }

  private async open(type: SocketType, port: number): Promise<MdnsSocket> {
    const key = `${type} ${port}`;
    const socket = this.sockets.get(key) ?? (await MdnsSocket.open(type, port, this.hear, this.report));
    this.sockets.set(key, socket);
    if (this.closed) await this.closeSockets();
    return socket;
  }
}
