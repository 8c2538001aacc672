const assert = require('node:assert/strict');
const sinon = require('sinon');
const { StallDetector } = require('../../../lib/client/stall-detector');

describe('the stall detector', () => {
  let clock, detector, stalledMs;

  beforeEach(() => {
    clock = sinon.useFakeTimers({ now: 1e12, toFake: ['setInterval', 'clearInterval', 'Date'] });
    let monotonic = 0;
    stalledMs = 0;
    const { tick } = clock;
    clock.run = (ms) => {
      for (const end = monotonic + ms; monotonic < end; tick(100)) monotonic += 100;
    };
    sinon.stub(performance, 'now').callsFake(() => monotonic + stalledMs);
    detector = new StallDetector();
    detector.retain();
    clock.run(10_000);
  });
  afterEach(() => sinon.restore());

  const stepClock = (ms) => clock.setSystemTime(clock.now + ms);
  const stall = (ms) => {
    stalledMs += ms;
    stepClock(ms);
  };
  const possibleAge = () => performance.now() - detector.earliestArrival();

  for (const [what, happen, age] of [
    ['nothing', () => undefined, 0],
    ['a stall of 5 s', () => stall(5000), 0],
    ['a stall of 20 s', () => stall(20_000), 20_000],
    ['an hour of sleep', () => stepClock(3_600_000), 3_600_000],
    ['a step of the clock backwards', () => stepClock(-3_600_000), 0],
    ['a stall that hides a step backwards', () => (stalledMs += 20_000), 20_000],
  ]) {
    it(`says that input may be ${age} ms old after ${what}, before any timer fires`, () => {
      happen();
      assert.equal(possibleAge(), age);
    });
  }

  it('gives the start of the stall for 2 s after it', () => {
    stall(20_000);
    possibleAge();
    clock.run(2000);
    assert.equal(possibleAge(), 22_000);
    clock.run(100);
    assert.equal(possibleAge(), 0);
  });

  it('notices a stall by itself, so that much later input is timely', () => {
    stall(20_000);
    clock.run(4000);
    assert.equal(possibleAge(), 0);
  });

  it('takes two stalls in a row for one', () => {
    stall(20_000);
    possibleAge();
    stall(10_000);
    assert.equal(possibleAge(), 30_000);
  });

  it('calls a time late if it is over 5 s ago, or before a sleep', () => {
    const now = performance.now();
    assert.equal(detector.isLate(now - 5000), false);
    assert.equal(detector.isLate(now - 5001), true);
    stepClock(60_000);
    assert.equal(detector.isLate(now - 1), true);
  });

  it('has a timer only while it is retained, and does not take the time between for a stall', () => {
    detector.retain();
    detector.release();
    assert.equal(clock.countTimers(), 1);
    detector.release();
    assert.equal(clock.countTimers(), 0);
    clock.run(60_000);
    assert.equal(possibleAge(), 0);
    detector.retain();
    assert.equal(possibleAge(), 0);
  });
});
