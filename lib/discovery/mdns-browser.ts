import os from 'node:os';
import type { Endpoint } from '../protocol/endpoint';
import { SERVICE, ServiceRecords, type Question } from './mdns-records';
import { MDNS_PORT, MdnsSocket, type ResponseListener } from './mdns-socket';
import { causeOf, type Report } from './problems';
import type { SocketType } from './sockets';

const TICK_MS = 1000;
/** RFC 6762 has the interval between queries start at a second and double. */
const LONGEST_INTERVAL_TICKS = 60;
const LEAST_RESTART_TICKS = 10;
const FOLLOW_UP_MS = 250;
/** Keeps a query within one Ethernet frame, given names of the usual length. */
const QUESTIONS_PER_QUERY = 16;

/** One interface in one address family. `via` names it the way sockets want. */
interface Link {
  readonly type: SocketType;
  readonly via: string;
}

function listLinks(): Link[] {
  return Object.entries(os.networkInterfaces()).flatMap(([name, all = []]) => {
    const addresses = all.filter(({ internal }) => !internal);
    const ipv4 = addresses.find(({ family }) => family === 'IPv4');
    const scope = addresses.find(({ scopeid }) => scopeid)?.scopeid;
    const links: Link[] = ipv4 ? [{ type: 'udp4', via: ipv4.address }] : [];
    if (scope) links.push({ type: 'udp6', via: `::%${process.platform === 'win32' ? scope : name}` });
    return links;
  });
}

/** Asks for SSC devices on every interface, ever more rarely, and listens for their announcements. */
export class MdnsBrowser {
  private readonly records = new ServiceRecords();
  private readonly sockets = new Map<string, MdnsSocket>();
  private readonly ticker = setInterval(() => this.tick(), TICK_MS);
  private followUp: NodeJS.Timeout | undefined;
  private links: Link[] = [];
  private sending: Promise<void> | undefined;
  private closed = false;
  private interval = 1;
  private ticksToQuery = 0;
  private ticksToRestart = 0;
  private restartWanted = false;

  constructor(
    private readonly onEndpoint: (endpoint: Endpoint) => void,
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
    if (this.gainedLink() || (this.restartWanted && this.ticksToRestart <= 0)) {
      this.restartWanted = false;
      this.ticksToRestart = LEAST_RESTART_TICKS;
      this.ticksToQuery = 0;
      this.interval = 1;
    }
    if (--this.ticksToQuery > 0 || this.sending) return;
    this.ticksToQuery = this.interval;
    this.interval = Math.min(2 * this.interval, LONGEST_INTERVAL_TICKS);
    this.send([{ name: SERVICE, type: 'PTR' }]);
  }

  private gainedLink(): boolean {
    const before = new Set(this.links.map(({ via }) => via));
    try {
      this.links = listLinks();
    } catch (error) {
      this.report(
        'interfaces',
        `Cannot list the network interfaces (${causeOf(error)}). Give hosts instead.`,
      );
    }
    if (this.links.length === 0) this.report('no network', 'No network is up for mDNS to search.');
    return this.links.some(({ via }) => !before.has(via));
  }

  private readonly hear: ResponseListener = (response, sender) => {
    if (this.closed) return;
    for (const endpoint of this.records.take(response, sender)) this.onEndpoint(endpoint);
    if (!this.records.incomplete) return;
    this.followUp ??= setTimeout(() => this.askForTheRest(), FOLLOW_UP_MS);
  };

  private askForTheRest(): void {
    this.followUp = this.sending && setTimeout(() => this.askForTheRest(), FOLLOW_UP_MS);
    if (!this.sending) this.send(this.records.takeQuestions());
  }

  private send(questions: Question[]): void {
    this.sending = this.askEverywhere(questions).finally(() => (this.sending = undefined));
  }

  /** Some interfaces never carry multicast (VPNs), so only a failure on all of them is worth a word. */
  private async askEverywhere(questions: Question[]): Promise<void> {
    const { links } = this;
    const causes: string[] = [];
    for (const link of links) {
      if (this.closed) return;
      try {
        const socket = await this.socketFor(link);
        for (let at = 0; at < questions.length; at += QUESTIONS_PER_QUERY) {
          await socket.ask(link.via, questions.slice(at, at + QUESTIONS_PER_QUERY));
        }
      } catch (error) {
        causes.push(causeOf(error));
      }
    }
    if (!this.closed && causes.length > 0 && causes.length === links.length) {
      this.report('mdns send', `Cannot ask by mDNS on any interface (${[...new Set(causes)].join(', ')}).`);
    }
  }

  /** The mDNS port is tried anew at each query, since whoever held it may have gone. */
  private async socketFor({ type, via }: Link): Promise<MdnsSocket> {
    try {
      const shared = await this.open(type, MDNS_PORT);
      if (this.closed || shared.join(via)) return shared;
    } catch (error) {
      this.report(
        'mdns port',
        `Port ${MDNS_PORT} is not free (${causeOf(error)}). mDNS asks from another port, and may take a minute to notice a new device.`,
      );
    }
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
