// Holds back Node-RED's timers and datagrams, while the simulators in the same process keep running.
// TCP is not held back, so a test keeps its TCP clients quiet during a stall.
const { Socket } = require('node:dgram');
const { Port } = require('../../lib/simulator/port');
const { Timers } = require('../../lib/simulator/timers');

class Stall {
  #stalled = false;
  #inSimulator = false;
  #simulatorSockets = new WeakSet();
  /** By timer, so that an interval fires once for all the turns that it missed. */
  #timers = new Map();
  #datagrams = [];

  /** `time` is a FakeTime whose clock is installed. */
  constructor(time) {
    time.replace(Timers.prototype, 'start', (start) => this.#asSimulator(start));
    time.replace(Port.prototype, 'open', (open) => this.#asSimulator(open));
    for (const kind of ['Timeout', 'Interval']) {
      time.replace(globalThis, `set${kind}`, (set) => Object.assign(this.#heldTimer(set), set));
      time.replace(globalThis, `clear${kind}`, (clear) => (timer) => {
        this.#timers.delete(timer);
        clear(timer);
      });
    }
    this.#holdDatagrams(time);
  }

  begin() {
    this.#stalled = true;
  }

  /** Promises are served between any two callbacks, as in Node.js. Nothing else is. */
  async end(first) {
    this.#stalled = false;
    const serve = async (callback) => {
      callback();
      await new Promise((resolve) => process.nextTick(resolve));
    };
    const serveDatagrams = async () => {
      for (const deliver of this.#datagrams.splice(0)) await serve(deliver);
    };
    if (first === 'datagrams') await serveDatagrams();
    for (const [timer, fire] of this.#timers) {
      this.#timers.delete(timer);
      await serve(fire);
    }
    await serveDatagrams();
  }

  /** The timers and sockets that such a method makes belong to a simulator. */
  #asSimulator(method) {
    const stall = this;
    return function (...args) {
      stall.#inSimulator = true;
      try {
        return method.apply(this, args);
      } finally {
        stall.#inSimulator = false;
      }
    };
  }

  #heldTimer(set) {
    return (callback, ms, ...args) => {
      if (this.#inSimulator) return set(callback, ms, ...args);
      const fire = () => callback(...args);
      const timer = set(() => (this.#stalled ? this.#timers.set(timer, fire) : fire()), ms);
      return timer;
    };
  }

  #holdDatagrams(time) {
    const stall = this;
    time.replace(
      Socket.prototype,
      'bind',
      (bind) =>
        function (...args) {
          if (stall.#inSimulator) stall.#simulatorSockets.add(this);
          return bind.apply(this, args);
        },
    );
    time.replace(
      Socket.prototype,
      'emit',
      (emit) =>
        function (...args) {
          const waits = stall.#stalled && args[0] === 'message' && !stall.#simulatorSockets.has(this);
          if (!waits) return emit.apply(this, args);
          stall.#datagrams.push(() => time.sockets.has(this) && emit.apply(this, args));
          return true;
        },
    );
  }
}

module.exports = { Stall };
