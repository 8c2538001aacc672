import { setTimeout as sleep } from 'node:timers/promises';
import { catalogueFor } from '../../lib/catalogue';
import { Simulator } from '../../lib/simulator';
import { clock } from './clock';
import { COUNTER, handWired, MUTE, ours, type Contestant } from './contestants';
import { deviceNode, node, withNodeRed, type NodeRed } from './node-red';
import { check, median, type Results } from './results';

const WARM_UP = 10_000;
const BURST = 2000;
const RATES = [5000, 10_000, 15_000, 20_000, 30_000, 40_000, 60_000, 80_000, 100_000];
const RATE_SECONDS = 2;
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

/** Measures both, each in a fresh Node-RED, and swaps who goes first from round to round. */
async function compare<T>(
  round: number,
  measure: (contestant: Contestant, nodeRed: NodeRed, device: Simulator) => Promise<T>,
): Promise<[ours: T, handWired: T]> {
  const run = (contestant: Contestant) =>
    withDevice((nodeRed, device) => measure(contestant, nodeRed, device));
  if (round % 2 === 0) return [await run(ours), await run(handWired)];
  const first = await run(handWired);
  return [await run(ours), first];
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

export async function notifications(results: Results, round: number): Promise<void> {
  const [a, b] = await compare(round, async (contestant, nodeRed, device) => {
    await contestant.watch(nodeRed, device);
    await nodeRed('expect', 'sink', 1);
    await nodeRed('drain', 'sink');
    await stream(nodeRed, device, WARM_UP, 5000);
    const paced = await stream(nodeRed, device, 1500, 500);
    check('Notifications', paced.values, paced.sent);
    const latency = median(paced.times.map((time, index) => time - (paced.sentAt[index] ?? NaN)));
    const { lost } = await stream(nodeRed, device, BURST, Infinity);
    let highest = 0;
    for (const rate of RATES) {
      const run = await stream(nodeRed, device, rate * RATE_SECONDS, rate);
      if (run.lost > 0) break;
      highest = run.achieved;
    }
    return { latency: latency * 1000, lost, highest };
  });
  const latency = { unit: 'µs', ...HAND_WIRED, target: { atMost: 1, relative: true } } as const;
  results.add({ title: 'Notification to the next node', ...latency }, a.latency, b.latency);
  const rate = { unit: 'per s', ...HAND_WIRED, target: { atLeast: 1, relative: true } } as const;
  results.add({ title: 'Highest notification rate without loss', ...rate }, a.highest, b.highest);
  const burst = { unit: '', ...HAND_WIRED, target: { atMost: 0 }, strict: true } as const;
  results.add({ title: 'Lost from a burst of 2,000', ...burst }, a.lost, b.lost);
}

export async function commands(results: Results, round: number): Promise<void> {
  const [a, b] = await compare(round, async (contestant, nodeRed, device) => {
    await contestant.command(nodeRed, device);
    const run = async (count: number, pauseMs: number) => {
      const states = Array.from({ length: count }, (_, index) => index % 2 === 0);
      const payloads = states.map((muted) => contestant.mutePayload(muted));
      const { times, values } = await nodeRed('roundTrips', 'source', 'sink', payloads, pauseMs);
      check('Confirmations', values, states);
      return median(times) * 1000;
    };
    await run(WARM_UP, 0);
    return { backToBack: await run(10_000, 0), paced: await run(1000, 2) };
  });
  const measure = { unit: 'µs', ...HAND_WIRED, target: { atMost: 1.25, relative: true } } as const;
  results.add({ title: '`ssc-set` to its output, back to back', ...measure }, a.backToBack, b.backToBack);
  results.add({ title: '`ssc-set` to its output, 2 ms apart', ...measure }, a.paced, b.paced);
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
