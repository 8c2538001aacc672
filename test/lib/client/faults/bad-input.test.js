const assert = require('node:assert/strict');
const { createSocket, Socket } = require('node:dgram');
const { MAX_DEVICES, pool } = require('../../../../lib/client/pool');
const {
  GET,
  LOCATION,
  MIC,
  MUTE,
  SET,
  events,
  node,
  payloads,
  useField,
  watching,
} = require('../../../support/field');

const JUNK = [
  '',
  '\0',
  '{"rx1":{"mute_state":tr',
  'null',
  '[1,2]',
  Buffer.from([0xff, 0xfe, 0x7b, 0x80]),
  'x'.repeat(65_000),
  `{"big":"${'x'.repeat(64_000)}"}`,
  '['.repeat(30_000) + ']'.repeat(30_000),
  `${'{"a":'.repeat(10_000)}1${'}'.repeat(10_000)}`,
  '{"rx1":{"mute_state":"banana"}}',
  '{"rx1":{"mute_state":{"a":[true]}}}',
  '{"rx1":7,"mates":{"tx1":{"active":null,"bat_gauge":[[]]}}}',
  '{"osc":{"xid":{},"error":"yes","state":[]}}',
  '{"__proto__":{"polluted":1},"rx1":{"__proto__":{"polluted":1}}}',
  '{"constructor":{"prototype":{"polluted":1}}}',
];

describe('bad input', () => {
  const { room, start, time } = useField();

  async function expectUnharmed(device, flow) {
    await time.advance(5000);
    device.set(MUTE, true);
    await time.advance(1000);
    assert.deepEqual(events(flow.output('mic')), ['initial', 'muted']);
    assert.deepEqual([flow.log, flow.caught.all, {}.polluted], [[], [], undefined]);
  }

  it('from another address or port is ignored', async () => {
    const { device, flow } = await room('mcr2', [MIC]);
    const clientPort = Number(device.received[0].from.split(':')[1]);
    for (const [address, port] of [
      ['127.0.0.1', 0],
      ['127.0.0.2', device.port],
    ]) {
      const stranger = createSocket('udp4');
      await new Promise((resolve) => stranger.bind(port, address, resolve));
      stranger.send('{"rx1":{"mute_state":true}}', clientPort, '127.0.0.1');
      await time.settle();
      stranger.close();
    }
    await expectUnharmed(device, flow);
  });

  it('in empty, cut-off, huge, nested or wrongly typed datagrams reaches neither flow nor log', async () => {
    const { device, flow } = await room('mcr2', [MIC, watching(MUTE)]);
    for (const datagram of JUNK) {
      device.sendRaw(datagram);
      await time.settle();
    }
    await expectUnharmed(device, flow);
    assert.deepEqual(payloads(flow.output('watch')), [false, true]);
  });

  it('in place of a reply neither confirms nor fails a write', async () => {
    const { device, flow } = await room('mcr2', [SET]);
    device.network.loss = 1;
    flow.send('set', { topic: MUTE, payload: true });
    for (const datagram of JUNK) {
      await time.settle();
      device.sendRaw(datagram);
    }
    await time.settle();
    assert.deepEqual([flow.output('set').all, flow.caught.all], [[], []]);
    device.network.loss = 0;
    await time.within(1000, () => flow.output('set').all.length === 1);
  });

  it('in a flood of invented addresses is not kept, logged or answered', async () => {
    const { device, flow } = await room('mcr2', [MIC, watching('/rx*')]);
    const lease = pool.acquire({ host: '127.0.0.1', port: device.port }, { timeout: 2000 });
    const sizes = () => [lease.connection.values.store.entries.size, device.received.length];
    const before = sizes();
    for (let index = 0; index < 5000; index++) {
      device.sendRaw(index % 2 ? `{"rx1":{"invented${index}":${index}}}` : `junk ${index}`);
      if (index % 100 === 99) await time.settle();
    }
    const after = sizes();
    await lease.release();
    assert.deepEqual(after, before);
    await expectUnharmed(device, flow);
  });

  for (const [shape, names] of [
    ['deep', ['more']],
    ['wide', Array.from({ length: 100 }, (_, index) => `n${index}`)],
  ]) {
    it(`in a schema that is endlessly ${shape} ends in a refusal`, async () => {
      const { device, flow } = await room('mcr2', [{ ...GET, read: 'schema' }]);
      const children = JSON.stringify(Object.fromEntries(names.map((name) => [name, {}])));
      device.network.drop = (text) => {
        if (text.includes('schema')) device.sendRaw(text.replace('null', children));
        return text.includes('schema');
      };
      const { error } = await flow.ask('get', { topic: '/abyss' });
      assert.equal(error.code, 'SSC_INVALID');
      assert.match(error.message, /narrower address/);
    });
  }

  it('with __proto__ or constructor in a message pollutes nothing', async () => {
    const extra = { '/constructor/prototype/polluted': 1 };
    const { flow } = await room('mcr2', [GET, SET], { quirks: { extra } });
    const read = await flow.ask('get', { topic: Object.keys(extra).concat(MUTE) });
    assert.equal(JSON.stringify(read.payload.constructor), '{"prototype":{"polluted":1}}');
    for (const msg of [
      { topic: '/__proto__/polluted', payload: 1 },
      { payload: JSON.parse('{"__proto__":{"polluted":1}}') },
    ]) {
      assert.equal((await flow.ask('set', msg)).error.code, 'SSC_INVALID');
    }
    await flow.ask('set', { payload: { constructor: { prototype: { polluted: 2 } } } });
    assert.equal({}.polluted, undefined);
  });

  it('that is oversized or circular is refused at once, unsent', async () => {
    const { device, flow } = await room('mcr2', [SET]);
    const [tree, list] = [{ rx1: {} }, []];
    tree.rx1.again = tree;
    list.push(list);
    const many = Array.from({ length: 1001 }, (_, index) => `/a/n${index}`);
    device.received.length = 0;
    for (const [msg, reason] of [
      [{ topic: LOCATION, payload: 'x'.repeat(1_000_000) }, /too large/],
      [{ topic: '/a/b', payload: Buffer.alloc(1_000_000) }, /too large/],
      [{ topic: '/a/b', payload: list }, /circular/],
      [{ payload: tree }, /refers to itself/],
      [{ topic: many, payload: 1 }, /Too many/],
      [{ topic: '/a'.repeat(200), payload: 1 }, /256 characters/],
    ]) {
      const { error } = await flow.ask('set', msg, 0);
      assert.equal(error.code, 'SSC_INVALID');
      assert.match(error.message, reason);
      assert.ok(error.message.length < 400);
    }
    assert.deepEqual(device.writes, []);
  });

  it('that names too many devices is refused, until some are released', async () => {
    const flow = await start([node('get', 'get', { device: '', deviceFrom: 'msg' })]);
    // Sockets that never bind keep this within any limit on open files.
    time.replace(Socket.prototype, 'bind', () => () => undefined);
    const hosts = Array.from({ length: MAX_DEVICES }, (_, index) => `127.1.${index >> 8}.${index & 255}`);
    const leases = hosts.map((host) => pool.acquire({ host, port: 45 }, { timeout: 2000 }, true));
    const ask = () => flow.ask('get', { device: '127.2.0.1', topic: MUTE });
    const { error } = await ask();
    await Promise.all(leases.map((lease) => lease.release()));
    assert.equal(error.code, 'SSC_BUSY');
    assert.match(error.message, /4096 devices/);
    assert.equal((await ask()).error.code, 'SSC_TIMEOUT');
  });
});
