import type { NodeAPI, NodeStatus } from 'node-red';
import { parseAllowed, parseListenAddress } from '../../lib/bridges/room-control/addresses';
import { RoomControlServer } from '../../lib/bridges/room-control/server';
import { parsePort } from '../../lib/protocol/endpoint';
import { invalid, type SscError } from '../../lib/protocol/errors';
import type { SiteAccess } from '../../lib/site';
import { attachFailures, type Done, type Message } from '../shared/runtime/messages';
import { registerNode, type Controller, type NodeContext } from '../shared/runtime/register';
import { affectsSiteStatus, siteStatus, useSite } from '../shared/runtime/site-source';
import { speakingLevelIn } from '../shared/runtime/speaking-level';
import { StatusLine } from '../shared/runtime/status';

const DEFAULT_PORT = '4590';

class RoomControlController implements Controller {
  private readonly site: SiteAccess;
  private readonly server: RoomControlServer;
  private readonly status: StatusLine;

  constructor(private readonly context: NodeContext) {
    const { node, settings } = context;
    const allow = settings.raw('allow');
    const options = {
      port: parsePort(settings.text('port', DEFAULT_PORT)),
      bind: parseListenAddress(settings.text('bind')),
      allow: parseAllowed(Array.isArray(allow) ? allow.join() : settings.text('allow')),
      unknownWhenOffline: settings.yesOrNo('unknownWhenOffline'),
      speakingLevel: speakingLevelIn(settings),
    };
    this.site = useSite(context, {
      onChange: (changes) => {
        this.server.siteChanged(changes);
        if (affectsSiteStatus(changes)) this.status.soon();
      },
    });
    this.status = new StatusLine(node, () => this.computeStatus());
    this.server = new RoomControlServer(this.site, options, {
      log: (text) => node.log(text),
      warn: (text) => node.warn(text),
      changed: this.status.soon,
      answered: ({ line, command, answer, room }, client) => {
        const ok = answer.startsWith('OK ');
        const msg: Message = { topic: command ?? '', payload: line, answer, ok, room, client };
        node.send(msg);
      },
    });
  }

  input(): void {
    throw invalid('This node takes no messages. Its commands come over TCP.');
  }

  failed(msg: Message, done: Done, failure: SscError): void {
    done(attachFailures(msg, [failure]));
  }

  close(): Promise<unknown> {
    this.status.close();
    return Promise.all([this.server.close(), this.site.close()]);
  }

  private computeStatus(): NodeStatus {
    const { RED } = this.context;
    const { state, clientCount: count } = this.server;
    if (state === 'port-in-use') return { fill: 'red', shape: 'ring', text: 'status.portInUse' };
    if (state === 'cannot-listen') return { fill: 'red', shape: 'ring', text: 'status.cannotListen' };
    if (state === 'starting') return { fill: 'yellow', shape: 'ring', text: 'status.connecting' };
    const receivers = siteStatus(RED, this.site, 'receivers');
    const { text = '' } = receivers;
    if (text.startsWith('status.')) return receivers;
    return { ...receivers, text: RED._('status.controlClients', { count, receivers: text }) };
  }
}

export = (RED: NodeAPI): void => {
  registerNode(RED, 'ssc-room-control', (context) => new RoomControlController(context));
};
