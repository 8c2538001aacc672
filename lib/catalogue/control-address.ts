// Controls in the place of addresses, such as `@low-cut` and `@low-cut:2`. The editor imports this file too.
import { parseAddress, parseAddresses } from '../protocol/address';
import { invalid, quote } from '../protocol/errors';
import { CONTROL_NAMES, isOfWholeDevice, locateControl, type ControlLocation } from './controls';
import { fold } from './convert-scalar';
import type { Catalogue, Control } from './types';

const SYNTAX = /^@([^:]*)(?::\s*0*([1-9]\d?))?$/;
const byFoldedName = new Map(CONTROL_NAMES.map((name) => [fold(name), name]));

export const isControlAddress = (address: string) => address.startsWith('@');

export function formatControl({ name, channel }: ControlLocation): string {
  return channel === null ? `@${name}` : `@${name}:${channel}`;
}

/** Takes any letter case and spacing. For a channel's control, a `channel` of null means all of them. */
export function parseControl(text: string): ControlLocation {
  const [, typed, number] = SYNTAX.exec(text.trim()) ?? [];
  if (typed === undefined)
    throw invalid(`${quote(text)} is not a control. Write it like @low-cut, or @low-cut:2 for one channel.`);
  const name = byFoldedName.get(fold(typed));
  if (!name) throw invalid(`There is no control ${quote(typed)}. Use ${CONTROL_NAMES.join(', ')}.`);
  if (number !== undefined && isOfWholeDevice(name))
    throw invalid(`@${name} belongs to the whole device, so it takes no channel.`);
  return { name, channel: number === undefined ? null : Number(number) };
}

/** As `parseAddresses`, but the list may be of controls instead. */
export function parseAddressesOrControls(input: unknown, channel?: unknown): string[] {
  const parsed = parseAddresses(input, channel, (text) =>
    isControlAddress(text.trimStart()) ? formatControl(parseControl(text)) : parseAddress(text),
  );
  if (parsed.some(isControlAddress) && !parsed.every(isControlAddress))
    throw invalid('One list cannot have both controls and addresses. Use a node for each.');
  return parsed;
}

/** What a control address stands for on a model. The list is empty if the model lacks it, or that channel. */
export function controlsAt(catalogue: Catalogue, address: string): Control[] {
  const { name, channel } = parseControl(address);
  const channels =
    channel !== null || isOfWholeDevice(name)
      ? [channel]
      : Array.from({ length: catalogue.channels }, (_, index) => index + 1);
  return channels.flatMap((each) => catalogue.control(name, each) ?? []);
}

/** The same, but it throws an error that says what the model lacks. */
export function requireControls(catalogue: Catalogue, address: string): Control[] {
  const controls = controlsAt(catalogue, address);
  if (controls.length > 0) return controls;
  if (catalogue.model === 'unknown')
    throw invalid("Controls need a known model. Choose one in the device's settings.", address);
  const { name, channel } = parseControl(address);
  const lacking = channel !== null && catalogue.control(name, 1) ? `channel ${channel}` : 'such control';
  throw invalid(`The ${catalogue.label} has no ${lacking}, so nothing was sent.`, address);
}

/** The control addresses that take in a method's address: that of its own channel first, then that of all. */
export function controlsCovering(address: string): string[] {
  const control = locateControl(address);
  return control ? [...new Set([formatControl(control), `@${control.name}`])] : [];
}
