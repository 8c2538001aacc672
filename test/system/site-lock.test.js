const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { eventually } = require('../support/examples');
const { overviewOf, startRooms, stopRooms, whenReady } = require('../support/many-rooms');
const { SiteProcess } = require('../support/site-process');

const troubleIn = ({ problems }) => problems.find(({ kind }) => kind === 'memory')?.text;

describe('two Node-REDs on one user directory', function () {
  this.timeout(180_000);
  let room, site;
  const running = new Set();

  const read = (name) => JSON.parse(fs.readFileSync(path.join(site.folder, name), 'utf8'));
  const holdIsStored = () =>
    fs.existsSync(path.join(site.folder, 'site.json')) && read('site.json').holds.length === 1;
  const press = (nodeRed, id) => nodeRed.request(`inject/${id}`, { method: 'POST' });

  async function start(options) {
    const nodeRed = await site.start(options);
    running.add(nodeRed);
    await whenReady(nodeRed, ({ devices }) => devices.length === 2);
    return nodeRed;
  }

  function stop(nodeRed) {
    running.delete(nodeRed);
    return nodeRed.stop();
  }

  async function kill(nodeRed) {
    process.kill(nodeRed.pid, 'SIGKILL');
    await stop(nodeRed);
    room.receiver.forgetSubscriptions();
  }

  beforeEach(async () => {
    [room] = await startRooms(1);
    site = new SiteProcess([room]);
  });
  afterEach(async () => {
    await Promise.all([...running].map(kill));
    await Promise.all([site.remove(), stopRooms([room])]);
  });

  it("leave the first one's hold stored, also after kill -9, and its restart owns the folder", async () => {
    const first = await start();
    const second = await start();
    assert.match(
      troubleIn(await whenReady(second, troubleIn)),
      new RegExp(`Another Node-RED .*PID ${first.pid}\\)`),
    );
    await press(first, 'alarm');
    await eventually(holdIsStored);
    await second.deploy(site.flows);
    assert.equal(holdIsStored(), true);
    assert.equal(troubleIn(await overviewOf(first)), undefined);

    await kill(first);
    await second.deploy(site.flows);
    await whenReady(second, (overview) => /has stored the hold "Fire"/.test(troubleIn(overview)));
    await stop(second);
    await kill(await start());

    const restarted = await start();
    assert.equal(read('lock.json').owner.pid, restarted.pid);
    assert.equal(troubleIn(await whenReady(restarted, ({ holds }) => holds[0]?.ok)), undefined);
    await stop(restarted);
    assert.equal(fs.existsSync(path.join(site.folder, 'lock.json')), false);
  });

  it('tell a running owner from a killed one if each is pid 1 of a container', async () => {
    // This needs root. The child is killed when `unshare` is.
    const prefix = ['unshare', '--pid', '--mount-proc', '--kill-child'];
    const first = await start({ prefix });
    const second = await start({ prefix });
    assert.match(troubleIn(await whenReady(second, troubleIn)), /Another Node-RED .*PID 1\)/);
    await kill(second);
    await kill(first);

    const restarted = await start({ prefix });
    await press(restarted, 'alarm');
    await eventually(holdIsStored);
    assert.equal(troubleIn(await overviewOf(restarted)), undefined);
  });
});
