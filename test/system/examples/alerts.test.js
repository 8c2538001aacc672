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
