// The values of controls as flows give and get them.
import { asSscError, invalid, quote } from '../protocol/errors';
import { isRecord, type Tree, type Value } from '../protocol/value';
import { controlsAt, formatControl, parseControl, requireControls } from './control-address';
import { CONTROL_NAMES, isOfWholeDevice } from './controls';
import { describeValue } from './describe';
import type { Catalogue, Control } from './types';

const NOTHING_TO_WRITE =
  'Every value is null or absent, which leaves its channel alone, so nothing was sent.';

const isAllNull = (value: unknown) =>
  isByChannel(value) && Object.values(value).every((each) => each === null);

const isForAllChannels = (address: string) => {
  const { name, channel } = parseControl(address);
  return channel === null && !isOfWholeDevice(name);
};

/** Whether a value has the shape in which a control of all channels is read. */
export function isByChannel(value: unknown): value is Record<string, unknown> {
  const keys = isRecord(value) ? Object.keys(value) : [];
  return keys.length > 0 && keys.every((key) => /^[1-9]\d?$/.test(key));
}

/** Whether a value has the shape in which a list of controls is read. */
export function isByName(value: unknown): value is Record<string, unknown> {
  const keys = isRecord(value) ? Object.keys(value) : [];
  return keys.length > 0 && keys.every((key) => CONTROL_NAMES.some((name) => name === key));
}

/** Gives each control address its part of an object by name. One that is absent or null is left alone. */
export function splitByName(
  addresses: readonly string[],
  value: Record<string, unknown>,
): [string, unknown][] {
  const names = new Set<string>(addresses.map((address) => parseControl(address).name));
  const stray = Object.keys(value).find((name) => !names.has(name));
  if (stray !== undefined)
    throw invalid(
      `The value has ${quote(stray)}, which is not among the controls to write, so nothing was sent.`,
    );
  const parts = addresses.flatMap((address): [string, unknown][] => {
    const { name, channel } = parseControl(address);
    const whole = value[name];
    const part = (channel !== null && isByChannel(whole) ? whole[channel] : whole) ?? null;
    return part === null || isAllNull(part) ? [] : [[address, part]];
  });
  if (parts.length === 0) throw invalid(NOTHING_TO_WRITE);
  return parts;
}

/** Each control that a write means, with its value as the flow gave it. In an object by channel, null keeps one. */
export function controlsToWrite(catalogue: Catalogue, address: string, value: unknown): [Control, unknown][] {
  const controls = requireControls(catalogue, address);
  if (!isRecord(value) || !isForAllChannels(address)) return controls.map((control) => [control, value]);
  if (isAllNull(value)) throw invalid(NOTHING_TO_WRITE, address);
  const given = isByChannel(value) ? Object.entries(value).filter(([, each]) => each !== null) : [];
  if (given.length === 0)
    throw invalid(`Give one value, or values by channel as in {"1": …}, not ${quote(value)}.`, address);
  return given.flatMap(([channel, each]) => controlsToWrite(catalogue, `${address}:${channel}`, each));
}

/** The value to send. An error names the control, since the flow knows no other address. */
export function encodeControl(control: Control, value: unknown): Value {
  try {
    return control.encode(value);
  } catch (error) {
    throw invalid(asSscError(error).message, formatControl(control));
  }
}

function valueAt(catalogue: Catalogue, address: string, values: ReadonlyMap<string, Value>): Value {
  const decoded = requireControls(catalogue, address)
    .filter((control) => values.has(control.address))
    .map((control) => [control.channel, control.decode(values.get(control.address))] as const);
  return isForAllChannels(address) ? (Object.fromEntries(decoded) as Tree) : (decoded[0]?.[1] ?? null);
}

/** What one control address has, from the values of its methods. A list gives an object by the controls' names. */
export function controlPayload(
  catalogue: Catalogue,
  addresses: readonly string[],
  values: ReadonlyMap<string, Value>,
  isList: boolean,
): Value {
  if (!isList) return valueAt(catalogue, addresses[0] ?? '', values);
  const present = addresses.filter((address) => controlsAt(catalogue, address).length > 0);
  const names = new Set(present.map((address) => parseControl(address).name));
  return Object.fromEntries(Array.from(names, (name) => [name, valueAt(catalogue, `@${name}`, values)]));
}

/** A value for people, alike on every family: "+6 dB", "80 %", "on". */
export function describeControl(control: Control, raw: Value | undefined): string {
  const value = control.decode(raw);
  if (value === null) return 'unknown';
  if (control.name === 'mute') return value === true ? 'muted' : 'live';
  if (typeof value === 'boolean') return value ? 'on' : 'off';
  if (control.name === 'minutes-left') return `${Number(value)} minutes`;
  return describeValue(control.method, control.method.options ? (raw ?? null) : value);
}

/** The same for a control address, such as "1: on, 2: off". */
export function controlText(
  catalogue: Catalogue,
  address: string,
  values: ReadonlyMap<string, Value>,
): string {
  const numbered = isForAllChannels(address);
  return requireControls(catalogue, address)
    .filter((control) => values.has(control.address))
    .map((control) => {
      const text = describeControl(control, values.get(control.address));
      return numbered ? `${control.channel ?? ''}: ${text}` : text;
    })
    .join(', ');
}
