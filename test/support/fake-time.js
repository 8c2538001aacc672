// A fake clock beside real sockets. Time moves only while no datagram or message is on its way, so a test
// takes the same course on a loaded machine as on an idle one.
const { Socket } = require('node:dgram');
const { setImmediate: turn, setTimeout: realDelay } = require('node:timers/promises');
const sinon = require('sinon');
const { Random } = require('../../bench/soak/random');
const { Stall } = require('./stall');

const QUIET_TURNS = 3;
/** How long to wait, in real time, for a datagram that the system has neither delivered nor told of losing. */
const DELIVERY_PATIENCE_MS = 50;
const MAX_TURNS = 20_000;
const NANOSECOND = 1e-6;
/** By seed. Hundreds of tests draw the same numbers, each of which costs a hash. */
const draws = new Map();

class FakeTime {
  /** The UDP sockets that are bound, with their ports. */
  sockets = new Map();
  #clock;
  #restores = [];
  #events = 0;
  #undelivered = 0;
  #settling;
  #steps = 0;
  #stall;
  /** The wall time at which monotonic time was zero. */
  #origin;

  install() {
    this.#clock = sinon.useFakeTimers({
      now: Date.now(),
      toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date'],
    });
    this.sockets.clear();
    this.#undelivered = 0;
    this.seed(1);
    this.#fakePerformance();
    this.#stall = new Stall(this);
    this.#watchSockets();
  }

  uninstall() {
    for (const restore of this.#restores.splice(0).reverse()) restore();
    this.#clock.restore();
  }

  /** Fixes the client's jitter. */
  seed(seed) {
    if (!draws.has(seed)) draws.set(seed, { random: new Random(seed), known: [] });
    const { random, known } = draws.get(seed);
    let drawn = 0;
    this.replace(Math, 'random', () => () => (known[drawn++] ??= random.next()));
  }

  /** Swaps a method until the test ends. Unlike a stub it keeps no record, which would be slow. */
  replace(object, name, wrap) {
    const original = object[name];
    const own = Object.hasOwn(object, name);
    object[name] = wrap(original);
    this.#restores.push(() => (own ? (object[name] = original) : delete object[name]));
  }

  get timers() {
    return this.#clock.countTimers();
  }

  /** Lets all that is under way arrive, without moving the clock. Those who wait at once share the wait. */
  settle() {
    return (this.#settling ??= this.#settle().finally(() => (this.#settling = undefined)));
  }

  async #settle() {
    for (let quiet = 0, waited = 0, turns = 0; quiet < QUIET_TURNS; turns++) {
      if (turns > MAX_TURNS) throw new Error('The traffic never ends: something is in a loop.');
      const before = this.#events;
      await turn();
      const pending = process.getActiveResourcesInfo();
      const busy = this.#events !== before || pending.includes('Immediate');
      // A deploy reads files.
      if (pending.some((name) => /^(FSReq|CloseReq)/.test(name))) {
        await realDelay(1);
        quiet = 0;
        continue;
      }
      quiet = busy ? 0 : quiet + 1;
      if (quiet < QUIET_TURNS || this.#undelivered <= 0 || waited++ >= DELIVERY_PATIENCE_MS) continue;
      await realDelay(1);
      quiet--;
    }
    this.#undelivered = 0;
  }

  async advance(ms) {
    await this.#run(() => false, ms);
  }

  /** Makes the wall clock jump, either way. `performance.now()` and the timers take no notice. */
  stepClock(ms) {
    this.#clock.setSystemTime(this.#clock.now + ms);
    this.#origin += ms;
  }

  /**
   * Lets `ms` pass while Node-RED stands still: its timers do not fire, and its datagrams wait. Simulators keep running,
   * and do what `meanwhile` says, which may call `advance`. All that waited is then served at once, beginning with the
   * `timers` or the `datagrams`: a real process may do either, depending on where it was stopped.
   */
  async stall(ms, meanwhile = () => undefined, { first = 'timers' } = {}) {
    await this.settle();
    const end = Date.now() - this.#origin + ms;
    this.#stall.begin();
    try {
      await meanwhile();
      const left = end - (Date.now() - this.#origin);
      if (left < 0) throw new Error(`What happens during a stall of ${ms} ms took ${-left} ms longer.`);
      await this.advance(left);
    } finally {
      await this.#stall.end(first);
    }
    await this.settle();
  }

  /** Moves on until `check` gives something truthy, and gives that. Fails if it takes longer than `ms`. */
  async within(ms, check, what = check) {
    const result = await this.#run(check, ms);
    if (!result) throw new Error(`Not within ${ms} ms: ${what}`);
    return result;
  }

  /** Keeps the clock going for a promise that may depend on it. */
  async during(promise, ms = 20_000) {
    let settled = false;
    const note = () => (settled = true);
    promise.then(note, note);
    await this.within(ms, () => settled);
    return promise;
  }

  async #run(check, ms) {
    let due = false;
    const deadline = this.#clock.setTimeout(() => (due = true), ms);
    try {
      for (;;) {
        const steps = this.#steps;
        await this.settle();
        const result = check();
        if (result || due) return result;
        // Another who waits may have moved the clock already.
        if (steps !== this.#steps) continue;
        this.#steps++;
        this.#clock.next();
      }
    } finally {
      clearTimeout(deadline);
    }
  }

  // As in real life, no two readings are the same, so that the order of events can be told.
  #fakePerformance() {
    this.#origin = this.#clock.now - 1000;
    let last = 0;
    this.replace(
      performance,
      'now',
      () => () => (last = Math.max(last + NANOSECOND, Date.now() - this.#origin)),
    );
  }

  #watchSockets() {
    const peers = new WeakMap();
    const noteSent = (socket, port) => {
      this.#events++;
      if (typeof port !== 'number' && !peers.has(socket)) peers.set(socket, socket.remoteAddress().port);
      const to = typeof port === 'number' ? port : peers.get(socket);
      if ([...this.sockets.values()].includes(to)) this.#undelivered++;
    };
    const noteEvent = (socket, event) => {
      this.#events++;
      if (event === 'message') this.#undelivered--;
      else if (event === 'listening') this.sockets.set(socket, socket.address().port);
      else if (event === 'connect') peers.delete(socket);
      else if (event === 'close') this.sockets.delete(socket);
    };
    const observed = (note) => (original) =>
      function (...args) {
        note(this, args);
        return original.apply(this, args);
      };
    this.replace(
      Socket.prototype,
      'send',
      observed((socket, [, port]) => noteSent(socket, port)),
    );
    this.replace(
      Socket.prototype,
      'emit',
      observed((socket, [event]) => noteEvent(socket, event)),
    );
  }
}

module.exports = { FakeTime };
