// The floor of an alarm: a fresh process with one socket to a receiver, which replays what Node-RED sent.
// It parses each datagram to find the reply. It resends nothing, and keeps no state.
import dgram from 'node:dgram';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { serve } from './child';
import { clock, cpuMs } from './clock';

const PATIENCE_MS = 30_000;
const QUIET_MS = 500;

interface Datagram {
  osc?: { xid?: number; error?: unknown };
}

const sockets: dgram.Socket[] = [];
let onDatagram: (datagram: Datagram) => void = () => undefined;

/** Sends a request to every receiver, and settles at the last reply. `heard` goes on counting after that. */
async function askAll(request: string) {
  const { xid } = (JSON.parse(request) as Datagram).osc ?? {};
  const heard = { replies: 0, refusals: 0, notifications: 0 };
  await new Promise<void>((resolve, reject) => {
    const giveUp = () => reject(new Error(`Bare sockets got ${heard.replies} of ${sockets.length} replies.`));
    const timer = setTimeout(giveUp, PATIENCE_MS);
    onDatagram = ({ osc }) => {
      if (osc?.error) heard.refusals++;
      if (osc?.xid !== xid) heard.notifications++;
      else if (++heard.replies === sockets.length) {
        clearTimeout(timer);
        resolve();
      }
    };
    for (const socket of sockets) socket.send(request);
  });
  return heard;
}

const commands = {
  async watch(ports: number[], subscriptions: string[]): Promise<void> {
    for (const port of ports) {
      const socket = dgram.createSocket('udp4').bind(0, '127.0.0.1');
      socket.on('message', (bytes) => onDatagram(JSON.parse(bytes.toString()) as Datagram));
      socket.connect(port, '127.0.0.1');
      await once(socket, 'connect');
      sockets.push(socket);
    }
    for (const request of subscriptions) await askAll(request);
    await sleep(QUIET_MS);
  },

  async alarm(request: string) {
    const [cpuBefore, began] = [cpuMs(), clock()];
    const heard = await askAll(request);
    const took = { ms: clock() - began, cpuMs: cpuMs() - cpuBefore };
    await sleep(QUIET_MS);
    return { ...took, ...heard };
  },

  /** Ends the subscriptions, which would otherwise burden the devices in the next measurement. */
  async leave(): Promise<void> {
    await askAll('{"osc":{"xid":2,"state":{"close":true}}}');
  },
};

export type BareCommands = typeof commands;

serve(commands);
