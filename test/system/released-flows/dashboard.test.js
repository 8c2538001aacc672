const assert = require('node:assert/strict');
const { Simulator } = require('../../../lib/simulator');
const { launchBrowser } = require('../../support/browser');
const { openDashboard } = require('../../support/dashboard-page');
const { eventually, nodeNamed, startReleasedFlow } = require('../../support/examples');

const MARKUP = '<img src=x onerror=alert(1)>';
const PHONE = { viewport: { width: 360, height: 740 } };

describe('released flow: Dashboard', function () {
  this.timeout(120_000);
  let browser, example, board;
  const open = (options) => openDashboard(browser, example.nodeRed.url, options);
  const ordered = (...titles) =>
    eventually(
      async () => (await board.titles('microphones')).join() === titles.join(),
      () => `the order ${titles}`,
    );
  const background = (title) =>
    board.tile(title).evaluate((tile) => globalThis.getComputedStyle(tile).backgroundColor);

  before(async () => (browser = await launchBrowser()));
  after(() => browser?.close());

  describe('as imported', () => {
    before(async () => {
      example = await startReleasedFlow('Dashboard');
      board = await open();
    });
    after(async () => {
      await board?.page.close();
      await example?.stop();
    });

    it('has a tile for each microphone and bay', async () => {
      await board.shows('Lectern', /Hall · 1 Live \d+ % in charger Mute/);
      await board.shows('Bay 3', /Foyer Charg\w+ \d+ % Studio/);
      await board.shows('Bay 4', /Empty/);
      await ordered('Lectern', 'Panel', 'Studio');
      assert.deepEqual(await board.titles('bays'), ['Bay 1', 'Bay 2', 'Bay 3', 'Bay 4']);
    });

    it('mutes and unmutes a channel of an MCR and a rack, and leaves the tile in its place', async () => {
      for (const [title, device, address] of [
        ['Panel', 'Hall receiver', '/rx2/mute_state'],
        ['Studio', 'Studio receiver', '/rx1/mute_state'],
      ]) {
        await board.press(title, 'Mute');
        await board.shows(title, /Muted/);
        assert.equal(await example.device(device).get(address), true);
        const later = await open();
        await later.shows(title, /Muted/);
        assert.deepEqual(await later.titles('microphones'), ['Lectern', 'Panel', 'Studio']);
        await later.press(title, 'Unmute');
        await board.shows(title, /Live/);
        assert.equal(await example.device(device).get(address), false);
        await later.page.close();
      }
    });

    it('puts a flat battery and a faulty bay first, and can show only those', async () => {
      await board.play('Studio', 'Flat battery');
      await board.play('Charger', 'Bay fault');
      await board.shows('Studio', /Battery low 1\d %/);
      await board.shows('Bay 4', /Fault: overcurrent/);
      await ordered('Studio', 'Lectern', 'Panel');
      await eventually(async () => (await board.titles('bays'))[0] === 'Bay 4');
      const problems = board.page.getByRole('button', { name: '2 need attention' });
      await problems.click();
      await ordered('Studio');
      await problems.click();
      await board.play('Studio', 'Full battery');
      await board.play('Charger', 'Clear fault');
      await board.page.getByText('No problems').waitFor();
    });

    it('moves no tile while the pointer is busy on the page', async () => {
      await ordered('Lectern', 'Panel', 'Studio');
      await board.page.locator('.sl-board').evaluate((element) => {
        const move = () => element.dispatchEvent(new globalThis.Event('pointermove'));
        move();
        globalThis.moving = setInterval(move, 100);
      });
      await board.play('Studio', 'Flat battery');
      await board.shows('Studio', /Battery low/);
      assert.deepEqual(await board.titles('microphones'), ['Lectern', 'Panel', 'Studio']);
      await board.page.evaluate(() => clearInterval(globalThis.moving));
      await ordered('Studio', 'Lectern', 'Panel');
      await board.play('Studio', 'Full battery');
    });

    it('tells a receiver that is offline from a transmitter that is off', async () => {
      await board.play('Studio', 'Switch off');
      await board.play('Hall receiver', 'Power off');
      await board.shows('Studio', /Transmitter off/);
      await board.shows('Lectern', /Receiver offline 127\.0\.0\.1/);
      assert.notEqual(await background('Lectern'), await background('Studio'));
      assert.ok(await board.tile('Lectern').getByRole('button').isDisabled());
      await board.play('Hall receiver', 'Power on');
      await board.shows('Lectern', /Live/);
      assert.deepEqual(board.problems, []);
    });
  });

  // These devices outlive a deploy, as hardware does.
  describe('with the simulated rooms deleted', () => {
    let devices, hall;

    async function addDevice(model, portInFile, options) {
      const device = new Simulator({ model, port: example.port(portInFile), record: true, ...options });
      devices.push(device);
      await device.start();
      return device;
    }

    /** Sends what a page of one's own making could. */
    const sendFromPage = (msg) =>
      board.page.evaluate(
        ([id, sent]) => {
          const app = globalThis.document.querySelector('#app').__vue_app__;
          app._context.provides.$socket.emit('widget-send', id, sent);
        },
        [nodeNamed(example.flows, 'Tiles', 'ui-template').id, msg],
      );

    before(async () => {
      devices = [];
      example = await startReleasedFlow('Dashboard', {
        async prepare(flows, port) {
          const rooms = nodeNamed(flows, 'Hall receiver').g;
          flows.splice(0, Infinity, ...flows.filter(({ id, g }) => id !== rooms && g !== rooms));
          hall = new Simulator({ model: 'mcr2', port: port(4550), name: 'Hall', serial: '77', record: true });
          devices.push(hall);
          await hall.start();
        },
      });
      board = await open(PHONE);
    });
    after(async () => {
      await board?.page.close();
      await Promise.all([example?.stop(), ...devices.map((device) => device.stop())]);
    });

    it('has no presenter buttons, and fits a phone', async () => {
      await ordered('rx1', 'rx2');
      assert.equal(await board.page.getByText('Play the presenter').count(), 0);
      const { x, width } = await board.tile('rx1').getByRole('button').boundingBox();
      assert.ok(width >= 44 && x + width <= PHONE.viewport.width);
    });

    it('shows markup in a name as text', async () => {
      hall.set('/rx1/name', MARKUP);
      hall.set('/device/name', `${MARKUP}{{ 6 * 7 }}`);
      await board.shows(MARKUP, /\{\{ 6 \* 7 \}\} · 1/);
      assert.equal(await board.page.locator('.sl-board img').count(), 0);
      assert.deepEqual(board.problems, []);
      hall.set('/rx1/name', 'rx1');
    });

    it('shows a mute that failed, until one succeeds', async () => {
      await board.shows('rx2', /Live/);
      hall.network.loss = 1;
      // Not by the button, which a slow machine would find disabled already.
      await sendFromPage({ topic: 'mute', payload: { key: '77/rx2', muted: true } });
      await board.shows('rx2', /Mute failed: no answer/);
      hall.network.loss = 0;
      await board.shows('rx2', /Live.*Mute failed/);
      await board.press('rx2', 'Mute');
      await board.shows('rx2', /Muted.*Unmute$/);
    });

    it('lets a browser name no host, address or value of its own', async () => {
      const stranger = await addDevice('mcr2', 4559);
      const device = `127.0.0.1:${stranger.port}`;
      hall.writes.length = 0;
      const refused = [
        { key: device, muted: true },
        { key: '__proto__', muted: true },
        { key: '77/rx1', muted: 'toggle' },
        null,
      ];
      for (const payload of refused) await sendFromPage({ topic: 'mute', payload, device, channel: 1 });
      await sendFromPage({ topic: '/device/restart', payload: true, device });
      await sendFromPage({
        topic: 'mute',
        payload: { key: '77/rx1', muted: true, device, channel: 2 },
        device,
        channel: 2,
      });
      await board.shows('rx1', /Muted/);
      assert.deepEqual([...new Set(hall.writes.map(({ address }) => address))], ['/rx1/mute_state']);
      assert.deepEqual(stranger.received, []);
      await eventually(
        () => example.complaints.filter((line) => /Ignored/.test(line)).length === refused.length,
      );
    });

    it('fills again after each kind of deploy, and unmutes nothing', async () => {
      hall.writes.length = 0;
      for (const type of ['full', 'flows', 'nodes']) {
        example.flows.find(({ initialize }) => initialize).name = `Keep the board (${type})`;
        await example.nodeRed.deploy(example.flows, type);
        hall.set('/rx1/name', type);
        await board.shows(type, /Muted/);
        const later = await open();
        await later.shows('rx2', /Muted/);
        await later.page.close();
      }
      assert.deepEqual(hall.writes, []);
    });

    it('gathers a burst of changes, and sends only the tiles that changed', async () => {
      await board.page.evaluate(() => {
        const app = globalThis.document.querySelector('#app').__vue_app__;
        globalThis.batches = [];
        app._context.provides.$socket.onAny((event, msg) => {
          if (event.startsWith('msg-input')) globalThis.batches.push(Object.keys(msg.payload));
        });
      });
      await addDevice('mcr4', 4551, { name: 'Annex' });
      await addDevice('chg4', 4552, { name: 'Annex' });
      await eventually(async () => (await board.page.locator('.sl-tile').count()) === 10);
      const batches = await board.page.evaluate(() => globalThis.batches);
      assert.ok(batches.length < 8, `8 new tiles came in ${batches.length} messages`);
      assert.ok(!batches.flat().includes('77/rx2'));
    });

    it('drops the tiles of a receiver that another has replaced', async () => {
      await hall.stop();
      await addDevice('rack', 4550, { name: 'Spare' });
      await ordered('rx1', 'rx2', 'rx3', 'rx4', 'Spare');
    });

    it('says so when Node-RED is gone, and takes no command for later', async () => {
      await example.stop();
      await board.page.getByText('No connection to Node-RED').waitFor();
      assert.ok(await board.tile('Spare').getByRole('button').isDisabled());
    });
  });
});
