import { catalogueFor } from '../catalogue';
import { convertValue } from '../catalogue/convert';
import type { Catalogue, Method } from '../catalogue/types';
import { hasWildcard, parseAddresses } from '../protocol/address';
import { invalid } from '../protocol/errors';
import { isRecord, type Value } from '../protocol/value';
import type { Simulator } from './simulator';
import type { LooseDetails } from './transmitter';

/** The fields of a flow's message that a simulator reads. */
export type Command = Partial<Record<'channel' | 'bay' | 'topic' | 'payload', unknown>>;

function channelOf(simulator: Simulator, { channel }: Command): unknown {
  return channel ?? (catalogueFor(simulator.model).channels === 1 ? 1 : undefined);
}

/** Any other payload, such as an Inject node's timestamp, is not meant as details. */
function detailsOf({ payload }: Command): LooseDetails {
  return isRecord(payload) ? payload : {};
}

const PERFORM = {
  link: (simulator, command) => simulator.link(channelOf(simulator, command), detailsOf(command)),
  unlink: (simulator, command) => simulator.unlink(channelOf(simulator, command)),
  speak: (simulator, command) => simulator.speak(channelOf(simulator, command), command.payload),
  insert: (simulator, command) => simulator.insert(command.bay, detailsOf(command)),
  remove: (simulator, command) => simulator.remove(command.bay),
  'power-off': (simulator) => simulator.powerOff(),
  'power-on': (simulator) => simulator.powerOn(),
  reboot: (simulator) => simulator.reboot(),
} satisfies Record<string, (simulator: Simulator, command: Command) => void>;

type Action = keyof typeof PERFORM;
export const ACTIONS = Object.keys(PERFORM) as Action[];

function methodsAt(address: string, catalogue: Catalogue): Method[] {
  const found = hasWildcard(address) ? catalogue.covered(address) : [catalogue.find(address)];
  const methods = found.filter((method) => method !== undefined).filter(({ protocol }) => !protocol);
  if (methods.length === 0) throw invalid(`The ${catalogue.label} has no such value.`, address);
  return methods;
}

/** Takes one element for each that the device has. A null keeps that element as it is. */
function overlay(value: Value, current: Value, address: string): Value {
  if (!Array.isArray(value) || !Array.isArray(current)) return value ?? current;
  if (value.length !== current.length) {
    throw invalid(`Give ${current.length} elements, not ${value.length}; null keeps one.`, address);
  }
  return value.map((item, index) => overlay(item, current[index] ?? null, address));
}

function valueFor(method: Method, payload: unknown, current: Value): Value {
  const { address, dimensions, type } = method;
  const isList = dimensions === 1 && type === 'string' && /\/(warnings|mates|active)$/.test(address);
  if (!isList) return overlay(convertValue(method, address, payload), current, address);
  // No client ever writes an empty list, but the hardware does.
  const isEmpty = payload === '' || (Array.isArray(payload) && payload.length === 0);
  return isEmpty ? [] : convertValue(method, address, payload);
}

function change(simulator: Simulator, { topic, channel, payload }: Command): void {
  if (topic === undefined || topic === null || topic === '') {
    throw invalid('Set msg.action, or an address in msg.topic and its value in msg.payload.');
  }
  const changes = parseAddresses(topic, channel)
    .flatMap((address) => methodsAt(address, catalogueFor(simulator.model)))
    .map((method) => [method.address, valueFor(method, payload, simulator.get(method.address))] as const);
  for (const [address, value] of changes) simulator.set(address, value);
}

/** Performs an action, or without one changes a value. Throws, having changed nothing, if it cannot. */
export function runCommand(simulator: Simulator, action: Action | undefined, command: Command): void {
  const perform = action === undefined ? change : PERFORM[action];
  perform(simulator, command);
}
