// The built page alone, with a stream that the test writes, for what a real site cannot be made to say on cue.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const { PageFile } = require('../../../dist/lib/bridges/board');
const { problemFacts, roomFacts: room, SITE } = require('../../support/board-facts');
const { openBoard, reads, violationsIn } = require('../../support/board-page');
const { launchBrowser } = require('../../support/browser');
const { eventually } = require('../../support/examples');

const held = (name, channel) =>
  room(name, {
    channel: { heldBy: ['Alarm'], ...channel },
    readiness: { state: 'not-ready', reasons: [{ kind: 'held', text: 'Receiver is held muted.' }] },
  });
const alarm = (ok) => ({ ...SITE, holds: [{ name: 'Alarm', since: 0, ok }] });

describe("the board's page, on a scripted stream", function () {
  this.timeout(120_000);
  let server, browser, board, stream, loads, heartbeat;

  const write = (facts, more = false) =>
    stream?.write(`data: ${JSON.stringify({ now: 1, user: null, facts, more })}\n\n`);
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
    await board.says(/[Rr]eady No problems/);
  });

  it('does not let a hold look complete that misses a receiver', async () => {
    await greet({ site: alarm(false), a: held('Aula') });
    await reads(
      board.page.locator('.hold.urgent'),
      /1 of 1 channel confirmed silent\. Not confirmed everywhere/,
    );
  });

  it('does not say "0 live" while a channel may be live', async () => {
    await greet({ site: alarm(true), a: held('Aula') });
    await board.says(/answering · 0 live$/);
    write({ site: alarm(false), a: held('Aula', { muted: null }) });
    await board.says(/answering$/);
  });

  it('makes an alarm the headline, and calls muted only what is confirmed', async () => {
    const notMuted = (place) => problemFacts('not-muted', place);
    const [aula, studio] = [held('Aula'), held('Studio')];
    await greet({});
    for (const [facts, headline] of [
      [{ site: alarm(true), a: aula, b: studio }, /^Alarm: all muted 2 of 2/],
      [{ site: alarm(false), a: aula }, /^Alarm: muted here Not confirmed elsewhere/],
      [{ site: alarm(true), a: aula, b: room('Studio') }, /^Alarm: 1 channel muted 2 of 2/],
      [{ site: alarm(null), a: aula, b: held('Studio', { muted: false }) }, /^Alarm: 1 of 2 channels muted/],
      [{ site: alarm(false), a: aula, p: notMuted(aula) }, /^Alarm: NOT MUTED 1 problem/],
      [{ site: alarm(false), a: aula, b: studio, p: notMuted(aula) }, /^Alarm: NOT MUTED in 1 room/],
      [{ site: alarm(false), a: aula, p: notMuted(null) }, /^Alarm: not confirmed everywhere/],
      [{ site: alarm(false), a: room('Aula') }, /^Ready No problems/],
    ]) {
      write({ b: null, p: null, ...facts });
      await board.says(headline);
    }
  });

  it('names a room that is not ready without a problem, and claims no readiness once Node-RED has gone', async () => {
    const reasons = [{ kind: 'away', text: 'Microphone Lectern is away.' }];
    await greet({
      site: SITE,
      a: room('Aula'),
      b: room('Studio', { readiness: { state: 'not-ready', reasons } }),
    });
    await board.says(/^1 of 2 ready 1 not ready/);
    await reads(board.page.locator('.problem'), /^Studio Not ready Microphone Lectern is away\.$/);
    await board.shows('Aula', /^Aula Ready /);
    stream.end();
    clearInterval(heartbeat);
    await board.shows('Aula', /^Aula Unknown /);
  });

  it('counts by building, cuts no name short, and gives a wall only the rooms that need attention', async () => {
    const reasons = [{ kind: 'standby', text: 'Receiver is in standby.' }];
    const rooms = ['Physics', 'Chemistry'].flatMap((building) =>
      Array.from({ length: 30 }, (_, index) => {
        const readiness = building === 'Physics' && index === 7 ? { state: 'not-ready', reasons } : {};
        return room(`Lecture Theatre of the North Wing ${index}`, { building, readiness });
      }),
    );
    const { page } = board;
    const seen = async () => ({
      buildings: await page.locator('.building > .heading').allTextContents(),
      tiles: await page.locator('.tile').count(),
      search: await page.getByRole('searchbox').count(),
      cut: await page.$$eval(
        '.tile .name',
        (names) => names.filter((e) => e.scrollWidth > e.clientWidth).length,
      ),
      violations: await violationsIn(page),
    });
    const buildings = ['Chemistry 30 of 30 ready ', 'Physics 29 of 30 ready '];
    await greet({ site: SITE, ...rooms });
    await board.says(/^59 of 60 ready/);
    assert.deepEqual(await seen(), { buildings, tiles: 60, search: 1, cut: 0, violations: [] });
    const before = stream;
    await page.goto(`${page.url()}?wall`);
    await eventually(() => stream && stream !== before);
    await greet({ site: SITE, ...rooms });
    await board.says(/^59 of 60 ready/);
    assert.deepEqual(await seen(), { buildings, tiles: 1, search: 0, cut: 0, violations: [] });
  });

  it('says when the board is full, and tries again', async () => {
    (await eventually(() => stream)).end('event: full\ndata: 200\n\n');
    stream = undefined;
    await board.says(/^The board has too many viewers/);
    await greet({ site: SITE, a: room('Aula') });
    await board.says(/[Rr]eady No problems/);
  });

  it('gives up its stream while hidden, and then starts from what is there now', async () => {
    const setHidden = (value) =>
      board.page.evaluate(`Object.defineProperty(document, 'hidden', { value: ${value}, configurable: true });
        document.dispatchEvent(new Event('visibilitychange'))`);
    await greet({ site: SITE, a: room('Aula') });
    await board.says(/[Rr]eady No problems/);
    await setHidden(true);
    await eventually(() => !stream);
    await board.shows('Aula', /Lectern Unknown/);
    await setHidden(false);
    await greet({ site: SITE, b: room('Studio') });
    await board.says(/[Rr]eady No problems/);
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
