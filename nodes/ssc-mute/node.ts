import type { NodeAPI, NodeStatus } from 'node-red';
import { asSscError, invalid, SscError } from '../../lib/protocol/errors';
import { muteActionFor, TOO_LATE, type MuteReport, type SiteAccess } from '../../lib/site';
import { attachFailures, type Done, type Message, type Send } from '../shared/runtime/messages';
import { issuedAtOf, targetOf } from '../shared/runtime/mute-message';
import { registerNode, type Controller, type NodeContext } from '../shared/runtime/register';
import { affectsSiteStatus, siteStatus, useSite } from '../shared/runtime/site-source';
import { failureStatus, StatusLine } from '../shared/runtime/status';
import { valueSetting, type Evaluate } from '../shared/runtime/value-setting';
import { ReportedFailures } from './reported-failures';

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
  private readonly failures = new ReportedFailures();
  private closed = false;

  constructor(private readonly context: NodeContext) {
    const { settings, node } = context;
    this.evaluate = valueSetting(context);
    this.byMessage = settings.choice('target', ['rooms', 'msg']) === 'msg';
    this.holds = settings.yesOrNo('hold', true);
    const holding = {
      restore: settings.yesOrNo('restore', true),
      limitMs: settings.number('limit', 0, 0, MAX_LIMIT_MINUTES) * MINUTE_MS,
      trustStandby: settings.yesOrNo('trustStandby'),
    };
    this.site = useSite(context, {
      mutes: true,
      holding: this.holds ? holding : undefined,
      onReport: (report, msg = {}) => node.send(this.reported(msg as Message, report)),
      onChange: (changes) => {
        this.failures.changed(changes);
        if (affectsSiteStatus(changes) || changes.hold.some(({ id }) => id === node.id)) this.status.soon();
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
    if (!target) {
      done();
      return;
    }
    const finish = (report: MuteReport) => {
      const isRepeat = this.failures.isRepeat(target, report) && msg.event === 'update';
      if (isRepeat) this.showOutcome(report);
      else if (this.closed) this.site.handOver(report, msg);
      else send(this.reported(msg, report));
      done();
    };
    this.site
      .execute({ action: this.actionFor(given), target, issuedAt: issuedAtOf(msg) })
      .then(finish, (error: unknown) => {
        // Every deploy and reconnect repeats old states, so ignoring one is not an error.
        if (error === TOO_LATE) done();
        else this.failed(msg, done, asSscError(error));
      });
    this.status.later();
  }

  private actionFor(given: unknown) {
    const action = muteActionFor(given);
    if (!this.holds) return action;
    if (action !== 'toggle') return action === 'mute' ? 'hold' : 'release';
    throw invalid('An alarm takes true or false. To toggle, choose "Mute once" in the node.');
  }

  private reported(msg: Message, report: MuteReport): (Message | null)[] {
    this.showOutcome(report);
    return onOutput(msg, report);
  }

  private showOutcome({ payload }: MuteReport): void {
    const { ok, muted, unconfirmed } = payload;
    const { RED } = this.context;
    const count = unconfirmed.length;
    const text = muted ? RED._('status.notMuted', { count }) : RED._('status.notUnmuted', { count });
    this.trouble = ok || (muted && this.holds) ? undefined : { fill: 'red', shape: 'dot', text };
    this.status.soon();
  }

  /** Without a hold nobody keeps a channel muted, so the status does not claim that it still is. */
  private computeStatus(): NodeStatus {
    const { RED, node } = this.context;
    const hold = this.site.holdOf(node.id);
    if (!hold) return this.trouble ?? this.restingStatus();
    if (hold.ok === null) return { fill: 'yellow', shape: 'dot', text: 'status.muting' };
    if (hold.ok && hold.assumed > 0) {
      const text = RED._('status.holdingWithStandby', { count: hold.confirmed, assumed: hold.assumed });
      return { fill: 'blue', shape: 'dot', text };
    }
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
