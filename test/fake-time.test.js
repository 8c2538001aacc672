const assert = require('node:assert/strict');
const { createSocket } = require('node:dgram');
const { SimulatedRoom } = require('../lib/simulator');
const { FakeTime } = require('./support/fake-time');

describe('the fake clock of the tests', () => {
  const time = new FakeTime();
  const opened = [];
  beforeEach(() => time.install());
  afterEach(async () => {
    for (const close of opened.splice(0)) await close();
    time.uninstall();
  });

  function stopwatch() {
    const [wall, monotonic] = [Date.now(), performance.now()];
    return () => ({ wall: Date.now() - wall, monotonic: Math.round(performance.now() - monotonic) });
  }

  for (const step of [3_600_000, -3_600_000]) {
    it(`steps the wall clock by ${step} ms, and neither monotonic time nor a timer`, async () => {
      const elapsed = stopwatch();
      let fired;
      setTimeout(() => (fired = elapsed()), 500);
      time.stepClock(step);
      await time.advance(1000);
      assert.deepEqual(fired, { wall: step + 500, monotonic: 500 });
    });
  }

  for (const [first, expected] of [
    ['timers', ['interval', 'linked']],
    ['datagrams', ['linked', 'interval']],
  ]) {
    it(`holds timers and datagrams through a stall while a simulator runs, then serves the ${first} first`, async () => {
      const room = new SimulatedRoom();
      const socket = createSocket('udp4');
      opened.push(
        () => room.stop(),
        () => socket.close(),
      );
      await room.start();
      socket.bind(0, '127.0.0.1');
      socket.send(
        '{"osc":{"state":{"subscribe":[{"mates":{"tx1":{"active":null}}}]}}}',
        room.port,
        '127.0.0.1',
      );
      await time.advance(100);

      const elapsed = stopwatch();
      const seen = [];
      const note = (what) => seen.push({ what, at: elapsed().monotonic });
      socket.on('message', (text) => String(text).includes('"active":true') && note('linked'));
      const cleared = setTimeout(() => note('cleared'), 2000);
      const interval = setInterval(() => (note('interval'), clearTimeout(cleared)), 1000);
      await time.stall(5500, () => room.take(1), { first });
      clearInterval(interval);
      assert.deepEqual(
        seen,
        expected.map((what) => ({ what, at: 5500 })),
      );
    });
  }
});
