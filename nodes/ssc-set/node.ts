import type { NodeAPI } from 'node-red';
import { assignmentsIn, type Actor, type Lease, type Result, type Written } from '../../lib/client';
import { asSscError } from '../../lib/protocol/errors';
import { isRecord } from '../../lib/protocol/value';
import { AddressSetting } from '../shared/runtime/address-setting';
import { CommandController, payloadOf } from '../shared/runtime/command-controller';
import { LoopGuard } from './loop-guard';
import type { Done, Message, Send } from '../shared/runtime/messages';
import { issuedAtOf } from '../shared/runtime/mute-message';
import { registerNode, type NodeContext } from '../shared/runtime/register';
import { valueSetting, type Evaluate } from '../shared/runtime/value-setting';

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
    const lease = this.leaseFor(msg);
    this.evaluate(msg, (failure, value) => {
      try {
        if (failure) throw failure;
        this.write(lease, value, msg, send, done);
      } catch (error) {
        this.fail(msg, done, [asSscError(error)], lease);
      }
    });
  }

  private write(lease: Lease, value: unknown, msg: Message, send: Send, done: Done): void {
    const isTree = this.address.text === '' && isRecord(value);
    const addresses = isTree ? [] : this.address.for(msg);
    const assignments = isTree ? assignmentsIn(value) : addresses.map((address) => [address, value] as const);
    this.loops.check(lease, msg, value);
    const finish = (result: Result<Written>) => {
      if (result.error || result.value.failures.length > 0) {
        this.fail(msg, done, result.error ? [result.error] : result.value.failures, lease);
        return;
      }
      const { values, requested, adapted, expanded } = result.value;
      const single = !isTree && !expanded && !this.address.isList(msg);
      if (single) this.label(msg, lease, values);
      else if (this.address.text !== '') msg.topic = addresses.join(',');
      msg.payload = payloadOf(values, single);
      msg.requested = payloadOf(requested, single);
      msg.adapted = adapted;
      this.loops.written(lease, values);
      this.succeed(msg, send, done, lease, values);
    };
    lease.write(assignments, this.allowDisruptive, finish, { by: this.by, issuedAt: issuedAtOf(msg) });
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
