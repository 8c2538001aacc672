// Uses Search in a browser, and prints what the form showed. Run it in a network namespace only.
const assert = require('node:assert/strict');
const { networkInterfaces } = require('node:os');
const { Simulator } = require('../../lib/simulator');
const { launchBrowser } = require('./browser');
const { startNodeRed } = require('./node-red-process');
const { Editor, MARKUP, onTab } = require('./editor-driver');

async function searchIn(editor) {
  const search = editor.form.getByRole('button', { name: 'Search' });
  await editor.edit('_ADD_');
  await search.click();
  await editor.sees('No device found');
  await editor.form.getByLabel('Find').fill('127.0.0.x');
  await search.click();
  await editor.sees('127.0.0.x', '.ssc-error');
  await editor.form.getByLabel('Find').fill('127.0.0.1:4545-4553');
  await editor.page.keyboard.press('Enter');
  await editor.sees('8 devices found');

  const found = editor.form.locator('.ssc-found:visible');
  const cells = async () =>
    Promise.all((await found.all()).map((row) => row.locator('div').allTextContents()));
  const fields = () =>
    Promise.all(['name', 'host', 'port', 'serial'].map((name) => editor.field(name).inputValue()));
  const rows = await cells();
  await found.first().click();
  const filled = [await fields()];

  const filtered = {};
  for (const text of ['nowhere', 'room 1', 'twin', 'S4549', 'chg buro']) {
    await editor.form.getByLabel('Filter by').fill(text);
    filtered[text] = (await cells()).map(([room]) => room);
  }
  await editor.sees('1 of 8');
  await editor.page.keyboard.press('Enter');
  filled.push(await fields());
  await editor.close();
  return { rows: rows.slice(0, 3), rooms: rows.map(([room]) => room), filled, filtered };
}

async function main() {
  assert.deepEqual(Object.keys(networkInterfaces()), ['lo'], 'This would send mDNS on a real network.');
  const devices = [
    ['mcr4', MARKUP, 'Aula'],
    ['chg2', 'Twin', 'Büro'],
    ['rack', 'Twin', 'Büro 2'],
    ['mcr2', 'Spare', ''],
    ['mcr2', 'Ten', 'Room 10'],
    ['mcr2', 'Nine', 'Room 9'],
    ['mcr2', 'One', 'Room 1'],
    ['rack', 'Old', ''],
  ].map(([model, name, location], index) => {
    const device = new Simulator({ model, name, port: 4545 + index, serial: `S${4545 + index}` });
    device.set('/device/location', location);
    return device;
  });
  // A rack's own panel calls its group the location.
  devices.at(-1).set('/device/group', 'Stage');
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
