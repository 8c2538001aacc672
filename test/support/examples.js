// The flows in examples/, run in real Node-RED and handled from outside, as a user would.
const assert = require('node:assert/strict');
const dgram = require('node:dgram');
const { once } = require('node:events');
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { inspect } = require('node:util');
const { movePorts } = require('./example-ports');
const { startNodeRed, DASHBOARD } = require('./node-red-process');

// Node.js 20 has no WebSocket client, so we borrow the one that Node-RED serves its editor with.
const WebSocket = createRequire(require.resolve('node-red'))('ws');

const FOLDER = path.resolve(__dirname, '../../examples');
const RELEASED = path.resolve(__dirname, '../fixtures/flows-1');
const LOOPBACK_ONLY = path.join(__dirname, 'loopback-only.js');
const PATIENCE_MS = 30_000;

/** The entries of the Import menu, such as `Alerts` and `Basics/Get a value`. */
function exampleNames(folder = FOLDER) {
  const files = fs.readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.json'));
  return files.map((file) => file.slice(0, -'.json'.length).replaceAll(path.sep, '/')).sort();
}

function readExample(name, folder = FOLDER) {
  return JSON.parse(fs.readFileSync(path.join(folder, `${name}.json`), 'utf8'));
}

/** The one node with this name, among those of the type if one is given. */
function nodeNamed(flows, name, type) {
  const found = flows.filter((node) => node.name === name && (!type || node.type === type));
  assert.equal(found.length, 1, `There should be one ${type ?? 'node'} named "${name}"`);
  return found[0];
}

/** Resolves with the first truthy result of `check`. `describe` says what was expected and seen. */
async function eventually(check, describe = () => String(check)) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const result = await check();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`Waited in vain for ${describe()}`);
    await sleep(25);
  }
}

async function exchange(port, address, value) {
  const names = address.split('/').slice(1);
  const socket = dgram.createSocket('udp4').bind(0, '127.0.0.1');
  try {
    const request = names.reduceRight((inner, name) => ({ [name]: inner }), value);
    socket.send(JSON.stringify(request), port, '127.0.0.1');
    const [reply] = await once(socket, 'message', { signal: AbortSignal.timeout(PATIENCE_MS) });
    return names.reduce((tree, name) => tree?.[name], JSON.parse(reply.toString().replaceAll('\0', '')));
  } finally {
    socket.close();
  }
}

class RunningExample {
  #sidebar = [];
  #statuses = new Map();
  #comms;

  constructor(nodeRed, flows, port) {
    this.nodeRed = nodeRed;
    this.flows = flows;
    /** Turns a port in the file into the one in use. */
    this.port = port;
  }

  /** Deploys only once the sidebar is listening, so that it misses nothing. */
  async start() {
    this.#comms = new WebSocket(`${this.nodeRed.url.replace('http', 'ws')}comms`);
    this.#comms.on('message', (text) => {
      for (const { topic, data } of JSON.parse(text)) {
        if (topic === 'debug') this.#sidebar.push(data);
        else this.#statuses.set(topic, data);
      }
    });
    await once(this.#comms, 'open');
    this.#comms.send(JSON.stringify({ subscribe: 'debug' }));
    await this.nodeRed.deploy(this.flows);
  }

  /** Deploys again, and clears the sidebar. With `keepSimulators` they run on, as hardware would. */
  async redeploy({ keepSimulators = false } = {}) {
    if (keepSimulators) {
      // Only changed nodes restart. A tab would restart all that is on it, and the global settings everything.
      const restarting = this.flows.filter(
        ({ type }) => !['tab', 'group', 'global-config', 'ssc-simulator'].includes(type),
      );
      for (const node of restarting) node.deploys = (node.deploys ?? 0) + 1;
    }
    this.#sidebar = [];
    this.#statuses.clear();
    await this.nodeRed.deploy(this.flows, keepSimulators ? 'nodes' : 'full');
  }

  /** Presses the button of an Inject node. */
  click(name) {
    return this.#inject(nodeNamed(this.flows, name, 'inject'));
  }

  /** Sends a simulator any message, by way of an Inject node that is wired to it alone. */
  simulate(name, msg) {
    const { id } = nodeNamed(this.flows, name, 'ssc-simulator');
    const button = this.flows.find(({ type, wires }) => type === 'inject' && wires.flat().join() === id);
    assert.ok(button, `No Inject node is wired to "${name}" alone`);
    const props = Object.entries(msg).map(([p, value]) => ({ p, v: JSON.stringify(value), vt: 'json' }));
    return this.#inject(button, { __user_inject_props__: props });
  }

  /** Reads and writes a simulator over UDP, as another controller would. A room's charger is at offset 1. */
  device(name, offset = 0) {
    const port = Number(nodeNamed(this.flows, name, 'ssc-simulator').port) + offset;
    return {
      get: (address) => exchange(port, address, null),
      set: (address, value) => exchange(port, address, value),
    };
  }

  /** What a Debug node has shown so far. */
  shown(name) {
    const { id } = nodeNamed(this.flows, name, 'debug');
    const entries = this.#sidebar.filter((entry) => entry.id === id);
    return entries.map(({ format, msg }) => (/^(string|undefined)/.test(format) ? msg : JSON.parse(msg)));
  }

  /** Resolves with everything that a Debug node has shown, once that is at least `count` values. */
  async waitForShown(name, count) {
    await eventually(
      () => this.shown(name).length >= count,
      () => `${count} values in "${name}": ${inspect(this.shown(name), { depth: 4 })}\n${this.nodeRed.log}`,
    );
    return this.shown(name);
  }

  /** The `fill`, `shape` and `text` under a node. */
  statusOf({ id }) {
    return this.#statuses.get(`status/${id}`) ?? {};
  }

  /** Waits until the text under a node matches. */
  async waitForStatus(name, type, pattern) {
    const text = () => this.statusOf(nodeNamed(this.flows, name, type)).text ?? '';
    await eventually(
      () => pattern.test(text()),
      () => `${pattern} under "${name}", not "${text()}"`,
    );
  }

  /** The warnings and errors that nodes have logged. */
  get complaints() {
    return this.nodeRed.log.split('\n').filter((line) => /\[(warn|error)\] \[/.test(line));
  }

  stop() {
    this.#comms?.terminate();
    return this.nodeRed.stop();
  }

  async #inject({ id }, body) {
    const { status, text } = await this.nodeRed.request(`inject/${id}`, { method: 'POST', body });
    assert.equal(status, 200, text);
  }
}

/**
 * Runs one example, or several side by side, on free ports. Its TCP servers listen on loopback only.
 *
 * @param {string | string[]} names
 * @param {object} [options] Those of `startNodeRed`, and:
 * @param {(flows: object[], port: (inFile: number) => number) => unknown} [options.prepare]
 *   Awaited before the start, to shorten a delay or start a broker.
 */
async function startExample(names, { folder, prepare, nodeArgs = [], ...options } = {}) {
  const imported = [names].flat().flatMap((name) => readExample(name, folder));
  // The editor keeps one global-config node, however many flows bring one.
  const globalConfig = imported.find(({ type }) => type === 'global-config');
  const flows = imported.filter((node) => node.type !== 'global-config' || node === globalConfig);
  const port = await movePorts(flows);
  await prepare?.(flows, port);
  const packages = flows.some(({ type }) => type.startsWith('ui-')) ? [DASHBOARD] : [];
  const nodeRed = await startNodeRed({
    packages,
    nodeArgs: ['--require', LOOPBACK_ONLY, ...nodeArgs],
    ...options,
  });
  const example = new RunningExample(nodeRed, flows, port);
  try {
    await example.start();
    return example;
  } catch (error) {
    await example.stop();
    throw error;
  }
}

/** The same for the examples of the first release, which users have imported and must keep working. */
function startReleasedFlow(names, options) {
  return startExample(names, { ...options, folder: RELEASED });
}

module.exports = { exampleNames, readExample, nodeNamed, eventually, startExample, startReleasedFlow };
