const { createSocket } = require('node:dgram');
const { once } = require('node:events');
const sinon = require('sinon');
const { Simulator } = require('../../../lib/simulator');

const MARKER = Buffer.from('end of what was sent');
let markers = 0;

/** A bare UDP client, so that the simulator is tested on its bytes and without our own client. */
class Wire {
  #socket;
  #inbox = [];

  static async open(sim) {
    const wire = new Wire();
    wire.sim = sim;
    wire.#socket = createSocket(sim.bind.includes(':') ? 'udp6' : 'udp4');
    wire.#socket.on('message', (datagram) => wire.#inbox.push(datagram));
    await once(wire.#socket.bind(0, sim.bind), 'listening');
    return wire;
  }

  get port() {
    return this.#socket.address().port;
  }

  /** Resolves once the simulator's socket has the datagram. */
  async send(data) {
    const before = this.sim.received.length;
    const isRaw = typeof data === 'string' || Buffer.isBuffer(data);
    this.#socket.send(isRaw ? data : JSON.stringify(data), this.sim.port, this.sim.bind);
    while (this.sim.received.length === before) await new Promise(setImmediate);
  }

  /** Everything sent so far. A marker follows it down the same path, so silence needs no waiting. */
  async bytes() {
    const fresh = Buffer.from(`${MARKER} ${++markers}`);
    this.sim.sendRaw(fresh);
    while (!this.#inbox.some((datagram) => datagram.equals(fresh))) await once(this.#socket, 'message');
    return this.#inbox.splice(0).filter((datagram) => !datagram.includes(MARKER));
  }

  async texts() {
    return (await this.bytes()).map(String);
  }

  async ask(data) {
    await this.send(data);
    return this.texts();
  }

  close() {
    return new Promise((resolve) => this.#socket.close(resolve));
  }
}

/** Call in a `describe`: gives a fake clock, and simulators and wires that are closed after each test. */
function useBench() {
  const opened = [];
  const bench = {
    clock: undefined,
    async connect(sim) {
      const wire = await Wire.open(sim);
      opened.push(() => wire.close());
      return wire;
    },
    async start(model, quirks, options) {
      const sim = new Simulator({ model, quirks, record: true, ...options });
      opened.push(() => sim.stop());
      await sim.start();
      return { sim, wire: await bench.connect(sim) };
    },
  };
  beforeEach(() => {
    bench.clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  });
  afterEach(async () => {
    await Promise.all(opened.splice(0).map((close) => close()));
    bench.clock.restore();
  });
  return bench;
}

/** `{"a":{"b":json}}` for `/a/b`. */
function at(address, json = 'null') {
  const names = address.slice(1).split('/');
  return names.reduceRight((inner, name) => `{"${name}":${inner}}`, json);
}

const error = (address, status) => at('/osc/error', `[${at(address, status)}]`);
const subscribe = (tree) => at('/osc/state/subscribe', `[${tree}]`);

module.exports = { useBench, at, error, subscribe };
