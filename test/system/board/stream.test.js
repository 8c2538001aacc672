// The built page alone, with a stream that the test writes, for what a real site cannot be made to say on cue.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const { PageFile } = require('../../../dist/lib/bridges/board');
const { openBoard, reads } = require('../../support/board-page');
const { launchBrowser } = require('../../support/browser');
const { eventually } = require('../../support/examples');

const SITE = { type: 'site', title: '', control: false, ready: true, failingHolds: [], version: '1' };

function room(name, channel = {}) {
  const facts = {
    channel: 1,
    name: 'Lectern',
    muted: true,
    linked: true,
    heldBy: [],
    battery: 50,
    warnings: [],
  };
  const device = { id: name, state: 'online', since: 0, channels: [{ ...facts, ...channel }], bays: [] };
  return { type: 'room', name, devices: [device] };
}

describe("the board's page, on a scripted stream", function () {
  this.timeout(120_000);
  let server, browser, board, stream, loads, heartbeat;

  const write = (facts, more = false) =>
    stream?.write(`data: ${JSON.stringify({ now: 1, facts, more })}\n\n`);
  /** Answers the page's next connection, and keeps it alive. */
  async function greet(facts) {
    await eventually(() => stream);
    write(facts);
    heartbeat = setInterval(() => write({}), 1000);
  }

  before(async () => {
    server = http.createServer((request, response) => {
      if (request.url.startsWith('/events')) {
        stream = response.writeHead(200, { 'Content-Type': 'text/event-stream' }).on('close', () => {
          if (stream === response) stream = undefined;
          clearInterval(heartbeat);
        });
      } else {
        loads++;
        new PageFile().send(request, response, false);
      }
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    browser = await launchBrowser();
  });
  beforeEach(async () => {
    loads = 0;
    board = await openBoard(browser, `http://127.0.0.1:${server.address().port}/`);
  });
  afterEach(async () => {
    await board.page.close();
    await eventually(() => !stream);
  });
  after(() => Promise.all([browser?.close(), server.close().closeAllConnections()]));

  it('does not say "No problems" before the site is ready', async () => {
    await greet({ site: { ...SITE, ready: false }, a: room('Aula') });
    await board.says(/^Asking the devices/);
    write({ site: SITE });
    await board.says(/^No problems/);
  });

  it('does not let a hold look complete that misses a receiver', async () => {
    await greet({ site: { ...SITE, failingHolds: ['Alarm'] }, a: room('Aula', { heldBy: ['Alarm'] }) });
    await reads(
      board.page.locator('.hold.urgent'),
      /1 of 1 channel confirmed silent\. Not confirmed everywhere/,
    );
  });

  it('says when the board is full, and tries again', async () => {
    (await eventually(() => stream)).end('event: full\ndata: 200\n\n');
    stream = undefined;
    await board.says(/^The board has too many viewers/);
    await greet({ site: SITE, a: room('Aula') });
    await board.says(/^No problems/);
  });

  it('gives up its stream while hidden, and then starts from what is there now', async () => {
    const setHidden = (value) =>
      board.page.evaluate(`Object.defineProperty(document, 'hidden', { value: ${value}, configurable: true });
        document.dispatchEvent(new Event('visibilitychange'))`);
    await greet({ site: SITE, a: room('Aula') });
    await board.says(/^No problems/);
    await setHidden(true);
    await eventually(() => !stream);
    await board.shows('Aula', /Lectern Unknown/);
    await setHidden(false);
    await greet({ site: SITE, b: room('Studio') });
    await board.says(/^No problems/);
    assert.deepEqual(await board.rooms(), ['Studio']);
  });

  it('loads itself again when the package has been updated', async () => {
    await greet({ site: SITE });
    await board.says(/^No room to show/);
    assert.equal(loads, 1);
    const reloaded = board.page.waitForEvent('load');
    write({ site: { ...SITE, version: '2' } });
    await reloaded;
    assert.equal(loads, 2);
  });

  it('draws the last of 500 rooms when it is reached', async () => {
    const rooms = Array.from({ length: 500 }, (_, index) => [index, room(`Room ${index + 1}`)]);
    await greet({ site: SITE, ...Object.fromEntries(rooms) });
    const last = board.page.locator('.tile button', { hasText: 'Room 500' });
    await last.focus();
    await last.locator('.pip.muted').waitFor();
  });
});
