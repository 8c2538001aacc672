const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const { launchBrowser, openEditor } = require('../support/browser');
const { openDashboard } = require('../support/dashboard-page');
const { runDemo } = require('../support/demo-process');
const { nodeNamed } = require('../support/examples');

const PACKAGE = require('../../package.json').name;

const getJson = async (url) => (await fetch(url, { headers: { Accept: 'application/json' } })).json();
const simulatorsOf = ({ output }) => /Devices +(.*) \(/.exec(output)[1].split(', ');

describe('npm start', function () {
  this.timeout(180_000);
  let browser, folder, demo, url, board;
  const demos = [];

  function run(name, port) {
    demos.push(runDemo(path.join(folder, name), port));
    return demos.at(-1);
  }

  before(async () => {
    folder = fs.mkdtempSync(path.join(os.tmpdir(), 'speechline demo '));
    demo = run('first');
    [browser, url] = [await launchBrowser(), await demo.ready()];
    board = await openDashboard(browser, url);
  });
  after(async () => {
    await Promise.all([browser?.close(), ...demos.map((each) => each.stop())]);
    fs.rmSync(folder, { recursive: true, force: true });
  });

  it('unmutes a microphone that is taken out on the dashboard, and mutes it when it is put back', async () => {
    assert.ok(demo.output.includes(`Dashboard  ${board.page.url()}\n`), demo.output);
    for (const name of ['Lectern', 'Panel', 'Studio']) await board.shows(name, /Muted.*in charger/);
    for (const name of ['Lectern', 'Studio']) {
      await board.play(name, 'Take out');
      await board.shows(name, /Live/);
      await board.shows('Panel', /Muted/);
      await board.play(name, 'Put back');
      await board.shows(name, /Muted/);
    }
    assert.deepEqual(board.problems, []);
  });

  it('does the same by the Inject buttons, in an editor with no invalid node', async () => {
    const flows = await getJson(`${url}flows`);
    const { page, problems } = await openEditor(browser, url);
    const click = (name) =>
      page.locator(`[id="${nodeNamed(flows, name).id}"] .red-ui-flow-node-button-button`).click();
    await click('Take microphone 1 from bay 1');
    await board.shows('Lectern', /Live/);
    await click('Put microphone 1 into bay 4');
    await board.shows('Lectern', /Muted/);
    await board.shows('Bay 4', /Lectern/);
    const invalid = await page.evaluate(() =>
      globalThis.RED.search.search('is:invalid').map(({ label }) => label),
    );
    assert.deepEqual([...invalid, ...problems], []);
    await page.close();
  });

  it('offers the examples, and listens on 127.0.0.1 alone', async () => {
    assert.ok((await getJson(`${url}library/examples/flows/`)).includes(PACKAGE));
    const elsewhere = net.connect(Number(new URL(url).port), '127.0.0.2');
    await assert.rejects(once(elsewhere, 'connect')).finally(() => elsewhere.destroy());
  });

  it('gives a second demo simulators of its own', async () => {
    const second = run('second');
    const other = await openDashboard(browser, await second.ready());
    assert.equal(new Set([...simulatorsOf(demo), ...simulatorsOf(second)]).size, 6);
    await other.shows('Panel', /Muted/);
    await other.play('Panel', 'Take out');
    await other.shows('Panel', /Live/);
    await board.shows('Panel', /Muted/);
    await other.page.close();
    await second.stop();
  });

  it('says what is wrong with a bad or taken PORT', async () => {
    const { port } = new URL(url);
    for (const [setting, message] of [
      ['http', /^PORT must be a number from 1 to 65535.*not "http"\.\n$/],
      ['70000', /^PORT must be a number/],
      [` ${port} `, new RegExp(`^Port ${port} is in use.*PORT=\\d+ npm start.*\n$`)],
    ]) {
      const refused = run('refused', setting);
      assert.equal(await refused.exited, 1);
      assert.match(refused.output, message);
    }
  });

  it('stops cleanly on Ctrl-C, keeps what was deployed, and starts afresh once that is deleted', async () => {
    const firstTab = async (editor) => (await getJson(`${editor}flows`))[0].label;
    const flows = await getJson(`${url}flows`);
    flows[0].label = 'Mine';
    const headers = { 'Content-Type': 'application/json' };
    await fetch(`${url}flows`, { method: 'POST', headers, body: JSON.stringify(flows) });
    assert.equal(await demo.stop(), 0);
    assert.doesNotMatch(demo.output, /\[error\]|\[warn\] \[/);

    const again = run('first');
    assert.equal(await firstTab(await again.ready()), 'Mine');
    await again.stop();
    fs.rmSync(/stop the demo and delete (.*)/.exec(again.output)[1], { recursive: true });
    assert.equal(await firstTab(await run('first').ready()), 'Mute in the charger');
  });
});
