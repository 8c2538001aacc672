const assert = require('node:assert/strict');
const { SimulatedRoom } = require('../../lib/simulator');
const { launchBrowser } = require('../support/browser');
const { Editor, onTab } = require('../support/editor-driver');
const { eventually } = require('../support/examples');
const { startNodeRed } = require('../support/node-red-process');

describe('picking rooms and controls in the editor', function () {
  this.timeout(240_000);
  const room = new SimulatedRoom({ location: 'Physics 1', taken: [1] });
  let browser, nodeRed, editor;

  before(async () => {
    await room.start();
    const flows = onTab([
      { id: 'site', type: 'ssc-site', name: 'Campus', mdns: false, hosts: `127.0.0.1:${room.port}` },
      { id: 'lists', type: 'ssc-inventory', site: 'site' },
      { id: 'button', type: 'inject', props: [], wires: [['set']] },
      ...['set', 'microphone'].map((id) => ({ id, type: `ssc-${id}`, deviceFrom: 'config' })),
    ]);
    [browser, nodeRed] = await Promise.all([launchBrowser(), startNodeRed({ flows })]);
  });
  afterEach(() => editor.close());
  after(() => Promise.all([browser?.close(), nodeRed?.stop(), room.stop()]));

  /** Opens the form of a node as it is after being dragged from the palette, and picks the room. */
  async function addAndPickRoom(id, locale) {
    editor = await Editor.open(browser, nodeRed.url, { locale });
    await editor.page.evaluate((nodeId) => {
      const node = globalThis.RED.nodes.node(nodeId);
      node._def.onadd.call(node);
    }, id);
    await editor.edit(id);
    assert.equal(await editor.field('deviceFrom').inputValue(), 'site');
    await editor.field('site').selectOption('site');
    await editor.form.locator('#ssc-room-offers').getByText('Physics 1').click();
  }

  it('fills in ssc-microphone for a camera, in German', async () => {
    await addAndPickRoom('microphone', 'de');
    const speaking = editor.form.locator('#ssc-events input[value=speaking]');
    assert.equal(await speaking.isVisible(), false);
    await editor.field('speaking').check();
    await editor.form.locator('#ssc-all-events').uncheck();
    await speaking.check();
    await editor.done();
    const { valid, events, label, ...saved } = await editor.node('microphone');
    assert.deepEqual(
      { valid, events, label, speaking: saved.speaking },
      { valid: true, events: ['speaking'], label: 'Physics 1: Mikrofone (speaking)', speaking: true },
    );
  });

  it('fills in ssc-set without typing, and the flow works', async () => {
    await addAndPickRoom('set', 'en-US');
    await editor.page.click('#ssc-browse-controls');
    await editor.pick('Gain (volume)');
    await editor.form.locator('#ssc-control-channel').selectOption('2');
    await editor.form.locator('#ssc-choice').selectOption({ label: '+6 dB' });
    assert.deepEqual(await editor.form.locator('.ssc-warning').allInnerTexts(), []);
    await editor.done();
    assert.equal((await editor.node('set')).label, 'Physics 1: set @gain:2 to +6 dB');
    await editor.page.evaluate(() => globalThis.RED.actions.invoke('core:deploy-flows', true));
    await eventually(async () => {
      await nodeRed.request('inject/button', { method: 'POST' });
      return room.receiver.get('/audio/rx2/gain') === 6;
    });
    assert.equal(room.receiver.get('/audio/rx1/gain'), 0);
  });
});
