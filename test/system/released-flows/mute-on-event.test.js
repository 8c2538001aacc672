const assert = require('node:assert/strict');
const { nodeNamed, startReleasedFlow } = require('../../support/examples');

const CHANNELS = { 'Simulated MCR 4': [1, 2, 3, 4], 'Simulated MCR 2': [1, 2], 'Simulated rack': [1] };

describe('the released flow "Mute on event"', function () {
  this.timeout(120_000);
  let example;

  before(async () => (example = await startReleasedFlow('Mute on event')));
  afterEach(() => example.redeploy());
  after(() => example?.stop());

  function mutesOf(names) {
    const read = (name) => CHANNELS[name].map((rx) => example.device(name).get(`/rx${rx}/mute_state`));
    return Promise.all(names.flatMap(read));
  }

  it('mutes every channel of every receiver, even right after the deploy', async () => {
    await example.click('Alarm');
    const [report] = await example.waitForShown('All muted', 1);
    assert.equal(report.text, '3 of 3 receivers muted.');
    assert.deepEqual([report.confirmed.length, report.unconfirmed], [3, []]);
    assert.deepEqual(await mutesOf(Object.keys(CHANNELS)), Array(7).fill(true));
    assert.deepEqual([example.shown('NOT MUTED'), example.complaints], [[], []]);
  });

  it('names the receiver that did not confirm, and mutes the others', async () => {
    await example.click('Alarm');
    await example.waitForShown('All muted', 1);
    await example.click('Unmute them by hand');
    assert.deepEqual(await mutesOf(Object.keys(CHANNELS)), Array(7).fill(false));
    await example.click('Unplug the rack');
    await example.click('Alarm');
    const [report] = await example.waitForShown('NOT MUTED', 1);
    const rack = `(127.0.0.1:${nodeNamed(example.flows, 'Simulated rack').port})`;
    assert.match(report.text, /^2 of 3 receivers muted\. Not confirmed: /);
    assert.ok(report.text.endsWith(rack), report.text);
    assert.equal(report.unconfirmed.length, 1);
    assert.match(report.unconfirmed[0].reason, /No answer/);
    assert.deepEqual(await mutesOf(['Simulated MCR 4', 'Simulated MCR 2']), Array(6).fill(true));
    assert.equal(example.shown('All muted').length, 1);
  });

  it('reports an alarm that reached no receiver', async () => {
    for (const name of Object.keys(CHANNELS)) nodeNamed(example.flows, name).model = 'chg2';
    await example.redeploy();
    await example.click('Alarm');
    const [report] = await example.waitForShown('NOT MUTED', 1);
    assert.match(report.text, /^Nothing was muted\. /);
    assert.deepEqual(example.shown('All muted'), []);
  });
});
