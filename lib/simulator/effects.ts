import type { Value } from '../protocol/value';
import type { Firmware } from './firmware';
import { positions } from './transmitter';

interface Write {
  readonly device: Firmware;
  readonly address: string;
  /** The value now in force. */
  readonly value: Value;
  /** As the request had it, with any nulls. */
  readonly written: Value;
  readonly old: Value;
}

type Effect = (write: Write) => void;

const IDENTIFY_MS = 10_000;
const PAIRING_SECONDS = 120;
const AUDIO_EFFECTS = ['/audio/equalizer', '/audio/low_cut', '/audio/rx*/equalizer', '/audio/rx*/low_cut'];

const IDENTIFYING = ['/rx*/identify', '/rx*/identification', '/device/identification', '/bays/identify'];

function channelOf(address: string): number {
  return Number(/\d/.exec(address)?.[0]);
}

function whenTrue(effect: Effect): Effect {
  return (write) => {
    if (write.value === true) effect(write);
  };
}

function factoryReset({ device }: Write): void {
  device.restart();
  device.state.restore(true);
}

function identify({ device: { state, timers }, address, value }: Write): void {
  state.set(address, value);
  if (value === true) timers.start(IDENTIFY_MS, () => state.set(address, false), address);
  else timers.cancel(address);
}

function identifyBays({ device: { state, timers, charger }, address, value, written }: Write): void {
  state.set(address, value);
  if (!Array.isArray(written)) return;
  for (const [index, element] of written.entries()) {
    const stop = () => charger.setElement(index + 1, 'identify', false);
    if (element) timers.start(IDENTIFY_MS, stop, `${address}/${index}`);
  }
}

/** Shows what a channel is busy with, or that it no longer is. */
function showActivity({ state }: Firmware, channel: number, activity?: 'PAIRING' | 'WALKTEST'): void {
  if (state.catalogue.family === 'rack') state.set('/device/state', activity === 'PAIRING' ? 1 : 0);
  else
    state.set(`/rx${channel}/state`, activity ?? (state.isLinked(channel) ? 'CONNECTED' : 'NOT_CONNECTED'));
}

function pair({ device, address, value }: Write): void {
  const { state, timers } = device;
  const channel = channelOf(address);
  const countDown = (seconds: number) => {
    state.set(address, seconds > 0);
    showActivity(device, channel, seconds > 0 ? 'PAIRING' : undefined);
    if (state.catalogue.family === 'mcr') state.set(`/rx${channel}/pair/progress`, seconds);
    if (seconds > 0) timers.start(1000, () => countDown(seconds - 1), address);
    else timers.cancel(address);
  };
  countDown(value === true ? PAIRING_SECONDS : 0);
}

function walkTest({ device, address, value }: Write): void {
  device.state.set(address, value);
  showActivity(device, channelOf(address), value === true ? 'WALKTEST' : undefined);
}

/** Installs nothing. Declining unpairs an MCR's transmitter. */
function answerUpdate({ device, address, value }: Write): void {
  const channel = channelOf(address);
  if (value === false && device.state.catalogue.family === 'mcr') device.receiver.unlink(channel);
  showActivity(device, channel);
}

const EFFECTS: readonly (readonly [RegExp, Effect])[] = [
  [/^\/device\/(reset|restart)$/, whenTrue(({ device }) => device.restart())],
  [/^\/device\/standby$/, whenTrue(({ device }) => device.setPower('standby'))],
  [/^\/device\/factory_reset$/, whenTrue(factoryReset)],
  [
    /^\/device\/restore$/,
    (write) =>
      write.value === 'FACTORY_DEFAULTS' ? factoryReset(write) : write.device.state.restore(AUDIO_EFFECTS),
  ],
  [/^\/audio\/effects_reset$/, whenTrue(({ device }) => device.state.restore(AUDIO_EFFECTS))],
  [
    /^\/audio\/rx\d\/restore$/,
    whenTrue(({ device, address }) => device.state.restore([`/audio/rx${channelOf(address)}`])),
  ],
  [/^\/audio\/out2\/network\/ipv4\/auto$/, ({ device }) => device.restart()],
  [
    /^\/device\/network\/interface_mapping$/,
    ({ device, value, old }) => {
      if (value !== old) device.restart();
    },
  ],
  [
    /^\/mates\/tx\d\/power_down$/,
    whenTrue(({ device, address }) => device.receiver.unlink(channelOf(address))),
  ],
  [/^\/(rx\d\/identify|(rx\d|device)\/identification\/visual)$/, identify],
  [/\/update\/confirmation$/, answerUpdate],
  [/^\/bays\/identify$/, identifyBays],
  [/^\/rx\d\/pair(\/enable)?$/, pair],
  [/^\/rx\d\/walktest$/, walkTest],
];

/** What a write sets off besides changing a value. It happens once the reply has left. */
export function effectOf(address: string): Effect | undefined {
  return EFFECTS.find(([pattern]) => pattern.test(address))?.[1];
}

/** Stops identifying, pairing and walk tests, as a loss of power does. */
export function endActivities(device: Firmware): void {
  const { state } = device;
  state.restore(IDENTIFYING);
  for (const channel of positions(state.catalogue.channels)) {
    for (const address of ['pair', 'pair/enable', 'walktest'].map((name) => `/rx${channel}/${name}`)) {
      if (state.get(address) !== true) continue;
      effectOf(address)?.({ device, address, value: false, written: false, old: true });
    }
  }
}
