const assert = require('node:assert/strict');
const { openBoard, reads, violationsIn } = require('../../support/board-page');
const { startBoardSite } = require('../../support/board-site');
const { launchBrowser } = require('../../support/browser');

const MARKUP = '<img src=x onerror=alert(1)>';

describe('teamwork on the board', function () {
  this.timeout(180_000);
  let site, browser, desk, wall;
  const button = (name, within = desk.page) => within.getByRole('button', { name });

  before(async () => {
    site = await startBoardSite(['Aula', 'Studio']);
    site.rooms[0].setBattery(1, 12);
    browser = await launchBrowser();
    desk = await openBoard(browser, `${site.nodeRed.url}team`, { timezoneId: 'Asia/Tokyo' });
    wall = await openBoard(browser, `${site.nodeRed.url}wall`);
  });
  after(() => Promise.all([browser?.close(), site?.stop()]));

  it('shows every viewer who is on a problem, with the note as text, until it is handed back', async () => {
    const { page } = desk;
    await button('I’m on it').click();
    await button('Tell the team').click();
    await reads(page.locator('.failed'), /^Give your name/);
    await page.getByLabel('Your name').fill('Early shift');
    await page.getByLabel('Note').fill(MARKUP);
    assert.deepEqual(await violationsIn(page), []);
    await page.keyboard.press('Enter');
    await reads(
      wall.page.locator('.problem .remark'),
      /^Early shift is on it \(.*\) <img src=x onerror=alert\(1\)>$/,
    );
    assert.deepEqual(
      { buttons: await wall.page.locator('.action').count(), errors: [...wall.problems, ...desk.problems] },
      { buttons: 0, errors: [] },
    );
    await button('Hand back').click();
    await wall.page.locator('.remark').waitFor({ state: 'detached' });
  });

  it("pauses a room until a time in the browser's zone, counts it apart, and resumes it", async () => {
    const { page } = desk;
    const day = new Date(Date.now() + 30 * 86_400_000).toISOString().slice(0, 10);
    await desk.card('Aula').locator('.head').click();
    await button('Pause until…').click();
    await page.getByLabel('Your name').fill('Early shift');
    await page.getByLabel('Until', { exact: true }).fill('2001-01-01T08:00');
    await button('Pause: Aula').click();
    await reads(page.locator('.failed'), /^Not paused\. Give a date and time in the future/);
    assert.deepEqual(await violationsIn(page), []);
    await page.getByLabel('Until', { exact: true }).fill(`${day}T18:00`);
    await page.getByLabel('Reason').fill('New ceiling');
    await button('Pause: Aula').click();
    await wall.says(/^1 of 1 ready 1 problem paused 1 paused/);
    await wall.shows('Aula', /^Aula Paused Paused until .* \(Early shift\) New ceiling/);
    const { rooms } = (await site.nodeRed.request('team/state')).body;
    assert.equal(rooms[0].pause.until, `${day}T09:00:00.000Z`);
    await button('Resume').click();
    await wall.says(/^1 of 2 ready 1 problem 1 not ready/);
  });
});
