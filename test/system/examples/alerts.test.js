const assert = require('node:assert/strict');
const { parse } = require('papaparse');
const { startExample } = require('../../support/examples');

describe('the examples of alerts and lists', function () {
  this.timeout(120_000);
  let example;

  afterEach(() => example?.stop());

  it('"Alerts" tells of a low battery, and that it has ended', async () => {
    example = await startExample('Alerts');
    await example.waitForStatus('Alerts', 'ssc-alert', /noAlerts/);
    await example.click('Battery runs low');
    assert.match((await example.waitForShown('Needs attention', 1))[0], /^Hall\n- .*battery at 1\d %/);
    await example.click('Put it in the charger');
    assert.match((await example.waitForShown('Has ended', 1))[0], /^Hall\n- Cleared: /);
    assert.deepEqual(example.complaints, []);
  });

  it('"Morning round" sends a message for each building, and leaves out a paused room', async () => {
    example = await startExample('Morning round');
    await example.waitForStatus('Not ready', 'ssc-inventory', /6 of 6/);
    await example.click('Run microphone 2 down');
    await example.click('Unplug the receiver');
    await example.waitForStatus('Not ready', 'ssc-inventory', /5 of 6/);
    await example.click('At 7:30');
    await example.waitForShown('For each building', 2);
    await example.click('Pause Law/2.14');
    const [law, physics, paused] = await example.waitForShown('For each building', 4);
    assert.equal(law, '0 of 1 room ready, 1 not ready.\n\nLaw/2.14: not ready\n- Receiver does not answer.');
    assert.match(physics, /^1 of 2 rooms ready, 1 not ready\.\n\nPhysics\/2\.14: not ready\n- Microphone 2 has its battery at \d+ %\.$/);
    assert.equal(paused, '0 of 1 room ready, 1 paused.');
    assert.deepEqual(example.complaints.filter((line) => !line.includes('is not answering')), []);
  });

  it('"Evening round" lists what is out by room, and "Inventory" serves its two files', async () => {
    example = await startExample(['Evening round', 'Inventory']);
    await example.waitForStatus('Not in a charger', 'ssc-inventory', /4/);
    await example.click('At 22:00');
    const [round] = await example.waitForShown('To collect', 1);
    assert.match(round, /^3 transmitters to check\.\n\nHall\n- .*\n- .*\n\nSeminar room\n- .*$/);

    for (const [list, length] of Object.entries({ devices: 4, transmitters: 8 })) {
      const response = await fetch(`${example.nodeRed.url}inventory/${list}.csv`);
      assert.equal(response.headers.get('content-type'), 'text/csv; charset=utf-8');
      const csv = Buffer.from(await response.arrayBuffer()).toString();
      const { data } = parse(csv, { header: true, skipEmptyLines: true });
      assert.deepEqual([csv[0], data.length, data[0].room], ['\ufeff', length, 'Café']);
    }
    assert.deepEqual(example.complaints, []);
  });
});
