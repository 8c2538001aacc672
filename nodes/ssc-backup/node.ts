import type { NodeAPI, NodeStatus } from 'node-red';
import type { Lease } from '../../lib/client';
import { asSscError, type SscError } from '../../lib/protocol/errors';
import {
  compareSettings,
  describeComparison,
  describeRestore,
  describeSave,
  parseSaved,
  restore,
  saveSettings,
  SKIP_REASONS,
  type Comparison,
} from '../../lib/backup';
import { CommandController } from '../shared/runtime/command-controller';
import { attachFailures, type Done, type Message, type Send } from '../shared/runtime/messages';
import { registerNode, type NodeContext } from '../shared/runtime/register';
import type { Need } from '../shared/runtime/site-devices';
import { valueStatus } from '../shared/runtime/status';

const OPERATIONS = ['save', 'compare', 'restore'] as const;

const OWN_FOR_ONE =
  'Names and the location belong to one unit, so nothing was sent. Name one device in msg.device, or untick them in the node.';

interface Outcome {
  readonly status: NodeStatus;
  readonly failures?: readonly SscError[];
}

function putComparison(msg: Message, { differences, pending, skipped }: Comparison): void {
  msg.payload = { differences, pending: pending.map(({ address }) => address) };
  if (skipped.length > 0)
    msg.skipped = skipped.map(({ address, reason }) => ({ address, reason, message: SKIP_REASONS[reason] }));
}

const countLeftOut = ({ pending, skipped }: Comparison) => pending.length + skipped.length;

class BackupController extends CommandController {
  private lastStatus: NodeStatus | undefined;

  constructor(
    context: NodeContext,
    private readonly operation: (typeof OPERATIONS)[number],
    private readonly own: boolean,
  ) {
    super(context);
  }

  input(msg: Message, send: Send, done: Done): void {
    const recipients = this.recipientsOf(msg, send, done);
    delete msg.skipped;
    recipients.each(this.needOf(msg), (job) => {
      this[this.operation](job.lease, job.msg).then(
        ({ status, failures = [] }) => {
          this.lastStatus = status;
          if (job.inRooms && status.fill !== 'green') job.inRooms.tally.remarkable = true;
          if (failures.length > 0) this.fail(job, failures);
          else this.succeed(job);
        },
        (error: unknown) => this.fail(job, [asSscError(error)]),
      );
    });
  }

  protected override successStatus(): NodeStatus {
    return this.lastStatus ?? valueStatus(undefined);
  }

  /** In rooms, saved settings go to the devices of their own family. */
  private needOf(msg: Message): Need {
    if (this.operation === 'save') return { what: 'settings', suits: () => true };
    let source: ReturnType<typeof parseSaved> | undefined;
    return {
      what: 'the family of the saved device',
      suits: ({ family }) => family === (source ??= parseSaved(msg.payload)).catalogue.family,
      onlyOne: this.own && this.operation === 'restore' ? OWN_FOR_ONE : undefined,
    };
  }

  private async save(lease: Lease, msg: Message): Promise<Outcome> {
    const { saved, refusals } = await saveSettings(lease);
    if (refusals.length > 0) attachFailures(msg, refusals, lease);
    msg.payload = saved;
    msg.text = describeSave(saved);
    const number = Object.keys(saved.settings).length;
    return { status: this.statusOf('status.settingsSaved', number, saved.unread?.length ?? 0) };
  }

  private async compare(lease: Lease, msg: Message): Promise<Outcome> {
    const comparison = await compareSettings(lease, parseSaved(msg.payload), this.own);
    putComparison(msg, comparison);
    msg.text = describeComparison(comparison);
    const number = comparison.differences.length;
    const status = this.statusOf('status.settingsDiffer', number, countLeftOut(comparison));
    return { status: number > 0 ? { ...status, fill: 'yellow' } : status };
  }

  /** A failure leaves the payload as it came, so that a Catch node can send it in again. */
  private async restore(lease: Lease, msg: Message): Promise<Outcome> {
    const restored = await restore(lease, await compareSettings(lease, parseSaved(msg.payload), this.own));
    const { written, failures } = restored;
    if (failures.length === 0) {
      putComparison(msg, restored);
      msg.text = describeRestore(restored);
    }
    return { status: this.statusOf('status.settingsRestored', written, countLeftOut(restored)), failures };
  }

  private statusOf(key: string, number: number, leftOut: number): NodeStatus {
    const { RED } = this.context;
    const result = RED._(key, { number });
    if (leftOut === 0) return valueStatus(result);
    return {
      fill: 'yellow',
      shape: 'dot',
      text: RED._('status.settingsLeftOut', { result, number: leftOut }),
    };
  }
}

export = (RED: NodeAPI): void => {
  registerNode(RED, 'ssc-backup', (context) => {
    const { settings } = context;
    return new BackupController(context, settings.choice('operation', OPERATIONS), settings.yesOrNo('own'));
  });
};
