const assert = require('node:assert/strict');
const { boardIn, openBoard, reads } = require('../../support/board-page');
const { startBoardSite } = require('../../support/board-site');
const { launchBrowser } = require('../../support/browser');

const NAMES = ['Aula', ...Array.from({ length: 12 }, (_, index) => `Room ${index + 1}`)];
const PHONE = { viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true };

async function centreOf(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
}

describe("the board's buttons", function () {
  this.timeout(180_000);
  let site, aula, browser;

  /** Its `sent` lists the commands that the page has given. `still` stops the page's clock. */
  async function open(query = '?room=Aula', options = {}) {
    const board = await openBoard(browser, site.url + query, options);
    const { page } = board;
    await page.clock.install();
    await page.addInitScript(() => {
      const { fetch } = globalThis;
      globalThis.sent = [];
      globalThis.fetch = (url, init) => {
        const query = new URL(url).searchParams;
        globalThis.sent.push(`${query.get('action')} ${query.get('channel')}`);
        return fetch(url, init);
      };
    });
    await page.reload();
    await page.locator('.head').first().waitFor();
    const button = (name, within = page) => within.getByRole('button', { name, exact: true });
    return {
      ...board,
      button,
      ready: (name, within) => button(name, within).and(page.locator('[aria-disabled=false]')).waitFor(),
      sent: () => page.evaluate('sent'),
      still: async () => page.clock.pauseAt((await page.evaluate('Date.now()')) + 1000),
    };
  }

  before(async () => {
    site = await startBoardSite(NAMES);
    [aula] = site.rooms;
    browser = await launchBrowser();
  });
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    aula.receiver.set('/rx1/mute_state', false);
    aula.setBattery(2, 90);
  });
  after(() => Promise.all([browser?.close(), site?.stop()]));

  describe('take no command', () => {
    it('from the second tap on a tile, or on the button that closes its room', async () => {
      aula.receiver.set('/rx1/mute_state', true);
      const { page, button, sent, still } = await open('', PHONE);
      await still();
      await page.locator('.tile', { hasText: 'Aula' }).tap();
      await page.touchscreen.tap(...(await centreOf(button('Unmute: Lectern'))));
      assert.deepEqual(await sent(), []);

      await button('Close').tap();
      await page.clock.runFor(100);
      await page.getByRole('searchbox').fill('Aula');
      await page.locator('.card .head').tap();
      await page.clock.runFor(2000);
      await button('Close').tap();
      await page.touchscreen.tap(...(await centreOf(button('Unmute: Lectern', page.locator('.card')))));
      assert.deepEqual(await sent(), []);
      await page.clock.resume();
      await button('Unmute: Lectern').tap();
      assert.deepEqual(await sent(), ['unmute 1']);
    });

    it('from an Enter that is held down', async () => {
      const board = await open();
      await board.ready('Mute: Lectern');
      await board.button('Mute: Lectern').focus();
      await board.page.keyboard.down('Enter');
      await board.ready('Unmute: Lectern');
      await board.page.keyboard.down('Enter');
      assert.deepEqual(await board.sent(), ['mute 1']);
    });

    for (const [first, second, muted] of [
      ['Mute', 'Unmute', false],
      ['Unmute', 'Mute', true],
    ]) {
      it(`from a double tap that turns ${first} into ${second}`, async () => {
        aula.receiver.set('/rx1/mute_state', muted);
        const { page, button, ready, sent, still } = await open(undefined, PHONE);
        await ready(`${first}: Lectern`);
        await still();
        await button(`${first}: Lectern`).tap();
        await page.touchscreen.tap(...(await centreOf(button(`${second}: Lectern`))));
        assert.deepEqual(await sent(), [`${first.toLowerCase()} 1`]);
      });
    }

    it('from a press that began before Mute became Unmute', async () => {
      const { page, button, ready, sent } = await open();
      await ready('Mute: Lectern');
      await button('Mute: Lectern').hover();
      await page.mouse.down();
      aula.receiver.set('/rx1/mute_state', true);
      await ready('Unmute: Lectern');
      await page.mouse.up();
      assert.deepEqual(await sent(), []);
    });

    it('from a button that a new problem has just pushed under the finger', async () => {
      aula.receiver.set('/rx1/mute_state', true);
      const { page, button, ready, sent, still } = await open(undefined, PHONE);
      await ready('Unmute: Lectern');
      await still();
      aula.setBattery(2, 12);
      await page.locator('.problem').waitFor();
      await page.touchscreen.tap(...(await centreOf(button('Unmute: Lectern'))));
      assert.deepEqual(await sent(), []);
    });
  });

  it('stay ready while values change and the page is scrolled', async () => {
    const board = await open('?room=Aula&room=Room 1*', PHONE);
    await board.ready('Mute: rx2', board.card('Room 12'));
    await board.still();
    await board.button('Mute: rx2', board.card('Room 12')).scrollIntoViewIfNeeded();
    aula.setBattery(2, 77);
    await board.shows('Aula', /77 %/);
    assert.equal(await board.page.locator('[aria-disabled=true]').count(), 0);
  });

  it('leave a room open that was opened by a double click', async () => {
    const { page } = await open('');
    await page.locator('.tile', { hasText: 'Aula' }).dblclick();
    await reads(page.locator('dialog[open]'), /^Aula /);
  });

  it("blink a receiver itself, a docked microphone's bay, and no microphone that is off", async () => {
    const { page, button } = await open('?room=Room 1');
    const { receiver, charger } = site.rooms[1];
    site.rooms[1].switchOff(2);
    await page.getByText('No link').waitFor();
    await page.locator('.card .head').click();
    for (const name of ['SLDW4CH', 'rx3']) {
      await button(`Identify: ${name}`).click();
      await page
        .locator('.about, .row', { has: button(`Identify: ${name}`) })
        .getByText('blinking')
        .waitFor();
    }
    assert.deepEqual(
      {
        receiver: receiver.writes,
        bays: charger.get('/bays/identify'),
        off: await button('Identify: rx2').count(),
      },
      {
        receiver: [{ address: '/device/identification/visual', value: true }],
        bays: [false, false, true, false],
        off: 0,
      },
    );
  });

  for (const hidden of [true, false]) {
    it(`mute while five more boards are ${hidden ? 'in background tabs' : 'visible'}`, async () => {
      const context = await browser.newContext();
      const streams = [];
      context.on('request', (request) => request.url().includes('/events') && streams.push(request));
      const page = await context.newPage();
      await page.goto(`${site.url}?room=Aula`);
      const board = boardIn(page);
      await board.shows('Aula', /Lectern Live/);
      for (let count = 0; count < 5; count++) {
        const tab = await context.newPage();
        // Playwright makes every page believe that it is visible.
        if (hidden) await tab.addInitScript('Object.defineProperty(document, "hidden", { value: true })');
        await tab.goto(site.url);
        await tab.locator('.verdict').waitFor();
      }
      assert.equal(streams.length, hidden ? 1 : 6);
      await board.press('Aula', 'Mute: Lectern');
      await board.shows('Aula', /Lectern Muted/);
    });
  }

  describe('show a failure', () => {
    it('from just after the death of a receiver until it is back', async () => {
      const board = await open();
      await board.ready('Mute: Lectern');
      aula.receiver.powerOff();
      try {
        await board.press('Aula', 'Mute: Lectern');
        await board.says(/^Not ready 1 problem/);
        await board.shows('Aula', /Lectern Unknown .* Not muted\. The device does not answer\./);
        await board.page.clock.runFor(6500);
        await board.says(/^Not ready 1 problem/);
        await board.shows('Aula', /Lectern Unknown .* Not muted\. The device does not answer\./);
        await board.page.locator('.card .head').click();
        await board.button('Identify: SLDW4CH').click();
        await reads(board.page.locator('.about .failed'), /^Not identified\. The device does not answer\.$/);
      } finally {
        aula.receiver.powerOn();
      }
      await board.shows('Aula', /^(?!.*Not muted).*Lectern Live/);
      await board.page.locator('.failed').waitFor({ state: 'detached' });
    });

    it('in German, and keeps a refusal until the channel is muted', async () => {
      const board = await open(undefined, { locale: 'de-DE' });
      aula.receiver.quirks.notAllowed = ['/rx1/mute_state'];
      try {
        await board.press('Aula', 'Muten: Lectern');
        await reads(board.page.locator('.failed'), /^Nicht gemutet\. Das Gerät hat abgelehnt \(405\)\.$/);
      } finally {
        delete aula.receiver.quirks.notAllowed;
      }
      aula.receiver.set('/rx1/mute_state', true);
      await board.shows('Aula', /^(?!.*Nicht gemutet).*Lectern Stumm/);
    });
  });
});
