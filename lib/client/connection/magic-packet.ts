import dgram from 'node:dgram';
import { once } from 'node:events';
import os from 'node:os';
import { promisify } from 'node:util';
import { literalLookup } from './scope';

const WAKE_PORT = 9;

const toNumber = (address: string) => address.split('.').reduce((sum, part) => sum * 256 + Number(part), 0);
const toAddress = (number: number) => [24, 16, 8, 0].map((shift) => (number >>> shift) & 255).join('.');

/** The host, and everybody on its subnet if this computer is on it: a sleeping unit may not answer ARP. */
export function wakeAddresses(address: string, interfaces = os.networkInterfaces()): string[] {
  const scope = address.split('%')[1];
  if (address.includes(':')) return scope === undefined ? [address] : [address, `ff02::1%${scope}`];
  const broadcasts = Object.values(interfaces).flatMap((all = []) =>
    all.flatMap(({ family, internal, address: own, netmask }) => {
      const mask = family === 'IPv4' && !internal ? toNumber(netmask) : 0;
      const shared = mask !== 0 && ((toNumber(own) ^ toNumber(address)) & mask) === 0;
      return shared ? [toAddress(toNumber(address) | ~mask)] : [];
    }),
  );
  return [...new Set([address, ...broadcasts])];
}

/** Sends Wake-on-LAN for a unit that was last at this IP address. Rejects if no packet could leave. */
export async function sendMagicPacket(address: string, mac: string): Promise<void> {
  const packet = Buffer.from('ff'.repeat(6) + mac.replaceAll(':', '').repeat(16), 'hex');
  const socket = dgram.createSocket({ type: address.includes(':') ? 'udp6' : 'udp4', lookup: literalLookup });
  const send = promisify((to: string, done: (error: Error | null) => void) =>
    socket.send(packet, WAKE_PORT, to, done),
  );
  try {
    await once(socket.bind({ exclusive: true }), 'listening');
    socket.setBroadcast(true);
    const results = await Promise.allSettled(wakeAddresses(address).map((to) => send(to)));
    const [first] = results;
    if (first?.status === 'rejected' && results.every(({ status }) => status === 'rejected'))
      throw first.reason;
  } finally {
    socket.close();
  }
}
