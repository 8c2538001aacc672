// A receiver fails, and a technician replaces it in the editor.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { name: PACKAGE } = require('../../package.json');
const { Simulator } = require('../../lib/simulator');
const { Editor, MARKUP, onTab } = require('../support/editor-driver');
const { launchBrowser } = require('../support/browser');
const { eventually } = require('../support/examples');
const { startNodeRed } = require('../support/node-red-process');
const { Panel, freeTcpPort } = require('../support/panel');

const [OLD, NEW] = ['1000000001', '1000000002'];
const SETTINGS = {
  '/audio/rx1/gain': -12,
  '/audio/rx2/gain': 6,
  '/audio/rx2/equalizer/preset': 'CUSTOM',
  '/rx2/mute_mode': 'ROOM_MUTE',
  '/rx1/name': 'Lectern',
  '/mates/tx1/power_lock': true,
  '/device/location': 'Stage',
  '/device/position': MARKUP,
};
const hostOf = ({ port }) => `127.0.0.1:${port}`;
const logging = (id, complete) => ({ id, type: 'debug', name: id, active: true, console: true, complete });

describe('Replace in the editor', function () {
  this.timeout(240_000);
  const running = [];
  let browser, nodeRed, userDir;

  before(async () => {
    userDir = fs.mkdtempSync(path.join(os.tmpdir(), 'speechline-replace-'));
    const installed = path.join(userDir, 'node_modules', PACKAGE);
    fs.mkdirSync(path.dirname(installed), { recursive: true });
    fs.symlinkSync(path.resolve(__dirname, '../..'), installed, 'junction');
    browser = await launchBrowser();
  });

  after(async () => {
    await Promise.all([browser?.close(), nodeRed?.stop(), ...running.map((device) => device.stop())]);
    fs.rmSync(userDir, { recursive: true, force: true });
  });

  async function simulate(options) {
    const device = new Simulator(options);
    running.push(device);
    await device.start();
    return device;
  }

  it('gives a new receiver the settings, room and channel numbers of the old, for good', async () => {
    const old = await simulate({ model: 'mcr2', serial: OLD, name: 'Aula-rx' });
    const rack = await simulate({ model: 'rack' });
    const fresh = await simulate({ model: 'mcr2', serial: NEW, quirks: { stuck: ['/audio/rx1/gain'] } });
    for (const setting of Object.entries(SETTINGS)) old.set(...setting);
    for (const channel of [1, 2]) fresh.unlink(channel);
    const port = await freeTcpPort();
    const flowsWith = (hosts) =>
      onTab([
        {
          id: 'site',
          type: 'ssc-site',
          mdns: false,
          hosts,
          devices: `${hostOf(old)}, Aula\n${hostOf(rack)}, Aula`,
        },
        { id: 'tcp', type: 'ssc-room-control', site: 'site', rooms: 'Aula', port, bind: '127.0.0.1' },
        {
          id: 'alert',
          type: 'ssc-alert',
          site: 'site',
          kinds: ['offline'],
          offlineMinutes: 0,
          gather: 0,
          wires: [['raised'], ['cleared']],
        },
        logging('raised', 'payload'),
        logging('cleared', 'payload'),
        { id: 'unit', type: 'ssc-device', host: '', serial: OLD, site: 'site' },
        {
          id: 'watch',
          type: 'ssc-subscribe',
          device: 'unit',
          address: '/audio/rx1/gain',
          wires: [['follower'], []],
        },
        logging('follower', 'device.serial'),
      ]);

    nodeRed = await startNodeRed({ userDir, flows: flowsWith('') });
    await eventually(() => fs.existsSync(path.join(userDir, 'speechline/site/settings', `${OLD}.json`)));
    await old.stop();
    await nodeRed.waitForLog(/debug:raised\][^]*Aula-rx/);

    const editor = await Editor.open(browser, nodeRed.url);
    const { form, page } = editor;
    await editor.edit('site');
    await page.click('#ssc-tab-devices');
    await form.getByRole('button', { name: /^Replace/ }).click();
    await editor.sees('No device is plainly a spare');
    const canConfirm = () => page.isEnabled('#ssc-replace-confirm');
    assert.equal(await page.inputValue('#ssc-replace-device'), '');
    assert.match(await page.textContent('#ssc-replace-device option:last-child'), /^\(in service\) Aula: /);
    await page.selectOption('#ssc-replace-device', { index: 1 });
    await editor.sees('This device is in service');
    assert.equal(await canConfirm(), false);
    await page.check('#ssc-replace-agree');
    assert.equal(await canConfirm(), true);
    const body = { old: OLD, successor: await page.inputValue('#ssc-replace-device'), savedAt: '' };
    const refusal = await nodeRed.request('ssc-speechline/sites/site/replace', { method: 'POST', body });
    assert.match(refusal.body.message, /is in service in "Aula", so nothing was changed/);

    rack.unlink(1);
    await eventually(async () => {
      const reply = await nodeRed.request(`ssc-speechline/sites/site/successors?old=${OLD}`);
      return reply.body.successors[0].inService === false;
    });
    await form.getByRole('button', { name: 'Look again' }).click();
    await editor.sees(/\(may be needed\) Aula: /, '#ssc-replace-device');
    rack.link(1);

    await nodeRed.deploy(flowsWith(hostOf(fresh)));
    await eventually(async () => {
      const reply = await nodeRed.request(`ssc-speechline/sites/site/successors?old=${OLD}`);
      return reply.body.successors?.length === 2;
    });
    await form.getByRole('button', { name: 'Look again' }).click();
    await editor.sees('9 settings will be changed');
    assert.equal(await page.inputValue('#ssc-replace-device'), NEW);
    await editor.sees(/^Channel 1: Gain \(volume\) of the channel0 dB-12 dB$/, 'tr');
    await editor.sees('The curve cannot be saved');

    await page.click('#ssc-replace-confirm');
    await editor.sees('Not replaced');
    assert.doesNotMatch(nodeRed.log, /debug:cleared/);
    delete fresh.quirks.stuck;
    await page.click('#ssc-replace-confirm');
    await editor.sees('Replaced, with 1 setting changed');
    await editor.sees('The microphones must be paired again');
    await page.click('#ssc-replace-close');
    await editor.sees('2 of 2', '#ssc-site-status');
    await editor.close();

    for (const [address, value] of Object.entries(SETTINGS)) assert.equal(fresh.get(address), value, address);
    await nodeRed.waitForLog(/debug:cleared\][^]*Aula-rx/);

    async function checkTakenOver(gain) {
      await nodeRed.waitForLog(new RegExp(`debug:follower\\] ${NEW}`));
      const panel = new Panel(port, eventually);
      await eventually(async () => (await panel.status()).includes('ONLINE ON'));
      assert.equal(await panel.ask(`GAIN 2 ${gain}`), `OK GAIN 2 ${gain}`);
      assert.equal(
        await panel.ask('MUTE 3 TOGGLE'),
        `OK MUTE 3 ${rack.get('/rx1/mute_state') ? 'ON' : 'OFF'}`,
      );
      assert.ok((await panel.status()).includes('GAIN 1 -12'));
      panel.socket.destroy();
      assert.equal(fresh.get('/audio/rx2/gain'), gain);
      const { body } = await nodeRed.request('ssc-speechline/sites/site/overview');
      assert.deepEqual([body.devices.map(({ room }) => room), body.problems], [['Aula', 'Aula'], []]);
    }
    await checkTakenOver(12);
    assert.equal(rack.get('/rx1/mute_state'), true);
    await nodeRed.stop();
    nodeRed = await startNodeRed({ userDir, flows: flowsWith(hostOf(fresh)) });
    await checkTakenOver(-6);
    assert.doesNotMatch(nodeRed.log, /debug:(raised|cleared)/);
  });
});
