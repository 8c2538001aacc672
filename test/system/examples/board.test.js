const assert = require('node:assert/strict');
const { openBoard, reads } = require('../../support/board-page');
const { launchBrowser, openPage } = require('../../support/browser');
const { startExample } = require('../../support/examples');

describe('the examples Board and Dashboard', function () {
  this.timeout(180_000);
  let example, browser;

  before(async () => {
    example = await startExample(['Board', 'Dashboard']);
    browser = await launchBrowser();
  });
  after(() => Promise.all([browser?.close(), example?.stop()]));

  it('use no Function node, JSONata or script', () => {
    assert.doesNotMatch(JSON.stringify(example.flows), /"function"|jsonata|ui-template/);
  });

  it('Board shows a flat battery until it is docked, and reports a mute', async () => {
    const board = await openBoard(browser, `${example.nodeRed.url}board-example`);
    await board.says(/^2 of 2 ready No problems/);
    await example.simulate('Aula', { action: 'battery', channel: 1, payload: 12 });
    await board.shows('Aula', /Battery low/);
    await example.click('Put it in the charger');
    // The problem has ended, but the room is not ready until the battery has charged.
    await board.says(/^1 of 2 ready 1 not ready/);
    await board.press('Studio', 'Mute: rx1');
    const [{ topic, room, payload }] = await example.waitForShown('Commands', 1);
    assert.deepEqual([topic, room, payload.ok], ['mute', 'Studio', true]);
  });

  it('Dashboard lists problems and microphones, mutes and lets go', async () => {
    const { page } = await openPage(browser, `${example.nodeRed.url}dashboard/speechline`);
    const table = (heading) => page.locator('table', { hasText: heading });
    await reads(table('Battery (%)'), /Boardroom rx1 in-use \d+ .* Library rx4 docked/);
    await example.simulate('Boardroom', { action: 'battery', channel: 1, payload: 12 });
    await reads(table('Problem'), /Boardroom .*Microphone 1 .*battery at \d+ %/);
    await page.getByRole('button', { name: 'Mute and hold' }).click();
    await reads(table('Last report'), /All 8 channels are muted\./);
    assert.equal(await example.device('Boardroom').get('/rx1/mute_state'), true);
    await page.getByRole('button', { name: 'End hold' }).click();
    await reads(table('Last report'), /unmuted/);
    assert.equal(await example.device('Boardroom').get('/rx1/mute_state'), false);
  });
});
