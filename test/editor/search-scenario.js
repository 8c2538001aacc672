// Uses Search in a browser, and prints what the form showed. Run it in a network namespace only.
const assert = require('node:assert/strict');
const { networkInterfaces } = require('node:os');
const { Simulator } = require('../../lib/simulator');
const { launchBrowser } = require('../support/browser');
const { startNodeRed } = require('../support/node-red-process');
const { Editor, MARKUP, onTab } = require('./driver');

async function searchIn(editor) {
  const search = editor.form.getByRole('button', { name: 'Search' });
  await editor.edit('_ADD_');
  await search.click();
  await editor.sees('No device found');
  await editor.form.getByLabel('Find').fill('127.0.0.x');
  await search.click();
  await editor.sees('127.0.0.x', '.ssc-error');
  await editor.form.getByLabel('Find').fill('127.0.0.1:4545-4548');
  await search.click();
  await editor.sees('3 devices found');

  const found = await editor.form.locator('.ssc-found').all();
  const rows = await Promise.all(found.map((row) => row.locator('div').allTextContents()));
  const filled = [];
  for (const row of found.slice(0, 2)) {
    await row.click();
    filled.push(await Promise.all(['name', 'host', 'port'].map((name) => editor.field(name).inputValue())));
  }
  await editor.close();
  return { rows, filled };
}

async function main() {
  assert.deepEqual(Object.keys(networkInterfaces()), ['lo'], 'This would send mDNS on a real network.');
  const devices = [
    new Simulator({ model: 'mcr4', name: MARKUP, port: 4545 }),
    new Simulator({ model: 'chg2', name: 'Twin', port: 4546 }),
    new Simulator({ model: 'rack', name: 'Twin', port: 4547 }),
  ];
  let browser, nodeRed;
  try {
    await Promise.all(devices.map((device) => device.start()));
    browser = await launchBrowser();
    nodeRed = await startNodeRed({ flows: onTab([]) });
    console.log(JSON.stringify(await searchIn(await Editor.open(browser, nodeRed.url))));
  } finally {
    await Promise.all([browser?.close(), nodeRed?.stop(), ...devices.map((device) => device.stop())]);
  }
}

void main();
