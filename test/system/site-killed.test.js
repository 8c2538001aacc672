const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const fc = require('fast-check');
const { siteMemory } = require('../../lib/site/storage/format');
const { eventually } = require('../support/examples');
const { overviewOf, startRooms, stopRooms, whenReady } = require('../support/many-rooms');
const { SiteProcess } = require('../support/site-process');

const KILLS = 50;
const SEED = Number(process.env.SEED ?? 10);
/** What a site has known for this long must be on disk. */
const PROMISE_MS = 1000;
/** Muted by its presenter from the start, so no all-clear may make it live. */
const PRIVATE = '/rx2/mute_state';
const PUBLIC = [1, 3, 4].map((channel) => `/rx${channel}/mute_state`);

const ROUNDS = fc.sample(
  fc.noBias(
    fc.record({
      switches: fc.constantFrom(true, true, true, false),
      // Left to chance, a kill would hardly ever fall within a write.
      moment: fc.constantFrom('early', 'early', 'writing', 'late'),
      fraction: fc.integer({ min: 0, max: 1000 }).map((number) => number / 1000),
    }),
  ),
  { seed: SEED, numRuns: KILLS },
);

describe(`a site in real Node-RED that is killed ${KILLS} times`, function () {
  this.timeout(900_000);
  let rooms, site;

  const isMuted = (address) => rooms[0].receiver.get(address);
  const takeUnmutes = () =>
    rooms
      .flatMap(({ receiver }) => receiver.writes.splice(0))
      .filter(({ address, value }) => address.endsWith('/mute_state') && value !== true)
      .map(({ address }) => address);

  /** Checks both files, and gives the one that will be used. */
  function readMemory() {
    assert.deepEqual(
      fs.readdirSync(site.folder).filter((name) => name.includes('damaged')),
      [],
    );
    const both = ['site.json', 'site.copy.json'].map((name) =>
      JSON.parse(fs.readFileSync(path.join(site.folder, name), 'utf8')),
    );
    assert.ok(both.every((memory) => siteMemory(memory)));
    return both[0];
  }

  async function waitFor({ moment, fraction }) {
    if (moment === 'early') return sleep(fraction * 600);
    if (moment === 'late') return sleep(PROMISE_MS + fraction * 300);
    const watcher = fs.watch(site.folder);
    const written = async () => {
      for (let step = 0; step <= fraction * 4; step++) await once(watcher, 'change');
    };
    await Promise.race([written(), sleep(PROMISE_MS)]);
    watcher.close();
  }

  before(async () => {
    rooms = await startRooms(6, { record: true });
    for (const { receiver } of rooms) receiver.set(PRIVATE, true);
    site = new SiteProcess(rooms);
  });
  after(() => Promise.all([site?.remove(), stopRooms(rooms)]));

  it('returns with its devices and holds, unmutes nothing, and damages no file', async () => {
    // A device that is off at the next start can only come from the memory.
    const switched = rooms.slice(1).flatMap(({ receiver, charger }) => [receiver, charger]);
    const spare = switched.splice(2);
    for (const device of spare) device.powerOff();
    await whenReady(await site.start(), ({ devices }) => devices.length === 4);
    await site.nodeRed.stop();

    const remembered = new Set(readMemory().devices.map(({ key }) => key));
    const tally = { duringAlarm: 0, withinWrite: 0, holdsPromised: 0, putBack: 0 };
    let promised = false;
    for (const [index, round] of ROUNDS.entries()) {
      const where = `Kill ${index} of seed ${SEED}`;
      const nodeRed = await site.start();
      const { devices, holds, problems } = await overviewOf(nodeRed);
      const seenAt = Date.now();
      const wasHeld = holds.length > 0;
      assert.deepEqual(
        [...remembered].filter((id) => !devices.some((each) => each.id === id)),
        [],
        where,
      );
      if (promised !== undefined) assert.equal(wasHeld, promised, where);
      assert.ok(!problems.some(({ kind }) => kind === 'memory'), where);
      if (wasHeld) await eventually(() => PUBLIC.every(isMuted));
      assert.deepEqual(takeUnmutes(), [], where);

      const clears = round.switches && wasHeld;
      const isHeld = round.switches !== wasHeld;
      if (round.switches) await site.press(wasHeld ? 'all-clear' : 'alarm');
      const now = await eventually(async () => {
        const overview = await overviewOf(nodeRed);
        return overview.holds.length > 0 === isHeld && overview;
      });
      const switchedAt = Date.now();
      if (clears && round.moment === 'late') tally.putBack += await eventually(() => !PUBLIC.some(isMuted));
      await waitFor(round);
      const killedAt = Date.now();
      await site.kill();
      // Another test's simulator may get the dead process's port, and would echo each notification as a write.
      for (const { receiver } of rooms) receiver.forgetSubscriptions();

      promised = !round.switches || killedAt - switchedAt > PROMISE_MS ? isHeld : undefined;
      if (killedAt - Math.max(seenAt, switchedAt) > PROMISE_MS)
        for (const { id } of now.devices) remembered.add(id);
      assert.deepEqual(
        takeUnmutes().filter((address) => !clears || address === PRIVATE),
        [],
        where,
      );
      tally.duringAlarm += isHeld;
      tally.holdsPromised += promised === true;
      for (const name of fs.readdirSync(site.folder).filter((each) => each.endsWith('.tmp')))
        tally.withinWrite += fs.statSync(path.join(site.folder, name)).mtimeMs >= seenAt;
      readMemory();

      // While Node-RED is down, presenters unmute, devices come and go, and new ones are installed.
      for (const address of PUBLIC) rooms[0].receiver.set(address, false);
      if (index % 6 === 0 && spare.length > 0) switched.push(spare.pop());
      for (const device of switched) device.powerOn();
      switched[index % switched.length].powerOff();
    }
    console.log('     ', JSON.stringify({ ...tally, devices: remembered.size }));
    assert.ok(
      tally.holdsPromised > 5 && tally.putBack > 0 && remembered.size > 4,
      'The seed tests too little.',
    );
  });
});
