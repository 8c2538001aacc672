// The two flows that are compared, each with a simulator of its own.
import dgram from 'node:dgram';
import { once } from 'node:events';
import { encodeQuery } from '../../lib/protocol/encode';
import { OSC } from '../../lib/protocol/osc';
import { toTree } from '../../lib/protocol/tree';
import type { Simulator } from '../../lib/simulator';
import { deviceNode, node, type NodeRed } from './node-red';

/** A number that may take any value, in a datagram of a usual size. */
export const COUNTER = '/mates/tx1/bat_lifetime';
export const MUTE = '/rx1/mute_state';

const inPayload = (address: string) => `payload${address.replaceAll('/', '.')}`;

/** Each flow has the probes `source` and `sink`. */
export interface Contestant {
  /** Deploys a flow that passes changes of the counter to the sink. */
  watch(nodeRed: NodeRed, device: Simulator): Promise<void>;
  /** Deploys a flow that writes the mute and passes the answer to the sink. */
  command(nodeRed: NodeRed, device: Simulator): Promise<void>;
  mutePayload(muted: boolean): unknown;
}

export const ours: Contestant = {
  async watch(nodeRed, device) {
    await nodeRed('deploy', [
      deviceNode('device', device.port),
      node('watch', 'ssc-subscribe', { device: 'device', address: COUNTER }, ['sink']),
      node('sink', 'probe', { pick: ['payload'] }),
    ]);
  },
  async command(nodeRed, device) {
    await nodeRed('deploy', [
      deviceNode('device', device.port),
      node('source', 'probe', { pick: [] }, ['set']),
      node('set', 'ssc-set', { device: 'device', address: MUTE }, ['sink']),
      node('sink', 'probe', { pick: ['payload'] }),
    ]);
  },
  mutePayload: (muted) => muted,
};

async function freePort(): Promise<number> {
  const socket = dgram.createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const { port } = socket.address();
  await once(socket.close(), 'close');
  return port;
}

async function deployHandWired(nodeRed: NodeRed, device: Simulator, address: string): Promise<void> {
  const local = String(await freePort());
  const udp = { ipv: 'udp4', multicast: 'false', iface: '' };
  await nodeRed('deploy', [
    node('in', 'udp in', { ...udp, port: local, datatype: 'utf8' }, ['parse']),
    node('parse', 'json', { property: 'payload', action: 'obj' }, ['sink']),
    node('sink', 'probe', { pick: [inPayload(address)] }),
    node('source', 'probe', { pick: [] }, ['stringify']),
    node('stringify', 'json', { property: 'payload', action: 'str' }, ['out']),
    node('out', 'udp out', { ...udp, addr: '127.0.0.1', port: device.port, outport: local, base64: false }),
  ]);
  // `udp out` ignores messages until a quarter of a second after the deploy.
  await new Promise((resolve) => setTimeout(resolve, 500));
}

export const handWired: Contestant = {
  async watch(nodeRed, device) {
    await deployHandWired(nodeRed, device, COUNTER);
    const payload = encodeQuery(OSC.subscribe, [COUNTER], 1, { lifetime: 3600, count: 1e9 });
    await nodeRed('inject', [['source', { payload }]]);
  },
  command: (nodeRed, device) => deployHandWired(nodeRed, device, MUTE),
  mutePayload: (muted) => toTree([[MUTE, muted]]),
};
