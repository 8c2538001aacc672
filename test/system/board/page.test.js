const assert = require('node:assert/strict');
const { problemFacts, roomFacts } = require('../../support/board-facts');
const { hostOf, mutesOf } = require('../../support/campus');
const { openBoard, reads, violationsIn } = require('../../support/board-page');
const { startBoardSite } = require('../../support/board-site');
const { launchBrowser } = require('../../support/browser');
const { eventually } = require('../../support/examples');

const MARKUP = '<img src=x onerror=alert(1)>';
const NAMES = ['Aula', 'Hörsaal', MARKUP, ...Array.from({ length: 11 }, (_, index) => `Room ${index + 1}`)];
const PHONE = { width: 320, height: 700 };
const FEW = '?room=aula&room=H%C3%B6rsaal&room=*img*';

describe('the board in Chromium', function () {
  this.timeout(180_000);
  let site, rooms, aula, hall, nodeRed, alarm, browser;
  const pages = [];

  async function open(query = '', options = {}, path = 'microphones') {
    const board = await openBoard(browser, nodeRed.url + path + query, options);
    pages.push(board.page);
    await board.page.waitForSelector('.verdict');
    return board;
  }

  before(async () => {
    site = await startBoardSite(NAMES);
    ({ rooms, nodeRed, alarm } = site);
    [aula, hall] = rooms;
    rooms[2].receiver.set('/rx1/name', '<b>x</b>');
    browser = await launchBrowser();
  });
  afterEach(() => Promise.all(pages.splice(0).map((page) => page.close())));
  after(() => Promise.all([browser?.close(), site?.stop()]));

  it('shows a healthy site in tiles, by two requests and within its own policy', async () => {
    const board = await open();
    await board.says(/^14 of 14 ready No problems 28 of 28 devices answering · 28 live$/);
    assert.deepEqual(await board.rooms(), [MARKUP, ...NAMES.filter((name) => name !== MARKUP)]);
    const urls = [];
    board.page.on('request', (request) => urls.push(request.url().replace(nodeRed.url, '')));
    await board.page.reload();
    await board.says(/[Rr]eady No problems/);
    assert.deepEqual([urls, board.problems], [['microphones', 'microphones/events?language=en'], []]);
  });

  it('does not call a room healthy that it does not have', async () => {
    await (await open('?room=Aual')).says(/^No room matches “Aual”$/);
  });

  it('has no buttons without control', async () => {
    const board = await open('?room=Aula', {}, 'wall/');
    await board.shows('Aula', /^Aula Lectern Live Battery 90 %.* Charger 2 of 4 bays in use$/);
    assert.equal(await board.page.locator('.action').count(), 0);
  });

  it('finds a room by its name, a name in it, a host, a serial or an IPEI', async () => {
    const board = await open();
    for (const [typed, found] of [
      [' horsaal', ['Hörsaal']],
      ['HOERSAAL', ['Hörsaal']],
      ['room 1', ['Room 1', 'Room 10', 'Room 11']],
      ['lectern', ['Aula']],
      [hostOf(hall.charger), ['Hörsaal']],
      [aula.receiver.serial, ['Aula']],
      [hall.ipei(3).toUpperCase().match(/../g).join(':'), ['Hörsaal']],
      ['(', [MARKUP]],
      ['nowhere', []],
    ]) {
      await board.page.getByRole('searchbox').fill(typed);
      assert.deepEqual(await board.rooms(), found, typed);
    }
    await board.page.getByText('0 of 14 match the search').waitFor();
  });

  it('marks the microphone that a search finds, on its card, its tile and in its details', async () => {
    const { page, card } = await open();
    const search = (typed) => page.getByRole('searchbox').fill(typed);
    await search('Aula Lectern');
    assert.deepEqual(await page.locator('mark').allInnerTexts(), ['Lectern']);
    await search('Aula');
    assert.deepEqual(await page.locator('mark').allInnerTexts(), []);
    await search('rx2');
    assert.equal(await page.locator('.tile .found').count(), 14);
    await search(`IPEI ${hall.ipei(3)}`);
    assert.deepEqual(await page.locator('mark').allInnerTexts(), ['rx3', 'Charger']);
    await card('Hörsaal').locator('.head').click();
    assert.deepEqual(await page.locator('dialog mark').allInnerTexts(), ['rx3', 'Bay 3']);
    assert.deepEqual(await violationsIn(page), []);
  });

  it('opens a room and identifies by keyboard, and closes it by Escape or Back', async () => {
    const { page } = await open();
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await press('Tab', 'Tab', 'Tab', 'Tab', 'Enter');
    await reads(
      page.getByRole('dialog'),
      new RegExp(`^Aula Ready Microphones .*IPEI ${aula.ipei(1)}.* Devices .*${aula.receiver.serial}`),
    );
    await page.locator('.identify[aria-disabled=false]').first().waitFor();
    await press('Tab', 'Tab', 'Tab', 'Enter');
    await page.getByText('should be blinking').waitFor();
    await press('Escape');
    await eventually(() => page.evaluate('history.state === null'));
    await press('Enter');
    await reads(page.getByRole('dialog'), /^Aula /);
    await page.goBack();
    await page.getByRole('dialog').waitFor({ state: 'detached' });
  });

  it('shows a mute as pending until the device confirms', async () => {
    const board = await open(FEW);
    const arrived = new Promise((resolve) => board.page.route('**/command?*', resolve, { times: 1 }));
    await board.press('Aula', 'Mute: Lectern');
    await board.shows('Aula', /Lectern Live Battery 90 % Waiting…/);
    await (await arrived).continue();
    await board.shows('Aula', /Lectern Muted/);
    assert.equal(mutesOf(aula)[0], true);
    await board.press('Aula', 'Unmute: Lectern');
    await board.shows('Aula', /Lectern Live Battery 90 % Mute/);
  });

  it('names the hold that forbids an unmute', async () => {
    const board = await open(FEW);
    await board.press('Aula', 'Mute: rx2');
    await board.shows('Aula', /rx2 Muted/);
    await alarm('fire');
    await reads(board.page.locator('.hold'), /^Hold: Fire alarm 4 of 4 channels confirmed silent\. since/);
    await board.says(/^Fire alarm: 4 channels muted /);
    await (await open('?room=Aula')).says(/^Fire alarm: muted here 2 of 2 devices/);
    await (await open('?room=Room 1')).says(/^Ready No problems/);
    await board.press('Aula', 'Unmute: rx2');
    await board.shows('Aula', /rx2 Muted .* Not unmuted\. It is held muted by “Fire alarm”\./);
    assert.deepEqual(await violationsIn(board.page), []);
    await alarm('clear');
    await board.shows('Aula', /^(?!.*Fire alarm).*Lectern Live.*rx2 Muted/);
    await board.shows('Aula', /^Aula Left muted /);
    await board.press('Aula', 'Unmute: rx2');
    await board.says(/[Rr]eady No problems/);
  });

  it('shows faults, dropouts and a pack that does not charge at their microphones', async () => {
    const { page, shows } = await open('?room=Aula');
    await shows('Aula', /Lectern Live/);
    const problem = (kind, about) =>
      problemFacts(kind, roomFacts('Aula'), { device: aula.receiver.serial, ...about });
    // These take minutes to arise, so they are added to what the server really says.
    const problems = [
      problem('device-fault', { channel: 1 }),
      problem('device-fault', { device: aula.charger.serial, family: 'charger' }),
      problem('not-charging', { device: aula.charger.serial, ipei: aula.ipei(3) }),
      problem('unstable', { channel: 2 }),
      problem('unstable'),
    ];
    await page.addInitScript((added) => {
      const { parse } = JSON;
      JSON.parse = (text) => parse(text, (key, value) => (key === 'facts' ? { ...value, ...added } : value));
    }, problems);
    await page.reload();
    await shows(
      'Aula',
      /Lectern Live · Channel fault .* rx2 \w+ · Radio dropouts .* rx3 In charger · Not charging .* rx4 In charger Battery/,
    );
    assert.deepEqual(
      {
        kinds: await page.locator('.kind').allInnerTexts(),
        look: await page.getAttribute('header', 'class'),
      },
      {
        kinds: ['Channel fault', 'Charger fault', 'Not charging', 'Radio dropouts', 'Network dropouts'],
        look: 'urgent',
      },
    );
    assert.deepEqual(await violationsIn(page), []);
  });

  describe('with problems', () => {
    before(async () => {
      const problems = async () => (await nodeRed.request('microphones/state')).body.problems.length;
      for (const room of rooms.slice(2)) room.setBattery(1, 12);
      await eventually(async () => (await problems()) === 12);
      hall.receiver.powerOff();
      await eventually(async () => (await problems()) === 13);
    });

    it('puts the most urgent first, keeps names as text, and folds a long list', async () => {
      const { page, problems } = await open();
      const items = page.locator('.problem');
      await reads(items.nth(0), /^Hörsaal Receiver offline Receiver does not answer\. since \d+:\d\d/);
      await reads(items.nth(1), /^<img src=x onerror=alert\(1\)> Battery low .*<b>x<\/b>/);
      assert.equal(await items.count(), 6);
      await page.getByRole('button', { name: 'Show all 13' }).click();
      await items.nth(12).click();
      await reads(page.getByRole('dialog'), /^Room 11 Not ready Battery low/);
      assert.deepEqual([await page.locator('img').count(), problems], [0, []]);
    });

    it('shows a silent receiver as unknown, and says why it was not muted', async () => {
      const board = await open(FEW);
      await board.shows('Hörsaal', /rx1 Unknown Battery, last known \(90 %\)/);
      await board.press('Hörsaal', 'Mute: rx1');
      await board.shows('Hörsaal', /rx1 Unknown .* Not muted\. The device does not answer\./);
    });

    it("speaks German to a German browser, and tells times by the server's clock", async () => {
      const board = await open(FEW, { locale: 'de-AT' });
      await board.page.clock.setSystemTime(new Date('2001-01-01'));
      await board.page.reload();
      await reads(
        board.page.locator('.problem').first(),
        /antwortet nicht\. seit \d\d:\d\d (gerade eben|vor \d Min)/,
      );
      await board.page.clock.setSystemTime(new Date('2050-01-01'));
      await board.press('Aula', 'Muten: Lectern');
      await board.press('Aula', 'Entmuten: Lectern');
      await board.shows('Aula', /Lectern Offen/);
      await reads(board.page.locator('.problem').first(), /gerade eben|vor \d Min/);
      assert.equal(await board.page.getAttribute('html', 'lang'), 'de');
    });

    for (const options of [
      { colorScheme: 'light', locale: 'de-DE', viewport: PHONE },
      { colorScheme: 'dark', locale: 'en-US', viewport: { width: 1920, height: 1080 } },
    ]) {
      it(`gives axe-core nothing to find, and fits ${options.viewport.width} pixels, in ${options.colorScheme}`, async () => {
        const { page } = await open('', options);
        const check = async () => {
          assert.deepEqual(await violationsIn(page), []);
          const tooWide =
            '[...document.querySelectorAll("html, .inside")].some((e) => e.scrollWidth > e.clientWidth)';
          assert.equal(await page.evaluate(tooWide), false);
        };
        await check();
        await page.getByRole('searchbox').fill('saal');
        await check();
        await page.locator('.card .head').first().click();
        await check();
      });
    }
  });
});
