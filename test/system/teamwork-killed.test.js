const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { eventually } = require('../support/examples');
const { overviewOf, startRooms, stopRooms, whenReady } = require('../support/many-rooms');
const { SiteProcess } = require('../support/site-process');

/** What a site has known for this long must be on disk. */
const PROMISE_MS = 1000;

describe("a team's notes in real Node-RED that is killed", function () {
  this.timeout(120_000);
  let rooms, site;
  before(async () => {
    rooms = await startRooms(3, { batteries: false });
    site = new SiteProcess(rooms);
  });
  after(() => Promise.all([site?.remove(), stopRooms(rooms)]));

  const log = () => path.join(site.userDir, 'alerts.txt');
  const alerts = () => (fs.existsSync(log()) ? fs.readFileSync(log(), 'utf8').trim().split('\n') : []);
  const problems = async () => (await overviewOf(site.nodeRed)).problems;
  const post = async (action, body) =>
    assert.equal(
      (await site.nodeRed.request(`ssc-speechline/sites/site/${action}`, { method: 'POST', body })).status,
      200,
    );

  /** Starts Node-RED with an alert node that writes its subject lines to a file. */
  async function start(quiet) {
    site.flows = [
      ...site.flows.filter(({ type }) => type === 'tab' || type === 'ssc-site'),
      {
        id: 'alert',
        type: 'ssc-alert',
        z: 'tab',
        site: 'site',
        gather: 0,
        quiet,
        wires: [['subject'], ['subject']],
      },
      {
        id: 'subject',
        type: 'change',
        z: 'tab',
        rules: [{ t: 'move', p: 'topic', pt: 'msg', to: 'payload', tot: 'msg' }],
        wires: [['log']],
      },
      { id: 'log', type: 'file', z: 'tab', filename: log(), appendNewline: true, overwriteFile: 'false' },
    ];
    await whenReady(await site.start({ settings: { nodesIncludes: undefined } }));
  }

  it('keeps an acknowledgement, a pause and what quiet hours have kept back', async () => {
    const hour = new Date().getHours();
    const aroundNow = `${(hour + 23) % 24}-${(hour + 2) % 24}`;
    rooms[0].setBattery(1, 10);
    await start('');
    await eventually(() => alerts().length === 1);
    await site.nodeRed.stop();

    await start(aroundNow);
    rooms[0].setBattery(1, 90);
    rooms[1].setBattery(1, 11);
    rooms[2].setBattery(1, 12);
    await eventually(async () => (await problems()).map(({ room }) => room).join() === 'Room 2,Room 3');
    await post('acknowledge', { problem: (await problems())[0].id, name: 'Desk', note: 'New pack' });
    await post('pause', { room: 'room3', until: Date.now() + 3_600_000 });
    await sleep(PROMISE_MS);
    const before = await problems();
    assert.deepEqual(
      { by: before[0].acknowledged.by, paused: before[1].paused },
      { by: 'Desk', paused: true },
    );
    assert.equal(alerts().length, 1);
    await site.kill();

    await start('');
    assert.deepEqual(await problems(), before);
    await eventually(() => alerts().length === 3);
    await post('resume', { room: 'room3' });
    await eventually(() => alerts().length >= 4);
    assert.deepEqual(alerts(), [
      'Room 1: Microphone 1 has its battery at 10 %',
      'Cleared: Room 1: Microphone 1 has its battery at 10 %',
      'Room 2: Microphone 1 has its battery at 11 %',
      'Room 3: Microphone 1 has its battery at 12 %',
    ]);
  });
});
