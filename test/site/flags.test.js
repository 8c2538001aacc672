const assert = require('node:assert/strict');
const { Settings } = require('../../nodes/runtime/settings');

describe('a checkbox that a variable sets', () => {
  const flag = (text) => new Settings({ hold: '${HOLD}' }, () => text).flag('hold', true);

  it('is ticked by true as people write it, so that a hold does not become a plain switch', () => {
    for (const text of ['true', 'True', ' TRUE ', 'yes', 'on', '1', 1]) assert.equal(flag(text), true, text);
    for (const text of ['false', 'False', 'no', 'off', '0', '10']) assert.equal(flag(text), false, text);
  });
});
