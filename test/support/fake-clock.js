const sinon = require('sinon');

/** Gives each test of the calling suite a clock that starts at 0. For rules alone: sockets need `FakeTime`. */
function fakeClock() {
  let clock;
  const { now } = performance;
  beforeEach(() => {
    clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
    performance.now = () => clock.now;
  });
  afterEach(() => {
    clock.restore();
    performance.now = now;
  });
  return { tick: (ms) => clock.tick(ms), timers: () => clock.countTimers() };
}

module.exports = { fakeClock };
