const assert = require('node:assert/strict');
const sinon = require('sinon');
const { Debouncer } = require('../../../lib/watch/debouncer');

describe('waiting for values to settle', () => {
  let clock, calls, debouncer;
  beforeEach(() => {
    clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
    calls = [];
    debouncer = new Debouncer(1000, () => calls.push(clock.now));
  });
  afterEach(() => clock.restore());

  it('ends once, a quiet time after the last change', () => {
    debouncer.wait(100);
    clock.tick(60);
    debouncer.wait(100);
    clock.tick(5000);
    assert.deepEqual(calls, [160]);
  });

  it('ends at the limit when the changes never do', () => {
    while (calls.length === 0 && clock.now < 5000) {
      debouncer.wait(100);
      clock.tick(70);
    }
    assert.deepEqual([calls, debouncer.outOfTime], [[1000], true]);
  });

  it('starts afresh after a stop', () => {
    debouncer.wait(100);
    debouncer.stop();
    clock.tick(5000);
    assert.deepEqual([calls, debouncer.running, debouncer.outOfTime], [[], false, false]);
    debouncer.wait(100);
    clock.tick(100);
    assert.deepEqual(calls, [5100]);
  });
});
