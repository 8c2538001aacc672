const assert = require('node:assert/strict');
const sinon = require('sinon');
const { DeviceSupervisor } = require('../../../../lib/site/devices/supervisor');

describe('the start of a large site', () => {
  let now, turns, contacted, supervisor;

  /** One turn of the event loop, which takes this long. */
  function turn(ms) {
    now += ms;
    for (const callback of turns.splice(0)) callback();
    return contacted;
  }

  beforeEach(() => {
    [now, turns, contacted] = [0, [], 0];
    sinon.stub(performance, 'now').callsFake(() => now);
    sinon.stub(globalThis, 'setImmediate').callsFake((callback) => void turns.push(callback));
    supervisor = new DeviceSupervisor({}, {}, { contacted: () => contacted++ });
    supervisor.contact = () => undefined;
    supervisor.start({}, new Map(Array.from({ length: 1000 }, (_, key) => [key, {}])));
  });
  afterEach(() => sinon.restore());

  it('contacts further devices at each turn while the process keeps up', () => {
    assert.deepEqual([contacted, turn(1), turn(1)], [40, 80, 120]);
  });

  it('waits while the process is busy with answers, but not for ever', () => {
    assert.deepEqual([turn(50), turn(50), turn(1)], [40, 40, 80]);
    assert.deepEqual([turn(100), turn(100), turn(100)], [80, 80, 120]);
  });
});
