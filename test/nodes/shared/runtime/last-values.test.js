const assert = require('node:assert/strict');
const sinon = require('sinon');
const { catalogueFor } = require('../../../../lib/catalogue');
const texts = require('../../../../locales/en-US/common.json');
const { LastValues } = require('../../../../nodes/shared/runtime/last-values');

const RED = {
  _: (key, values) =>
    texts.status[key.slice('status.'.length)].replace(/__(\w+)__/g, (_, name) => values[name]),
};

describe("the status of a command's values", () => {
  afterEach(() => sinon.restore());

  it('gains its time after 5 s and its date after 12 hours, and then needs no timer', () => {
    const clock = sinon.useFakeTimers({ now: new Date(2026, 2, 4, 9, 5) });
    const shown = [];
    const show = () => shown.push(last.status(RED).text);
    const last = new LastValues(show);
    last.set({ catalogue: catalogueFor('rack') }, new Map([['/rx1/mute_state', true]]));
    show();
    clock.tick('13:00:00');
    assert.deepEqual(shown, ['muted', 'muted at 09:05', 'muted at 09:05 (2026-03-04)']);
    assert.equal(clock.countTimers(), 0);
  });
});
