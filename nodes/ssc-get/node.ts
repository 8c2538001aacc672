import type { NodeAPI } from 'node-red';
import type { Lease } from '../../lib/client';
import { asSscError, type SscError } from '../../lib/protocol/errors';
import { AddressSetting } from '../shared/runtime/address-setting';
import { CommandController, payloadOf } from '../shared/runtime/command-controller';
import { attachFailures, type Done, type Message, type Send } from '../shared/runtime/messages';
import { registerNode, type NodeContext } from '../shared/runtime/register';

class GetController extends CommandController {
  constructor(
    context: NodeContext,
    private readonly address: AddressSetting,
    private readonly what: 'value' | 'limits' | 'schema',
  ) {
    super(context);
  }

  input(msg: Message, send: Send, done: Done): void {
    const lease = this.leaseFor(msg);
    try {
      const addresses = this.address.for(msg);
      if (this.what === 'schema') this.readSchema(lease, addresses, msg, send, done);
      else this.read(lease, addresses, msg, send, done);
    } catch (error) {
      this.fail(msg, done, [asSscError(error)], lease);
    }
  }

  private read(lease: Lease, addresses: readonly string[], msg: Message, send: Send, done: Done): void {
    const limits = this.what === 'limits';
    lease.read(addresses, limits ? 'limits' : 'read', (result) => {
      if (result.error || result.value.values.size === 0) {
        this.fail(msg, done, result.error ? [result.error] : result.value.failures, lease);
        return;
      }
      const { values, expanded, failures } = result.value;
      const single = !expanded && !this.address.isList(msg);
      this.prepare(msg, lease, addresses, failures);
      msg.payload = payloadOf(values, single);
      if (single && limits) [msg.topic] = values.keys();
      else if (single) this.label(msg, lease, values);
      this.succeed(msg, send, done, lease, limits ? undefined : values, failures);
    });
  }

  private readSchema(lease: Lease, addresses: readonly string[], msg: Message, send: Send, done: Done): void {
    lease.readSchema(addresses, (result) => {
      if (result.error || result.value.failures.length === addresses.length) {
        this.fail(msg, done, result.error ? [result.error] : result.value.failures, lease);
        return;
      }
      this.prepare(msg, lease, addresses, result.value.failures);
      msg.payload = result.value.addresses;
      this.succeed(msg, send, done, lease);
    });
  }

  private prepare(
    msg: Message,
    lease: Lease,
    addresses: readonly string[],
    failures: readonly SscError[],
  ): void {
    if (failures.length > 0) attachFailures(msg, failures, lease);
    if (this.address.text !== '') msg.topic = addresses.join(',');
  }
}

export = (RED: NodeAPI): void => {
  registerNode(RED, 'ssc-get', (context) => {
    const { settings } = context;
    return new GetController(
      context,
      new AddressSetting(settings),
      settings.choice('read', ['value', 'limits', 'schema']),
    );
  });
};
