const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { Editor } = require('../../support/editor-driver');
const { launchBrowser } = require('../../support/browser');
const { movePorts } = require('../../support/example-ports');
const { eventually, readExample } = require('../../support/examples');
const { whenReady } = require('../../support/many-rooms');
const { startNodeRed } = require('../../support/node-red-process');

describe('the mute examples in the editor', function () {
  this.timeout(240_000);
  let browser, nodeRed;

  after(() => Promise.all([browser?.close(), nodeRed?.stop()]));

  it('run side by side once imported, and a deleted tab takes its site and leaves the memory aside', async () => {
    const examples = ['Mute in the charger', 'Mute on event'].map((name) => readExample(name));
    await movePorts(examples.flat());
    const [kept, deleted] = examples.map((flows) => flows.find(({ type }) => type === 'ssc-site'));
    [browser, nodeRed] = await Promise.all([launchBrowser(), startNodeRed()]);
    const editor = await Editor.open(browser, nodeRed.url);
    const { page } = editor;
    const invoke = (action) => page.evaluate((name) => globalThis.RED.actions.invoke(name), action);
    const folders = () => fs.readdirSync(path.join(nodeRed.userDir, 'speechline')).sort();

    for (const flows of examples) {
      await invoke('core:show-import-dialog');
      await page.fill('#red-ui-clipboard-dialog-import-text', JSON.stringify(flows));
      await page.press('#red-ui-clipboard-dialog-import-text', 'End');
      await page.click('#red-ui-clipboard-dialog-ok');
      await page.waitForSelector(`#red-ui-tab-${flows[0].id}`);
    }
    await editor.deploy();
    for (const { id } of [kept, deleted]) assert.deepEqual((await whenReady(nodeRed, undefined, id)).problems, []);
    await page.click(`#red-ui-tab-${deleted.z}`);
    const alarm = examples[1].find(({ name }) => name === 'Alarm');
    await page.click(`[id="${alarm.id}"] .red-ui-flow-node-button-button`);
    await page.locator('.red-ui-flow-node-status-label', { hasText: 'held muted: 8' }).waitFor();

    await invoke('core:remove-flow');
    assert.ok(!(await editor.flows()).includes(deleted.id));
    await editor.deploy();
    const aside = await eventually(() => folders().find((name) => name.startsWith(`${deleted.id}.deleted-`)));
    assert.deepEqual(folders(), [aside, kept.id].sort());
    const memory = JSON.parse(fs.readFileSync(path.join(nodeRed.userDir, 'speechline', aside, 'site.json')));
    assert.equal(memory.devices.length, 4);
    assert.equal((await whenReady(nodeRed, undefined, kept.id)).devices.length, 2);
    assert.doesNotMatch(nodeRed.log, /\[error\]/);
    await editor.close();
  });
});
