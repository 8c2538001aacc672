// Simulated rooms in this process, and real Node-RED with a board and an alarm in another.
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Browser } from 'playwright-core';
import { SimulatedRoom } from '../../lib/simulator';
import { node } from '../speed/node-red';

const PATIENCE_MS = 180_000;
const ROOMS_IN_A_BUILDING = 30;

const nameOf = (index: number) => `Lecture and seminar room ${index + 1}`;

interface NodeRed {
  url: string;
  request(route: string, options?: { method: string }): Promise<unknown>;
  stop(): Promise<void>;
}

// The test support is plain JavaScript, so its types are given here.
const support = createRequire(__filename);
const { startNodeRed } = support('../../test/support/node-red-process') as {
  startNodeRed: (options: { flows: object[] }) => Promise<NodeRed>;
};
export const { launchBrowser } = support('../../test/support/browser') as {
  launchBrowser: () => Promise<Browser>;
};

export interface Campus {
  readonly rooms: readonly SimulatedRoom[];
  /** The board's address. */
  readonly url: string;
  alarm(sounds: boolean): Promise<unknown>;
}

export async function until(
  what: string,
  check: () => boolean | Promise<boolean>,
  everyMs = 1,
): Promise<void> {
  const deadline = performance.now() + PATIENCE_MS;
  while (!(await check())) {
    if (performance.now() > deadline) throw new Error(`Waited in vain for ${what}.`);
    await sleep(everyMs);
  }
}

function flowsFor(rooms: readonly SimulatedRoom[]): object[] {
  const lines = rooms.flatMap(({ port }, index) =>
    [port, port + 1].map(
      (each) =>
        `Building ${Math.ceil((index + 1) / ROOMS_IN_A_BUILDING)}, ${nameOf(index)}, 127.0.0.1:${each}`,
    ),
  );
  const devices = ['Building, Room, Host', ...lines].join('\n');
  const inject = (payload: string) =>
    node(`press-${payload}`, 'inject', { props: [{ p: 'payload' }], payload, payloadType: 'bool' }, [
      'alarm',
    ]);
  return [
    { id: 'tab', type: 'tab' },
    { id: 'site', type: 'ssc-site', mdns: false, buildings: true, devices },
    node('board', 'ssc-board', { site: 'site', control: true, service: true }),
    node('alarm', 'ssc-mute', { site: 'site' }),
    inject('true'),
    inject('false'),
  ];
}

/** Runs `work` once every device answers. Two microphones of each room are in use, and every 40th room has a flat one. */
export async function withCampus(count: number, work: (campus: Campus) => Promise<void>): Promise<void> {
  const rooms = Array.from(
    { length: count },
    (_, index) => new SimulatedRoom({ location: nameOf(index), taken: [1, 2] }),
  );
  let nodeRed: NodeRed | undefined;
  try {
    for (const room of rooms) await room.start();
    for (const room of rooms.filter((_, index) => index % 40 === 39)) room.setBattery(2, 10);
    const running = (nodeRed = await startNodeRed({ flows: flowsFor(rooms) }));
    const url = `${running.url}microphones`;
    const allAnswer = async () => {
      const { devices } = (await (await fetch(`${url}/state`)).json()) as { devices: { online: boolean }[] };
      return devices.filter(({ online }) => online).length === 2 * count;
    };
    await until('every device to answer', allAnswer, 1000);
    await work({
      rooms,
      url,
      alarm: (sounds) => running.request(`inject/press-${String(sounds)}`, { method: 'POST' }),
    });
  } finally {
    await nodeRed?.stop();
    await Promise.all(rooms.map((room) => room.stop()));
  }
}
