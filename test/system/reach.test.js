const assert = require('node:assert/strict');
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { Host } = require('../support/namespace-host');

const MUTE = { address: '/rx1/mute_state', value: true };

describe('reaching a receiver in another network namespace', function () {
  this.timeout(150_000);
  let server, room;

  beforeEach(async () => {
    [server, room] = [new Host(), new Host()];
    await Promise.all([server.start(), room.start()]);
    server.connect(room, 'av_lan', ['10.45.3.1/24', 'fe80::1/64'], ['10.45.3.2/24', 'fe80::2/64']);
  });

  afterEach(() => Promise.all([server.stop(), room.stop()]));

  it('wakes it by broadcast when it answers no ARP in its sleep', async () => {
    const standby = (value) => server.run('write', { host: '10.45.3.2', address: '/device/standby', value });
    await room.run('receiver', { bind: '10.45.3.2' });
    assert.deepEqual(await standby(true), [true]);
    // What is sent to its address now goes to nobody.
    server.ip('neighbour replace 10.45.3.2 lladdr 02:00:00:00:00:99 dev av_lan');
    const woken = standby(false);
    await room.until(({ awake }) => awake);
    server.ip('neighbour delete 10.45.3.2 dev av_lan');
    assert.deepEqual(await woken, [false]);
  });

  it('takes a scope by any name or by number, and says what is wrong with a bad one', async () => {
    await room.run('receiver', { bind: '::' });
    const index = parseInt(server.ip('-oneline link show av_lan'));
    for (const host of ['fe80::2%av_lan', `fe80::2%${index}`]) {
      assert.deepEqual(await server.run('write', { host, ...MUTE }), [true]);
      const { devices, problems } = await server.run('search', { mdns: false, hosts: host });
      assert.deepEqual([devices.map((device) => device.host), problems], [[host], []]);
    }
    const failure = (host) => server.run('write', { host, ...MUTE, timeout: 1000 });
    assert.match(await failure('fe80::2%eth7'), /"eth7", is no interface.*av_lan/);
    assert.match(await failure('fe80::2'), /needs a scope/);
  });

  it('looks a good name up while eight others wait for a dead name server', async () => {
    const folder = fs.mkdtempSync(join(tmpdir(), 'speechline-dns-'));
    const resolvConf = join(folder, 'resolv.conf');
    fs.writeFileSync(resolvConf, 'nameserver 127.0.0.1\noptions timeout:15 attempts:1\n');
    try {
      await server.run('receiver', { bind: '127.0.0.1' });
      const result = await server.run('behindDeadNameServer', { resolvConf, ...MUTE });
      assert.deepEqual(result, { written: [true], failed: 0 });
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
  });
});
