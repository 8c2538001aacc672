import type { NodeAPI, NodeStatus } from 'node-red';
import type { DeviceInfo } from '../lib/client';
import { Discovery, FAMILY_FILTERS, Fanout, parseHosts } from '../lib/discovery';
import { invalid, type SscError } from '../lib/protocol/errors';
import { attachFailures, clonePart, type Done, type Message, type Send } from './runtime/messages';
import { registerNode, type Controller, type NodeContext } from './runtime/register';
import { failureStatus, StatusLine } from './runtime/status';

/** One listener on the runtime's events serves all nodes, because more than ten raise a warning. */
class Deploys {
  private readonly listeners = new Set<() => void>();

  constructor(private readonly RED: NodeAPI) {}

  add(listener: () => void): void {
    if (this.listeners.size === 0) this.RED.events.on('flows:started', this.started);
    this.listeners.add(listener);
  }

  remove(listener: () => void): void {
    this.listeners.delete(listener);
    if (this.listeners.size === 0) this.RED.events.removeListener('flows:started', this.started);
  }

  private readonly started = (): void => {
    for (const listener of this.listeners) listener();
  };
}

class DiscoverController implements Controller {
  private readonly discovery: Discovery;
  private readonly fanout = new Fanout();
  private readonly status: StatusLine;
  private readonly badHosts: boolean;
  private lastFailure: SscError | undefined;
  /** Until the flows have started, the nodes that would get an announcement may not exist. */
  private started = false;

  constructor(
    private readonly context: NodeContext,
    private readonly deploys: Deploys,
  ) {
    const { node, settings } = context;
    const mdns = settings.flag('mdns', true);
    const family = settings.choice('family', FAMILY_FILTERS);
    const { endpoints: hosts, problems } = parseHosts(settings.raw('hosts'));
    const nowhere = !mdns && hosts.length === 0;
    this.badHosts = problems.length > 0;
    if (this.badHosts && nowhere) throw invalid(problems.join(' '));
    if (this.badHosts) node.error(problems.join(' '));
    if (nowhere) node.warn('There is nowhere to search. Switch mDNS on, or list some hosts.');

    this.status = new StatusLine(node, () => this.computeStatus());
    this.discovery = new Discovery(
      { mdns, hosts, family, firstSearchMs: nowhere ? 0 : undefined },
      {
        onFound: (device) => this.found(device),
        onChange: () => this.changed(),
        onProblem: (text) => node.warn(text),
      },
    );
    deploys.add(this.announceAll);
    this.status.soon();
  }

  input(msg: Message, send: Send, done: Done): void {
    const { RED } = this.context;
    let sequence = '';
    this.fanout.add(
      {
        deliver: (device, { index, count }) => {
          if (index === 0) sequence = RED.util.generateId();
          send([null, Object.assign(clonePart(RED, msg, sequence, index, count), { device: { ...device } })]);
        },
        done: (failure) => (failure ? this.failed(msg, done, failure) : done()),
      },
      this.discovery.devices,
    );
  }

  failed(msg: Message, done: Done, failure: SscError): void {
    this.lastFailure = failure;
    this.status.soon();
    done(attachFailures(msg, [failure]));
  }

  close(): Promise<unknown> {
    this.deploys.remove(this.announceAll);
    this.status.close();
    this.fanout.close();
    return this.discovery.close();
  }

  /** A partial deploy may have restarted a watcher but not this node, and the watcher now knows no device. */
  private readonly announceAll = (): void => {
    this.started = true;
    for (const device of this.discovery.devices) this.announce(device);
  };

  private announce(device: DeviceInfo): void {
    const msg: Message = { event: 'found', payload: { ...device }, device: { ...device } };
    this.context.node.send([msg, null]);
  }

  private found(device: DeviceInfo): void {
    if (this.started) this.announce(device);
    this.fanout.found(device);
  }

  private changed(): void {
    this.lastFailure = undefined;
    if (this.discovery.settled) this.fanout.settle();
    this.status.soon();
  }

  private computeStatus(): NodeStatus {
    const { RED } = this.context;
    const { size: count, silent, settled } = this.discovery;
    if (this.badHosts) return { fill: 'red', shape: 'dot', text: RED._('status.badHosts', { count }) };
    if (this.lastFailure) return failureStatus(RED, this.lastFailure.code);
    if (count === 0) {
      return { fill: 'yellow', shape: 'ring', text: settled ? 'status.noneFound' : 'status.searching' };
    }
    return silent === 0
      ? { fill: 'green', shape: 'dot', text: RED._('status.devices', { count }) }
      : { fill: 'yellow', shape: 'dot', text: RED._('status.devicesSilent', { count, silent }) };
  }
}

export = (RED: NodeAPI): void => {
  const deploys = new Deploys(RED);
  registerNode(RED, 'ssc-discover', (context) => new DiscoverController(context, deploys));
};
