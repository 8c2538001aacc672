// Times a mute over TCP with 500 clients connected, against `ssc-set` alone in a Node-RED of its own.
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { messageOf } from '../../lib/protocol/errors';
import { Simulator } from '../../lib/simulator';
import { clock } from '../speed/clock';
import { deviceNode, node, withNodeRed, type NodeRed } from '../speed/node-red';
import { check, median, Results } from '../speed/results';
import { Panel } from './panel';

const CLIENTS = 500;
const WARM_UP = 3000;
const TURNS = 10;
/** The simulator answers at once unless told otherwise, which no receiver does. */
const PACES = [
  { title: 'a receiver that answers at once', answerMs: 0, count: 300 },
  { title: 'a receiver that takes 2 ms', answerMs: 2, count: 50 },
];

/** Gives the microseconds that each of this many commands took. The count is even, so each one is a change. */
type Sample = (count: number) => Promise<number[]>;

const statesFor = (count: number) => Array.from({ length: count }, (_, index) => index % 2 === 0);

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

async function setAlone(nodeRed: NodeRed, device: Simulator): Promise<Sample> {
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
  const port = await freePort();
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

function overTcp(panels: readonly Panel[]): Sample {
  return async (count) => {
    const times: number[] = [];
    for (const muted of statesFor(count)) {
      const command = `MUTE 1 ${muted ? 'ON' : 'OFF'}`;
      const began = clock();
      const answer = await panels[0]?.ask(command);
      times.push(1000 * (clock() - began));
      check('The answer', [answer], [`OK ${command}`]);
    }
    await sleep(200);
    check(
      'Feedback',
      panels.map(({ lastMute }) => lastMute),
      panels.map(() => 'MUTE 1 OFF'),
    );
    return times;
  };
}

/** The two take short turns, so that a machine whose speed drifts treats both alike. */
async function inTurns(ours: Sample, baseline: Sample, count: number): Promise<[number, number]> {
  const times = new Map([ours, baseline].map((sample) => [sample, [] as number[]]));
  for (let turn = 0; turn < TURNS; turn++)
    for (const sample of turn % 2 === 0 ? [ours, baseline] : [baseline, ours])
      times.get(sample)?.push(...(await sample(count)));
  return [median(times.get(ours) ?? []), median(times.get(baseline) ?? [])];
}

async function measure(results: Results, rooms: number): Promise<void> {
  const alone = new Simulator({ model: 'mcr4' });
  const receivers = Array.from({ length: rooms }, () => new Simulator({ model: 'mcr4' }));
  const all = [alone, ...receivers];
  await Promise.all(all.map((each) => each.start()));
  const compare = async (withControl: NodeRed, withSet: NodeRed) => {
    const ours = overTcp(await connectAll(withControl, receivers));
    const baseline = await setAlone(withSet, alone);
    for (const sample of [ours, baseline]) await sample(WARM_UP);
    for (const { title, answerMs, count } of PACES) {
      for (const each of all) each.network.answerMs = answerMs;
      results.add(
        {
          title: `\`MUTE\` to its \`OK\`, ${CLIENTS} clients in ${rooms === 1 ? 'one room' : `${rooms} rooms`}, ${title}`,
          unit: 'µs',
          baseline: '`ssc-set` alone',
          target: { atMost: 1.5, relative: true },
        },
        ...(await inTurns(ours, baseline, count)),
      );
    }
  };
  try {
    await withNodeRed((withControl) => withNodeRed((withSet) => compare(withControl, withSet)));
  } finally {
    await Promise.all(all.map((each) => each.stop()));
  }
}

/** One round, for a benchmark that prints the results itself. */
export async function roomControl(results: Results): Promise<void> {
  for (const rooms of [125, 1]) await measure(results, rooms);
}

async function main(): Promise<void> {
  const rounds = Number(parseArgs({ options: { rounds: { type: 'string' } } }).values.rounds ?? 5);
  if (!Number.isInteger(rounds) || rounds < 1)
    throw new Error('Usage: tsx bench/room-control/main.ts [--rounds N]');
  const results = new Results();
  for (let round = 1; round <= rounds; round++) {
    console.error(`room-control, round ${round} of ${rounds}`);
    await roomControl(results);
  }
  console.log(`\n${results.table()}\n`);
  console.log(
    `Median (least–most) of ${rounds} rounds. ${cpus().length} cores, Node.js ${process.versions.node}.`,
  );
}

if (require.main === module) {
  main().catch((error: unknown) => {
    console.error(messageOf(error));
    process.exitCode = 1;
  });
}
