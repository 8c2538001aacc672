const assert = require('node:assert/strict');
const sinon = require('sinon');
const { Settler } = require('../../../lib/watch/settler');

describe('waiting for values to settle', () => {
  let clock, calls, settler;
  beforeEach(() => {
    clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
    calls = [];
    settler = new Settler(1000, () => calls.push(clock.now));
  });
  afterEach(() => clock.restore());

  it('ends once, a quiet time after the last change', () => {
    settler.wait(100);
    clock.tick(60);
    settler.wait(100);
    clock.tick(5000);
    assert.deepEqual(calls, [160]);
  });

  it('ends at the limit when the changes never do', () => {
    while (calls.length === 0 && clock.now < 5000) {
      settler.wait(100);
      clock.tick(70);
    }
    assert.deepEqual([calls, settler.outOfTime], [[1000], true]);
  });

  it('starts afresh after a stop', () => {
    settler.wait(100);
    settler.stop();
    clock.tick(5000);
    assert.deepEqual([calls, settler.running, settler.outOfTime], [[], false, false]);
    settler.wait(100);
    clock.tick(100);
    assert.deepEqual(calls, [5100]);
  });
});
