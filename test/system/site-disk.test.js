const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { eventually } = require('../support/examples');
const { startRooms, stopRooms, whenReady } = require('../support/many-rooms');
const { SiteProcess } = require('../support/site-process');

const FILES = ['site.json', 'site.copy.json'];
const troubleIn = ({ problems }) => problems.find(({ kind }) => kind === 'memory')?.text;

describe("a site's memory on a real disk", function () {
  this.timeout(180_000);
  let room, site, mounted;

  const read = (name) => fs.readFileSync(path.join(site.folder, name), 'utf8');
  const isMuted = () => room.receiver.get('/rx1/mute_state');

  /** Needs root. Permission bits would not stop root, so a mount does. */
  function mountOverMemory(...options) {
    const folder = path.dirname(site.folder);
    execFileSync('mount', [...options, folder]);
    mounted = folder;
  }

  async function runOnce(...buttons) {
    await whenReady(await site.start(), ({ devices }) => devices.length === 2);
    for (const button of buttons) await site.press(button);
    await whenReady(site.nodeRed, ({ holds }) => buttons.length === 0 || holds[0]?.ok);
    await site.nodeRed.stop();
  }

  /** The site has the problem `memory`, and yet an alarm and a dead charger outlast a deploy. */
  async function runsOn(why, options) {
    const nodeRed = await site.start(options);
    await whenReady(nodeRed, ({ devices }) => devices.length === 2);
    await site.press('alarm');
    assert.match(troubleIn(await whenReady(nodeRed, troubleIn)), why);
    await eventually(isMuted);
    room.charger.powerOff();
    await nodeRed.deploy(site.flows);
    const after = await whenReady(nodeRed, ({ holds }) => holds[0]?.ok);
    assert.equal(after.devices.length, 2);
    assert.match(troubleIn(after), why);
  }

  beforeEach(async () => {
    [room] = await startRooms(1);
    site = new SiteProcess([room]);
  });
  afterEach(async () => {
    await site.nodeRed?.stop();
    if (mounted) execFileSync('umount', [mounted]);
    mounted = undefined;
    await Promise.all([site.remove(), stopRooms([room])]);
  });

  it('sets a cut-off file aside, and goes on from the copy', async () => {
    await runOnce('alarm');
    const cutOff = read(FILES[0]).slice(0, 300);
    fs.writeFileSync(path.join(site.folder, FILES[0]), cutOff);
    room.charger.powerOff();
    const overview = await whenReady(await site.start(), ({ holds }) => holds[0]?.ok);
    assert.deepEqual([overview.devices.length, troubleIn(overview)], [2, undefined]);
    const aside = fs.readdirSync(site.folder).filter((name) => name.startsWith('site.json.damaged-'));
    assert.deepEqual(aside.map(read), [cutOff]);
    assert.match(site.nodeRed.log, /\[warn\].*damaged file/);
    await site.press('all-clear');
    await eventually(() => isMuted() === false);
    await site.nodeRed.stop();
    assert.equal(read(FILES[0]), read(FILES[1]));
  });

  it('leaves a newer format untouched', async () => {
    const newer = '{"format":99,"units":[]}';
    fs.mkdirSync(site.folder, { recursive: true });
    for (const name of FILES) fs.writeFileSync(path.join(site.folder, name), newer);
    await runsOn(/newer format \(99\)/);
    await site.nodeRed.stop();
    assert.deepEqual(fs.readdirSync(site.folder).map(read), [newer, newer]);
  });

  it('keeps the old files whole on a full disk, and catches up when there is room', async () => {
    fs.mkdirSync(path.dirname(site.folder));
    mountOverMemory('-t', 'tmpfs', '-o', 'size=256k', 'tmpfs');
    await runOnce();
    const before = FILES.map(read);
    const filler = path.join(mounted, 'filler');
    assert.throws(() => fs.writeFileSync(filler, Buffer.alloc(300_000)), { code: 'ENOSPC' });
    await runsOn(/cannot be written \(ENOSPC\)/);
    assert.deepEqual(FILES.map(read), before);
    fs.rmSync(filler);
    await whenReady(site.nodeRed, (overview) => !troubleIn(overview));
    assert.equal(JSON.parse(read(FILES[0])).holds.length, 1);
  });

  it('reads a read-only folder, and says that it cannot write', async () => {
    await runOnce();
    mountOverMemory('--bind', '-o', 'ro', path.dirname(site.folder));
    room.charger.powerOff();
    await runsOn(/cannot be written \(EROFS\)/);
  });

  it('writes nothing with readOnly', async () => {
    await runsOn(/set to readOnly/, { settings: { readOnly: true } });
    await site.nodeRed.stop();
    assert.equal(fs.existsSync(path.dirname(site.folder)), false);
  });

  it('keeps the sites of two projects apart, though they have one id', async () => {
    const settings = { disableEditor: false, editorTheme: { projects: { enabled: true } } };
    const nodeRed = await site.start({ settings });
    async function call(method, route, body) {
      const from = nodeRed.log.length;
      const { status, text } = await nodeRed.request(route, { method, body });
      assert.ok(status < 300, text);
      if (route.startsWith('projects')) await nodeRed.waitForFlows(from);
    }
    async function create(name) {
      await call('POST', 'projects', { name, credentialSecret: false, files: { flow: 'flows.json' } });
      await nodeRed.deploy(site.flows);
      return whenReady(nodeRed);
    }
    const memoryOf = (project) => JSON.parse(read(`../projects/${project}/site/site.json`));

    await call('POST', 'settings/user', { git: { user: { name: 'Test', email: 'test@example.invalid' } } });
    await create('north');
    await site.press('alarm');
    await whenReady(nodeRed, ({ holds }) => holds[0]?.ok);
    room.charger.powerOff();
    const south = await create('south');
    assert.deepEqual([south.devices.length, south.holds, isMuted()], [1, [], true]);
    await call('PUT', 'projects/north', { active: true });
    assert.equal((await whenReady(nodeRed, ({ holds }) => holds[0]?.ok)).devices.length, 2);
    await nodeRed.stop();
    assert.deepEqual(
      ['north', 'south'].map((name) => memoryOf(name).holds.length),
      [1, 0],
    );
    assert.equal(
      (await whenReady(await site.start({ settings }), ({ holds }) => holds[0]?.ok)).devices.length,
      2,
    );
  });
});
