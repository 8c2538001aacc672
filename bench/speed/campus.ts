// A campus under test: its simulated rooms, its flow, and a Node-RED that can be started on it again and again.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ListedDeviceInfo } from '../../lib/site';
import { withChild, type Child } from './child';
import { clock } from './clock';
import { node, withHost, withUserDir, type NodeRed } from './node-red';
import { freeTcpPort, openBoard, openRoomControl } from './onlookers';
import { check } from './results';
import type { RoomCommands } from './rooms';

const SITE_FOLDER = 'speechline/site';
const SAVE_PATIENCE_MS = 1000;

type Room = Awaited<ReturnType<RoomCommands['open']>>[number];

export interface Running {
  readonly nodeRed: NodeRed;
  readonly board: Awaited<ReturnType<typeof openBoard>>;
  readonly control: Awaited<ReturnType<typeof openRoomControl>>;
  /** From the start of the flows until every device's state was known. */
  readonly startMs: number;
  readonly startStallMs: number;
}

function flowFor(rooms: readonly Room[], controlPort: number): object[] {
  const devices = rooms.flatMap(({ name, receiver, charger }) =>
    [receiver, charger].map((port) => `127.0.0.1:${port}\t${name}`),
  );
  const site = { site: 'site' };
  return [
    { id: 'site', type: 'ssc-site', name: 'Campus', mdns: false, devices: devices.join('\n') },
    node('alarm', 'probe', { pick: [] }, ['mute']),
    node('mute', 'ssc-mute', { ...site, name: 'Fire alarm' }, ['report'], ['report']),
    node('report', 'probe', { pick: ['payload'] }),
    node('alert', 'ssc-alert', { ...site, offlineMinutes: 0, gather: 1 }, ['raised'], ['cleared']),
    node('raised', 'probe', { pick: ['problems.length'] }),
    node('cleared', 'probe', { pick: ['problems.length'] }),
    node('board', 'ssc-board', site),
    node('control', 'ssc-room-control', { ...site, port: controlPort, bind: '127.0.0.1' }),
    node('count', 'probe', { pick: [] }, ['inventory']),
    node('inventory', 'ssc-inventory', site, ['listed']),
    node('listed', 'probe', { pick: ['payload'] }),
  ];
}

export class Campus {
  private starts = 0;

  constructor(
    readonly simulators: Child<RoomCommands>,
    readonly rooms: readonly Room[],
    private readonly userDir: string,
  ) {}

  get devices(): number {
    return 2 * this.rooms.length;
  }

  get channels(): number {
    return 4 * this.rooms.length;
  }

  /** The size of the file in which the site remembers. */
  get memoryBytes(): number {
    return statSync(join(this.userDir, SITE_FOLDER, 'site.json')).size;
  }

  /** A new site reads the settings of ten devices a second, and is not idle until it has them all. */
  saveSettings(): Promise<void> {
    const folder = join(this.userDir, SITE_FOLDER, 'settings');
    const saved = () => (existsSync(folder) ? readdirSync(folder).length : 0);
    const deadline = clock() + this.devices * SAVE_PATIENCE_MS;
    return this.run(async () => {
      while (saved() < this.devices && clock() < deadline) await sleep(1000);
      check('Devices with saved settings', [saved()], [this.devices]);
    });
  }

  /** Starts Node-RED in a fresh process, with what the site remembers, and stops it after `work`. */
  run<T>(work: (running: Running) => Promise<T>): Promise<T> {
    return withHost(async (nodeRed) => {
      const controlPort = await freeTcpPort();
      const { began, httpPort } = await nodeRed('start', this.userDir, flowFor(this.rooms, controlPort));
      // An inventory is answered as soon as every device has told its state, or has been found silent.
      const { values, endedAt } = await nodeRed('ask', 'count', 'listed', {});
      const startStallMs = await nodeRed('longestStallMs');
      const online = (values[0] as ListedDeviceInfo[]).filter((device) => device.online);
      // A first search that overloads the simulators ends before the last have answered. It is not timed.
      if (this.starts++ > 0) check('Devices online after the start', [online.length], [this.devices]);
      const board = await openBoard(httpPort, this.devices);
      const control = await openRoomControl(controlPort, this.rooms[0]?.name ?? '');
      try {
        await board.shows('online', ({ state }) => state === 'online');
        return await work({ nodeRed, board, control, startMs: endedAt - began, startStallMs });
      } finally {
        board.close();
        control.close();
        await nodeRed('stop');
      }
    });
  }
}

/** Gives `work` a campus whose site has met all of its devices once. */
export function withCampus<T>(devices: number, work: (campus: Campus) => Promise<T>): Promise<T> {
  return withChild<RoomCommands, T>('rooms.ts', (simulators) =>
    withUserDir(async (userDir) => {
      const campus = new Campus(simulators, await simulators('open', devices / 2), userDir);
      await campus.run(() => Promise.resolve());
      return work(campus);
    }),
  );
}
