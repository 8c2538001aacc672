const assert = require('node:assert/strict');
const { Socket } = require('node:dgram');
const { pool } = require('../../../../lib/client');
const { wakeAddresses } = require('../../../../lib/client/connection/magic-packet');
const { parseMac } = require('../../../../lib/protocol/mac');
const { MIC, MUTE, SET, deviceFor, node, useField } = require('../../../support/field');

const STANDBY = '/device/standby';
const SLEEP = { topic: STANDBY, payload: true };
const WAKE = { topic: STANDBY, payload: 'off' };
const NODES = [node('power', 'set', { allowDisruptive: true }), SET, MIC];
const macOf = (device) => device.get('/device/network/ether/macs')[0];

describe('standby and Wake-on-LAN', () => {
  const { simulate, start, time } = useField();
  let packets;
  let receivers = 0;

  /** Port 9 needs root, so what goes there is passed to the port on which the simulator listens. */
  async function receiver(quirks) {
    const device = await simulate('mcr2', { serial: `sleeper ${++receivers}`, wakePort: 0, quirks });
    packets = [];
    time.replace(
      Socket.prototype,
      'send',
      (send) =>
        function (data, port, ...rest) {
          if (port === 9) packets.push(rest[0]);
          return send.call(this, data, port === 9 ? device.wakePort : port, ...rest);
        },
    );
    return device;
  }

  for (const asleep of [undefined, 'answers', 'refuses']) {
    it(`wake a receiver that ${asleep ?? 'is silent'} in its sleep, also after a deploy, with no warning`, async () => {
      const device = await receiver({ asleep, wakeMs: 40_000 });
      const nodes = [deviceFor(device), ...NODES];
      const flow = await start(nodes);
      assert.equal((await flow.ask('power', SLEEP)).payload, true);
      await time.advance(20_000);
      await flow.deploy(nodes);
      await time.advance(20_000);
      assert.deepEqual([flow.status('mic').text, flow.status('set').text], Array(2).fill('status.standby'));
      const began = Date.now();
      const answer = await flow.ask('set', WAKE, 45_000);
      assert.deepEqual(
        [answer.errors, answer.payload, Date.now() - began >= 40_000],
        [undefined, false, true],
      );
      assert.deepEqual([...new Set(packets)], ['127.0.0.1']);
      assert.equal((await flow.ask('set', { topic: MUTE, payload: true })).payload, true);
      await time.within(2000, () => flow.status('mic').fill === 'green');
      assert.deepEqual(flow.log, []);
    });
  }

  it('treat silence as a fault again once somebody else has woken the receiver', async () => {
    const device = await receiver();
    const flow = await start([deviceFor(device), ...NODES]);
    await flow.ask('power', SLEEP);
    await time.advance(10_000);
    device.powerOn();
    await time.within(3000, () => flow.status('mic').fill === 'green');
    device.powerOff();
    await time.within(5000, () => flow.status('mic').text === 'status.offline');
    assert.match(flow.log[0].msg, /not answering/);
  });

  it('use the MAC of ssc-device for a receiver that has never answered, and say so if there is none', async () => {
    const device = await receiver({ wakeMs: 1000 });
    device.device.setPower('standby');
    const flow = await start([deviceFor(device), SET]);
    assert.match((await flow.ask('set', WAKE)).errors[0].message, /MAC address is not known/);
    await flow.deploy([deviceFor(device, { mac: macOf(device).toUpperCase().replaceAll(':', '-') }), SET]);
    assert.equal((await flow.ask('set', WAKE, 10_000)).payload, false);
  });

  it('give up after two minutes, and at once when the flow stops', async () => {
    const device = await receiver();
    device.powerOff();
    const nodes = [deviceFor(device, { mac: macOf(device) }), SET];
    const flow = await start(nodes);
    const [failure] = (await flow.ask('set', WAKE, 120_000)).errors;
    assert.deepEqual([failure.code, /Routers/.test(failure.message)], ['SSC_TIMEOUT', true]);
    flow.send('set', WAKE);
    await time.advance(5000);
    await flow.deploy(nodes);
    packets.length = 0;
    await time.advance(10_000);
    assert.deepEqual(packets, []);
  });

  it('take the standby and the MAC from before a restart', async () => {
    const device = await receiver({ wakeMs: 1000 });
    device.device.setPower('standby');
    const options = { timeout: 2000, serial: device.serial, standby: true, mac: macOf(device) };
    const lease = pool.acquire({ host: '127.0.0.1', port: device.port }, options);
    try {
      await time.advance(5000);
      assert.deepEqual([lease.state, lease.standby, lease.mac], ['offline', true, macOf(device)]);
      await time.during(new Promise((resolve) => lease.write([[STANDBY, false]], false, resolve)));
      assert.deepEqual([lease.state, lease.standby], ['online', false]);
    } finally {
      await time.during(lease.release());
    }
  });

  it('broadcast only on the subnet of the host', () => {
    const own = (address, netmask, internal = false) => [{ family: 'IPv4', address, netmask, internal }];
    const interfaces = {
      lo: own('127.0.0.1', '255.0.0.0', true),
      av: own('192.168.4.7', '255.255.252.0'),
      office: own('10.0.0.7', '255.255.255.0'),
    };
    for (const [host, ...broadcasts] of [
      ['192.168.5.20', '192.168.7.255'],
      ['172.16.0.20'],
      ['127.0.0.1'],
      ['::1'],
      ['fe80::2%av', 'ff02::1%av'],
    ]) {
      assert.deepEqual(wakeAddresses(host, interfaces), [host, ...broadcasts]);
    }
  });

  it('take a MAC in every usual spelling', () => {
    for (const text of ['00:1B:66:0A:0B:0C', ' 00-1b-66-0a-0b-0c ', '001b.660a.0b0c', '001B660A0B0C']) {
      assert.equal(parseMac(text), '00:1b:66:0a:0b:0c');
    }
    assert.equal(parseMac(' '), undefined);
    for (const text of ['00:1b:66:0a:0b', '00:00:00:00:00:00', '192.168.1.20']) {
      assert.throws(() => parseMac(text), /not a MAC address/);
    }
  });
});
