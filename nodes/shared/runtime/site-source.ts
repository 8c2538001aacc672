import type { Node, NodeAPI, NodeStatus } from 'node-red';
import { SscError } from '../../../lib/protocol/errors';
import { Scope, type Changes, type Site, type SiteAccess, type SiteUser } from '../../../lib/site';
import { nodeName } from './node-name';
import type { NodeContext } from './node-context';
import { fleetStatus } from './status';

export interface SiteNode extends Node {
  /** The site, or why its settings are unusable. */
  site: Site | SscError;
}

/** The site of a running `ssc-site` node, or why there is none. */
export function siteById(RED: NodeAPI, id: string): Site | SscError {
  if (id === '') return new SscError('SSC_NO_DEVICE', 'No site is chosen. Open the node and choose one.');
  const node = RED.nodes.getNode(id) as Node | null | undefined;
  if (node?.type === 'ssc-site') return (node as SiteNode).site;
  const text = 'Its site has been deleted or disabled. Open the node and choose one, or enable the site.';
  return new SscError('SSC_NO_DEVICE', text);
}

/** Opens the `rooms` of a node's `site`, or throws. Read all other settings first, and close it when done. */
export function useSite(
  context: NodeContext,
  user: Pick<SiteUser, 'onChange' | 'onReport' | 'holding' | 'mutes'> = {},
): SiteAccess {
  const { RED, node, settings } = context;
  const scope = new Scope(settings.raw('rooms'));
  const site = siteById(RED, settings.text('site'));
  if (site instanceof SscError) throw site;
  const name = nodeName(context, scope, site.view.language, user.holding !== undefined);
  return site.use({ id: node.id, name, scope, ...user });
}

/** Makes a node's unusable settings a problem of its site, if it has one. Close what this gives. */
export function reportToSite(context: NodeContext, failure: SscError): SiteAccess | undefined {
  const { RED, node, settings } = context;
  const id = settings.raw('site');
  const site = siteById(RED, typeof id === 'string' ? id.trim() : '');
  if (site instanceof SscError) return undefined;
  const scope = new Scope();
  const name = node.name || `${node.type} ${node.id}`;
  return site.use({
    id: node.id,
    name,
    scope,
    setupProblems: [(words) => words.brokenNode(name, failure.message)],
  });
}

export const affectsSiteStatus = ({ site, device }: Changes) => site.length + device.length > 0;

/** How many of a node's devices answer. It counts them, so ask only after changes that affect it. */
export function siteStatus(RED: NodeAPI, site: SiteAccess, which?: 'receivers'): NodeStatus {
  if (!site.ready) return { fill: 'yellow', shape: 'ring', text: 'status.connecting' };
  const { connecting, online, offline, standby } = site.count(which);
  const total = connecting + online + offline;
  if (total === 0 && standby > 0) return { fill: 'grey', shape: 'ring', text: 'status.standby' };
  return total === 0
    ? { fill: 'red', shape: 'ring', text: 'status.noneFound' }
    : fleetStatus(RED, online, total);
}
