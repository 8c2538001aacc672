const assert = require('node:assert/strict');
const sinon = require('sinon');
const { Simulator } = require('../../../lib/simulator');

describe('simulated speech', () => {
  let sim, clock;

  async function start(model) {
    sim = new Simulator({ model });
    await sim.start();
    clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  }
  afterEach(() => {
    clock.restore();
    return sim.stop();
  });

  /** The levels of the next two seconds. */
  function levelsAt(address) {
    return Array.from({ length: 20 }, () => {
      clock.tick(100);
      return sim.get(address);
    });
  }
  const isSilent = (address) => levelsAt(address).every((level) => level === -60);

  it('varies, with pauses, on its own channel until it is stopped', async () => {
    await start('mcr2');
    sim.speak(2, true);
    const levels = levelsAt('/m/rx2/level');
    assert.ok(
      new Set(levels).size > 10 && Math.max(...levels) > -20 && Math.min(...levels) < -45,
      String(levels),
    );
    assert.ok(isSilent('/m/rx1/level'));
    sim.speak(2, 'false');
    assert.ok(isSilent('/m/rx2/level'));
    assert.throws(() => sim.speak(3), /channel must be from 1 to 2/);
    assert.throws(() => sim.speak(1, -1), /seconds to speak for/);
  });

  for (const [cause, act] of Object.entries({
    'a mute': () => sim.set('/rx1/mute_state', true),
    'a lost link': () => sim.unlink(1),
    'a power cut': () => sim.powerOff(),
  })) {
    it(`leaves a rack's meter at rest after ${cause}`, async () => {
      await start('rack');
      sim.speak(1, true);
      assert.ok(!isSilent('/audio/out1/level_db'));
      act();
      assert.ok(isSilent('/audio/out1/level_db'));
    });
  }
});
