// Times a mute over TCP with 500 clients connected, against `ssc-set` in a Node-RED of its own: alone, and
// behind a bare TCP socket, which any control system needs.
import { setTimeout as sleep } from 'node:timers/promises';
import { Simulator } from '../../lib/simulator';
import { clock } from '../speed/clock';
import { deviceNode, node, withNodeRed, type NodeRed } from '../speed/node-red';
import { freeTcpPort } from '../speed/onlookers';
import { check, median, type Results } from '../speed/results';
import { Panel } from './panel';

const CLIENTS = 500;
const WARM_UP = 3000;
const TURNS = 10;
/** The simulator answers at once unless told otherwise, which no receiver does. */
const PACES = [
  { title: 'instant receiver', answerMs: 0, count: 300 },
  { title: '2 ms receiver', answerMs: 2, count: 50 },
];

/** Gives the microseconds that each of this many commands took. The count is even, so each one is a change. */
type Sample = (count: number) => Promise<number[]>;

const statesFor = (count: number) => Array.from({ length: count }, (_, index) => index % 2 === 0);

async function deploySet(nodeRed: NodeRed, device: Simulator): Promise<Sample> {
  await nodeRed('deploy', [
    deviceNode('device', device.port),
    node('source', 'probe', { pick: [] }, ['set']),
    node('set', 'ssc-set', { device: 'device', address: '/rx1/mute_state' }, ['sink']),
    node('sink', 'probe', { pick: ['payload'] }),
  ]);
  return async (count) => {
    const { times, values } = await nodeRed('roundTrips', 'source', 'sink', statesFor(count), 0);
    check('Confirmations', values, statesFor(count));
    return times.map((ms) => 1000 * ms);
  };
}

/** Gives the clients of the first room. */
async function connectAll(nodeRed: NodeRed, receivers: readonly Simulator[]): Promise<Panel[]> {
  const port = await freeTcpPort();
  const devices = receivers.map((each, room) => `127.0.0.1:${each.port}, Room ${room}`).join('\n');
  await nodeRed('deploy', [
    { id: 'site', type: 'ssc-site', mdns: false, devices },
    node('control', 'ssc-room-control', { site: 'site', port, bind: '127.0.0.1' }, []),
  ]);
  // The port opens a moment after the flows have started.
  await sleep(1000);
  const panels: Panel[] = [];
  for (let index = 0; index < CLIENTS; index++) {
    const panel = await Panel.connect(port);
    const room = `ROOM Room ${index % receivers.length}`;
    check('The greeting', [await panel.ask(room), await panel.ask('STATUS')], [`OK ${room}`, 'OK STATUS']);
    if (index % receivers.length === 0) panels.push(panel);
  }
  return panels;
}

function overTcp(sender: Panel | undefined, listeners: readonly Panel[]): Sample {
  return async (count) => {
    const times: number[] = [];
    for (const muted of statesFor(count)) {
      const command = `MUTE 1 ${muted ? 'ON' : 'OFF'}`;
      const began = clock();
      const answer = await sender?.ask(command);
      times.push(1000 * (clock() - began));
      check('The answer', [answer], [`OK ${command}`]);
    }
    if (listeners.length > 0) await sleep(200);
    check(
      'Feedback',
      listeners.map(({ lastMute }) => lastMute),
      listeners.map(() => 'MUTE 1 OFF'),
    );
    return times;
  };
}

/** Gives each one's median. They take short turns, so that a machine whose speed drifts treats all alike. */
async function inTurns(samples: readonly Sample[], count: number): Promise<number[]> {
  const times = new Map(samples.map((sample) => [sample, [] as number[]]));
  for (let turn = 0; turn < TURNS; turn++)
    for (const sample of turn % 2 === 0 ? samples : samples.toReversed())
      times.get(sample)?.push(...(await sample(count)));
  return [...times.values()].map(median);
}

async function measure(results: Results, rooms: number): Promise<void> {
  const alone = new Simulator({ model: 'mcr4' });
  const receivers = Array.from({ length: rooms }, () => new Simulator({ model: 'mcr4' }));
  const all = [alone, ...receivers];
  await Promise.all(all.map((each) => each.start()));
  const compare = async (withControl: NodeRed, withSet: NodeRed) => {
    const panels = await connectAll(withControl, receivers);
    const setAlone = await deploySet(withSet, alone);
    const setBehindTcp = overTcp(await Panel.connect(await withSet('serveMutes', 'source', 'sink')), []);
    const samples = [overTcp(panels[0], panels), setAlone, setBehindTcp];
    for (const sample of samples) await sample(WARM_UP);
    for (const { title, answerMs, count } of PACES) {
      for (const each of all) each.network.answerMs = answerMs;
      const [ours = NaN, set, setWithTcp] = await inTurns(samples, count);
      const what = `\`MUTE\` to \`OK\`, ${CLIENTS} clients in ${rooms === 1 ? 'one room' : `${rooms} rooms`}, ${title}`;
      const target = { atMost: 1.5, relative: true } as const;
      results.add({ title: what, unit: 'µs', baseline: '`ssc-set` alone', target }, ours, set);
      results.add(
        { title: `${what}, like for like`, unit: 'µs', baseline: '`ssc-set` behind TCP' },
        ours,
        setWithTcp,
      );
    }
  };
  try {
    await withNodeRed((withControl) => withNodeRed((withSet) => compare(withControl, withSet)));
  } finally {
    await Promise.all(all.map((each) => each.stop()));
  }
}

export async function roomControl(results: Results): Promise<void> {
  for (const rooms of [125, 1]) await measure(results, rooms);
}
