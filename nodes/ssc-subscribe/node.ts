import type { NodeAPI } from 'node-red';
import { controlAt, mayHave } from '../../lib/catalogue';
import { controlsCovering, formatControl } from '../../lib/catalogue/control-address';
import { describeControl } from '../../lib/catalogue/control-values';
import { describeValue } from '../../lib/catalogue/describe';
import type { Catalogue } from '../../lib/catalogue/types';
import type { Lease } from '../../lib/client';
import { invalid } from '../../lib/protocol/errors';
import { copyValue, type Value } from '../../lib/protocol/value';
import { ValueWatch, type ValueEvent } from '../../lib/watch/value-watch';
import { AddressSetting } from '../shared/runtime/address-setting';
import { deviceSourceOf } from '../shared/runtime/device-source';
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

function messageFor(event: ValueEvent, lease: Lease, asControl: boolean): Message {
  const { address, value, previous, initial, late } = event;
  const location = asControl ? controlAt(address) : undefined;
  const control = location && lease.catalogue.control(location.name, location.channel);
  if (control) {
    return {
      topic: formatControl(control),
      ...(control.channel !== null && { channel: control.channel }),
      payload: control.decode(value),
      text: describeControl(control, value),
      previous: control.decode(previous),
      initial,
      late,
    };
  }
  return {
    topic: address,
    payload: copyValue(value),
    text: describeValue(lease.catalogue.find(address), value),
    previous: copyValue(previous),
    initial,
    late,
  };
}

/** Asks the device while it is there, so that addresses need not be watched to be read. */
function read(watch: ValueWatch, patterns: readonly string[], request: Request): void {
  const { lease } = watch;
  const answer = (values: readonly (readonly [string, Value])[]) => {
    const unchanged = { previous: null, initial: false, late: false };
    const asControl = (address: string) =>
      controlsCovering(address).some((control) => patterns.includes(control));
    request.answer(
      values.map(([address, value]) =>
        messageFor({ address, value, ...unchanged }, lease, asControl(address)),
      ),
    );
  };
  const fromMemory = () => {
    const known = watch.known(patterns);
    if (known.length > 0) answer(known);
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
      answer([...values]);
    } else if (failures[0]?.code === 'SSC_TIMEOUT') fromMemory();
    else request.fail(failures);
  });
}

function subscribeBehaviour(context: NodeContext): WatchBehaviour<ValueEvent, ValueWatch> {
  const { RED, settings } = context;
  const address = new AddressSetting(settings);
  const inRooms = deviceSourceOf(context) === 'site';
  if (inRooms && !address.fixed)
    throw invalid(
      'To watch rooms, set the address in the node, without {channel}. Devices that join later need it too.',
    );
  // In rooms, each device is watched for the addresses that it has.
  const patternsFor = (catalogue: Catalogue | undefined) =>
    address.fixed?.filter((each) => !catalogue || mayHave(catalogue, each)) ?? [];
  const options = {
    initial: settings.flag('initial', true),
    interval: settings.number('interval', 0, 0, MAX_INTERVAL_MS),
  };
  const namesAddresses = (msg: Message) =>
    address.text === '' ? Boolean(msg.topic) : (msg.channel ?? '') !== '';
  return {
    actions: ['read', 'subscribe', 'unsubscribe'],
    what: address.text,
    suits: (catalogue) => !inRooms || patternsFor(catalogue).length > 0,
    create: (lease, listener, catalogue) => new ValueWatch(lease, listener, patternsFor(catalogue), options),
    message(event, watch) {
      const asControl = watch.isControl(event.address);
      const msg = messageFor(event, watch.lease, asControl);
      // The device counts seconds where the control has minutes, so not each of its changes is one.
      return asControl && !event.initial && msg.payload === msg.previous ? undefined : msg;
    },
    status(watch, lastEvent) {
      const values = watch.values();
      if (values.length === 0 && watch.patterns.size > 0) return unknownStatus(RED._('status.unknown'));
      if (!lastEvent && values.every(([, value]) => value !== undefined)) return valueStatus(undefined);
      const isFew = values.length <= MAX_VALUES_IN_STATUS;
      const last = values.filter(([address]) => address === lastEvent?.address);
      return statusOfValues(RED, watch.lease.catalogue, isFew ? values : last);
    },
    subscribe(watch, msg) {
      if (!inRooms) watch.add(address.for(msg));
    },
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
