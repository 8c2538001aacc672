import { createRequire } from 'node:module';
import type { ConnectionOptions } from 'node:tls';
import type { IClientOptions, MqttClient, Packet } from 'mqtt';
import { earliestArrival, type Log } from '../../client';
import { messageOf } from '../../protocol/errors';
import { EchoCheck } from './echo-check';
import { hungUp, OutageLog, type ConnectionError, type Outage } from './outage-log';
import { bracketed, type BrokerAddress } from './settings';
import { matchesFilter } from './topics';
import { openTransport } from './transport';

const KEEP_ALIVE_S = 15;
const CONNECT_TIMEOUT_MS = 10_000;
const RETRY_MS = { first: 500, longest: 5000 };
const GOODBYE_MS = 2000;
const PING_MS = 1000;
/** A broker that leaves a ping unanswered for longer is shown as silent. */
const SILENT_MS = 5000;
/** Messages that the broker has not acknowledged. Past this, news waits as a mark that says what to look at. */
const WINDOW = 100;
/** A connection has lasted after so many pings. A client with our id would have ended it at its next attempt. */
const STEADY_PINGS = (2 * RETRY_MS.longest) / PING_MS;

export interface BrokerOptions {
  readonly address: BrokerAddress;
  readonly tls: ConnectionOptions;
  readonly user: string | undefined;
  readonly password: string | undefined;
}

export type BrokerState = 'connecting' | 'connected' | Outage;

/**
 * The state as a person should see it: `connected` only once a message of ours has come back. `silent` is a
 * broker that has stopped answering, `restricted` one that drops messages or refuses a subscription, and
 * `flapping` one that ends each connection within seconds.
 */
export type BrokerHealth = BrokerState | 'silent' | 'restricted' | 'flapping';

export interface Received {
  readonly topic: string;
  /** Only the beginning of a very large one: see `PacketLimit`. */
  readonly payload: Buffer;
  readonly retained: boolean;
  /** The earliest time at which it may have been sent, by `performance.now()`. */
  readonly issuedAt: number;
}

export interface BrokerListener extends Log {
  stateChanged(): void;
  healthChanged(): void;
  /** The broker has stopped dropping messages, so everything should be published again. */
  recovered(): void;
  received(message: Received): void;
  /** The broker has acknowledged a message, so another may follow. */
  drained(): void;
}

interface Identity {
  readonly clientId: string;
  /** Gets a retained `offline` when the connection ends, whichever way. */
  readonly statusTopic: string;
  readonly listTopics: readonly string[];
  readonly publisherTopic: string;
  /** The QoS of each filter. What we retain on such a topic is expected to come back. */
  readonly subscriptions: Readonly<Record<string, 0 | 1>>;
}

/**
 * Stays connected to a broker. Each connection is a new client with a clean session, so nothing is ever queued.
 *
 * A client is dropped by destroying its stream, which also stops its timers. `client.end(true)` is not safe here:
 * it throws when called from a publish callback, and closes stores that packets in its queue still use.
 */
export class Broker {
  state: BrokerState = 'connecting';
  health: BrokerHealth = 'connecting';
  // Loaded here, so that a Node-RED without this node does not pay for it.
  private readonly mqtt = createRequire(__filename)('mqtt') as typeof import('mqtt');
  private client: MqttClient | undefined;
  private readonly outages: OutageLog;
  private echoes: EchoCheck | undefined;
  private subscriptionRefused = false;
  private answeredPings = 0;
  /** How often a ping was due while the last one was still unanswered. */
  private silentTicks = 0;
  private unacknowledged = 0;
  /** When each unanswered ping was sent. */
  private pings: number[] = [];
  /** All that the broker had for us at this time has arrived. */
  private caughtUpAt = 0;
  private retryMs = RETRY_MS.first;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly options: BrokerOptions,
    private readonly identity: Identity,
    private readonly listener: BrokerListener,
  ) {
    const { protocol, host, port } = options.address;
    this.outages = new OutageLog(listener, `${protocol}://${bracketed(host)}:${port}`);
    this.timer = setTimeout(() => this.connect());
  }

  get hasRoom(): boolean {
    return this.state === 'connected' && this.unacknowledged < WINDOW;
  }

  /** Dropped unless connected. `acknowledged` is called only if the broker has taken it. */
  publish(topic: string, payload: string, retain: boolean, acknowledged?: () => void): void {
    if (retain && Object.keys(this.identity.subscriptions).some((filter) => matchesFilter(filter, topic)))
      this.echoes?.expect(topic, payload);
    this.send(topic, payload, retain, acknowledged);
  }

  /** Has the retained messages of these topics delivered once. A broker that refuses delivers nothing. */
  fetchRetained(topics: string[]): void {
    if (this.state === 'connected') this.client?.subscribe(topics, { qos: 0 }).unsubscribe(topics);
  }

  /** Says `offline` and hangs up. If the broker does not answer in time, the will says it instead. */
  close(): Promise<void> {
    const { client, state } = this;
    this.client = undefined;
    this.state = 'unreachable';
    clearTimeout(this.timer);
    if (!client || state !== 'connected') {
      client?.stream.destroy();
      return Promise.resolve();
    }
    return new Promise((resolve) => {
      const finish = () => {
        clearTimeout(deadline);
        client.stream.destroy();
        resolve();
      };
      const deadline = setTimeout(finish, GOODBYE_MS);
      client.once('close', finish);
      client.publish(this.identity.statusTopic, 'offline', { qos: 1, retain: true }, (error) => {
        if (!error) client.end();
      });
    });
  }

  private send(topic: string, payload: string, retain: boolean, acknowledged?: () => void): void {
    const { client } = this;
    if (!client || this.state !== 'connected') return;
    this.unacknowledged++;
    client.publish(topic, payload, { qos: 1, retain }, (error) => {
      // A message fails only when the connection ends, and the client's `error` event then gives the real cause.
      if (error || client !== this.client) return;
      this.unacknowledged--;
      acknowledged?.();
      this.listener.drained();
    });
  }

  private connect(): void {
    try {
      const { address, tls } = this.options;
      const client = new this.mqtt.MqttClient(
        (self) => openTransport(self, address, tls),
        this.clientOptions(),
      );
      this.client = client;
      const ours = () => client === this.client;
      client.on('connect', () => ours() && this.connected(client));
      client.on('error', (error) => ours() && this.lost(error));
      // MQTT.js passes on only those errors of its stream that have a code.
      client.stream.on('error', (error: Error) => ours() && this.lost(error));
      client.on('close', () => ours() && this.lost(hungUp()));
      client.on('packetsend', (packet) => ours() && this.notePing(packet));
      client.on('packetreceive', (packet) => ours() && this.notePing(packet));
      client.on('packetreceive', (packet) => {
        // We never subscribe with QoS 2. MQTT.js would store such messages until the broker releases them.
        if (ours() && packet.cmd === 'publish' && packet.qos === 2)
          this.lost(new Error('It sends with QoS 2, which was not asked for'));
      });
      client.on('message', (topic, payload, { retain }) => {
        if (!ours()) return;
        this.echoes?.heard(topic, payload, retain);
        if (this.health === 'connecting') this.updateHealth();
      });
      client.on('message', (topic, payload, { retain }) => {
        const issuedAt = Math.min(this.caughtUpAt, earliestArrival());
        if (ours()) this.listener.received({ topic, payload, retained: retain, issuedAt });
      });
    } catch (error) {
      // An unreadable key or certificate is thrown at once.
      this.lost(error instanceof Error ? error : new Error(messageOf(error)));
    }
  }

  private clientOptions(): IClientOptions {
    const { user, password } = this.options;
    const { clientId, statusTopic } = this.identity;
    return {
      clientId,
      username: user,
      password,
      protocolVersion: 4,
      clean: true,
      keepalive: KEEP_ALIVE_S,
      connectTimeout: CONNECT_TIMEOUT_MS,
      reconnectPeriod: 0,
      will: { topic: statusTopic, payload: Buffer.from('offline'), qos: 1, retain: true },
    };
  }

  private connected(client: MqttClient): void {
    this.unacknowledged = 0;
    this.pings = [];
    this.caughtUpAt = performance.now();
    this.silentTicks = 0;
    this.answeredPings = 0;
    this.subscriptionRefused = false;
    const { listTopics, publisherTopic, clientId } = this.identity;
    const probe = { topic: publisherTopic, payload: clientId };
    this.echoes = new EchoCheck(listTopics, probe, {
      send: (topic, payload, retain) => this.send(topic, payload, retain),
      warn: (text) => this.outages.warnOnce(text, 'no echo'),
      recovered: () => this.listener.recovered(),
    });
    this.timer = setInterval(() => this.tick(client), PING_MS);
    this.outages.connected();
    for (const [topic, qos] of Object.entries(this.identity.subscriptions)) {
      client.subscribe(topic, { qos }, (error) => {
        if (!error || client !== this.client || !client.connected) return;
        this.subscriptionRefused = true;
        this.outages.warnOnce(`The broker refuses a subscription to ${topic}. Check its access lists.`);
      });
    }
    this.state = 'connected';
    this.listener.stateChanged();
    this.updateHealth();
  }

  private tick(client: MqttClient): void {
    if (this.pings.length === 0) client.sendPing();
    else this.silentTicks++;
    this.updateHealth();
  }

  /** TCP keeps order, so whatever follows a ping's answer was sent after the ping. */
  private notePing({ cmd }: Packet): void {
    if (cmd === 'pingreq') this.pings.push(performance.now());
    if (cmd !== 'pingresp') return;
    this.caughtUpAt = this.pings.shift() ?? this.caughtUpAt;
    this.pingAnswered();
  }

  private pingAnswered(): void {
    this.silentTicks = 0;
    if (++this.answeredPings === STEADY_PINGS) {
      this.retryMs = RETRY_MS.first;
      this.outages.hasLasted();
    }
    this.echoes?.pingAnswered();
    this.updateHealth();
  }

  private lost(error: ConnectionError): void {
    const { client } = this;
    const state = this.outages.lost(error);
    this.client = undefined;
    client?.stream.destroy();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.connect(), this.retryMs);
    this.retryMs = Math.min(2 * this.retryMs, RETRY_MS.longest);
    if (state !== this.state) {
      this.state = state;
      this.listener.stateChanged();
    }
    this.updateHealth();
  }

  private updateHealth(): void {
    const health = this.presentHealth();
    if (health === this.health) return;
    this.health = health;
    this.listener.healthChanged();
  }

  private presentHealth(): BrokerHealth {
    if (this.outages.isFlapping) return 'flapping';
    if (this.state !== 'connected') return this.state;
    if (this.silentTicks * PING_MS > SILENT_MS) return 'silent';
    const echoes = this.echoes?.result;
    if (echoes === 'missing' || this.subscriptionRefused) return 'restricted';
    return echoes === 'confirmed' ? 'connected' : 'connecting';
  }
}
