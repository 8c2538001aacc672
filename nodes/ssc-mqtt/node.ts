import type { ConnectionOptions } from 'node:tls';
import type { Node, NodeAPI, NodeStatus } from 'node-red';
import { MqttBridge, type BridgeState } from '../../lib/bridges/mqtt/bridge';
import { DEFAULT_URL, parseBrokerUrl, parsePrefix } from '../../lib/bridges/mqtt/settings';
import { invalid, type SscError } from '../../lib/protocol/errors';
import type { SiteAccess } from '../../lib/site';
import { attachFailures, type Done, type Message } from '../shared/runtime/messages';
import { registerNode, type Controller, type NodeContext } from '../shared/runtime/register';
import { affectsSiteStatus, siteStatus, useSite } from '../shared/runtime/site-source';
import { StatusLine } from '../shared/runtime/status';

interface TlsNode extends Node {
  valid?: boolean;
  addTLSOptions?(options: ConnectionOptions): ConnectionOptions;
}

const BROKER_STATUSES: Record<Exclude<BridgeState, 'connected'>, NodeStatus> = {
  connecting: { fill: 'yellow', shape: 'ring', text: 'status.connecting' },
  unreachable: { fill: 'red', shape: 'ring', text: 'status.noBroker' },
  silent: { fill: 'yellow', shape: 'ring', text: 'status.brokerSilent' },
  restricted: { fill: 'yellow', shape: 'dot', text: 'status.checkAccess' },
  'hangs-up': { fill: 'red', shape: 'ring', text: 'status.brokerHangsUp' },
  flapping: { fill: 'red', shape: 'ring', text: 'status.brokerHangsUp' },
  clash: { fill: 'red', shape: 'dot', text: 'status.prefixTaken' },
  'login-refused': { fill: 'red', shape: 'ring', text: 'status.loginRefused' },
  untrusted: { fill: 'red', shape: 'ring', text: 'status.badCertificate' },
};

function tlsOptions({ RED, settings }: NodeContext): ConnectionOptions | undefined {
  const id = settings.text('tls');
  if (id === '') return undefined;
  const tls = RED.nodes.getNode(id) as TlsNode | null | undefined;
  if (tls?.valid && tls.addTLSOptions) return tls.addTLSOptions({});
  throw invalid('Its TLS configuration is deleted, disabled or not valid. Open the node and check it.');
}

class MqttController implements Controller {
  private readonly site: SiteAccess;
  private readonly bridge: MqttBridge;
  private readonly status: StatusLine;

  constructor(context: NodeContext) {
    const { RED, node, settings } = context;
    const { user, password } = (node.credentials as Partial<Record<string, string>> | undefined) ?? {};
    if (password && !user) throw invalid('A password needs a user. Open the node and give one.');
    const tls = tlsOptions(context);
    const prefix = settings.text('prefix');
    const options = {
      address: parseBrokerUrl(settings.text('url', DEFAULT_URL), tls !== undefined),
      tls: tls ?? {},
      user: user || undefined,
      password: password || undefined,
      prefix: prefix === '' ? undefined : parsePrefix(prefix),
      control: settings.yesOrNo('control'),
      homeAssistant: settings.yesOrNo('homeAssistant'),
    };
    this.site = useSite(context, {
      onChange: (changes) => {
        this.bridge.siteChanged(changes);
        if (affectsSiteStatus(changes)) this.status.soon();
      },
    });
    this.bridge = new MqttBridge(this.site, options, {
      log: (text) => node.log(text),
      warn: (text) => node.warn(text),
      stateChanged: () => this.status.soon(),
    });
    this.status = new StatusLine(node, () => {
      const { state } = this.bridge;
      return state === 'connected' ? siteStatus(RED, this.site) : BROKER_STATUSES[state];
    });
  }

  input(): void {
    throw invalid('This node takes no messages. Its commands come from the broker.');
  }

  failed(msg: Message, done: Done, failure: SscError): void {
    done(attachFailures(msg, [failure]));
  }

  close(): Promise<unknown> {
    this.status.close();
    return Promise.all([this.bridge.close(), this.site.close()]);
  }
}

export = (RED: NodeAPI): void => {
  registerNode(RED, 'ssc-mqtt', (context) => new MqttController(context), {
    credentials: { user: { type: 'text' }, password: { type: 'password' } },
  });
};
