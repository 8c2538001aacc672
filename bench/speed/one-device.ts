import { setTimeout as sleep } from 'node:timers/promises';
import { catalogueFor } from '../../lib/catalogue';
import { Simulator } from '../../lib/simulator';
import { clock } from './clock';
import { COUNTER, handWired, MUTE, ours, type Contestant } from './contestants';
import { deviceNode, node, withNodeRed, type NodeRed } from './node-red';
import { check, median, type Results } from './results';

const WARM_UP = 10_000;
const BURST = 2000;
const RATES = [10_000, 20_000, 30_000, 40_000, 60_000, 80_000, 100_000];
const RATE_SECONDS = 1;
const HAND_WIRED = { baseline: 'hand-wired' };

async function withDevice<T>(work: (nodeRed: NodeRed, device: Simulator) => Promise<T>): Promise<T> {
  const device = new Simulator({ model: 'mcr4' });
  await device.start();
  try {
    return await withNodeRed((nodeRed) => work(nodeRed, device));
  } finally {
    await device.stop();
  }
}

interface Entrant {
  contestant: Contestant;
  nodeRed: NodeRed;
  device: Simulator;
}

/** Gives `work` both contestants, each in a fresh Node-RED: ours first, then the hand-wired one. */
function withBoth(work: (entrants: readonly Entrant[]) => Promise<void>): Promise<void> {
  return withDevice((ourNodeRed, ourDevice) =>
    withDevice((nodeRed, device) =>
      work([
        { contestant: ours, nodeRed: ourNodeRed, device: ourDevice },
        { contestant: handWired, nodeRed, device },
      ]),
    ),
  );
}

/**
 * Gives each entrant's median. They take short turns, and swap who goes first, so that a machine whose speed
 * drifts treats both alike.
 */
async function inTurns(
  entrants: readonly Entrant[],
  turns: number,
  sample: (entrant: Entrant) => Promise<number[]>,
): Promise<[ours: number, handWired: number]> {
  const samples = new Map(entrants.map((entrant) => [entrant, [] as number[]]));
  for (let turn = 0; turn < turns; turn++) {
    for (const entrant of turn % 2 === 0 ? entrants : entrants.toReversed()) {
      samples.get(entrant)?.push(...(await sample(entrant)));
    }
  }
  const [first = [], second = []] = samples.values();
  return [median(first), median(second)];
}

/** Changes the counter at a steady rate, and gives what was sent, when, and what arrived. */
async function stream(nodeRed: NodeRed, device: Simulator, count: number, perSecond: number) {
  const first = Number(device.get(COUNTER)) + 1;
  const sent = Array.from({ length: count }, (_, index) => first + index);
  const began = clock();
  const sentAt: number[] = [];
  for (const value of sent) {
    // Yielding lets the simulator answer requests, as a device would.
    while (clock() < began + (sentAt.length * 1000) / perSecond) await sleep(1);
    if (perSecond < Infinity && sentAt.length % 100 === 99) await new Promise(setImmediate);
    sentAt.push(clock());
    device.set(COUNTER, value);
  }
  const achieved = (count * 1000) / (clock() - began);
  const { times, values } = await nodeRed('drain', 'sink');
  const arrived = new Set(values);
  check(
    'Notifications that arrived',
    values,
    sent.filter((value) => arrived.has(value)),
  );
  return { sent, sentAt, times, values, achieved, lost: count - values.length };
}

async function latenciesUs({ nodeRed, device }: Entrant): Promise<number[]> {
  const { sent, sentAt, times, values } = await stream(nodeRed, device, 150, 500);
  check('Notifications', values, sent);
  return times.map((time, index) => 1000 * (time - (sentAt[index] ?? NaN)));
}

async function highestRate({ nodeRed, device }: Entrant): Promise<number[]> {
  let highest = 0;
  for (const rate of RATES) {
    const { lost, achieved } = await stream(nodeRed, device, rate * RATE_SECONDS, rate);
    if (lost > 0) break;
    highest = achieved;
  }
  return [highest];
}

export function notifications(results: Results): Promise<void> {
  return withBoth(async (entrants) => {
    for (const { contestant, nodeRed, device } of entrants) {
      await contestant.watch(nodeRed, device);
      await nodeRed('expect', 'sink', 1);
      await nodeRed('drain', 'sink');
      await stream(nodeRed, device, WARM_UP, 5000);
    }
    const latency = { unit: 'µs', ...HAND_WIRED, target: { atMost: 1, relative: true } } as const;
    results.add(
      { title: 'Notification to the next node', ...latency },
      ...(await inTurns(entrants, 10, latenciesUs)),
    );
    const burst = { unit: '', ...HAND_WIRED, target: { atMost: 0 }, strict: true } as const;
    const lost = async ({ nodeRed, device }: Entrant) => [
      (await stream(nodeRed, device, BURST, Infinity)).lost,
    ];
    results.add({ title: 'Lost from a burst of 2,000', ...burst }, ...(await inTurns(entrants, 1, lost)));
    const rate = { unit: 'per s', ...HAND_WIRED, target: { atLeast: 1, relative: true } } as const;
    results.add(
      { title: 'Highest notification rate without loss', ...rate },
      ...(await inTurns(entrants, 1, highestRate)),
    );
  });
}

function roundTripsUs(count: number, pauseMs: number) {
  return async ({ contestant, nodeRed }: Entrant): Promise<number[]> => {
    const states = Array.from({ length: count }, (_, index) => index % 2 === 0);
    const payloads = states.map((muted) => contestant.mutePayload(muted));
    const { times, values } = await nodeRed('roundTrips', 'source', 'sink', payloads, pauseMs);
    check('Confirmations', values, states);
    return times.map((ms) => 1000 * ms);
  };
}

export function commands(results: Results): Promise<void> {
  return withBoth(async (entrants) => {
    for (const { contestant, nodeRed, device } of entrants) await contestant.command(nodeRed, device);
    await inTurns(entrants, 1, roundTripsUs(WARM_UP, 0));
    const measure = { unit: 'µs', ...HAND_WIRED, target: { atMost: 1.1, relative: true } } as const;
    const backToBack = await inTurns(entrants, 20, roundTripsUs(500, 0));
    results.add({ title: '`ssc-set` to its output, back to back', ...measure }, ...backToBack);
    const paced = await inTurns(entrants, 20, roundTripsUs(50, 2));
    results.add({ title: '`ssc-set` to its output, 2 ms apart', ...measure }, ...paced);
  });
}

export function muteBehindReads(results: Results): Promise<void> {
  return withDevice(async (nodeRed, device) => {
    await nodeRed('deploy', [
      deviceNode('device', device.port),
      node('ask', 'probe', { pick: [] }, ['get']),
      node('get', 'ssc-get', { device: 'device' }, ['answers']),
      node('answers', 'probe', { pick: ['topic', 'payload'] }),
      node('source', 'probe', { pick: [] }, ['set']),
      node('set', 'ssc-set', { device: 'device', address: MUTE }, ['sink']),
      node('sink', 'probe', { pick: ['payload'] }),
    ]);
    device.network.answerMs = 10;
    const alone = await nodeRed('roundTrips', 'source', 'sink', Array<boolean>(10).fill(false), 0);
    // The mute's own address is among them: that read has to go first, and must still say false.
    const steady = [...catalogueFor('mcr4').methods.values()]
      .filter((method) => method.subscribable && !method.needsLink && !method.oneShot)
      .map((method) => method.address);
    const topics = Array.from({ length: 200 }, (_, index) => steady[index % steady.length] ?? '');
    const expected = topics.map((topic) => JSON.stringify([topic, device.get(topic)]));
    const reads = topics.map((topic): [string, object] => ['ask', { topic }]);
    const began = await nodeRed('inject', [...reads, ['source', { payload: true }]]);
    const { times, values } = await nodeRed('expect', 'sink', 1);
    check('The mute', [...values, device.get(MUTE)], [true, true]);
    check('The reads', (await nodeRed('expect', 'answers', 200)).values.sort(), expected.sort());
    const measure = {
      unit: 'ms',
      baseline: 'one round trip',
      target: { atMost: 5, relative: true },
    } as const;
    results.add(
      { title: 'A mute while 200 reads wait', ...measure },
      (times[0] ?? NaN) - began,
      median(alone.times),
    );
  });
}
