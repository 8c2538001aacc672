import type { NodeAPI, NodeStatus } from 'node-red';
import { invalid, type SscError } from '../../lib/protocol/errors';
import { Alerts } from '../../lib/bridges/alerts/alerts';
import { parseQuietHours } from '../../lib/bridges/alerts/quiet-hours';
import { PROBLEM_KINDS, type Site, type SiteAccess } from '../../lib/site';
import { attachFailures, type Done, type Message } from '../shared/runtime/messages';
import { registerNode, type Controller, type NodeContext } from '../shared/runtime/register';
import { siteById, siteStatus, useSite } from '../shared/runtime/site-source';
import { StatusLine } from '../shared/runtime/status';

class AlertController implements Controller {
  private readonly site: SiteAccess;
  private readonly alerts: Alerts;
  private readonly status: StatusLine;

  constructor(private readonly context: NodeContext) {
    const { RED, node, settings } = context;
    const rules = {
      kinds: settings.choices('kinds', PROBLEM_KINDS),
      offlineMs: settings.number('offlineMinutes', 5, 0, 100_000) * 60_000,
      gatherMs: settings.number('gather', 10, 0, 86_400) * 1000,
      quiet: parseQuietHours(settings.text('quiet')),
      urgent: settings.choices(
        'urgent',
        PROBLEM_KINDS,
        settings.asSaved('urgent') === undefined ? ['not-muted'] : [],
      ),
    };
    this.site = useSite(context, { onChange: (change) => this.alerts.changed(change) });
    // `useSite` has thrown if there is no such site.
    const { view } = siteById(RED, settings.text('site')) as Site;
    this.status = new StatusLine(node, () => this.currentStatus());
    this.alerts = new Alerts(this.site, view, rules, {
      send: (alert) => node.send(alert.event === 'raised' ? [{ ...alert }, null] : [null, { ...alert }]),
      looked: this.status.soon,
    });
  }

  input(): void {
    throw invalid('This node takes no messages. For the open problems, use ssc-inventory.');
  }

  failed(msg: Message, done: Done, failure: SscError): void {
    done(attachFailures(msg, [failure]));
  }

  close(): Promise<unknown> {
    this.alerts.close();
    this.status.close();
    return this.site.close();
  }

  /** A silent device may hide a problem, so green needs all of them, whatever the node's kinds. */
  private currentStatus(): NodeStatus {
    const { RED } = this.context;
    const { count } = this.alerts;
    if (count === undefined) return { fill: 'yellow', shape: 'ring', text: 'status.connecting' };
    if (count.open > 0)
      return { fill: 'red', shape: 'dot', text: RED._('status.openProblems', { count: count.open }) };
    if (count.paused > 0)
      return { fill: 'grey', shape: 'dot', text: RED._('status.pausedProblems', { count: count.paused }) };
    const devices = siteStatus(RED, this.site);
    return devices.fill === 'green' ? { ...devices, text: 'status.noAlerts' } : devices;
  }
}

export = (RED: NodeAPI): void => {
  registerNode(RED, 'ssc-alert', (context) => new AlertController(context));
};
