const assert = require('node:assert/strict');
const sinon = require('sinon');
const { Fanout } = require('../../../lib/discovery');

const [A, B, C] = ['A', 'B', 'C'].map((id) => ({ id, port: 45 }));

describe('a trigger during the first search', () => {
  let clock, fanout, log;

  beforeEach(() => {
    clock = sinon.useFakeTimers();
    fanout = new Fanout();
    log = [];
  });
  afterEach(() => clock.restore());

  const trigger = (name, known) =>
    fanout.add(
      {
        deliver: ({ id, port }, { index, count = '?' }) =>
          log.push(`${name} ${id}:${port} ${index}/${count}`),
        done: (error) => log.push(`${name} ${error?.code ?? 'done'}`),
      },
      known,
    );

  it('leaves at once for all but one device, and ends with the count', () => {
    trigger('mute', [A, B]);
    assert.deepEqual(log, ['mute A:45 0/?']);
    fanout.found(C);
    fanout.settle();
    assert.deepEqual(log, ['mute A:45 0/?', 'mute B:45 1/?', 'mute C:45 2/3', 'mute done']);
  });

  it('holds no device for more than three seconds', () => {
    trigger('mute', [A, B]);
    clock.tick(3000);
    assert.deepEqual(log.splice(0), ['mute A:45 0/?', 'mute B:45 1/2']);
    fanout.found(C);
    fanout.settle();
    assert.deepEqual(log, ['mute C:45 0/1', 'mute done']);
  });

  it('reaches a device that moves meanwhile once', () => {
    trigger('mute', [A, B]);
    fanout.found({ ...A, port: 46 });
    fanout.found({ ...B, port: 47 });
    fanout.settle();
    assert.deepEqual(log, ['mute A:45 0/?', 'mute B:47 1/2', 'mute done']);
  });

  it('is not overtaken by the next', () => {
    trigger('unmute', [A, B]);
    trigger('mute', [B, A]);
    fanout.settle();
    assert.deepEqual(
      log.filter((line) => line.includes('B')),
      ['unmute B:45 1/2', 'mute B:45 1/2'],
    );
  });

  it('is refused when 10,000 wait, and those end when the flow stops', () => {
    for (let n = 0; n <= 10_000; n++) trigger('mute', [A]);
    assert.deepEqual(log.splice(0), ['mute SSC_BUSY']);
    fanout.close();
    assert.deepEqual(log, Array(10_000).fill('mute SSC_CLOSED'));
    assert.equal(clock.countTimers(), 0);
  });
});
