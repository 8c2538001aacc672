const assert = require('node:assert/strict');
const { LoopGuard } = require('../../../nodes/ssc-set/loop-guard');

const DEVICE = {};
const WATCHED = { previous: true, late: false };

/** Confirms this many writes, and gives the warnings and a way to ask whether a message is refused. */
function after(count, valueAt, pauseMs = 10) {
  const warnings = [];
  const guard = new LoopGuard((text) => warnings.push(text));
  for (let index = 0; index < count; index++)
    guard.written(DEVICE, new Map([['/a', valueAt(index)]]), index * pauseMs);
  function refuses({ device = DEVICE, msg = WATCHED, value = false, laterMs = 0 } = {}) {
    try {
      guard.check(device, msg, value, (count - 1) * pauseMs + laterMs);
      return false;
    } catch (error) {
      assert.equal(error.code, 'SSC_BUSY');
      return true;
    }
  }
  return { warnings, refuses };
}

const onAndOff = (index) => index % 2 === 0;

describe('the guard against a write that feeds itself', () => {
  for (const [what, isLoop, ...writes] of [
    ['a switch that swings', true, 99, onAndOff],
    ['three values that go round', true, 99, (index) => index % 3],
    ['a switch that swings slowly', false, 99, onAndOff, 401],
    ['a switch that swings a few times', false, 21, onAndOff],
    ['a switch that has only just swung enough, and is off', false, 22, onAndOff],
    ['one value again and again', false, 99, () => 1],
    ['a fader on its way up', false, 99, (index) => index],
  ]) {
    it(`${isLoop ? 'warns once of' : 'allows'} ${what}`, () => {
      const { warnings, refuses } = after(...writes);
      assert.deepEqual([warnings.length, refuses()], [isLoop ? 1 : 0, isLoop]);
    });
  }

  it('refuses no mute, no other device, no message that no watcher sent, and nothing for long', () => {
    const { refuses } = after(99, onAndOff);
    for (const message of [{ value: true }, { value: ' ON' }, { device: {} }, { msg: {} }, { laterMs: 401 }])
      assert.equal(refuses(message), false, JSON.stringify(message));
  });
});
