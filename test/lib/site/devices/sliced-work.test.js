const assert = require('node:assert/strict');
const sinon = require('sinon');
const { SlicedWork } = require('../../../../lib/site/devices/sliced-work');

describe('the start of a large site', () => {
  let now, turns, contacted, finished, work;

  /** One turn of the event loop, which takes this long. Tells whether further devices were contacted in it. */
  function turn(ms) {
    const before = contacted;
    now += ms;
    for (const callback of turns.splice(0)) callback();
    return contacted > before;
  }

  beforeEach(() => {
    [now, turns, contacted, finished] = [0, [], 0, 0];
    sinon.stub(performance, 'now').callsFake(() => now);
    sinon.stub(globalThis, 'setImmediate').callsFake((callback) => void turns.push(callback));
    work = new SlicedWork(
      Array(1000).fill('device'),
      () => contacted++,
      () => finished++,
    );
    work.start();
  });
  afterEach(() => sinon.restore());

  it('contacts further devices at each turn while the process keeps up', () => {
    assert.ok(contacted > 0 && contacted < 100, `${contacted} devices were contacted at once.`);
    assert.deepEqual([1, 1].map(turn), [true, true]);
  });

  it('waits while the process is busy with answers, but not for ever', () => {
    assert.deepEqual([50, 50, 1].map(turn), [false, false, true]);
    assert.deepEqual([100, 100, 100].map(turn), [false, false, true]);
  });

  it('contacts all the rest at once for a command, and only once', () => {
    work.finishNow();
    work.finishNow();
    assert.deepEqual({ contacted, finished }, { contacted: 1000, finished: 1 });
  });
});
