// Moves an example to free ports, so that a test never meets a demo, a broker or another test.
const { randomInt } = require('node:crypto');
const dgram = require('node:dgram');
const { once } = require('node:events');
const net = require('node:net');

const SERVERS = ['ssc-simulator', 'ssc-room-control', 'tcp in'];
const WITH_PORT = [...SERVERS, 'mqtt-broker'];
const WITH_HOSTS = ['host', 'hosts', 'devices', 'ignore', 'url'];
const PORTS_IN_HOSTS = /(?<=127\.0\.0\.1):(\d+)(?:-(\d+))?/g;

const hostFieldsOf = (node) => WITH_HOSTS.filter((field) => typeof node[field] === 'string');

/** The ports that a node listens on. A simulated room has its charger on the next one. */
function listeningPortsOf({ type, model, port }) {
  if (!SERVERS.includes(type)) return [];
  return model === 'room' ? [Number(port), Number(port) + 1] : [Number(port)];
}

/** Every port that the nodes listen on or send to. */
function portsOf(flows) {
  const texts = flows.flatMap((node) => hostFieldsOf(node).map((field) => node[field]));
  const searched = [...texts.join('\n').matchAll(PORTS_IN_HOSTS)].flatMap(([, first, last = first]) =>
    Array.from({ length: last - first + 1 }, (_, index) => Number(first) + index),
  );
  const own = flows.filter(({ type }) => WITH_PORT.includes(type)).map(({ port }) => Number(port));
  return [...new Set([...own, ...flows.flatMap(listeningPortsOf), ...searched])];
}

async function isFree(port) {
  const both = [
    dgram.createSocket('udp4').bind(port, '127.0.0.1'),
    net.createServer().listen(port, '127.0.0.1'),
  ];
  const results = await Promise.allSettled(both.map((socket) => once(socket, 'listening')));
  await Promise.all(both.map((socket) => new Promise((resolve) => socket.close(resolve))));
  return results.every(({ status }) => status === 'fulfilled');
}

/** One offset for all, which keeps ranges whole. It stays below the ports that the system hands out. */
async function freeOffset(ports) {
  for (let attempt = 0; attempt < 50; attempt++) {
    const offset = randomInt(10_000, 25_000);
    const free = await Promise.all(ports.map((port) => isFree(port + offset)));
    if (free.every(Boolean)) return offset;
  }
  throw new Error('Found no free ports for the example.');
}

/** Changes the flows in place. Gives a function from a port in the file to the new one. */
async function movePorts(flows) {
  const offset = await freeOffset(portsOf(flows));
  const moved = (port) => Number(port) + offset;
  for (const node of flows) {
    if (WITH_PORT.includes(node.type)) node.port = moved(node.port);
    for (const field of hostFieldsOf(node)) {
      node[field] = node[field].replace(PORTS_IN_HOSTS, (ports) => ports.replace(/\d+/g, moved));
    }
  }
  return moved;
}

module.exports = { listeningPortsOf, portsOf, movePorts };
