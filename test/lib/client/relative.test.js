const assert = require('node:assert/strict');
const { catalogueFor } = require('../../../lib/catalogue');
const {
  isRelative,
  nextStep,
  relativeIn,
  resolveRelative,
  TOGGLE,
} = require('../../../lib/client/operations/relative');

const [GAIN, MUTE] = ['/audio/rx1/gain', '/rx1/mute_state'];
const find = (address) => catalogueFor('mcr2').find(address);
const reading = (address, input, current) => {
  const method = find(address);
  return { address, method, current, relative: relativeIn(input, method, address) };
};
const resolved = (...readings) => resolveRelative(readings).map(([, value]) => value);

describe('a value that depends on the one in force', () => {
  const decibels = { min: -24, max: 12, step: 6 };
  const options = { options: [5, 0, 2].map((value) => ({ value })) };
  for (const [what, method, current, down, up] of [
    ['steps', decibels, 0, -6, 6],
    ['steps, at the top', decibels, 12, 6, 12],
    ['steps, at the bottom', decibels, -24, -24, -18],
    ['steps, between two', decibels, 1, 0, 6],
    ['steps, above the top', decibels, 30, 12, 30],
    ['steps, below the bottom', decibels, -40, -40, -24],
    ['a range', { min: 0, max: 100 }, 50, 49, 51],
    ['options', options, 2, 0, 5],
    ['options, at the bottom', options, 0, 0, 2],
    ['options, at the top', options, 5, 2, 5],
    ['options, beyond them', options, 9, 5, 9],
  ]) {
    it(`moves from ${current} to ${down} or ${up} with ${what}`, () => {
      assert.deepEqual([nextStep(method, current, -1), nextStep(method, current, 1)], [down, up]);
    });
  }

  it('is recognised as people and control systems send it', () => {
    for (const up of ['up', 'UP', ' Up\r\n', 'up\0', Buffer.from('UP\r')])
      assert.deepEqual(resolved(reading(GAIN, up, 0)), [6]);
    assert.deepEqual(resolved(reading(GAIN, 'Down', 0), reading(MUTE, 'Toggle\0', true)), [-6, false]);
  });

  it('is ordinary text for a method of another type, or an unknown one', () => {
    for (const [address, input] of [
      ['/rx1/name', 'up'],
      ['/rx1/name', 'toggle'],
      [MUTE, 'up'],
      [GAIN, 'toggle'],
      [GAIN, 'upper'],
      [GAIN, 6],
      [GAIN, ['up']],
      [GAIN, Buffer.from('up'.padEnd(100))],
      ['/rx1/pair/enable', 'toggle'],
      ['/fog/level', 'up'],
    ]) {
      assert.equal(relativeIn(input, find(address), address), undefined, `${address} ${input}`);
    }
  });

  it('switches several on unless all are on', () => {
    const toggled = (...states) => resolved(...states.map((state) => reading(MUTE, TOGGLE, state)));
    assert.deepEqual(toggled(true, false), [true, true]);
    assert.deepEqual(toggled(true, true), [false, false]);
  });

  it('says why it cannot be had', () => {
    assert.throws(() => reading('/device/time', 'up', 5), /no known steps or range/);
    assert.throws(() => reading(GAIN, TOGGLE, 0), /Only an on\/off setting/);
    assert.throws(() => resolved(reading(GAIN, 'up', 'loud')), /not a number/);
    assert.throws(() => resolved(reading('/fog/level', TOGGLE, 3)), /not on or off/);
  });

  it('is told from a value of any type', () => {
    assert.deepEqual([TOGGLE, 'toggle', true, null].map(isRelative), [true, false, false, false]);
  });

  it('needs both ends of a range', () => {
    for (const range of [{ min: 0 }, { max: 9 }]) {
      const method = { type: 'number', dimensions: 0, ...range };
      assert.throws(() => relativeIn('down', method, GAIN), /cannot go down/);
    }
  });
});
