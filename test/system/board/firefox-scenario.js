// firefox.test.js runs this in a network namespace.
const assert = require('node:assert/strict');
const os = require('node:os');
const { startBoardSite } = require('../../support/board-site');
const { mutesOf } = require('../../support/campus');
const { KEYS, launchFirefox } = require('../../support/firefox');

const NAMES = ['Aula', ...Array.from({ length: 12 }, (_, index) => `Room ${index + 1}`)];
const button = (name) => `button[aria-label="${name}"]`;

describe('the board', function () {
  this.timeout(120_000);
  let site, aula, firefox, tab;
  const muteWrites = () => aula.receiver.writes.filter(({ address }) => address === '/rx1/mute_state').length;

  before(async () => {
    assert.deepEqual(Object.keys(os.networkInterfaces()), ['lo'], 'Firefox must not reach a network');
    site = await startBoardSite(NAMES);
    [aula] = site.rooms;
    firefox = await launchFirefox();
    tab = await firefox.open(site.url);
  });
  afterEach(() => assert.deepEqual(firefox.problems, []));
  after(() => Promise.all([firefox?.close(), site?.stop()]));

  it('shows a healthy site in tiles, and opens and closes a room', async () => {
    await tab.reads('.verdict', /^13 of 13 ready No problems 26 of 26 devices answering · 26 live$/);
    await tab.click('.tile button', 2);
    await tab.reads('dialog[open]', new RegExp(`^Aula .*Lectern Live .*IPEI ${aula.ipei(1)}`));
    await tab.type(KEYS.Escape);
    await tab.reads('dialog', /^$/);
  });

  it('finds and marks a microphone', async () => {
    await tab.click('input');
    await tab.type('aula lectern');
    await tab.reads('.card mark', /^Lectern$/);
  });

  it('mutes by one command for a double click, beside five background tabs', async () => {
    for (let count = 0; count < 5; count++) {
      const hidden = await firefox.open(site.url, { background: true });
      await hidden.reads('.verdict', /^Connecting…$/);
    }
    await tab.click(button('Mute: Lectern'), 2);
    await tab.reads('.card', /Lectern Muted/);
    assert.deepEqual({ muted: mutesOf(aula)[0], writes: muteWrites() }, { muted: true, writes: 1 });
  });

  it('unmutes by one command for a held Enter', async () => {
    await tab.reads('.unmute[aria-disabled=false]', /^Unmute$/);
    await tab.key('keyDown', KEYS.Enter);
    await tab.reads(`${button('Mute: Lectern')}[aria-disabled=false]`, /^Mute$/);
    await tab.key('keyDown', KEYS.Enter);
    await tab.key('keyUp', KEYS.Enter);
    await tab.reads('.row', /^Lectern Live .* Mute$/);
    assert.deepEqual({ muted: mutesOf(aula)[0], writes: muteWrites() }, { muted: false, writes: 2 });
  });

  it('names the hold that forbids an unmute', async () => {
    await site.alarm('fire');
    await tab.reads('.hold', /^Hold: Fire alarm 4 of 4 channels confirmed silent\. since/);
    await tab.click(button('Unmute: Lectern'));
    await tab.reads('.failed', /^Not unmuted\. It is held muted by “Fire alarm”\.$/);
    await site.alarm('clear');
    await tab.reads('.card', /^(?!.*Fire alarm).*Lectern Live/);
  });

  it('shows a dead receiver, and says when Node-RED has gone', async () => {
    aula.receiver.powerOff();
    await tab.reads('.problem', /^Aula Receiver offline .*does not answer\. since \d+:\d\d/);
    await site.nodeRed.stop();
    await tab.reads('.verdict', /^No connection to Node-RED/);
  });
});
