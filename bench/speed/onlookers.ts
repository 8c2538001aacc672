// Those who are connected to a campus while it is measured: a board's page, and a room's control system.
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { connect, createServer, type AddressInfo } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import type { DeviceFacts, Update } from '../../lib/bridges/board/wire';
import { clock } from './clock';

const PATIENCE_MS = 60_000;
const LOOK_MS = 20;

/** Gives the time at which it was first seen to be so. */
async function until(what: string, isSo: () => boolean): Promise<number> {
  const deadline = clock() + PATIENCE_MS;
  while (!isSo()) {
    if (clock() > deadline) throw new Error(`It never came to be that ${what}.`);
    await sleep(LOOK_MS);
  }
  return clock();
}

export async function freeTcpPort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export async function openBoard(port: number, deviceCount: number) {
  const request = get(`http://127.0.0.1:${port}/microphones/events`);
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  const devices = new Map<string, DeviceFacts>();
  const lines = createInterface(response).on('line', (line) => {
    if (!line.startsWith('data: ')) return;
    for (const facts of Object.values((JSON.parse(line.slice('data: '.length)) as Update).facts))
      if (facts?.type === 'room') for (const device of facts.devices) devices.set(device.id, device);
  });
  // Its end is expected, and an early one fails the next wait.
  lines.on('error', () => devices.clear());
  return {
    shows: (what: string, isSo: (device: DeviceFacts) => boolean) =>
      until(
        `the board shows every device ${what}`,
        () => devices.size === deviceCount && [...devices.values()].every(isSo),
      ),
    close: () => void request.destroy(),
  };
}

export async function openRoomControl(port: number, room: string) {
  const socket = connect(port, '127.0.0.1');
  const heard = new Set<string>();
  createInterface(socket)
    .on('line', (line) => heard.add(line))
    .on('error', () => heard.clear());
  const hears = async (line: string) => {
    await until(`the control system hears "${line}"`, () => heard.has(line));
    heard.delete(line);
  };
  socket.write(`ROOM ${room}\nSTATUS\n`);
  await hears('OK STATUS');
  heard.clear();
  return { hears, close: () => void socket.destroy() };
}
