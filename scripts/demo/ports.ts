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

/** Holds the preferred UDP port, or any free one if that is taken, so that no other demo can choose it. */
export async function reserveUdpPort(preferred: number): Promise<Socket> {
  const socket = createSocket('udp4');
  try {
    await once(socket.bind(preferred, LOOPBACK), 'listening');
    return socket;
  } catch (error) {
    socket.close();
    if (preferred === 0) throw error;
    return reserveUdpPort(0);
  }
}
