const assert = require('node:assert/strict');
const { Editor, MARKUP, onTab } = require('../support/editor-driver');
const { launchBrowser } = require('../support/browser');
const { hostOf, startRooms, stopRooms, whenReady } = require('../support/many-rooms');
const { startNodeRed } = require('../support/node-red-process');

describe('the forms for buildings and teamwork', function () {
  this.timeout(120_000);
  let browser, nodeRed, editor, rooms;
  const press = (place, name) => place.getByRole('button', { name }).click();
  const rowOf = async (tab, text) => {
    await editor.form.locator(`#ssc-tab-${tab}`).click();
    return editor.form.locator(`#ssc-site-${tab} .ssc-row`).filter({ hasText: text });
  };

  before(async () => {
    rooms = await startRooms(3, { batteries: false });
    rooms[0].setBattery(2, 10);
    const rows = ['Law,2.14', 'Physics,2.14', 'Physics,Aula'].flatMap((place, index) =>
      [rooms[index].receiver, rooms[index].charger].map((device) => `${hostOf(device)},${place}`),
    );
    const site = { type: 'ssc-site', mdns: false, devices: ['Host,Building,Room', ...rows].join('\n') };
    browser = await launchBrowser();
    nodeRed = await startNodeRed();
    await nodeRed.deploy(
      onTab([
        { ...site, id: 'site', buildings: true },
        { ...site, id: 'saved' },
        { id: 'alert', type: 'ssc-alert', site: 'site' },
      ]),
    );
    await whenReady(nodeRed);
  });
  beforeEach(async () => (editor = await Editor.open(browser, nodeRed.url)));
  afterEach(() => editor?.close());
  after(() => Promise.all([browser?.close(), nodeRed?.stop(), stopRooms(rooms)]));

  it('offers the building column to a saved site that does not use it', async () => {
    await editor.edit('saved');
    await editor.sees('6 devices · 2 rooms');
    await press(editor.form, 'Use it');
    await editor.sees('6 devices · 3 rooms');
    await editor.done();
    assert.equal((await editor.node('saved')).buildings, true);
  });

  it('acknowledges a problem, with a note that stays text', async () => {
    await editor.edit('site');
    const row = await rowOf('problems', 'Law/2.14');
    await press(row, "I'm on it");
    await row.getByLabel('Your name').fill('Desk');
    await row.getByLabel('Note').fill(MARKUP);
    await row.getByLabel('Note').press('Enter');
    await editor.sees(`on it: Desk · ${MARKUP}`);
    await press(row, 'Hand back');
    await row.getByRole('button', { name: "I'm on it" }).waitFor();
  });

  it('pauses a room, and keeps what was typed if the date is refused', async () => {
    await editor.edit('site');
    const row = await rowOf('rooms', 'Law/2.14');
    await press(row, 'Pause until');
    const until = row.getByLabel('Until', { exact: true });
    const tomorrow = await until.inputValue();
    await row.getByLabel('Reason').fill('Painters');
    await until.fill('2020-01-01T08:00');
    await press(row, /^Pause$/);
    await editor.sees('has passed');
    assert.match(editor.problems.splice(0).join('\n'), /^Failed to load resource: .* 400 .*\/pause\)$/);
    assert.deepEqual(await editor.outsideTheTray(), []);
    await until.fill(tomorrow);
    await press(row, /^Pause$/);
    await editor.sees(/Paused until .*: Painters\./);
    await editor.sees('Problems in paused rooms: 1.');
    await press(row, 'Resume');
    await editor.sees('not ready');
  });

  it('offers whole buildings as rooms, and the urgent kinds once there are quiet hours', async () => {
    await editor.edit('alert');
    await press(editor.form, 'Physics/*');
    assert.equal(await editor.form.locator('#ssc-urgent').isVisible(), false);
    await editor.field('quiet').fill('22-7');
    await editor.form.locator('#ssc-urgent input[value=offline]').check();
    await editor.done();
    const { rooms: chosen, quiet, urgent, valid } = await editor.node('alert');
    assert.deepEqual(
      { chosen: chosen.trim(), quiet, urgent, valid },
      { chosen: 'Physics/*', quiet: '22-7', urgent: ['not-muted', 'offline'], valid: true },
    );
  });
});
