import type { Value } from '../protocol/value';
import * as codecs from './control-codecs';
import { onChannel } from './define';
import type { Control, ControlName, Family, Method } from './types';

interface ControlDefinition {
  /** The address on each family that has the control. `{n}` stands for the channel. */
  readonly addresses: Readonly<Partial<Record<Family, string>>>;
  readonly codec: codecs.CodecFactory;
  readonly wholeDevice?: boolean;
}

const onReceivers = (rack: string, mcr = rack) => ({ rack, mcr });

const CONTROLS: Readonly<Record<ControlName, ControlDefinition>> = {
  mute: { addresses: onReceivers('/rx{n}/mute_state'), codec: codecs.plain },
  gain: { addresses: onReceivers('/audio/out1/gain_db', '/audio/rx{n}/gain'), codec: codecs.steps },
  'low-cut': { addresses: onReceivers('/audio/low_cut', '/audio/rx{n}/low_cut'), codec: codecs.plain },
  equalizer: {
    addresses: onReceivers('/audio/equalizer/preset', '/audio/rx{n}/equalizer/preset'),
    codec: codecs.steps,
  },
  sensitivity: { addresses: onReceivers('/mates/tx{n}/agc'), codec: codecs.steps },
  'mute-mode': { addresses: onReceivers('/rx{n}/mute_mode'), codec: codecs.steps },
  'power-lock': { addresses: onReceivers('/mates/tx{n}/power_lock'), codec: codecs.plain },
  'pairing-lock': {
    addresses: onReceivers('/mates/tx{n}/pairing_lock', '/mates/tx{n}/pairing_button_lock'),
    codec: codecs.plain,
  },
  'auto-power-off': { addresses: onReceivers('/mates/tx{n}/auto_power_off'), codec: codecs.steps },
  led: { addresses: onReceivers('/mates/tx{n}/led_active'), codec: codecs.plain },
  linked: { addresses: onReceivers('/mates/active', '/mates/tx{n}/active'), codec: codecs.link },
  battery: { addresses: onReceivers('/mates/tx{n}/bat_gauge'), codec: codecs.percent },
  'minutes-left': { addresses: onReceivers('/mates/tx{n}/bat_lifetime'), codec: codecs.minutes },
  rf: { addresses: onReceivers('/rx{n}/rf_quality'), codec: codecs.percent },
  level: { addresses: onReceivers('/audio/out1/level_db', '/m/rx{n}/level'), codec: codecs.plain },
  location: {
    addresses: { ...onReceivers('/device/location'), chg: '/device/location' },
    codec: codecs.plain,
    wholeDevice: true,
  },
  identify: {
    addresses: { rack: '/rx1/identify', mcr: '/device/identification/visual', chg: '/bays/identify' },
    codec: codecs.blink,
    wholeDevice: true,
  },
  standby: { addresses: { mcr: '/device/standby' }, codec: codecs.plain, wholeDevice: true },
};

export const CONTROL_NAMES = Object.keys(CONTROLS) as readonly ControlName[];

export const isOfWholeDevice = (name: ControlName) => CONTROLS[name].wholeDevice === true;

export interface ControlLocation {
  readonly name: ControlName;
  readonly channel: number | null;
}

const byTemplate = new Map(
  CONTROL_NAMES.flatMap((name) => Object.values(CONTROLS[name].addresses).map((each) => [each, name])),
);
const CHANNEL_NUMBER = /(?<=\/[rt]x)\d+(?=\/)/;

/** Finds the control at an address of any family, on any channel and in any letter case. */
export function locateControl(address: string): ControlLocation | undefined {
  const lower = address.toLowerCase();
  const fixed = byTemplate.get(lower);
  // The rack has one channel, and leaves its number out of some addresses.
  if (fixed && !lower.includes('{')) return { name: fixed, channel: CONTROLS[fixed].wholeDevice ? null : 1 };
  const number = CHANNEL_NUMBER.exec(lower)?.[0];
  const name = number === undefined ? undefined : byTemplate.get(lower.replace(CHANNEL_NUMBER, '{n}'));
  return name && { name, channel: Number(number) };
}

interface ModelFacts {
  readonly family: Family;
  readonly channels: number;
  readonly bays: number;
  readonly methods: ReadonlyMap<string, Method>;
}

function buildControl(model: ModelFacts, name: ControlName, channel: number | null): Control | undefined {
  const { addresses, codec } = CONTROLS[name];
  const method = model.methods.get(onChannel(addresses[model.family] ?? '', channel ?? 1));
  if (!method) return undefined;
  const { decode, encode, choices } = codec(method, model.bays);
  return {
    name,
    channel,
    address: method.address,
    method,
    choices,
    decode: (raw: Value | undefined) => (raw === undefined || raw === null ? null : decode(raw)),
    encode: method.access === 'r' ? codecs.refuseWrite(name, method) : encode,
  };
}

/** Builds all of a model's controls once, so that looking one up allocates nothing. */
export function buildControls(
  model: ModelFacts,
): (name: ControlName, channel?: number | null) => Control | undefined {
  const ofDevice = new Map<ControlName, Control | undefined>();
  const ofChannels = new Map<ControlName, (Control | undefined)[]>();
  const channels = Array.from({ length: model.channels }, (_, index) => index + 1);
  for (const name of CONTROL_NAMES) {
    const build = (channel: number | null) => buildControl(model, name, channel);
    if (CONTROLS[name].wholeDevice) ofDevice.set(name, build(null));
    else ofChannels.set(name, channels.map(build));
  }
  return (name, channel) =>
    channel === undefined || channel === null ? ofDevice.get(name) : ofChannels.get(name)?.[channel - 1];
}
