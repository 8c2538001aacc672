// A node that starts and ends each measured flow. It is the same for both contestants.
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Node, NodeAPI, NodeDef } from 'node-red';
import { clock, cpuMs } from './clock';

export interface Arrivals {
  times: number[];
  values: unknown[];
}

interface Probe extends Arrivals {
  node: Node;
  arrived?: () => void;
}

const PATIENCE_MS = 60_000;
const probes = new Map<string, Probe>();

/** `pick` lists the properties to keep of each message. With one, its value is kept; with more, a text of all. */
export function registerProbe(RED: NodeAPI): void {
  RED.nodes.registerType('probe', function (this: Node, config: NodeDef & { pick: string[] }) {
    RED.nodes.createNode(this, config);
    const probe: Probe = { node: this, times: [], values: [] };
    const paths = config.pick.map((path) => path.split('.'));
    probes.set(this.id, probe);
    this.on('input', (msg) => {
      probe.times.push(clock());
      const picked = paths.map((path) =>
        path.reduce<unknown>((at, key) => (at as Record<string, unknown> | undefined)?.[key], msg),
      );
      probe.values.push(picked.length === 1 ? picked[0] : JSON.stringify(picked));
      probe.arrived?.();
    });
  });
}

function probeAt(id: string): Probe {
  const probe = probes.get(id);
  if (!probe) throw new Error(`The flow has no probe "${id}".`);
  return probe;
}

function reach(probe: Probe, count: number): Promise<void> {
  return new Promise((resolve, reject) => {
    const giveUp = () =>
      reject(new Error(`${probe.node.id} got ${probe.times.length} of ${count} messages.`));
    const timer = setTimeout(giveUp, PATIENCE_MS);
    probe.arrived = () => {
      if (probe.times.length < count) return;
      clearTimeout(timer);
      resolve();
    };
    probe.arrived();
  });
}

function take(id: string): Arrivals {
  const probe = probeAt(id);
  probe.arrived = undefined;
  return { times: probe.times.splice(0), values: probe.values.splice(0) };
}

export const probeCommands = {
  take,

  /** Takes the messages once there are this many. */
  async expect(id: string, count: number): Promise<Arrivals> {
    await reach(probeAt(id), count);
    return take(id);
  },

  /** Takes the messages once they have stopped coming. */
  async drain(id: string): Promise<Arrivals> {
    const { times } = probeAt(id);
    let seen;
    do {
      seen = times.length;
      await sleep(200);
    } while (seen < times.length);
    return take(id);
  },

  /** Sends messages from probes, all at once. Gives the time. */
  inject(messages: [id: string, msg: object][]): number {
    const began = clock();
    for (const [id, msg] of messages) probeAt(id).node.send({ ...msg });
    return began;
  },

  /** Sends one message, and gives the answer, the time that it took, and the processor time that went by. */
  async ask(from: string, to: string, msg: object) {
    const answered = reach(probeAt(to), 1);
    const [cpuBefore, began] = [cpuMs(), clock()];
    probeAt(from).node.send({ ...msg });
    await answered;
    const { times, values } = take(to);
    const endedAt = times[0] ?? NaN;
    return { values, endedAt, ms: endedAt - began, cpuMs: cpuMs() - cpuBefore };
  },

  /** Puts a bare TCP socket before a flow that writes a mute, and gives its port. */
  async serveMutes(from: string, to: string): Promise<number> {
    const server = createServer({ noDelay: true }, (socket) => {
      socket.on('data', (line) => {
        probeAt(to).arrived = () => socket.write(`OK MUTE 1 ${take(to).values[0] ? 'ON' : 'OFF'}\r\n`);
        probeAt(from).node.send({ payload: line.includes('ON') });
      });
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return (server.address() as AddressInfo).port;
  },

  /** Sends each payload once the answer to the one before is in. The times are those of the round trips. */
  async roundTrips(from: string, to: string, payloads: unknown[], pauseMs: number): Promise<Arrivals> {
    const [source, sink] = [probeAt(from), probeAt(to)];
    const sentAt: number[] = [];
    for (const payload of payloads) {
      const answered = reach(sink, sentAt.length + 1);
      sentAt.push(clock());
      source.node.send({ payload });
      await answered;
      if (pauseMs > 0) await sleep(pauseMs);
    }
    const { times, values } = take(to);
    return { times: times.map((time, index) => time - (sentAt[index] ?? NaN)), values };
  },
};
