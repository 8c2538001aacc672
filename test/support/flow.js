// Runs flows in node-red-node-test-helper against simulators, and records what a flow would see.
const { readdirSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: realDelay } = require('node:timers/promises');
const helper = require('node-red-node-test-helper');
const { Simulator } = require('../../lib/simulator');
const { closeSites } = require('../../nodes/ssc-site/sites');
const { FakeTime } = require('./fake-time');

helper.init(require.resolve('node-red'));
// No test reads these lines, and the helper's spy would take a stack for each.
Object.assign(require('@node-red/util').log, { trace() {}, debug() {} });

const NODES = join(__dirname, '../../nodes');
const CORE = ['common/24-complete', 'common/25-catch', 'common/25-status', 'sequence/17-split'];
// Taken now, so that waiting still works while a test fakes the clock.
const realNow = Date.now;
/** The fake clock of the present test, if waiting is to move it. */
let driven;

const delay = (ms) => driven?.advance(ms) ?? realDelay(ms);
const during = (promise) => driven?.during(promise) ?? promise;

/** Waits until `check` gives something truthy, and gives that. */
async function until(check, what = String(check), timeout = 8000) {
  if (driven) return driven.within(timeout, check, what);
  const deadline = realNow() + timeout;
  for (;;) {
    const result = check();
    if (result) return result;
    if (realNow() > deadline) throw new Error(`Timed out waiting for ${what}`);
    await delay(2);
  }
}

/** The messages that reached one place. */
class Inbox {
  all = [];
  #taken = 0;

  constructor(name) {
    this.name = name;
  }

  /** The messages that `next` has not handed out yet. */
  get unread() {
    return this.all.slice(this.#taken);
  }

  async next(timeout) {
    await until(() => this.all.length > this.#taken, `a message at ${this.name}`, timeout);
    return this.all[this.#taken++];
  }

  async take(count, timeout) {
    const messages = [];
    while (messages.length < count) messages.push(await this.next(timeout));
    return messages;
  }
}

class Flow {
  /** What the Catch node got. */
  caught = new Inbox('the Catch node');
  /** What the Complete node got. */
  completed = new Inbox('the Complete node');
  #inboxes = new Map();
  #statuses = new Map();
  #asked = 0;

  /** What left a node's output, counted from 1. */
  output(id, port = 1) {
    const name = `${id}:${port}`;
    if (!this.#inboxes.has(name)) this.#inboxes.set(name, new Inbox(name));
    return this.#inboxes.get(name);
  }

  statuses(id) {
    if (!this.#statuses.has(id)) this.#statuses.set(id, []);
    return this.#statuses.get(id);
  }

  status(id) {
    return this.statuses(id).at(-1) ?? {};
  }

  /** The log lines of our nodes, as `{level, id, type, msg}`. */
  get log() {
    const lines = helper.log().args.map(([line]) => line);
    return lines.filter(({ level, type }) => level <= 40 && type?.startsWith('ssc-'));
  }

  node(id) {
    return helper.getNode(id);
  }

  send(id, msg = {}) {
    helper.getNode(id).receive(msg);
  }

  /** Sends a message and gives it back from the first output, or from the Catch node with `msg.error`. */
  ask(id, msg = {}, timeout = undefined) {
    const asked = ++this.#asked;
    const ours = (each) => each.asked === asked;
    this.send(id, { ...msg, asked });
    const answer = () => this.output(id).all.findLast(ours) ?? this.caught.all.findLast(ours);
    return until(answer, `an answer from ${id}`, timeout);
  }

  /** Deploys again: `full`, `flows` or `nodes`. */
  deploy(nodes, mode = 'full') {
    return during(helper.setFlows(withProbes(nodes), mode));
  }

  /** The node type that does the recording. */
  probeType = (RED) => {
    const record = ({ role, source, port }, msg) => {
      if (role === 'status') this.statuses(msg.status.source.id).push(msg.status);
      else (role === 'output' ? this.output(source, port) : this[role]).all.push(msg);
    };
    RED.nodes.registerType('probe', function (config) {
      RED.nodes.createNode(this, config);
      this.on('input', (msg) => record(config, msg));
    });
  };
}

/** Puts the nodes on a tab with Catch, Complete and Status nodes, and wires a probe to each output. */
function withProbes(nodes) {
  const at = { z: 'tab', x: 0, y: 0 };
  const probe = (id, fields) => ({ id, type: 'probe', ...at, wires: [], ...fields });
  const isOurs = (node) =>
    !('z' in node) && !['ssc-device', 'ssc-site', 'tls-config', 'subflow', 'tab'].includes(node.type);
  const watched = nodes.filter(isOurs);
  const outputs = [1, 2];
  const wired = (node) => outputs.map((port) => [`${node.id}-${port}`, ...(node.wires?.[port - 1] ?? [])]);
  return [
    { id: 'tab', type: 'tab' },
    { id: 'catch', type: 'catch', ...at, wires: [['caught']] },
    { id: 'status', type: 'status', ...at, wires: [['statuses']] },
    { id: 'complete', type: 'complete', ...at, scope: watched.map(({ id }) => id), wires: [['completed']] },
    probe('caught', { role: 'caught' }),
    probe('completed', { role: 'completed' }),
    probe('statuses', { role: 'status' }),
    ...watched.flatMap(({ id }) =>
      outputs.map((port) => probe(`${id}-${port}`, { role: 'output', source: id, port })),
    ),
    ...nodes.map((node) => (isOurs(node) ? { ...at, ...node, wires: wired(node) } : { ...node })),
  ];
}

/** The helper's spies record each message with a stack, several times over. The probes see all that tests need. */
function spareMessagesTheSpies() {
  const node = Object.getPrototypeOf(Object.getPrototypeOf(helper.getNode('caught')));
  node.metric = () => false;
  for (const method of ['send', 'status', 'log', 'warn', 'error']) node[method].restore();
}

function nodeTypes() {
  const ours = readdirSync(NODES).filter((name) => name.startsWith('ssc-'));
  return [
    ...ours.map((type) => require(join(NODES, type, 'node.ts'))),
    ...CORE.map((file) => require(`@node-red/nodes/core/${file}.js`)),
  ];
}

/** Call it in a `describe`. Everything that it starts is stopped after each test. With `fakeTime`, waiting takes none. */
function useFlows({ fakeTime = false } = {}) {
  const simulators = [];
  let loaded = false;

  if (fakeTime) beforeEach(() => (driven = new FakeTime()).install());

  async function stopFlow() {
    if (loaded) await during(helper.unload());
    closeSites();
    loaded = false;
  }

  afterEach(async () => {
    await stopFlow();
    await Promise.all(simulators.splice(0).map((simulator) => simulator.stop()));
    driven?.uninstall();
    driven = undefined;
  });

  return {
    stopFlow,
    async simulate(model, options = {}) {
      const simulator = new Simulator({ model, record: true, ...options });
      simulators.push(simulator);
      await simulator.start();
      return simulator;
    },
    async startFlow(nodes) {
      const flow = new Flow();
      loaded = true;
      await helper.load([flow.probeType, ...nodeTypes()], withProbes(nodes));
      spareMessagesTheSpies();
      return flow;
    },
  };
}

/** A config node with the id `device`. */
function deviceFor(simulator, settings = {}) {
  return { id: 'device', type: 'ssc-device', host: '127.0.0.1', port: simulator.port, ...settings };
}

module.exports = { delay, deviceFor, until, useFlows };
