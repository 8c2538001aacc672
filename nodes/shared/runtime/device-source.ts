import type { Node } from 'node-red';
import { KNOWN_MODELS, type KnownModel } from '../../../lib/catalogue/types';
import { DEFAULT_TIMEOUT_MS, pool, type Lease, type LeaseOptions } from '../../../lib/client';
import { formatEndpoint, parseEndpoint, type Endpoint } from '../../../lib/protocol/endpoint';
import { invalid, quote, SscError } from '../../../lib/protocol/errors';
import { isRecord } from '../../../lib/protocol/value';
import type { Message } from './messages';
import type { NodeContext } from './node-context';

/** A device, and how to speak to it. */
export interface Target {
  /** Equal for targets that mean the same device. */
  readonly key: string;
  /** With a serial in the options this is only where the unit was last seen, if anywhere. */
  readonly endpoint: Endpoint | undefined;
  readonly options: LeaseOptions;
  readonly fromMessage: boolean;
  /** Keeps a site running for one lease. Gives the function that lets it go. */
  readonly useSite?: () => () => Promise<unknown>;
  /** Set for a device of a site, which makes the lease itself. */
  readonly open?: () => Lease;
  /** The model that the message, or its site, says it is. */
  readonly statedModel?: KnownModel;
}

export interface DeviceNode extends Node {
  /** The device, or why its settings are unusable. */
  target: Target | SscError;
}

type TargetListener = (configId: string, target: Target | SscError) => void;

const MAX_SERIAL_LENGTH = 100;

/** The addresses that each `ssc-device` has had, to recognise a message from before a deploy. */
const pastAddresses = new Map<string, Set<string>>();
const listeners = new Set<TargetListener>();

const noDevice = (text: string) => new SscError('SSC_NO_DEVICE', text);
const deleted = () =>
  noDevice('Its device has been deleted or disabled. Open the node and choose one, or enable the device.');

/** For an `ssc-device` to say what it means. Undefined says that it has been deleted or disabled. */
export function defineDevice(node: DeviceNode, target: Target | SscError | undefined): void {
  node.target = target ?? deleted();
  if (!target) pastAddresses.delete(node.id);
  else if (!(target instanceof SscError) && target.endpoint) {
    pastAddresses.set(
      node.id,
      (pastAddresses.get(node.id) ?? new Set<string>()).add(formatEndpoint(target.endpoint)),
    );
  }
  for (const listener of listeners) listener(node.id, node.target);
}

/**
 * A deploy restarts neither a subflow that gets its device from a variable nor a node that gets it from
 * messages, so those must hear when an `ssc-device` changes. Gives the function that stops listening.
 */
export function onDeviceChange(listener: TargetListener): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export function openTarget({ endpoint, options, fromMessage, useSite, open }: Target): Lease {
  if (open) return open();
  const lease = pool.acquire(endpoint, options, fromMessage);
  lease.onRelease = useSite?.();
  return lease;
}

function targetOfNode({ RED }: NodeContext, configId: string): Target | SscError | undefined {
  const node = RED.nodes.getNode(configId) as Node | null | undefined;
  return node?.type === 'ssc-device' ? (node as DeviceNode).target : undefined;
}

export const deviceSourceOf = ({ settings }: NodeContext) =>
  settings.choice('deviceFrom', ['config', 'msg', 'site']);

/** The node's config device, or why there is none. Undefined if messages or a site name the devices. */
export function configuredTarget(context: NodeContext): Target | SscError | undefined {
  const { settings } = context;
  if (deviceSourceOf(context) !== 'config') return undefined;
  const id = settings.text('device');
  if (id === '') return noDevice('No device is chosen. Open the node and choose one.');
  return targetOfNode(context, id) ?? deleted();
}

/** A serial as people type or paste it. Undefined if there is none. */
export function parseSerial(given: unknown): string | undefined {
  if (given === undefined || given === null) return undefined;
  const text = typeof given === 'string' || typeof given === 'number' ? String(given).trim() : undefined;
  if (text === undefined || text.length > MAX_SERIAL_LENGTH) {
    throw invalid(`A serial must be text of up to ${MAX_SERIAL_LENGTH} characters, not ${quote(given)}.`);
  }
  if (text.includes('${'))
    throw invalid(`The serial ${quote(text)} names an environment variable that is not set.`);
  return text || undefined;
}

/** What the `ssc-device` means that a message came from, unless the flow has put another address in it. */
function origin(context: NodeContext, fields: Record<string, unknown>, endpoint: Endpoint | undefined) {
  const { id, serial } = fields;
  const named =
    endpoint && typeof id === 'string' && id !== serial ? pool.optionsNamed(endpoint, id) : undefined;
  const configId = typeof fields.configId === 'string' ? fields.configId : named?.configId;
  const target = configId === undefined ? undefined : targetOfNode(context, configId);
  if (target instanceof SscError) throw target;
  if (!target || !endpoint || target.options.serial !== undefined) return target;
  return pastAddresses.get(target.key)?.has(formatEndpoint(endpoint)) ? target : undefined;
}

/** The device that `msg.device` names: what its `ssc-device` means, else its serial, else its address. */
export function targetIn(msg: Message, context: NodeContext): Target {
  const device = Buffer.isBuffer(msg.device) ? msg.device.toString('utf8', 0, 1000) : (msg.device ?? '');
  if (typeof device === 'string' && device.trim() === '') {
    throw noDevice(
      'msg.device names no device. Set it to a host, or wire an ssc-discover node before this one.',
    );
  }
  const fields: Record<string, unknown> = isRecord(device) ? device : { host: device };
  const { host, port, model } = fields;
  const serial = parseSerial(fields.serial);
  let endpoint: Endpoint | undefined;
  if (serial === undefined || (host ?? '') !== '') {
    if (typeof host !== 'string') {
      throw invalid(
        `msg.device must be "host", "host:port" or an object with a host or a serial, not ${quote(device)}.`,
      );
    }
    endpoint = parseEndpoint(host, port === null || port === '' ? undefined : port);
  }
  const statedModel = KNOWN_MODELS.find((known) => known === model);
  const ofNode = origin(context, fields, endpoint);
  if (ofNode) return { ...ofNode, fromMessage: true, statedModel };
  return {
    key: serial === undefined && endpoint ? formatEndpoint(endpoint) : `serial ${String(serial)}`,
    endpoint,
    options: { timeout: DEFAULT_TIMEOUT_MS, serial, log: context.node },
    fromMessage: true,
    statedModel,
  };
}
