const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const { runCheck } = require('../../lib/cli/check');
const { Simulator } = require('../../lib/simulator');
const { Editor, MARKUP, onTab } = require('../support/editor-driver');
const { launchBrowser } = require('../support/browser');
const { eventually } = require('../support/examples');
const { startNodeRed } = require('../support/node-red-process');

const PREFIX = '/api/hassio_ingress/token';

/** Serves Node-RED below `PREFIX` and nowhere else, as Home Assistant does. */
async function startProxy(port) {
  const forward = ({ url, method, headers }) =>
    http.request({ host: '127.0.0.1', port, path: url.slice(PREFIX.length), method, headers });
  const server = http.createServer((request, response) => {
    if (!request.url.startsWith(PREFIX)) return response.writeHead(404).end();
    request
      .pipe(forward(request))
      .on('response', (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers)))
      .on('error', () => response.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

describe('what the forms tell before a deploy', function () {
  this.timeout(240_000);
  const mcr = new Simulator({ model: 'mcr2' });
  const charger = new Simulator({ model: 'chg2', record: true });
  const silent = new Simulator({ model: 'rack' });
  const hostOf = ({ port }) => `127.0.0.1:${port}`;
  const warnings = () => editor.form.locator('.ssc-warning').allInnerTexts();
  let browser, nodeRed, editor;

  async function open(id, locale = 'en-US') {
    editor = await Editor.open(browser, nodeRed.url, { locale });
    await editor.edit(id);
  }

  /** Runs steps in which Node-RED is to answer with 400, which the browser logs as an error. */
  async function withRefusals(steps) {
    await steps();
    editor.problems = editor.problems.filter((problem) => !problem.includes('status of 400'));
  }

  before(async () => {
    await Promise.all([mcr.start(), charger.start(), silent.start()]);
    silent.powerOff();
    mcr.unlink(2);
    const flows = onTab([
      { id: 'mcr', type: 'ssc-device', host: hostOf(mcr) },
      { id: 'charger', type: 'ssc-device', host: hostOf(charger) },
      { id: 'silent', type: 'ssc-device', host: hostOf(silent), model: 'rack', timeout: 200 },
      {
        id: 'site',
        type: 'ssc-site',
        mdns: false,
        devices: `${hostOf(mcr)}, Aula\n${hostOf(silent)}, Foyer`,
      },
      { id: 'board', type: 'ssc-board', site: 'site' },
      { id: 'mute', type: 'ssc-mute', site: 'site' },
      { id: 'microphone', type: 'ssc-microphone', d: true, device: 'mcr', channel: 3 },
      { id: 'bay', type: 'ssc-charger-bay', d: true, device: 'charger', bay: 3 },
      { id: 'set', type: 'ssc-set', device: 'mcr', address: '/audio/rx1/gain', valueType: 'toggle' },
      { id: 'get', type: 'ssc-get', device: 'mcr', address: '/mates/tx2/bat_gauge' },
    ]);
    browser = await launchBrowser();
    nodeRed = await startNodeRed({ flows, settings: { httpAdminRoot: '/red', httpNodeRoot: '/endpoint' } });
  });
  afterEach(() => editor?.close());
  after(() => Promise.all([browser?.close(), nodeRed?.stop(), mcr.stop(), charger.stop(), silent.stop()]));

  it('warns of a channel or bay that the device lacks, and of the wrong kind of device', async () => {
    await open('microphone');
    await editor.sees('The SL MCR 2 DW has no channel 3', '.ssc-warning');
    await editor.field('channel').selectOption('2');
    assert.deepEqual(await warnings(), []);
    await editor.field('device').selectOption('charger');
    await editor.sees('The CHG 2N is a charger', '.ssc-warning');
    await editor.done();
    await editor.edit('bay');
    await editor.sees('The CHG 2N has no bay 3', '.ssc-warning');
    await editor.field('device').selectOption('silent');
    await editor.sees('is a receiver, and has no bays', '.ssc-warning');
  });

  it('warns of a room that the site lacks, but not of one that is still being typed', async () => {
    await open('mute');
    await editor.sees('Aula', '#ssc-room-offers');
    await editor.field('rooms').fill(`a ULA\nFo*\n\${ROOM}\n${MARKUP}\nFoy`);
    assert.deepEqual(await warnings(), [`The site has no room "${MARKUP}".`]);
    await editor.field('name').focus();
    await editor.sees('The site has no room "Foy".', '.ssc-warning');
  });

  it('warns of toggling a gain, and says why a battery has no value', async () => {
    await open('set');
    await editor.sees('cannot be toggled. Choose a value, or one step up or down', '.ssc-warning');
    await editor.done();
    await editor.edit('get');
    await editor.sees('transmitter off', '.ssc-value');
  });

  it('gives its advice on Test and Search in German', async () => {
    await open('silent', 'de');
    const test = async (property, text, advice) => {
      await editor.field(property).fill(text);
      await editor.page.click('#ssc-test');
      await editor.sees(advice, '#ssc-test-result');
    };
    await test('timeout', '200', 'Strom, Netzwerkkabel und IP-Adresse');
    await test('timeout', 'bald', 'Zeitlimit muss eine Zahl');
    await withRefusals(() => test('timeout', '${UNSET}', 'Eine Umgebungsvariable ist nicht gesetzt'));

    // A real search would send mDNS, so it is asked for the hosts alone.
    await editor.page.route('**/ssc-speechline/search', (route) =>
      route.continue({ postData: JSON.stringify({ mdns: false, hosts: '127.0.0.y' }) }),
    );
    for (const [typed, entry] of [
      ['127.0.0.x', '127.0.0.x'],
      ['', '127.0.0.y'],
    ]) {
      await editor.page.fill('#ssc-search-hosts', typed);
      await editor.page.click('#ssc-search');
      await editor.sees(`Der Eintrag "${entry}" wird ausgelassen`, '#ssc-search-result');
    }
  });

  it("says in German why a site's button has failed, in a narrow window", async () => {
    editor = await Editor.open(browser, nodeRed.url, { locale: 'de', viewport: { width: 800, height: 700 } });
    await editor.edit('site');
    await editor.page.click('#ssc-tab-devices');
    await withRefusals(async () => {
      await editor.form.getByRole('button', { name: /^Vergessen/ }).click();
      await editor.form.locator('.ssc-confirm').click();
      await editor.sees('Der Standort erwartet dieses Gerät noch', '.ssc-error');
    });
    assert.deepEqual(await editor.outsideTheTray(), []);
  });

  it('copies the report of `speechline check` without navigator.clipboard, and writes nothing', async () => {
    const printed = [];
    const checked = runCheck([hostOf(charger)], { out: (text) => printed.push(text), err() {} });
    await open('charger');
    await editor.page.evaluate(() => delete globalThis.Navigator.prototype.clipboard);
    await editor.page.click('#ssc-report');
    await editor.form.getByRole('button', { name: 'Copy', exact: true }).click();
    await editor.sees('The report is copied.');
    await editor.page.evaluate(() => globalThis.$('<textarea id="pasted">').appendTo('.ssc-form')[0].focus());
    await editor.page.keyboard.press('Control+V');
    const pasted = await editor.page.inputValue('#pasted');
    await checked;
    const withoutFigures = (text) => text.replace(/\d+(\.\d+)?/g, '#');
    assert.equal(withoutFigures(pasted), withoutFigures(printed.join()));
    assert.match(pasted, /compared as chg2/);
    assert.deepEqual(charger.writes, []);
  });

  it('masks what identifies the device in its report, and has none of a silent device', async () => {
    const odd = new Simulator({ model: 'chg2' });
    await odd.start();
    odd.set('/device/identity/version', `${odd.serial} at 192.0.2.7`);
    const reportOn = (device) =>
      nodeRed.request('ssc-speechline/report', { method: 'POST', body: { host: hostOf(device) } });
    const [first, second, none] = await Promise.all([odd, odd, silent].map(reportOn)).finally(() =>
      odd.stop(),
    );
    assert.match(first.body.report, /firmware \*\*\* at \*\*\*,/);
    assert.deepEqual(
      { second: second.body, none: none.body },
      { second: first.body, none: { report: null } },
    );
    editor = undefined;
  });

  it("links to the board below a proxy's prefix", async () => {
    const proxy = await startProxy(nodeRed.port);
    try {
      const base = `http://127.0.0.1:${proxy.address().port}${PREFIX}`;
      editor = await Editor.open(browser, `${base}/red/`);
      await editor.edit('board');
      const href = await editor.form.locator('#ssc-board-address a').getAttribute('href');
      assert.equal(href, `${base}/endpoint/microphones`);
      await eventually(async () => (await fetch(href)).ok);
      // This proxy passes no WebSocket on.
      editor.problems = editor.problems.filter((problem) => !problem.includes('WebSocket'));
    } finally {
      proxy.close();
      proxy.closeAllConnections();
    }
  });
});
