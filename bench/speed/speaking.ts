// How soon one ssc-microphone tells who is speaking in many rooms, and what their meters cost.
import { withChild } from './child';
import { clock } from './clock';
import { node, withHost, withUserDir } from './node-red';
import { check, median, type Results } from './results';
import type { TalkerCommands } from './talkers';

export const SPEAKING_ROOMS = 100;
/** With 5 s each, the run outlasts the 60 s that the client asks for too. */
const CYCLES = 13;
const ONSET_MS = 200;

function flowFor(ports: readonly number[]): object[] {
  const camera = { deviceFrom: 'site', site: 'site', speaking: true, events: ['initial', 'speaking'] };
  return [
    { id: 'site', type: 'ssc-site', mdns: false, hosts: ports.map((port) => `127.0.0.1:${port}`).join(' ') },
    node('camera', 'ssc-microphone', camera, ['heard']),
    node('heard', 'probe', { pick: ['topic'] }),
  ];
}

export function speaking(results: Results, rooms: number): Promise<void> {
  return withChild<TalkerCommands, undefined>('talkers.ts', (talkers) =>
    withUserDir((userDir) =>
      withHost(async (nodeRed) => {
        await nodeRed('start', userDir, flowFor(await talkers('open', rooms)));
        await nodeRed('expect', 'heard', 4 * rooms);
        const [cpuBefore, began] = [await nodeRed('cpuMs'), clock()];
        const onsets = await talkers('talk', CYCLES);
        const share = ((await nodeRed('cpuMs')) - cpuBefore) / (clock() - began);
        const { times, values } = await nodeRed('take', 'heard');
        await nodeRed('stop');

        const expected = Object.entries(onsets).flatMap(([topic, each]) => each.map(() => topic));
        check('Events `speaking`', values.toSorted(), expected.toSorted());
        const delays = times.map(
          (time, index) => time - ONSET_MS - (onsets[String(values[index])]?.shift() ?? NaN),
        );
        const title = `Speaking in ${rooms} rooms`;
        results.add({ title: `${title}: event after its 200 ms, median`, unit: 'ms' }, median(delays));
        const slowest = { title: `${title}: the same, slowest`, unit: 'ms', target: { atMost: 100 } };
        results.add(
          slowest,
          delays.reduce((a, b) => Math.max(a, b)),
        );
        results.add({ title: `${title}: share of one core`, unit: '%', target: { atMost: 30 } }, 100 * share);
        return undefined;
      }),
    ),
  );
}
