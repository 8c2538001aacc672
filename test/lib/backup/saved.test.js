const assert = require('node:assert/strict');
const fs = require('node:fs');
const helper = require('node-red-node-test-helper');
const { savesOf } = require('../../../lib/backup');
const { hostOf, onSite, siteOf, useCampus } = require('../../support/campus');

const SERIAL = '1234567890';
const GAIN = '/audio/rx1/gain';
const MINUTE = 60_000;
const USER = onSite('alarm', 'mute');
const SET = { id: 'set', type: 'ssc-set', deviceFrom: 'msg' };

describe("a site's saved settings", () => {
  const { time, simulate, start, restart, stop, inUserDir } = useCampus();
  const folder = () => inUserDir('speechline', 'site', 'settings');
  const file = () => `${folder()}/${SERIAL}.json`;
  const valuesOf = (flow, address = GAIN) =>
    savesOf(flow.site(), SERIAL).map(({ settings }) => settings[address]);
  const readings = ({ received }) => received.filter(({ text }) => text.includes('"low_cut":null')).length;
  const warnings = (flow) => flow.log.map(({ msg }) => msg).filter((text) => /saved settings/i.test(text));

  async function saved(model = 'mcr2', prepare = () => undefined) {
    const device = await simulate(model, { serial: SERIAL });
    prepare(device);
    const nodes = [siteOf([device]), USER, SET];
    const flow = await start(nodes);
    await time.advance(1000);
    const set = (payload, topic = GAIN) => flow.ask('set', { device: hostOf(device), topic, payload });
    return { device, nodes, flow, set };
  }

  /** Heartbeats make an hour slow to live through, so the clock that schedules the saves jumps instead. */
  async function anHourLater(flow, nodes) {
    time.replace(performance, 'now', (now) => () => now() + 60 * MINUTE);
    await flow.deploy(nodes);
    await time.advance(5000);
  }

  function placeFile(content) {
    fs.mkdirSync(folder(), { recursive: true });
    fs.writeFileSync(file(), content);
    fs.utimesSync(file(), 0, 0);
  }

  it('are on disk within a second of first sight, and stay untouched through a deploy and a restart', async () => {
    const { device, nodes, flow } = await saved();
    const { format, saves } = JSON.parse(fs.readFileSync(file(), 'utf8'));
    assert.deepEqual(
      [format, saves.length, saves[0].device.serial, saves[0].settings[GAIN]],
      [1, 1, SERIAL, 0],
    );
    const before = [readings(device), fs.statSync(file()).mtimeMs];
    await flow.deploy(nodes);
    await time.advance(3000);
    await restart(nodes);
    await time.advance(3000);
    assert.deepEqual([readings(device), fs.statSync(file()).mtimeMs], before);
  });

  it('follow a change by another program within the hour, and are rewritten only if they differ', async () => {
    const { device, nodes, flow } = await saved();
    const [{ ino, mtimeMs }, first] = [fs.statSync(file()), readings(device)];
    await anHourLater(flow, nodes);
    assert.deepEqual(
      [readings(device), fs.statSync(file()).ino, fs.statSync(file()).mtimeMs],
      [2 * first, ino, mtimeMs],
    );
    device.set(GAIN, 6);
    await anHourLater(flow, nodes);
    assert.deepEqual(valuesOf(flow), [6, 0]);
  });

  it('follow a write of ours in seconds, then once a minute, and keep the last five that differ', async () => {
    const { device, flow, set } = await saved();
    const first = readings(device);
    await set(true, '/rx1/mute_state');
    await time.advance(3000);
    assert.equal(readings(device), first);
    await set(6);
    await time.advance(3000);
    await set(12);
    await time.advance(MINUTE / 2);
    assert.deepEqual(valuesOf(flow), [6, 0]);
    await time.advance(MINUTE / 2);
    for (const gain of [-6, -12, 6, -18]) {
      await set(gain);
      await time.advance(MINUTE);
    }
    assert.deepEqual(valuesOf(flow), [-18, 6, -12, -6, 12]);
  });

  for (const ending of ['the receiver dies', 'Node-RED stops']) {
    it(`have every setting written 5 s apart, if ${ending} 10 s later`, async () => {
      const { device, flow, set } = await saved();
      const gains = [1, 2, 1, 2].map((channel) => `/audio/rx${channel}/gain`);
      for (const [index, address] of gains.entries()) {
        await set(6 * index - 6, address);
        await time.advance(5000);
      }
      await time.advance(5000);
      if (ending === 'Node-RED stops') await stop();
      else {
        await device.stop();
        await time.within(30_000, () => flow.site().view.stateOf(SERIAL) === 'offline');
        await time.advance(1000);
      }
      const [{ settings }] = JSON.parse(fs.readFileSync(file(), 'utf8')).saves;
      assert.deepEqual({ first: settings[gains[0]], second: settings[gains[1]] }, { first: 6, second: 12 });
    });
  }

  it('do not read a device while its fader keeps moving', async () => {
    const { device, set } = await saved();
    const once = readings(device);
    for (let step = 0; step < 40; step++) {
      await set(step % 2 ? 6 : 12);
      await time.advance(500);
    }
    assert.equal(readings(device), 2 * once);
  });

  it('read what needs a link when one comes, and keep its last value without one', async () => {
    const LOCK = '/mates/tx1/pairing_lock';
    const { device, flow, set } = await saved('rack', (rack) => {
      rack.set(LOCK, true);
      rack.unlink(1);
    });
    assert.ok(savesOf(flow.site(), SERIAL)[0].unread.includes(LOCK));
    device.link(1);
    await time.within(5000, () => valuesOf(flow, LOCK)[0] === true);
    device.unlink(1);
    await set(10, '/brightness');
    await time.within(2 * MINUTE, () => valuesOf(flow, '/brightness')[0] === 10);
    assert.deepEqual([valuesOf(flow, LOCK)[0], savesOf(flow.site(), SERIAL)[0].unread], [true, undefined]);
  });

  it('are asked for again after a minute if the device did not tell them all', async () => {
    const { device, flow } = await saved('mcr2', (mcr) => (mcr.quirks.ignores = [GAIN]));
    await time.advance(20_000);
    assert.equal(valuesOf(flow)[0], undefined);
    delete device.quirks.ignores;
    await time.within(MINUTE, () => valuesOf(flow)[0] === 0);
    assert.deepEqual(valuesOf(flow), [0]);
  });

  it('are asked for again at once if a deploy has cut the reading short', async () => {
    const { device, nodes, flow } = await saved('mcr2', (mcr) => (mcr.quirks.ignores = [GAIN]));
    await flow.deploy([nodes[0]]);
    delete device.quirks.ignores;
    await flow.deploy(nodes);
    await time.within(3000, () => valuesOf(flow)[0] === 0);
  });

  it('are read one device at a time', async () => {
    const devices = await Promise.all([1, 2, 3, 4, 5].map(() => simulate('chg2')));
    await start([siteOf(devices), USER]);
    await time.advance(2000);
    const times = fs.readdirSync(folder()).map((name) => fs.statSync(`${folder()}/${name}`).mtimeMs);
    assert.equal(times.length, 5);
    assert.ok(Math.max(...times) - Math.min(...times) >= 399);
  });

  it('are set aside when their device is forgotten', async () => {
    const { device, flow } = await saved();
    await flow.deploy([siteOf([]), USER]);
    await time.advance(1000);
    assert.deepEqual(fs.readdirSync(folder()), []);
    assert.deepEqual(fs.readdirSync(`${folder()}-forgotten`), [`${device.serial}.json`]);
  });

  it('leave no timer or socket behind when the site stops in the middle of a save', async () => {
    const { device } = await saved('mcr2', (mcr) => (mcr.quirks.ignores = [GAIN]));
    await stop();
    await device.stop();
    await time.advance(5000);
    assert.deepEqual([time.timers, time.sockets.size], [0, 0]);
  });

  it('go on from a file of format 1 that is older than a day', async () => {
    placeFile(fs.readFileSync(require.resolve('../../fixtures/site-settings-1.json')));
    assert.deepEqual(valuesOf((await saved()).flow), [0, -12]);
  });

  it('set a damaged file aside', async () => {
    placeFile('{"format":1,"saves":[{"format":1,');
    const { flow } = await saved();
    assert.deepEqual(valuesOf(flow), [0]);
    assert.match(fs.readdirSync(folder()).sort()[1], /^1234567890\.json\.damaged-/);
    assert.match(warnings(flow).join(), /damaged/);
  });

  const OBSTACLES = {
    'is of a newer format': () => placeFile('{"format":2}'),
    'may not be written': () => helper.settings({ userDir: inUserDir(), readOnly: true }),
    'cannot be written': () => {
      fs.mkdirSync(inUserDir('speechline', 'site'), { recursive: true });
      fs.writeFileSync(folder(), '');
    },
  };
  for (const [obstacle, prepare] of Object.entries(OBSTACLES)) {
    it(`are kept across deploys if the file ${obstacle}`, async () => {
      prepare();
      const onDisk = () => fs.existsSync(file()) && fs.readFileSync(file(), 'utf8');
      const before = onDisk();
      const { device, nodes, flow } = await saved();
      device.powerOff();
      await flow.deploy(nodes);
      assert.deepEqual([valuesOf(flow), onDisk()], [[0], before]);
      assert.equal(warnings(flow).length, obstacle === 'may not be written' ? 0 : 1);
    });
  }
});
