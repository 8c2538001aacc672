const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { eventually, nodeNamed, startExample } = require('../../support/examples');

describe('the backup examples', function () {
  this.timeout(120_000);
  let example;
  afterEach(() => example?.stop());

  it('saves to a file, and compares and restores from it', async () => {
    example = await startExample('Back up and restore');
    const file = path.join(example.nodeRed.userDir, 'receiver-settings.json');
    for (const node of example.flows) if (node.filename) node.filename = file;
    await example.redeploy();
    await example.click('Save');
    await eventually(() => fs.existsSync(file) && fs.readFileSync(file, 'utf8').endsWith('}\n'));
    await example.click('Turn the gain down');
    await example.click('Compare');
    await example.waitForShown('Outcome', 2);
    await example.click('Restore');
    const [saved, ...rest] = await example.waitForShown('Outcome', 3);
    assert.match(saved, /^Saved \d+ settings\.$/);
    assert.deepEqual(rest, ['Differs in 1 setting: /audio/rx1/gain.', 'Restored 1 setting.']);
    assert.equal(await example.device('Simulated receiver').get('/audio/rx1/gain'), 0);
    assert.deepEqual(example.complaints, []);
  });

  it('offers the spare for the broken receiver, and moves it to the Aula', async () => {
    example = await startExample('Replace a receiver');
    const { id } = nodeNamed(example.flows, 'Workshop');
    const ask = async (route, body) =>
      (await example.nodeRed.request(`ssc-speechline/sites/${id}/${route}`, body && { method: 'POST', body })).body;
    const old = await example.device('Receiver in the Aula').get('/device/identity/serial');
    await eventually(async () => (await ask(`successors?old=${old}`)).saves?.length);
    await example.click('Break the receiver');
    const { saves, successors } = await eventually(async () => {
      const reply = await ask(`successors?old=${old}`);
      return reply.successors.length > 0 && reply;
    });
    const request = { old, successor: successors[0].id, savedAt: saves[0] };
    assert.match((await ask('replace', { ...request, savedAt: 'never' })).message, /no settings that were saved/);
    assert.match((await ask('replace', { old })).message, /must give "savedAt"/);
    assert.deepEqual(await ask('replace', request), { failures: [], written: 1, left: [] });
    assert.match((await ask('replace', request)).message, /replaced already/);
    await example.click('List the devices');
    assert.match((await example.waitForShown('List', 1))[0], /^1 device\.\s+Aula\n.*online/);
  });
});
