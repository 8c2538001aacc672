import type { NodeAPI } from 'node-red';
import { isControlAddress } from '../../lib/catalogue/control-address';
import { controlPayload, isByChannel, isByName, splitByName } from '../../lib/catalogue/control-values';
import { assignmentsIn, type Actor, type Assignment, type Result, type Written } from '../../lib/client';
import { isRecord } from '../../lib/protocol/value';
import { checkRoomWrite, standbyInForce } from '../../lib/site';
import { AddressSetting } from '../shared/runtime/address-setting';
import { CommandController, type Job } from '../shared/runtime/command-controller';
import { LoopGuard } from './loop-guard';
import { checkDoubtedMutes } from './mute-check';
import type { Done, Message, Send } from '../shared/runtime/messages';
import { issuedAtOf } from '../shared/runtime/mute-message';
import { payloadOf, putControls, putValues } from '../shared/runtime/payloads';
import { registerNode, type NodeContext } from '../shared/runtime/register';
import { valueSetting, type Evaluate } from '../shared/runtime/value-setting';

/** What one message asks to be written. */
interface Order {
  readonly assignments: readonly Assignment[];
  readonly value: unknown;
  readonly isTree: boolean;
  readonly issuedAt: number;
}

function assignmentsTo(addresses: readonly string[], value: unknown): Assignment[] {
  return addresses.every(isControlAddress) && isByName(value)
    ? splitByName(addresses, value)
    : addresses.map((address) => [address, value]);
}

class SetController extends CommandController {
  private readonly by: Actor = {
    source: 'node',
    name: this.context.settings.text('name') || null,
    client: null,
  };
  private readonly loops = new LoopGuard((text) => this.context.node.warn(text));

  constructor(
    context: NodeContext,
    private readonly address: AddressSetting,
    private readonly evaluate: Evaluate,
    private readonly allowDisruptive: boolean,
  ) {
    super(context);
  }

  input(msg: Message, send: Send, done: Done): void {
    const recipients = this.recipientsOf(msg, send, done);
    this.evaluate(msg, (failure, value) => {
      try {
        if (failure) throw failure;
        const order = this.orderIn(msg, value);
        recipients.having(
          order.assignments.map(([address]) => address),
          (job, has) =>
            this.write(job, { ...order, assignments: order.assignments.filter(([address]) => has(address)) }),
        );
      } catch (error) {
        recipients.fail(error);
      }
    });
  }

  private orderIn(msg: Message, value: unknown): Order {
    const topic: unknown = Array.isArray(msg.topic) ? msg.topic[0] : msg.topic;
    const isForControl =
      typeof topic === 'string' && isControlAddress(topic.trim()) && (isByChannel(value) || isByName(value));
    const isTree = this.address.text === '' && isRecord(value) && !isForControl;
    const assignments = isTree ? assignmentsIn(value) : assignmentsTo(this.address.for(msg), value);
    return { assignments, value, isTree, issuedAt: issuedAtOf(msg) };
  }

  private write(job: Job, order: Order): void {
    const { lease, msg, inRooms } = job;
    const { assignments, issuedAt } = order;
    const inForce = inRooms && this.allowDisruptive && standbyInForce(inRooms.site, inRooms.id, assignments);
    if (inForce) {
      this.pass(job, order, inForce);
      return;
    }
    if (inRooms) checkRoomWrite(inRooms.site, inRooms.id, assignments);
    this.loops.check(lease, msg, order.value);
    const finish = (result: Result<Written>) => {
      if (result.error || result.value.failures.length > 0) {
        this.fail(job, result.error ? [result.error] : result.value.failures);
        return;
      }
      checkDoubtedMutes(job, result.value, (failures) =>
        failures.length > 0 ? this.fail(job, failures) : this.pass(job, order, result.value),
      );
    };
    lease.write(assignments, this.allowDisruptive, finish, { by: this.by, issuedAt });
  }

  private pass(job: Job, order: Order, written: Written): void {
    this.attempt(job, () => {
      this.put(job, order, written);
      this.loops.written(job.lease, written.values);
      this.succeed(job, written.values);
    });
  }

  private put({ msg, lease: { catalogue } }: Job, { assignments, isTree }: Order, written: Written): void {
    const { values, requested, adapted, expanded } = written;
    const addresses = assignments.map(([address]) => address);
    const isList = isTree || this.address.isList(msg);
    if (this.address.text !== '') msg.topic = addresses.join(',');
    if (addresses.some(isControlAddress)) {
      putControls(msg, catalogue, addresses, values, isList);
      msg.requested = controlPayload(catalogue, addresses, requested, isList);
    } else {
      putValues(msg, catalogue, values, !isList && !expanded);
      msg.requested = payloadOf(requested, !isList && !expanded);
    }
    msg.adapted = adapted;
  }
}

export = (RED: NodeAPI): void => {
  registerNode(RED, 'ssc-set', (context) => {
    const { settings } = context;
    return new SetController(
      context,
      new AddressSetting(settings),
      valueSetting(context),
      settings.flag('allowDisruptive'),
    );
  });
};
