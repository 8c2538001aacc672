import type { NodeAPI, NodeStatus } from 'node-red';
import type { DeviceInfo } from '../../lib/client';
import {
  Discovery,
  FAMILY_FILTERS,
  Fanout,
  parseHosts,
  type DiscoveryOptions,
  type FamilyFilter,
} from '../../lib/discovery';
import { invalid, SscError } from '../../lib/protocol/errors';
import { Scope } from '../../lib/site';
import { DiscoveredBySite } from './discovered-by-site';
import { attachFailures, clonePart, type Done, type Message, type Send } from '../shared/runtime/messages';
import { nodeName } from '../shared/runtime/node-name';
import { registerNode, type Controller, type NodeContext } from '../shared/runtime/register';
import { siteById } from '../shared/runtime/site-source';
import { failureStatus, StatusLine } from '../shared/runtime/status';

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
  private readonly discovery: Discovery | DiscoveredBySite;
  private readonly fanout = new Fanout();
  private readonly status: StatusLine;
  private badHosts = false;
  private lastFailure: SscError | undefined;
  /** Until the flows have started, the nodes that would get an announcement may not exist. */
  private started = false;

  constructor(
    private readonly context: NodeContext,
    private readonly deploys: Deploys,
  ) {
    const { RED, node, settings } = context;
    const family = settings.choice('family', FAMILY_FILTERS);
    const listener = {
      onFound: (device: DeviceInfo) => this.found(device),
      onChange: () => this.changed(),
      onProblem: (text: string) => node.warn(text),
    };
    const siteId = settings.text('site');
    const site = siteId === '' ? undefined : siteById(RED, siteId);
    if (site instanceof SscError) throw site;
    const user = { id: node.id, name: nodeName(context, new Scope(), site?.view.language ?? 'en') };
    this.discovery = site
      ? new DiscoveredBySite(site, user, family, listener)
      : new Discovery(this.searchOptions(family), listener);
    this.status = new StatusLine(node, () => this.computeStatus());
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

  private searchOptions(family: FamilyFilter): DiscoveryOptions {
    const { node, settings } = this.context;
    const mdns = settings.flag('mdns', true);
    const { endpoints: hosts, problems } = parseHosts(settings.raw('hosts'));
    const nowhere = !mdns && hosts.length === 0;
    this.badHosts = problems.length > 0;
    if (this.badHosts && nowhere) throw invalid(problems.join(' '));
    if (this.badHosts) node.error(problems.join(' '));
    if (nowhere) node.warn('There is nowhere to search. Switch mDNS on, or list some hosts.');
    return { mdns, hosts, family, firstSearchMs: nowhere ? 0 : undefined };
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
