const assert = require('node:assert/strict');
const { Socket } = require('node:dgram');
const dns = require('node:dns');
const { MIC, MUTE, SET, deviceFor, events, payloads, useField } = require('../../../support/field');

const NAME = 'hall.example';
const systemError = (code) => Object.assign(new Error(code), { code });

describe('a device that cannot be reached', () => {
  const { room, simulate, start, time } = useField();

  /** Answers for `NAME` with `record.address`, and keeps the question off the network. */
  function fakeDns(address) {
    const record = { address, lookups: 0 };
    time.replace(dns, 'lookup', (lookup) => (host, options, callback) => {
      if (host !== NAME) return lookup(host, options, callback);
      record.lookups++;
      const answer = record.address
        ? [null, [{ address: record.address, family: 4 }]]
        : [systemError('ENOTFOUND')];
      return setTimeout(callback, record.delayMs ?? 1, ...answer);
    });
    return record;
  }

  async function expectTrouble(flow, status, advice) {
    await time.within(5000, () => flow.status('mic').text === status);
    const { error } = await flow.ask('set', { topic: MUTE, payload: true });
    assert.equal(error.code, 'SSC_TIMEOUT');
    assert.match(error.message, advice);
    const shown = flow.statuses('mic').length;
    await time.advance(60_000);
    assert.deepEqual(flow.statuses('mic').slice(shown), []);
    assert.equal(flow.status('set').text, status);
    assert.equal(flow.log.filter(({ msg }) => /not answering/.test(msg)).length, 1);
  }

  async function expectHealing(flow, device) {
    await time.within(5000, () => payloads(flow.output('mic', 2)).at(-1) === true);
    assert.deepEqual(device.writes, []);
    assert.equal((await flow.ask('set', { topic: MUTE, payload: true })).payload, true);
    await time.within(1000, () => events(flow.output('mic')).at(-1) === 'muted');
  }

  it('shows a name that does not resolve, and heals when it does', async () => {
    const record = fakeDns(undefined);
    const { device, flow } = await room('mcr2', [MIC, SET], { settings: { host: NAME } });
    await expectTrouble(flow, 'status.unresolved', /does not resolve/);
    record.address = '127.0.0.1';
    await expectHealing(flow, device);
  });

  it('follows a name to its new address after an outage, and looks nothing up before', async () => {
    const record = fakeDns('127.0.0.1');
    const { device, flow } = await room('mcr2', [MIC, SET], { settings: { host: NAME } });
    await time.advance(60_000);
    assert.equal(record.lookups, 1);
    device.powerOff();
    await time.advance(20_000);
    const moved = await simulate('mcr2', { bind: '127.0.0.2', port: device.port });
    record.address = '127.0.0.2';
    await expectHealing(flow, moved);
  });

  it('keeps the last address while the name server is down too', async () => {
    const record = fakeDns('127.0.0.1');
    const { device, flow } = await room('mcr2', [MIC, SET], { settings: { host: NAME } });
    record.address = undefined;
    device.powerOff();
    await time.advance(20_000);
    device.powerOn();
    await expectHealing(flow, device);
  });

  it('does not pile up questions to a name server that hangs', async () => {
    const record = Object.assign(fakeDns('127.0.0.1'), { delayMs: 30_000 });
    const { flow } = await room('mcr2', [MIC], { settings: { host: NAME } });
    await time.advance(28_000);
    assert.equal(record.lookups, 1);
    await time.within(6000, () => payloads(flow.output('mic', 2)).at(-1) === true);
  });

  for (const when of ['at the start', 'later']) {
    it(`shows a network that is down ${when}, and heals when it is up`, async () => {
      let down = when === 'at the start';
      // Without a route, the system refuses both to connect and to send.
      for (const method of ['connect', 'send']) {
        time.replace(
          Socket.prototype,
          method,
          (original) =>
            function (...args) {
              if (!down) original.apply(this, args);
              else if (typeof args.at(-1) === 'function')
                process.nextTick(args.at(-1), systemError('ENETUNREACH'));
            },
        );
      }
      const { device, flow } = await room('mcr2', [MIC, SET]);
      down = true;
      await expectTrouble(flow, 'status.unreachable', /no route/);
      down = false;
      await expectHealing(flow, device);
    });
  }

  it('shows a closed port, and heals when it opens', async () => {
    const device = await simulate('mcr2');
    await device.stop();
    const flow = await start([deviceFor(device), MIC, SET]);
    await expectTrouble(flow, 'status.portClosed', /port is closed/);
    await device.start();
    await expectHealing(flow, device);
  });

  it('stops blaming the port once the host falls silent altogether', async () => {
    const { device, flow } = await room('mcr2', [MIC]);
    await device.stop();
    await time.within(5000, () => flow.status('mic').text === 'status.portClosed');
    device.powerOff();
    await device.start();
    await time.within(30_000, () => flow.status('mic').text === 'status.offline');
  });

  it('works over IPv6, through an outage too', async () => {
    const { device, flow } = await room('mcr2', [MIC, SET], { bind: '::1', settings: { host: '[::1]' } });
    assert.equal(flow.output('mic').all[0].device.host, '::1');
    device.powerOff();
    await time.advance(20_000);
    device.powerOn();
    await expectHealing(flow, device);
  });
});
