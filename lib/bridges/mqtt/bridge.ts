import type { Log } from '../../client';
import { printable } from '../../protocol/errors';
import type { Changes, SiteAccess } from '../../site';
import { Broker, type BrokerOptions, type BrokerHealth, type Received } from './broker';
import { carryOut, type Failed } from './commands';
import { BIRTH_TOPIC } from './home-assistant';
import { Ledger } from './ledger';
import { Publisher } from './publisher';
import { defaultPrefix } from './settings';
import { subscriptionsOf } from './subscriptions';
import { presence, Topics } from './topics';

/** Errors and withdrawals that may wait for a slow broker. Further ones are dropped. */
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

export interface BridgeHost extends Log {
  stateChanged(): void;
}

/** A site on an MQTT broker, as docs/mqtt.md describes it. */
export class MqttBridge {
  private readonly topics: Topics;
  private readonly broker: Broker;
  private readonly publisher: Publisher;
  private waitingReplies = 0;

  constructor(
    private readonly site: SiteAccess,
    private readonly options: BridgeOptions,
    host: BridgeHost,
  ) {
    const { control, homeAssistant, prefix = defaultPrefix(site.siteName) } = options;
    const topics = (this.topics = new Topics(prefix));
    const ledger = new Ledger(site, prefix);
    const subscriptions = subscriptionsOf(topics, options);
    this.broker = new Broker(
      options,
      {
        clientId: ledger.clientId,
        statusTopic: topics.status,
        problemsTopic: topics.problems,
        subscriptions,
      },
      {
        log: (text) => host.log(text),
        warn: (text) => host.warn(text),
        received: (message) => this.received(message),
        drained: () => this.publisher.proceed(),
        recovered: () => this.publisher.publishAll(),
        healthChanged: () => host.stateChanged(),
        stateChanged: () => {
          this.waitingReplies = 0;
          if (this.broker.state === 'connected') this.publisher.publishAll();
        },
      },
    );
    const entities = !homeAssistant ? 'none' : control ? 'control' : 'look';
    this.publisher = new Publisher(site, this.broker, topics, ledger, entities);
  }

  get state(): BrokerHealth {
    return this.broker.health;
  }

  siteChanged(changes: Changes): void {
    this.publisher.siteChanged(changes);
  }

  close(): Promise<unknown> {
    this.publisher.close();
    return this.broker.close();
  }

  private received(message: Received): void {
    const { topic, payload, retained } = message;
    const says = (online: boolean) => payload.equals(Buffer.from(presence(online)));
    const { id = '', leaf = '' } = this.topics.parse(topic) ?? {};
    if (topic === this.topics.status) {
      if (!retained && says(false) && this.site.ready) this.publisher.repeatHost();
    } else if (topic === BIRTH_TOPIC) {
      if (!retained && says(true)) this.publisher.publishAll();
    } else if (leaf === 'status') {
      // An earlier run, such as that of a flow which this node has replaced, has left it behind.
      if (retained && says(true) && !this.publisher.knows(id)) this.reply(topic, presence(false), true);
    } else if (leaf.startsWith('set/') && this.options.control && !retained && payload.length > 0) {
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
