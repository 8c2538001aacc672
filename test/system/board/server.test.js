const assert = require('node:assert/strict');
const { createHash } = require('node:crypto');
const { once } = require('node:events');
const http = require('node:http');
const { SimulatedRoom } = require('../../../lib/simulator');
const { Editor } = require('../../support/editor-driver');
const { LIVE, mutesOf, siteOf } = require('../../support/campus');
const { openBoard, violationsIn } = require('../../support/board-page');
const { launchBrowser, openPage } = require('../../support/browser');
const { startNodeRed } = require('../../support/node-red-process');

const LOGIN = { username: 'av', password: 'test' };
const AUTHORIZED = { Authorization: `Basic ${btoa('av:test')}` };

describe('the board under httpNodeRoot, httpNodeAuth, httpNodeMiddleware and httpNodeCors', function () {
  this.timeout(180_000);
  let aula, flows, nodeRed, browser, board, url;

  before(async () => {
    aula = new SimulatedRoom({ location: 'Aula', taken: [1], record: true });
    await aula.start();
    const node = { id: 'board', z: 'tab', type: 'ssc-board', site: 'site', path: 'mics/', control: true };
    flows = [
      { id: 'tab', type: 'tab', label: 'Flow' },
      siteOf([aula]),
      { ...node, x: 200, y: 100, wires: [[]] },
    ];
    nodeRed = await startNodeRed({
      flows,
      nodeArgs: ['--require', require.resolve('../../support/board-middleware')],
      settings: {
        httpNodeRoot: '/av',
        httpNodeAuth: { user: 'av', pass: createHash('md5').update('test').digest('hex') },
        httpNodeCors: { origin: true, credentials: true },
      },
    });
    url = `${nodeRed.url}av/mics`;
    browser = await launchBrowser();
    board = await openBoard(browser, url, { httpCredentials: LOGIN });
  });
  after(() => Promise.all([browser?.close(), nodeRed?.stop(), aula.stop()]));

  async function muteAndUnmute(page) {
    await page.shows('Aula', /rx1 Live/);
    await page.press('Aula', 'Mute: rx1');
    await page.press('Aula', 'Unmute: rx1');
    await page.shows('Aula', /rx1 Live/);
  }

  it('asks for the login everywhere, and works with it', async () => {
    for (const place of ['', '/state', '/events']) assert.equal((await fetch(url + place)).status, 401);
    assert.equal((await fetch(`${url}/command`, { method: 'POST' })).status, 401);
    assert.equal((await fetch(`${nodeRed.url}mics`)).status, 404);
    const { headers } = await fetch(`${url}/state`, { headers: AUTHORIZED });
    assert.deepEqual(
      [headers.get('X-Middleware'), headers.get('Access-Control-Allow-Origin')],
      ['passed', null],
    );
    await muteAndUnmute(board);
    assert.deepEqual(board.problems, []);
  });

  it('works with the login in its address, as on a wall screen', async () => {
    const wall = await openBoard(browser, url.replace('//', '//av:test@'));
    await muteAndUnmute(wall);
    await wall.page.close();
  });

  it("takes no command from another site's page, in a browser that is logged in", async () => {
    const other = http.createServer((_request, response) => response.end('Another site'));
    await once(other.listen(0, '127.0.0.1'), 'listening');
    const { page } = await openPage(browser, `http://127.0.0.1:${other.address().port}/`, {
      httpCredentials: LOGIN,
    });
    other.close().closeAllConnections();
    const command = `${url}/command?action=mute&device=${aula.receiver.serial}&channel=1`;
    const answer = page.waitForResponse(command);
    await page.setContent(`<form method="post" action="${command}"><button>Send</button></form>`);
    await page.getByRole('button').click();
    assert.equal((await answer).status(), 403);
    assert.deepEqual(mutesOf(aula), LIVE);
    await page.close();
  });

  it('links to the page from its form', async () => {
    const editor = await Editor.open(browser, nodeRed.url, { httpCredentials: LOGIN });
    const { page, problems } = editor;
    await editor.edit('board');
    assert.equal(await page.getAttribute('#ssc-board-address a', 'href'), url);
    await page.fill('#node-input-path', 'http://host/mics');
    await page.locator('#ssc-board-address').getByText('Give a path such as').waitFor();
    assert.deepEqual(problems, []);
    await page.close();
  });

  it('carries on by itself after ten deploys', async () => {
    for (let deploy = 1; deploy <= 10; deploy++) {
      flows[2].name = `Deploy ${deploy}`;
      await nodeRed.deploy(flows, deploy % 2 ? 'full' : 'nodes');
    }
    await board.page.getByRole('heading', { name: 'Deploy 10' }).waitFor();
    await board.says(/[Rr]eady No problems/);
    aula.receiver.writes.length = 0;
    await muteAndUnmute(board);
    assert.equal(aula.receiver.writes.length, 2);
    assert.doesNotMatch(nodeRed.log, /\[(warn|error)\] \[|Warning/);
  });

  it('says within 10 s that the server has fallen silent, stops looking healthy, and recovers', async () => {
    await board.page.clock.install();
    await board.page.reload();
    await board.says(/[Rr]eady No problems/);
    process.kill(nodeRed.pid, 'SIGSTOP');
    try {
      await board.page.clock.runFor(10_000);
      assert.match(await board.page.innerText('.verdict'), /^No connection to Node-RED/);
      await board.shows('Aula', /^(?!.*(Live|In charger|in use)).*rx1 Unknown/);
      assert.deepEqual(await violationsIn(board.page), []);
    } finally {
      process.kill(nodeRed.pid, 'SIGCONT');
    }
    await board.says(/[Rr]eady No problems/);
    await board.shows('Aula', /rx1 Live/);
  });
});
