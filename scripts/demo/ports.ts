import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { quote } from '../../lib/protocol/errors';

export const LOOPBACK = '127.0.0.1';
const DEFAULT_PORT = 1880;

const codeOf = (error: unknown) => (error as NodeJS.ErrnoException).code;

export function parsePort(setting = ''): number {
  const text = setting.trim();
  if (text === '') return DEFAULT_PORT;
  if (!/^\d+$/.test(text) || Number(text) > 65535) {
    throw new Error(`PORT must be a number from 1 to 65535, or 0 for any free port, not ${quote(setting)}.`);
  }
  return Number(text);
}

/** Resolves with the port that the server got. */
export async function listen(server: Server, port: number): Promise<number> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (cause) {
    const reason =
      codeOf(cause) === 'EADDRINUSE'
        ? 'is in use, perhaps by another Node-RED'
        : `cannot be opened (${String(codeOf(cause))})`;
    throw new Error(
      `Port ${port} ${reason}. Choose another, as in "PORT=1881 npm start" ` +
        `(PowerShell: "$env:PORT=1881; npm start").`,
      { cause },
    );
  }
  return (server.address() as AddressInfo).port;
}

async function hold(port: number): Promise<Socket> {
  const socket = createSocket('udp4');
  try {
    await once(socket.bind(port, LOOPBACK), 'listening');
    return socket;
  } catch (error) {
    socket.close();
    throw error;
  }
}

/** Holds a room's two UDP ports, the preferred ones or any free pair, so that no other demo can choose them. */
export async function reserveRoomPorts(preferred: number, triesLeft = 50): Promise<[Socket, Socket]> {
  let first: Socket | undefined;
  try {
    first = await hold(preferred);
    return [first, await hold(first.address().port + 1)];
  } catch (error) {
    first?.close();
    if (triesLeft === 0) throw error;
    return reserveRoomPorts(0, triesLeft - 1);
  }
}
