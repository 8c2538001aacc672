// Short cuts for tests of nodes that talk to one simulator.
const assert = require('node:assert/strict');
const { delay, deviceFor, until, useFlows } = require('./flow');

/** Longer than any node waits for the rest of a change. */
const SETTLED_MS = 300;

/** Like `useFlows`, with `start`: a simulator, its config node, and nodes that use it unless they say otherwise. */
function useDevice(options) {
  const flows = useFlows(options);
  async function start(model, nodes, { device, prepare, ...simulated } = {}) {
    const sim = await flows.simulate(model, simulated);
    prepare?.(sim);
    const own = [nodes].flat().map((node) => ({ device: 'device', ...node }));
    return { sim, flow: await flows.startFlow([deviceFor(sim, device), ...own]) };
  }
  return { ...flows, start };
}

/** A node whose id is its type, less the prefix. */
function node(type, settings = {}) {
  return { id: type, type: `ssc-${type}`, ...settings };
}

function hostOf(sim) {
  return `127.0.0.1:${sim.port}`;
}

/** The datagrams that a simulator received and that hold this text. */
function sent(sim, text) {
  return sim.received.filter((datagram) => datagram.text.includes(text));
}

/** What a simulator's clients are subscribed to. */
function subscribed(sim) {
  return sim
    .clients()
    .flatMap(({ addresses }) => addresses)
    .sort();
}

/** Waits until a watching node has said that a device is online. */
function online(flow, id, count = 1) {
  return until(() => flow.output(id, 2).all.filter(({ payload }) => payload).length >= count, `${id} online`);
}

/** Sends a message that must succeed, and gives the output. */
async function answer(flow, id, msg) {
  const result = await flow.ask(id, msg);
  assert.equal(result.error?.message, undefined);
  return result;
}

/** Sends a message that must fail with this code, and gives what the Catch node got. */
async function failure(flow, id, msg, code, text = /./) {
  const result = await flow.ask(id, msg);
  const context = `${JSON.stringify(msg)} gave ${result.error?.message ?? JSON.stringify(result.payload)}`;
  assert.equal(result.error?.code, code, context);
  assert.match(result.error.message, text);
  return result;
}

/** Asserts that these inboxes have nothing unread, and get nothing once things have settled. */
async function silence(...inboxes) {
  await delay(SETTLED_MS);
  for (const inbox of inboxes) assert.deepEqual(inbox.unread, [], `nothing more at ${inbox.name}`);
}

/** Asserts the fields given, and ignores the others. */
function assertHas(actual, expected, message = undefined) {
  assert.deepEqual(
    Object.fromEntries(Object.keys(expected).map((key) => [key, actual[key]])),
    expected,
    message,
  );
}

module.exports = { answer, assertHas, failure, hostOf, node, online, sent, silence, subscribed, useDevice };
