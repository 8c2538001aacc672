// What the fault tests share: flows and simulators on a fake clock, and views of the wire.
const { decode } = require('../../lib/protocol/decode');
const { FakeTime } = require('./fake-time');
const { deviceFor, useFlows } = require('./flow');

const MUTE = '/rx1/mute_state';
const LOCATION = '/device/location';
const BRIGHTNESS = '/device/led/brightness';
const BAD_NETWORK = { loss: 0.2, duplicate: 0.1, reorder: 0.2, jitterMs: 150 };

const node = (id, type, settings = {}) => ({ id, type: `ssc-${type}`, device: 'device', ...settings });
const GET = node('get', 'get');
const SET = node('set', 'set');
const MIC = node('mic', 'microphone', { channel: '1' });
const BAY = node('bay', 'charger-bay', { bay: '1' });
const watching = (address, id = 'watch') => node(id, 'subscribe', { address });

const payloads = (inbox) => inbox.all.map(({ payload }) => payload);
const events = (inbox) => inbox.all.map(({ event }) => event);
const subscribed = (simulator) => simulator.clients().flatMap(({ addresses }) => addresses);

/** The datagrams that have reached a simulator, decoded. */
function requests(simulator) {
  return simulator.received.map((datagram) => ({ ...datagram, ...decode(Buffer.from(datagram.text)) }));
}

/** Loses the next datagram that goes this way and matches. Gives a list that will hold it. */
function loseNext(simulator, direction, pattern) {
  const lost = [];
  simulator.network.drop = (text, way) =>
    way === direction && lost.length === 0 && pattern.test(text) && lost.push(text) > 0;
  return lost;
}

/** Call it in a `describe`. */
function useField() {
  const time = new FakeTime();
  let asked = 0;
  beforeEach(() => time.install());
  // Hooks run in this order, and a flow may need the clock in order to stop.
  afterEach(() => stop());
  const { simulate, startFlow, stopFlow } = useFlows();
  afterEach(() => time.uninstall());

  const stop = (ms) => time.during(stopFlow(), ms);

  /** Starts a flow, whose `ask` and `deploy` keep the clock going. */
  async function start(nodes) {
    const flow = await startFlow(nodes);
    const deploy = flow.deploy.bind(flow);
    flow.deploy = (...args) => time.during(deploy(...args));
    flow.ask = (id, msg = {}, ms = 5000) => {
      const ticket = ++asked;
      const ours = (each) => each.asked === ticket;
      flow.send(id, { ...msg, asked: ticket });
      return time.within(ms, () => flow.output(id).all.findLast(ours) ?? flow.caught.all.findLast(ours));
    };
    return flow;
  }

  /** One device and the nodes that use it, a second after the deploy. */
  async function room(model, nodes, { settings, ...options } = {}) {
    const device = await simulate(model, options);
    const flow = await start([deviceFor(device, settings), ...nodes]);
    await time.advance(1000);
    return { device, flow };
  }

  return { time, simulate, start, stop, room };
}

module.exports = {
  ...{ BAD_NETWORK, BRIGHTNESS, LOCATION, MUTE },
  ...{ BAY, GET, MIC, SET, deviceFor, node, watching },
  ...{ events, loseNext, payloads, requests, subscribed, useField },
};
