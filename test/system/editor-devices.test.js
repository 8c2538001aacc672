const assert = require('node:assert/strict');
const { Simulator } = require('../../lib/simulator');
const { adminAuth, logIn } = require('./admin/users');
const { Editor, MARKUP, onTab } = require('../support/editor-driver');
const { launchBrowser } = require('../support/browser');
const { startNodeRed } = require('../support/node-red-process');

describe('the editor with devices, under an httpAdminRoot and behind adminAuth', function () {
  this.timeout(240_000);
  const mcr = new Simulator({ model: 'mcr2', name: MARKUP });
  const rack = new Simulator({ model: 'rack', record: true });
  let browser, nodeRed, editor;

  /** Deploys the nodes, and opens the editor as that user. */
  async function open(nodes, username = 'admin', locale = 'en-US') {
    await nodeRed.deploy(onTab(nodes), 'full', await logIn(nodeRed, 'admin'));
    const [, token] = (await logIn(nodeRed, username)).Authorization.split(' ');
    editor = await Editor.open(browser, `${nodeRed.url}?access_token=${token}`, { locale });
  }

  const deviceFor = ({ port }, more) => ({
    id: 'device',
    type: 'ssc-device',
    host: '127.0.0.1',
    port,
    ...more,
  });
  const statusShows = (text) =>
    editor.page.locator('.red-ui-flow-node-status-label', { hasText: text }).waitFor();

  before(async () => {
    await Promise.all([mcr.start(), rack.start()]);
    mcr.link(1);
    browser = await launchBrowser();
    nodeRed = await startNodeRed({ settings: { httpAdminRoot: '/red/admin', adminAuth } });
  });
  afterEach(() => editor?.close());
  after(() => Promise.all([browser?.close(), nodeRed?.stop(), mcr.stop(), rack.stop()]));

  it('adds and tests a device, picks an address, deploys and shows the value', async () => {
    mcr.set('/mates/tx1/bat_gauge', 67);
    await open([{ id: 'watch', type: 'ssc-subscribe' }]);
    await editor.edit('watch');
    await editor.page.click('#node-input-btn-device-add');
    await editor.page.waitForSelector('.red-ui-tray:has(#ssc-test) :focus');
    await editor.type('host', `127.0.0.1:${mcr.port}`);
    await editor.form.getByRole('button', { name: 'Test' }).click();
    await editor.sees(`${MARKUP} answers.`);
    await editor.sees(/SL MCR 2 DW · firmware [\d.]+ · round trip \d+\.\d ms/);
    await editor.page.click('#node-config-dialog-ok');
    await editor.page.waitForSelector('#ssc-test', { state: 'detached' });

    await editor.type('address', 'Akku');
    const battery = editor.completions.filter({ hasText: '/mates/tx1/bat_gauge' });
    await battery.getByText('67 %', { exact: true }).waitFor();
    assert.match(await battery.innerText(), /Charge left.*number · 0 … 100 % · read-only/s);
    assert.equal(await editor.completions.filter({ hasText: '/tx3/' }).count(), 0);
    await editor.pick('/mates/tx1/bat_gauge');
    await editor.done();
    assert.equal((await editor.node('watch')).label, 'watch /mates/tx1/bat_gauge');

    await editor.deploy();
    await statusShows('67 %');
    mcr.set('/mates/tx1/bat_gauge', 66);
    await statusShows('66 %');
  });

  it('says why a test gets no answer', async () => {
    const silent = new Simulator({ model: 'chg2' });
    await silent.start();
    try {
      silent.powerOff();
      await open([
        deviceFor(silent, { timeout: 300 }),
        { id: 'bays', type: 'ssc-charger-bay', device: 'device' },
      ]);
      await statusShows(/^offline$/);
      await editor.edit('device');
      await editor.page.click('#ssc-test');
      await editor.sees(/does not answer.*Check its power/);
    } finally {
      await silent.stop();
    }
  });

  it('speaks German in the status and in completions', async () => {
    await open([{ id: 'watch', type: 'ssc-subscribe', deviceFrom: 'msg' }], 'admin', 'de');
    await statusShows('beobachtet nichts');
    await editor.edit('watch');
    await editor.type('address', 'stumm');
    await editor.completions.first().getByText('Stummschaltung').waitFor();
    await editor.completions.getByText('Schaltet das Mikrofon stumm.').first().waitFor();
  });

  it('shows options in German, and saves the value that the device takes', async () => {
    const address = '/audio/rx1/equalizer/preset';
    await open([deviceFor(mcr), { id: 'set', type: 'ssc-set', device: 'device', address }], 'admin', 'de');
    await editor.edit('set');
    await editor.sees(/^aus$/, '.ssc-value');
    await editor.form.getByLabel('Optionen').selectOption({ label: 'Frauenstimme' });
    assert.equal(await editor.form.locator('.ssc-warning').count(), 0);
    await editor.done();
    assert.match((await editor.node('set')).value, /^(1|FEMALE.*)$/i);
  });

  it('warns of a value out of range or between steps, and of a word in place of an address', async () => {
    const gain = { address: '/audio/rx1/gain', valueType: 'num', value: '99' };
    await open([
      deviceFor(mcr),
      { id: 'set', type: 'ssc-set', device: 'device', ...gain },
      { id: 'get', type: 'ssc-get', device: 'device', address: 'battery' },
    ]);
    await editor.edit('set');
    await editor.sees('from -24 dB to +12 dB', '.ssc-warning');
    await editor.form.locator('.red-ui-typedInput-input').fill('-5');
    await editor.page.keyboard.press('End');
    await editor.sees('nearest are -6 dB and 0 dB', '.ssc-warning');
    await editor.form.getByLabel('Options').selectOption({ label: 'one step up' });
    assert.equal(await editor.form.locator('.ssc-warning').count(), 0);
    await editor.done();
    await editor.edit('get');
    await editor.sees('Did you mean /mates/tx*/bat_gauge?', '.ssc-warning');
  });

  it('completes the last entry of a list from all families, by keyboard', async () => {
    await open([{ id: 'get', type: 'ssc-get', deviceFrom: 'msg' }]);
    await editor.edit('get');
    await editor.type('address', '/bays/active, mute');
    await editor.completions.first().getByText('/rx*/mute_state').waitFor();
    await editor.page.keyboard.press('Enter');
    await editor.sees('every channel');
    await editor.done();
    assert.equal((await editor.node('get')).address, '/bays/active, /rx*/mute_state');
  });

  it("offers options by label, and warns at the rack's gain, a read-only and a disruptive method", async () => {
    const set = { id: 'set', type: 'ssc-set', z: 'tab', device: 'device' };
    await open([deviceFor(rack), set]);
    await editor.edit('set');
    for (const [address, warning] of [
      ['/rx1/rf_quality', 'is read-only'],
      ['/device/reset', 'blocked unless you allow it'],
      ['/audio/out1', 'holds several methods'],
      ['audio.out1.GAIN_DB', 'is a step index'],
    ]) {
      await editor.field('address').fill(address);
      await editor.sees(warning, '.ssc-warning');
    }
    await editor.form.getByLabel('Options').selectOption({ label: '+6 dB' });
    assert.equal(await editor.form.locator('.ssc-warning').count(), 0);
    await editor.done();
    const { value, valueType } = await editor.node('set');
    assert.deepEqual([value, valueType], ['+6 dB', 'str']);
    assert.deepEqual(rack.writes, []);
  });

  it('shows a name that is markup as text: in values, statuses, labels, lists and tooltips', async () => {
    await open([
      deviceFor(mcr, { name: MARKUP }),
      { id: 'broken', type: 'ssc-device', name: MARKUP, host: MARKUP },
      { id: 'watch', type: 'ssc-subscribe', device: 'device', address: '/device/name' },
      { id: 'microphones', type: 'ssc-microphone', device: 'device' },
      { id: 'bad', type: 'ssc-get', device: 'device', address: MARKUP },
    ]);
    const { page } = editor;
    await statusShows(MARKUP);
    await page.locator('.red-ui-flow-node-label', { hasText: `${MARKUP}: microphones` }).waitFor();
    await page.hover('#bad .red-ui-flow-node-error');
    await page.locator('.red-ui-flow-port-tooltip', { hasText: MARKUP }).waitFor();

    await editor.edit('watch');
    await editor.sees(MARKUP, '.ssc-value');
    await editor.type('address', 'device name');
    await editor.completions.getByText(MARKUP).waitFor();
    await editor.field('address').fill(MARKUP);
    await page.keyboard.press('End');
    await editor.field('address').hover();
    await page.locator('.red-ui-popover', { hasText: MARKUP }).waitFor();
    await editor.done();

    await page.evaluate(() => globalThis.RED.sidebar.show('config'));
    await page.hover('.red-ui-palette-node-config-invalid .red-ui-flow-node-error');
    await page.locator('.red-ui-popover', { hasText: 'The host must be' }).waitFor();
    await page.click('#red-ui-header-button-deploy');
    await page.locator('.red-ui-notification', { hasText: MARKUP }).waitFor();
  });

  it('gives a read-only user completion, and sends the device nothing', async () => {
    await open([deviceFor(rack), { id: 'get', type: 'ssc-get', device: 'device', d: true }], 'viewer');
    const before = rack.received.length;
    await editor.edit('get');
    await editor.page.click('#ssc-browse');
    await editor.pick('/audio/out1/gain_db');
    await editor.sees('step index');
    await editor.page.click('#node-input-btn-device-edit');
    assert.equal(await editor.page.isDisabled('#ssc-test'), true);
    assert.equal(await editor.page.isDisabled('#ssc-search'), true);
    assert.equal(rack.received.length, before);
  });
});
