import type { Log } from '../../client';
import { printable } from '../../protocol/errors';
import type { Changes, SiteAccess } from '../../site';
import type { Sentences } from '../../text';
import { Broker, type BrokerOptions, type BrokerHealth, type Received } from './broker';
import { ClashCheck } from './clash-check';
import { carryOut, type Failed } from './commands';
import { BIRTH_TOPIC } from './home-assistant';
import { Ledger } from './ledger';
import { Leftovers } from './leftovers';
import { Publisher } from './publisher';
import { defaultPrefix } from './settings';
import { subscriptionsOf } from './subscriptions';
import { presence, Topics } from './topics';

/** Errors, withdrawals and announcements that may wait for a slow broker. Further ones are dropped. */
const MAX_WAITING_REPLIES = 5000;
const MAX_QUOTED_ADDRESS = 300;
/** No device takes a value that is nearly as long. */
const MAX_COMMAND_BYTES = 16_384;
const TOO_LARGE = `Not carried out: a command may have ${MAX_COMMAND_BYTES} bytes at most.`;

export interface BridgeOptions extends BrokerOptions {
  /** Undefined for the default. */
  readonly prefix: string | undefined;
  readonly control: boolean;
  readonly homeAssistant: boolean;
}

/** `clash` is while another node has the same broker and prefix. */
export type BridgeState = BrokerHealth | 'clash';

export interface BridgeHost extends Log {
  stateChanged(): void;
}

/** A site on an MQTT broker, as docs/mqtt.md describes it. */
export class MqttBridge {
  private readonly topics: Topics;
  private readonly broker: Broker;
  private readonly publisher: Publisher;
  private readonly clientId: string;
  private readonly clashCheck: ClashCheck;
  private readonly leftovers: Leftovers;
  private waitingReplies = 0;

  constructor(
    private readonly site: SiteAccess,
    private readonly options: BridgeOptions,
    private readonly host: BridgeHost,
  ) {
    const { control, homeAssistant, prefix = defaultPrefix(site.siteName) } = options;
    const topics = (this.topics = new Topics(prefix));
    const ledger = new Ledger(site, prefix);
    this.clientId = ledger.clientId;
    const subscriptions = subscriptionsOf(topics, options);
    this.broker = new Broker(
      options,
      {
        clientId: this.clientId,
        statusTopic: topics.status,
        listTopics: [topics.problems, topics.rooms],
        publisherTopic: topics.publisher,
        subscriptions,
      },
      {
        log: (text) => host.log(text),
        warn: (text) => host.warn(text),
        received: (message) => this.received(message),
        drained: () => this.publisher.resume(),
        recovered: () => this.publisher.publishAll(),
        healthChanged: () => this.report(),
        stateChanged: () => this.connectionChanged(),
      },
    );
    const entities = !homeAssistant ? 'none' : control ? 'control' : 'look';
    this.publisher = new Publisher(site, this.broker, topics, ledger, entities);
    this.clashCheck = new ClashCheck(this.clientId, {
      announce: () => this.announce(),
      changed: () => this.clashChanged(),
    });
    this.leftovers = new Leftovers(topics, {
      mayJudge: () => site.ready && !this.clashCheck.hasClash,
      knows: (id) => this.publisher.knows(id),
      fetch: (unitTopics) => this.broker.fetchRetained(unitTopics),
      withdraw: (topic) => this.reply(topic, presence(false), true),
    });
  }

  get state(): BridgeState {
    return this.clashCheck.hasClash ? 'clash' : this.broker.health;
  }

  siteChanged(changes: Changes): void {
    this.publisher.siteChanged(changes);
  }

  close(): Promise<unknown> {
    this.publisher.close();
    this.clashCheck.close();
    this.leftovers.stop();
    return this.broker.close();
  }

  private connectionChanged(): void {
    this.waitingReplies = 0;
    this.leftovers.stop();
    if (this.broker.state !== 'connected') return;
    this.announce();
    this.publishAll();
  }

  private clashChanged(): void {
    this.report();
    // The other node may have overwritten any of our topics, and leaves its own behind.
    if (!this.clashCheck.hasClash) this.publishAll();
  }

  private publishAll(): void {
    this.publisher.publishAll();
    this.leftovers.checkSoon();
  }

  private announce(): void {
    this.reply(this.topics.publisher, this.clientId, false);
  }

  /** Tells the node its state, and the site what is wrong with the node's set-up. */
  private report(): void {
    const { state, topics } = this;
    const name = this.site.nodeName;
    const problems: ((words: Sentences) => string)[] = [];
    if (topics.status === BIRTH_TOPIC) problems.push((words) => words.mqttPrefixOfHomeAssistant(name));
    if (state === 'clash') problems.push((words) => words.mqttPrefixTaken(name, topics.prefix));
    // Two nodes that also share a client id are never connected at once, so they cannot hear each other.
    if (state === 'flapping') problems.push((words) => words.mqttFlapping(name));
    this.site.setSetupProblems(problems);
    this.host.stateChanged();
  }

  private received(message: Received): void {
    const { topic, payload, retained } = message;
    const says = (online: boolean) => payload.equals(Buffer.from(presence(online)));
    const { id = '', leaf = '' } = this.topics.parse(topic) ?? {};
    if (topic === this.topics.status) {
      if (!retained && says(false) && this.site.ready) this.publisher.repeatHost();
    } else if (topic === BIRTH_TOPIC) {
      if (!retained && says(true)) this.publisher.publishAll();
    } else if (topic === this.topics.publisher) {
      if (!retained) this.clashCheck.heard(payload);
    } else if (!leaf.startsWith('set/')) {
      this.leftovers.heard(id, leaf, payload);
    } else if (this.options.control && !retained && payload.length > 0) {
      this.command(id, leaf.slice('set'.length), message);
    }
  }

  private command(id: string, address: string, { payload, issuedAt }: Received): void {
    const view = this.publisher.deviceAt(id);
    if (!view) return;
    const failed: Failed = ({ code, message }) => {
      const error = { address: printable(address, MAX_QUOTED_ADDRESS), error: code, message };
      this.reply(this.topics.of(id, 'error'), JSON.stringify(error), false);
    };
    if (address.length + payload.length > MAX_COMMAND_BYTES)
      failed({ code: 'SSC_INVALID', message: TOO_LARGE });
    else carryOut(this.site, view, { addresses: address, text: payload.toString(), issuedAt }, failed);
  }

  private reply(topic: string, payload: string, retain: boolean): void {
    if (this.waitingReplies >= MAX_WAITING_REPLIES) return;
    this.waitingReplies++;
    this.broker.publish(topic, payload, retain, () => this.waitingReplies--);
  }
}
