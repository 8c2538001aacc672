const assert = require('node:assert/strict');
const fs = require('node:fs');
const helper = require('node-red-node-test-helper');
const { LIVE, mutesOf, onSite, siteOf, useCampus } = require('../../../support/campus');

const ALARM = onSite('alarm', 'mute');

describe("a site's memory", () => {
  const { time, room, start, restart, stop, inUserDir } = useCampus();
  const file = (name = 'site.json') => inUserDir('speechline', 'site', name);
  const stored = () => JSON.parse(fs.readFileSync(file(), 'utf8'));
  const files = () => fs.readdirSync(file('')).filter((name) => name.startsWith('site.'));

  async function inAlarm() {
    const aula = await room('Aula');
    const nodes = [siteOf([aula]), ALARM];
    const flow = await start(nodes);
    await flow.ask('alarm', { payload: true });
    return { aula, nodes, flow };
  }

  /** Gives a list of the site's own files that are written from now on. `disk.full` makes that fail. */
  function watchDisk() {
    const disk = { written: [], full: false };
    time.replace(fs.promises, 'writeFile', (original) => (path, ...rest) => {
      if (disk.full) return Promise.reject(Object.assign(new Error('full'), { code: 'ENOSPC' }));
      if (path === file('site.json.tmp')) disk.written.push(path);
      return original(path, ...rest);
    });
    return disk;
  }

  it('has members and holds within a second', async () => {
    await inAlarm();
    await time.advance(1000);
    const { format, devices, holds } = stored();
    assert.deepEqual([format, devices.length, holds.map(({ id }) => id)], [2, 2, ['alarm']]);
  });

  it('is written once a minute while batteries run down, and not at all while nothing changes', async () => {
    const aula = await room('Aula');
    await start([siteOf([aula]), ALARM]);
    await time.advance(2000);
    const disk = watchDisk();
    for (let level = 90; level > 62; level--) {
      aula.setBattery(1, level);
      await time.advance(5000);
    }
    assert.equal(disk.written.length, 2);
    await time.advance(65_000);
    disk.written.length = 0;
    await time.advance(130_000);
    assert.deepEqual(disk.written, []);
  });

  for (const [what, damage] of [
    ['cut off', (text) => text.slice(0, text.length / 2)],
    ['empty', () => ''],
    ['of another shape', (text) => text.replace('"channels":[', '"channels":[7,')],
  ]) {
    it(`is taken from the copy if the file is ${what}`, async () => {
      const { aula, nodes } = await inAlarm();
      const flow = await restart(nodes, () =>
        fs.writeFileSync(file(), damage(fs.readFileSync(file(), 'utf8'))),
      );
      await flow.ask('alarm', { payload: false });
      await time.advance(1000);
      assert.deepEqual([mutesOf(aula), flow.problems(), stored().devices.length], [LIVE, [], 2]);
      assert.equal(files().filter((name) => name.startsWith('site.json.damaged-')).length, 1);
    });
  }

  it('says so if both files were damaged', async () => {
    const { nodes } = await inAlarm();
    const flow = await restart(nodes, () => files().forEach((name) => fs.writeFileSync(file(name), '{')));
    assert.match(flow.problems()[0].text, /was damaged/);
  });

  it('is left untouched if it is of a newer format, while the site runs on through deploys', async () => {
    const { aula, nodes, flow: first } = await inAlarm();
    await first.ask('alarm', { payload: false });
    const flow = await restart(nodes, () => fs.writeFileSync(file(), '{"format":99}'));
    await flow.ask('alarm', { payload: true });
    await flow.deploy(nodes);
    await flow.ready();
    assert.match(flow.problems()[0].text, /newer format \(99\)/);
    await flow.ask('alarm', { payload: false });
    await stop();
    assert.deepEqual([mutesOf(aula), fs.readFileSync(file(), 'utf8')], [LIVE, '{"format":99}']);
  });

  it('is a problem while the disk is full, and is written when there is room again', async () => {
    const { flow } = await inAlarm();
    await time.advance(1000);
    const disk = watchDisk();
    disk.full = true;
    assert.equal((await flow.ask('alarm', { payload: false })).output, 1);
    await time.advance(1000);
    assert.deepEqual([flow.kinds(), stored().holds.length], [['memory'], 1]);
    disk.full = false;
    await time.advance(16_000);
    assert.deepEqual(
      [flow.kinds(), stored().holds, files().sort()],
      [[], [], ['site.copy.json', 'site.json']],
    );
  });

  it('is not written with readOnly', async () => {
    helper.settings({ userDir: inUserDir(), readOnly: true });
    const { flow } = await inAlarm();
    await time.advance(2000);
    assert.deepEqual([flow.kinds(), fs.readdirSync(inUserDir())], [['memory'], []]);
  });

  it('is set aside when the site is deleted, and kept when it is only disabled', async () => {
    const { nodes, flow } = await inAlarm();
    await flow.deploy([{ ...nodes[0], d: true }]);
    await time.advance(1000);
    assert.deepEqual([stored().devices.length, stored().holds], [2, []]);
    await flow.deploy([]);
    await time.advance(1000);
    assert.match(fs.readdirSync(inUserDir('speechline')).join(), /^site\.deleted-\w+$/);
  });
});
