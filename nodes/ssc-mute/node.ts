import type { NodeAPI, NodeStatus } from 'node-red';
import { asSscError, invalid, SscError } from '../../lib/protocol/errors';
import type { MuteReport, SiteAccess } from '../../lib/site';
import { attachFailures, type Done, type Message, type Send } from '../shared/runtime/messages';
import { isOldNews, muteValue, targetOf } from '../shared/runtime/mute-message';
import { registerNode, type Controller, type NodeContext } from '../shared/runtime/register';
import { siteStatus, useSite } from '../shared/runtime/site-source';
import { failureStatus, StatusLine } from '../shared/runtime/status';
import { valueSetting, type Evaluate } from '../shared/runtime/value-setting';

const MINUTE_MS = 60_000;
const MAX_LIMIT_MINUTES = 525_600;

function onOutput(msg: Message, report: MuteReport): (Message | null)[] {
  Object.assign(msg, report);
  return report.payload.ok ? [msg, null] : [null, msg];
}

class MuteController implements Controller {
  private readonly evaluate: Evaluate;
  private readonly byMessage: boolean;
  private readonly holds: boolean;
  private readonly site: SiteAccess;
  private readonly status: StatusLine;
  /** What went wrong with the last message, if anything. */
  private trouble: NodeStatus | undefined;
  private showsHold = false;
  private closed = false;

  constructor(private readonly context: NodeContext) {
    const { settings, node } = context;
    this.evaluate = valueSetting(context);
    this.byMessage = settings.choice('target', ['rooms', 'msg']) === 'msg';
    this.holds = settings.yesOrNo('hold', true);
    const holding = {
      restore: settings.yesOrNo('restore', true),
      limitMs: settings.number('limit', 0, 0, MAX_LIMIT_MINUTES) * MINUTE_MS,
      onReport: (report: MuteReport) => node.send(this.reported({}, report)),
    };
    this.site = useSite(context, {
      holding: this.holds ? holding : undefined,
      onChange: ({ everything, layout, problems }) => {
        if (everything || layout || problems || this.showsHold) this.status.soon();
      },
    });
    this.status = new StatusLine(node, () => this.computeStatus());
  }

  input(msg: Message, send: Send, done: Done): void {
    this.evaluate(msg, (failure, value) => {
      try {
        if (failure) throw failure;
        this.carryOut(value, msg, send, done);
      } catch (error) {
        this.failed(msg, done, asSscError(error));
      }
    });
  }

  failed(msg: Message, done: Done, failure: SscError): void {
    this.trouble = failureStatus(this.context.RED, failure.code);
    this.status.soon();
    const namedNoDevice = msg.device === undefined;
    const error = attachFailures(msg, [failure]);
    // A null device would make this node skip the message if a flow sent it again.
    if (namedNoDevice) delete msg.device;
    done(error);
  }

  close(): Promise<unknown> {
    this.closed = true;
    this.status.close();
    return this.site.close();
  }

  private carryOut(given: unknown, msg: Message, send: Send, done: Done): void {
    if (this.closed) throw new SscError('SSC_CLOSED', 'The flow has stopped, so nothing was sent.');
    const target = this.byMessage ? targetOf(msg, this.context, this.site) : {};
    const value = target && muteValue(given);
    const timely = !isOldNews(msg);
    const finish = (report: MuteReport) => {
      send(this.reported(msg, report));
      done();
    };
    if (!target || value === undefined || (!this.holds && !timely && value !== true)) done();
    else if (!this.holds) this.site.mute(target, value, finish);
    else if (value === 'toggle')
      throw invalid('An alarm takes true or false. To toggle, choose "Mute once" in the node.');
    else this.site.hold(target, value, timely, finish);
    this.status.later();
  }

  private reported(msg: Message, report: MuteReport): (Message | null)[] {
    const { ok, muted, unconfirmed } = report.payload;
    const { RED } = this.context;
    const count = unconfirmed.length;
    const text = muted ? RED._('status.notMuted', { count }) : RED._('status.notUnmuted', { count });
    this.trouble = ok || (muted && this.holds) ? undefined : { fill: 'red', shape: 'dot', text };
    this.status.soon();
    return onOutput(msg, report);
  }

  /** Without a hold nobody keeps a channel muted, so the status does not claim that it still is. */
  private computeStatus(): NodeStatus {
    const { RED, node } = this.context;
    const hold = this.site.holdOf(node.id);
    this.showsHold = hold !== undefined;
    if (!hold) return this.trouble ?? this.restingStatus();
    if (hold.ok === null) return { fill: 'yellow', shape: 'dot', text: 'status.muting' };
    return hold.ok
      ? { fill: 'green', shape: 'dot', text: RED._('status.holding', { count: hold.confirmed }) }
      : { fill: 'red', shape: 'dot', text: RED._('status.notMuted', { count: hold.unconfirmed }) };
  }

  /** A green dot is kept for a confirmed hold. */
  private restingStatus(): NodeStatus {
    const status = siteStatus(this.context.RED, this.site, 'receivers');
    return status.fill === 'green' ? { ...status, fill: 'blue', shape: 'ring' } : status;
  }
}

export = (RED: NodeAPI): void => {
  registerNode(RED, 'ssc-mute', (context) => new MuteController(context));
};
