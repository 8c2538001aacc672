import type { Node } from 'node-red';
import { KNOWN_MODELS, type KnownModel } from '../../lib/catalogue/types';
import { DEFAULT_TIMEOUT_MS, pool, type Lease, type LeaseOptions } from '../../lib/client';
import { formatEndpoint, parseEndpoint, type Endpoint } from '../../lib/protocol/endpoint';
import { invalid, quote, SscError } from '../../lib/protocol/errors';
import { isRecord } from '../../lib/protocol/value';
import type { Message } from './messages';
import type { NodeContext } from './register';

/** A device, and how to speak to it. */
export interface Target {
  /** Equal for targets that can share a lease. */
  readonly key: string;
  readonly endpoint: Endpoint;
  readonly options: LeaseOptions;
  readonly fromMessage: boolean;
  /** The model that the message says it is. */
  readonly statedModel?: KnownModel;
}

export interface DeviceNode extends Node {
  /** The device, or why its settings are unusable. */
  target: Target | SscError;
}

export function openTarget({ endpoint, options, fromMessage }: Target): Lease {
  return pool.acquire(endpoint, options, fromMessage);
}

const noDevice = (text: string) => new SscError('SSC_NO_DEVICE', text);

/** The node's config device, or why there is none. Undefined if messages name the device. */
export function configuredTarget({ RED, settings }: NodeContext): Target | SscError | undefined {
  if (settings.choice('deviceFrom', ['config', 'msg']) === 'msg') return undefined;
  const id = settings.text('device');
  if (id === '') return noDevice('No device is chosen. Open the node and choose one.');
  const device = RED.nodes.getNode(id) as Node | null | undefined;
  if (device?.type === 'ssc-device') return (device as DeviceNode).target;
  return noDevice(
    'Its device has been deleted or disabled. Open the node and choose one, or enable the device.',
  );
}

const shortText = (value: unknown) =>
  typeof value === 'string' && value !== '' && value.length <= 100 ? value : undefined;

/** The device that `msg.device` names. */
export function targetIn(msg: Message, node: Node): Target {
  const device = Buffer.isBuffer(msg.device) ? msg.device.toString('utf8', 0, 1000) : (msg.device ?? '');
  if (typeof device === 'string' && device.trim() === '') {
    throw noDevice(
      'msg.device names no device. Set it to a host, or wire an ssc-discover node before this one.',
    );
  }
  const { host, port, id, serial, model } = isRecord(device)
    ? device
    : ({ host: device } as Record<string, unknown>);
  if (typeof host !== 'string') {
    throw invalid(`msg.device must be "host", "host:port" or an object with a host, not ${quote(device)}.`);
  }
  const endpoint = parseEndpoint(host, port === null || port === '' ? undefined : port);
  const key = formatEndpoint(endpoint);
  const statedModel = KNOWN_MODELS.find((known) => known === model);
  // A message that began at a config node keeps that node's name and settings.
  const named = typeof id === 'string' && id !== serial ? pool.optionsNamed(endpoint, id) : undefined;
  const options: LeaseOptions = {
    name: named?.name,
    model: named?.model,
    timeout: named?.timeout ?? DEFAULT_TIMEOUT_MS,
    serial: shortText(serial),
    log: node,
  };
  return {
    key: named ? `${key} ${String(named.name)}` : key,
    endpoint,
    options,
    fromMessage: true,
    statedModel,
  };
}
