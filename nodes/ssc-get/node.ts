import type { NodeAPI } from 'node-red';
import { controlsAt, isControlAddress } from '../../lib/catalogue/control-address';
import type { Readings } from '../../lib/client';
import { invalid, type SscError } from '../../lib/protocol/errors';
import { AddressSetting } from '../shared/runtime/address-setting';
import { CommandController, type Job } from '../shared/runtime/command-controller';
import { attachFailures, type Done, type Message, type Send } from '../shared/runtime/messages';
import { payloadOf, putControls, putValues } from '../shared/runtime/payloads';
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
    const recipients = this.recipientsOf(msg, send, done);
    try {
      const addresses = this.address.for(msg);
      if (this.what !== 'value' && addresses.some(isControlAddress))
        throw invalid(`A control has only a value. To read the ${this.what}, give an address.`);
      recipients.having(addresses, (job, has) => {
        if (this.what === 'schema') this.readSchema(job, addresses.filter(has));
        else this.read(job, addresses.filter(has));
      });
    } catch (error) {
      recipients.fail(error);
    }
  }

  private read(job: Job, addresses: readonly string[]): void {
    const limits = this.what === 'limits';
    job.lease.read(addresses, limits ? 'limits' : 'read', (result) => {
      if (result.error || result.value.values.size === 0) {
        this.fail(job, result.error ? [result.error] : result.value.failures);
        return;
      }
      this.attempt(job, () => {
        this.put(job, addresses, result.value);
        this.succeed(job, limits ? undefined : result.value.values, result.value.failures);
      });
    });
  }

  private put(job: Job, addresses: readonly string[], { values, expanded, failures }: Readings): void {
    const { msg, lease } = job;
    const isList = this.address.isList(msg);
    const single = !expanded && !isList;
    this.prepare(job, addresses, failures);
    if (addresses.some(isControlAddress)) {
      const controls = addresses.flatMap((address) => controlsAt(lease.catalogue, address));
      const all = new Map(controls.map(({ address }) => [address, values.get(address) ?? null]));
      putControls(msg, lease.catalogue, addresses, all, isList);
    } else if (this.what === 'limits') {
      msg.payload = payloadOf(values, single);
      if (single) [msg.topic] = values.keys();
    } else putValues(msg, lease.catalogue, values, single);
  }

  private readSchema(job: Job, addresses: readonly string[]): void {
    job.lease.readSchema(addresses, (result) => {
      if (result.error || result.value.failures.length === addresses.length) {
        this.fail(job, result.error ? [result.error] : result.value.failures);
        return;
      }
      this.prepare(job, addresses, result.value.failures);
      job.msg.payload = result.value.addresses;
      this.succeed(job);
    });
  }

  private prepare({ msg, lease }: Job, addresses: readonly string[], failures: readonly SscError[]): void {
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
