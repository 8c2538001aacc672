const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const { boardIn } = require('../support/board-page');
const { launchBrowser, openEditor, openPage } = require('../support/browser');
const { runDemo } = require('../support/demo-process');
const { movePorts } = require('../support/example-ports');
const { eventually, exampleNames, nodeNamed, readExample } = require('../support/examples');

const PACKAGE = require('../../package.json').name;

const getJson = async (url) => (await fetch(url, { headers: { Accept: 'application/json' } })).json();
const deploy = (editor, flows) =>
  fetch(`${editor}flows`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(flows),
  });
const simulatorsOf = ({ output }) => /Devices +(.*) \(/.exec(output)[1].split(', ');

describe('npm start', function () {
  this.timeout(180_000);
  let browser, folder, demo, url, board;
  const demos = [];

  function run(name, port) {
    demos.push(runDemo(path.join(folder, name), port));
    return demos.at(-1);
  }

  async function openStage(address) {
    const { page, problems } = await openPage(browser, address);
    const play = (name) => page.getByRole('button', { name }).click();
    return { page, problems, play, ...boardIn(page.frameLocator('iframe')) };
  }

  before(async () => {
    folder = fs.mkdtempSync(path.join(os.tmpdir(), 'speechline demo '));
    demo = run('first');
    browser = await launchBrowser();
    const { stage, editor } = await demo.ready();
    [url, board] = [editor, await openStage(stage)];
  });
  after(async () => {
    await Promise.all([browser?.close(), ...demos.map((each) => each.stop())]);
    fs.rmSync(folder, { recursive: true, force: true });
  });

  it('opens on a board of two buildings with a room that is not ready, and uses no Dashboard node', async () => {
    assert.equal(new URL(board.page.url()).pathname, '/');
    await board.says(/^5 of 6 ready 1 problem 1 not ready · 12 of 12 devices answering/);
    const frame = board.page.frameLocator('iframe');
    assert.deepEqual(await frame.locator('.building h3').allInnerTexts(), ['Main building', 'Physics']);
    await frame.getByRole('button', { name: 'I’m on it: Library' }).waitFor();
    await board.shows('Library', /Battery low.* Lectern No link/);
    assert.deepEqual(
      (await getJson(`${url}flows`)).filter(({ type }) => type.startsWith('ui-')),
      [],
    );
  });

  it('lets you play the presenter and the fire alarm', async () => {
    await board.shows('Aula', /Lectern In charger, muted/);
    await board.play('Take out');
    await board.shows('Aula', /Lectern Live/);
    await board.play('Sound the alarm');
    await board.shows('Aula', /Lectern Muted · Held by Fire alarm/);
    await board.says(/ 0 live/);
    await board.play('All clear');
    await board.shows('Aula', /Lectern Live/);
    await board.play('Put back');
    await board.shows('Aula', /Lectern In charger, muted/);
    await board.play('Unplug');
    await board.shows('Studio', /Receiver offline/);
    await board.play('Plug in');
    await board.shows('Studio', /Lectern In charger/);
    assert.deepEqual(board.problems, []);
  });

  it('does the same by the Inject buttons, in an editor with no invalid node', async () => {
    const flows = await getJson(`${url}flows`);
    const { page, problems } = await openEditor(browser, url);
    const click = (name) =>
      page.locator(`[id="${nodeNamed(flows, name).id}"] .red-ui-flow-node-button-button`).click();
    await click('Take out');
    await board.shows('Aula', /Lectern Live/);
    await click('Put back');
    await board.shows('Aula', /Lectern In charger, muted/);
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
    const other = await openStage((await second.ready()).stage);
    assert.equal(new Set([...simulatorsOf(demo), ...simulatorsOf(second)]).size, 4);
    await other.shows('Aula', /Lectern In charger/);
    await other.play('Take out');
    await other.shows('Aula', /Lectern Live/);
    await board.shows('Aula', /Lectern In charger/);
    await other.page.close();
    await second.stop();
  });

  it('keeps its rooms as they are through a deploy and a restart, so that the all-clear restores them', async () => {
    const first = run('restarted');
    const { stage, editor } = await first.ready();
    const before = await openStage(stage);
    await before.play('Take out');
    await before.shows('Aula', /Lectern Live/);
    await before.press('Aula', 'Mute: Panel 1');
    await before.shows('Aula', /Panel 1 Muted/);
    const flows = await getJson(`${editor}flows`);
    nodeNamed(flows, 'Campus board').name = 'Deployed';
    await deploy(editor, flows);
    await before.page.frameLocator('iframe').getByRole('heading', { name: 'Deployed' }).waitFor();
    await before.shows('Aula', /Lectern Live .* Panel 1 Muted/);
    await before.play('Sound the alarm');
    await before.says(/ 0 live/);
    await before.play('Unplug');
    await Promise.all([before.page.close(), first.stop()]);

    const second = run('restarted');
    const after = await openStage((await second.ready()).stage);
    await after.shows('Aula', /Lectern Muted · Held by Fire alarm/);
    await after.shows('Studio', /Receiver offline/);
    await after.play('All clear');
    await after.shows('Aula', /Lectern Live .* Panel 1 Muted/);
    await after.play('Put back');
    await after.shows('Aula', /Lectern In charger, muted/);
    await Promise.all([after.page.close(), second.stop()]);
  });

  it('runs every example beside its own flow', async () => {
    const crowded = run('crowded');
    const { stage, board, editor } = await crowded.ready();
    const examples = exampleNames().flatMap((name) => readExample(name));
    await movePorts(examples);
    await deploy(editor, [...(await getJson(`${editor}flows`)), ...examples]);
    const paths = examples.filter(({ type }) => type === 'ssc-board').map(({ path }) => new URL(path, stage));
    const onlineAt = async (address) => {
      const { devices = [] } = await getJson(`${address}/state`).catch(() => ({}));
      return devices.filter(({ online }) => online).length;
    };
    await eventually(async () => (await onlineAt(paths[0])) === 4 && (await onlineAt(board)) === 12);
    assert.equal((await fetch(`${stage}dashboard/speechline`)).status, 200);
    await crowded.stop();
    assert.doesNotMatch(crowded.output, /Warning|\[error\]/);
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
    const firstTab = async ({ editor }) => (await getJson(`${editor}flows`))[0].label;
    const flows = await getJson(`${url}flows`);
    flows[0].label = 'Mine';
    await deploy(url, flows);
    assert.equal(await demo.stop(), 0);
    assert.doesNotMatch(demo.output, /Warning|\[error\]|\[warn\] \[(?!ssc-site.* is not answering)/);

    const again = run('first');
    assert.equal(await firstTab(await again.ready()), 'Mine');
    await again.stop();
    fs.rmSync(/stop the demo and delete (.*)/.exec(again.output)[1], { recursive: true });
    assert.equal(await firstTab(await run('first').ready()), 'Demo');
  });
});
