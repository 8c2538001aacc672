import type { NodeAPI } from 'node-red';
import { describeValue } from '../../lib/catalogue/describe';
import type { Lease } from '../../lib/client';
import { invalid } from '../../lib/protocol/errors';
import { copyValue, type Value } from '../../lib/protocol/value';
import { ValueWatch, type ValueEvent } from '../../lib/watch/value-watch';
import { AddressSetting } from '../shared/runtime/address-setting';
import { attachFailures, type Message } from '../shared/runtime/messages';
import { registerNode, type NodeContext } from '../shared/runtime/register';
import { unknownStatus, valueStatus } from '../shared/runtime/status';
import { statusOfValues } from '../shared/runtime/status-words';
import {
  nothingKnown,
  WatchController,
  type Request,
  type WatchBehaviour,
} from '../shared/runtime/watch-controller';

const MAX_INTERVAL_MS = 24 * 60 * 60 * 1000;
/** Of more than one for each channel, the status shows the last that changed. */
const MAX_VALUES_IN_STATUS = 4;

function messageFor({ address, value, previous, initial, late }: ValueEvent, lease: Lease): Message {
  return {
    topic: address,
    payload: copyValue(value),
    text: describeValue(lease.catalogue.find(address), value),
    previous: copyValue(previous),
    initial,
    late,
  };
}

function answer(request: Request, lease: Lease, values: readonly (readonly [string, Value])[]): void {
  const unchanged = { previous: null, initial: false, late: false };
  request.answer(values.map(([address, value]) => messageFor({ address, value, ...unchanged }, lease)));
}

/** Asks the device while it is there, so that addresses need not be watched to be read. */
function read(watch: ValueWatch, patterns: readonly string[], request: Request): void {
  const { lease } = watch;
  const fromMemory = () => {
    const known = watch.known(patterns);
    if (known.length > 0) answer(request, lease, known);
    else request.fail([nothingKnown(lease)]);
  };
  if (!watch.online) {
    fromMemory();
    return;
  }
  lease.read(patterns, 'read', (result) => {
    const { values, failures } = result.error
      ? { values: new Map<string, Value>(), failures: [result.error] }
      : result.value;
    if (values.size > 0) {
      if (failures.length > 0) attachFailures(request.msg, failures, lease);
      answer(request, lease, [...values]);
    } else if (failures[0]?.code === 'SSC_TIMEOUT') fromMemory();
    else request.fail(failures);
  });
}

function subscribeBehaviour({ RED, settings }: NodeContext): WatchBehaviour<ValueEvent, ValueWatch> {
  const address = new AddressSetting(settings);
  const options = {
    initial: settings.flag('initial', true),
    interval: settings.number('interval', 0, 0, MAX_INTERVAL_MS),
  };
  const namesAddresses = (msg: Message) =>
    address.text === '' ? Boolean(msg.topic) : (msg.channel ?? '') !== '';
  return {
    actions: ['read', 'subscribe', 'unsubscribe'],
    create: (lease, listener) => new ValueWatch(lease, listener, address.fixed ?? [], options),
    message: messageFor,
    status(watch, lastEvent) {
      const values = watch.values();
      if (values.length === 0 && watch.patterns.size > 0) return unknownStatus(RED._('status.unknown'));
      if (!lastEvent && values.every(([, value]) => value !== undefined)) return valueStatus(undefined);
      const isFew = values.length <= MAX_VALUES_IN_STATUS;
      const last = values.filter(([address]) => address === lastEvent?.address);
      return statusOfValues(RED, watch.lease.catalogue, isFew ? values : last);
    },
    subscribe: (watch, msg) => watch.add(address.for(msg)),
    unsubscribe(watch, msg) {
      if (address.fixed || !namesAddresses(msg)) return false;
      watch.remove(address.for(msg));
      return watch.patterns.size > 0;
    },
    perform(_action, watch, request) {
      const patterns = namesAddresses(request.msg) ? address.for(request.msg) : [...watch.patterns];
      if (patterns.length === 0)
        throw invalid('Nothing is watched yet. Set an address in the node, or in msg.topic.');
      read(watch, patterns, request);
    },
  };
}

export = (RED: NodeAPI): void => {
  registerNode(RED, 'ssc-subscribe', (context) => new WatchController(context, subscribeBehaviour(context)));
};
