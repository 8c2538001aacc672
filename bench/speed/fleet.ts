import { setTimeout as sleep } from 'node:timers/promises';
import { Simulator } from '../../lib/simulator';
import { clock } from './clock';
import { deviceNode, node, withNodeRed, type NodeRed } from './node-red';
import { check, type Measure, type Results } from './results';

/** Long enough for every device to have a renewal and a full read. */
const IDLE_MS = 25_000;
const AFTERMATH_MS = 8000;
const UNITS = [1, 2, 3, 4];

/** A config node and a watcher for each device; or one node of each kind, told of the devices by messages. */
export type Style = 'config nodes' | 'by message';

class Fleet {
  readonly devices: Simulator[];
  readonly datagrams: number[];

  constructor(size: number) {
    this.datagrams = Array<number>(size).fill(0);
    this.devices = this.datagrams.map((_, index) => {
      const count = (_text: string, direction: string) => {
        if (direction === 'in') this.datagrams[index] = (this.datagrams[index] ?? 0) + 1;
        return false;
      };
      return new Simulator({ model: index % 2 === 0 ? 'mcr4' : 'chg4', network: { drop: count } });
    });
  }

  get receivers(): Simulator[] {
    return this.devices.filter(({ model }) => model === 'mcr4');
  }
}

const watcherType = ({ model }: Simulator) => (model === 'mcr4' ? 'ssc-microphone' : 'ssc-charger-bay');
const named = ({ port }: Simulator) => ({ host: '127.0.0.1', port });
const last = (times: readonly number[]) => times.reduce((a, b) => Math.max(a, b));

function flowFor(fleet: Fleet, style: Style): object[] {
  const mute = { address: '/rx*/mute_state', value: 'true', valueType: 'bool' };
  const probes = [
    node('events', 'probe', {
      pick: ['device.port', 'event', 'payload.channel', 'payload.bay', 'payload.battery'],
    }),
    node('links', 'probe', { pick: ['device.port', 'payload'] }),
    node('confirmed', 'probe', { pick: ['device.port', 'payload'] }),
  ];
  if (style === 'config nodes') {
    return [
      ...probes,
      node(
        'alarm',
        'probe',
        { pick: [] },
        fleet.receivers.map(({ port }) => `mute${port}`),
      ),
      ...fleet.devices.map(({ port }) => deviceNode(`d${port}`, port)),
      ...fleet.devices.map((each) =>
        node(`w${each.port}`, watcherType(each), { device: `d${each.port}` }, ['events'], ['links']),
      ),
      ...fleet.receivers.map(({ port }) =>
        node(`mute${port}`, 'ssc-set', { ...mute, device: `d${port}` }, ['confirmed']),
      ),
    ];
  }
  const moveToDevice = { t: 'move', p: 'payload', pt: 'msg', to: 'device', tot: 'msg' };
  return [
    ...probes,
    ...['ssc-microphone', 'ssc-charger-bay'].flatMap((type) => [
      node(`to ${type}`, 'probe', { pick: [] }, [type]),
      node(type, type, { deviceFrom: 'msg' }, ['events'], ['links']),
    ]),
    node('alarm', 'probe', { pick: [] }, ['split']),
    node('split', 'split', { arraySplt: 1 }, ['name']),
    node('name', 'change', { rules: [moveToDevice] }, ['mute']),
    node('mute', 'ssc-set', { ...mute, deviceFrom: 'msg' }, ['confirmed']),
  ];
}

/** Waits for exactly these messages, in any order, and gives the time of the last. */
async function expect(nodeRed: NodeRed, probe: string, expected: unknown[][]): Promise<number> {
  const { times, values } = await nodeRed('expect', probe, expected.length);
  check(probe, values.sort(), expected.map((fields) => JSON.stringify(fields)).sort());
  return last(times);
}

function unitEvents(devices: readonly Simulator[], event: string): unknown[][] {
  return devices.flatMap((device) =>
    UNITS.map((unit) =>
      device.model === 'mcr4'
        ? [device.port, event, unit, null, device.get(`/mates/tx${unit}/bat_gauge`)]
        : [device.port, event, null, unit, (device.get('/bays/bat_gauge') as number[])[unit - 1]],
    ),
  );
}

const linkEvents = ({ devices }: Fleet, online: boolean) => devices.map(({ port }) => [port, online]);

async function start(nodeRed: NodeRed, fleet: Fleet, style: Style) {
  const heapBefore = await nodeRed('heapBytes');
  const began = await nodeRed('deploy', flowFor(fleet, style));
  if (style === 'by message') {
    const subscribe = (each: Simulator): [string, object] => [
      `to ${watcherType(each)}`,
      { action: 'subscribe', device: named(each) },
    ];
    await nodeRed('inject', fleet.devices.map(subscribe));
  }
  const ms = (await expect(nodeRed, 'events', unitEvents(fleet.devices, 'initial'))) - began;
  await expect(nodeRed, 'links', linkEvents(fleet, true));
  const kilobytesEach = async () => ((await nodeRed('heapBytes')) - heapBefore) / 1000 / fleet.devices.length;
  return { ms, kilobytesEach };
}

async function idle(nodeRed: NodeRed, fleet: Fleet) {
  await sleep(1000);
  fleet.datagrams.fill(0);
  const [cpuBefore, began] = [await nodeRed('cpuMs'), clock()];
  await sleep(IDLE_MS);
  const [cpu, elapsed] = [(await nodeRed('cpuMs')) - cpuBefore, clock() - began];
  return {
    cpuPercent: (100 * cpu) / elapsed,
    datagramsPerSecond: (1000 * Math.max(...fleet.datagrams)) / elapsed,
  };
}

async function muteAll(nodeRed: NodeRed, { receivers }: Fleet, style: Style): Promise<number> {
  const began = await nodeRed('inject', [
    ['alarm', style === 'by message' ? { payload: receivers.map(named) } : {}],
  ]);
  const tree = Object.fromEntries(UNITS.map((unit) => [`rx${unit}`, { mute_state: true }]));
  const ended = await expect(
    nodeRed,
    'confirmed',
    receivers.map(({ port }) => [port, tree]),
  );
  const states = receivers.flatMap((device) => UNITS.map((unit) => device.get(`/rx${unit}/mute_state`)));
  check(
    'Mutes in force',
    states,
    states.map(() => true),
  );
  await expect(nodeRed, 'events', unitEvents(receivers, 'muted'));
  return ended - began;
}

async function powerCut(nodeRed: NodeRed, fleet: Fleet) {
  await nodeRed('watchStalls');
  for (const device of fleet.devices) device.powerOff();
  await expect(nodeRed, 'links', linkEvents(fleet, false));
  await sleep(2000);
  const began = clock();
  for (const device of fleet.devices) device.powerOn();
  const ms = (await expect(nodeRed, 'links', linkEvents(fleet, true))) - began;
  await sleep(AFTERMATH_MS);
  const stallMs = await nodeRed('longestStallMs');
  check('Events after the power cut', (await nodeRed('take', 'events')).values, []);
  const flickers = (await nodeRed('take', 'links')).values.filter((fields) =>
    String(fields).includes('false'),
  );
  return { ms, stallMs, falselyOffline: flickers.length };
}

async function withFleet<T>(size: number, work: (nodeRed: NodeRed, fleet: Fleet) => Promise<T>): Promise<T> {
  const fleet = new Fleet(size);
  await Promise.all(fleet.devices.map((device) => device.start()));
  try {
    return await withNodeRed((nodeRed) => work(nodeRed, fleet));
  } finally {
    await Promise.all(fleet.devices.map((device) => device.stop()));
  }
}

export async function fleet(results: Results, style: Style): Promise<void> {
  const add = (title: string, unit: string, atMost: number, value: number) => {
    results.add(
      { title: `1,000 devices, ${style}: ${title}`, unit, target: { atMost }, strict: true },
      value,
    );
  };
  const growth = (title: string, unit: string): Measure => ({
    title: `1,000 devices, ${style}: ${title} per device`,
    unit,
    baseline: '100 devices',
    target: { atMost: 1.5, relative: true },
  });
  const small = await withFleet(100, async (nodeRed, devices) => {
    const { ms, kilobytesEach } = await start(nodeRed, devices, style);
    return { ms, kilobytes: await kilobytesEach() };
  });
  await withFleet(1000, async (nodeRed, devices) => {
    const { ms, kilobytesEach } = await start(nodeRed, devices, style);
    const kilobytesAtStart = await kilobytesEach();
    add('start to last `initial`', 'ms', 5000, ms);
    const { cpuPercent, datagramsPerSecond } = await idle(nodeRed, devices);
    add('idle, share of one core', '%', 10, cpuPercent);
    add('idle, datagrams to the busiest', 'per s', 1, datagramsPerSecond);
    add('mute 2,000 channels', 'ms', 250, await muteAll(nodeRed, devices, style));
    add('heap for each', 'kB', 75, await kilobytesEach());
    const cut = await powerCut(nodeRed, devices);
    add('power back to all online', 'ms', 10_000, cut.ms);
    add('falsely offline afterwards', '', 0, cut.falselyOffline);
    add('longest stall in the power cut', 'ms', 200, cut.stallMs);
    results.add(growth('start', 'ms'), ms / 1000, small.ms / 100);
    results.add(growth('heap', 'kB'), kilobytesAtStart, small.kilobytes);
  });
}
