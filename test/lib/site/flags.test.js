const assert = require('node:assert/strict');
const { Settings } = require('../../../nodes/shared/runtime/settings');

describe('a checkbox of a site node that a variable sets', () => {
  const hold = (text) => new Settings({ hold: '${HOLD}' }, () => text).yesOrNo('hold', true);

  it('takes true and false as people write them', () => {
    for (const text of ['true', 'True', ' TRUE ', 'yes', 'on', '1', 1]) assert.equal(hold(text), true, text);
    for (const text of ['false', 'False', 'no', 'off', '0']) assert.equal(hold(text), false, text);
  });

  it('never turns a hold into a plain switch by a guess', () => {
    assert.equal(hold(''), true);
    assert.throws(() => hold('ture'), /"hold" must be true or false, not "ture"/);
    assert.throws(() => hold('10'), /must be true or false/);
  });
});
