const assert = require('node:assert/strict');
const { pool } = require('../../../../lib/client/pool');
const { GET, LOCATION, MIC, MUTE, SET } = require('../../../support/field');
const {
  deviceFor,
  node,
  payloads,
  requests,
  subscribed,
  useField,
  watching,
} = require('../../../support/field');

const SUBSCRIBE = '/osc/state/subscribe';
const SLOW = { network: { answerMs: 10 } };
const pausesIn = (datagrams) => datagrams.slice(1).map(({ at }, index) => at - datagrams[index].at);
const repeat = (count, action) => Array.from({ length: count }, (_, index) => action(index));

describe('the queue to a device', () => {
  const { room, simulate, start, time } = useField();
  const writeMany = (flow, count) =>
    repeat(count, (index) => flow.send('set', { topic: LOCATION, payload: `v${index}` }));

  it('has one request in flight, and sends the next as soon as the answer is in', async () => {
    const { device, flow } = await room('mcr2', [SET], SLOW);
    device.received.length = 0;
    writeMany(flow, 20);
    await time.within(1000, () => flow.output('set').all.length === 20);
    assert.deepEqual(new Set(pausesIn(device.received)), new Set([10]));
  });

  it('keeps the largest gap that any config node asks for, in resends too', async () => {
    const device = await simulate('mcr2', { network: { loss: 0.2 } });
    const other = deviceFor(device, { id: 'other', gap: '150' });
    const flow = await start([deviceFor(device, { gap: 25 }), other, SET, { ...MIC, device: 'other' }]);
    writeMany(flow, 20);
    await time.advance(30_000);
    assert.equal(flow.output('set').all.length, 20);
    assert.ok(Math.min(...pausesIn(device.received)) >= 150);
  });

  it('carries out writes in the order given, whichever node gave them', async () => {
    const { device, flow } = await room('mcr2', [SET, node('other', 'set')], SLOW);
    const given = repeat(60, (index) => ({
      address: `/rx${1 + (index % 3 === 0)}/name`,
      value: `n${index}`,
    }));
    given.forEach(({ address, value }, index) =>
      flow.send(index % 2 ? 'set' : 'other', { topic: address, payload: value }),
    );
    await time.advance(2000);
    assert.deepEqual(device.writes, given);
  });

  it('completes a burst that takes far longer than the timeout, and still hears of changes', async () => {
    const { device, flow } = await room('mcr2', [SET, watching(MUTE)], { network: { answerMs: 80 } });
    writeMany(flow, 1000);
    await time.advance(70_000);
    assert.deepEqual(subscribed(device), [MUTE]);
    await time.within(30_000, () => flow.output('set').all.length === 1000);
    assert.deepEqual([device.get(LOCATION), device.writes.length, flow.caught.all], ['v999', 1000, []]);
  });

  it('puts a command ahead of subscriptions and polls', async () => {
    const device = await simulate('mcr4', { ...SLOW, quirks: { oneAddressPerSubscription: true } });
    const flow = await start([deviceFor(device), { ...MIC, channel: 'all' }, SET]);
    await time.advance(55);
    const before = device.received.length;
    await flow.ask('set', { topic: MUTE, payload: true });
    assert.equal(device.received.length - before, 2, 'the write, and the upkeep that follows it');
    assert.equal(requests(device)[before].values.get(MUTE), true);
  });

  it('lets a mute overtake the reads that it cannot affect, and no others', async () => {
    const { flow } = await room('mcr2', [GET, SET], { ...SLOW, quirks: { tokenLimit: 12 } });
    repeat(200, (index) => flow.send('get', { topic: ['/rx1/name', '/rx2/name', LOCATION][index % 3] }));
    flow.send('get', { topic: MUTE });
    flow.send('set', { topic: MUTE, payload: true });
    flow.send('get', { topic: MUTE });
    await time.within(50, () => flow.output('set').all.length === 1);
    assert.ok(flow.output('get').all.length < 100);
    await time.within(5000, () => flow.output('get').all.length === 202);
    const mutes = flow.output('get').all.filter(({ topic }) => topic === MUTE);
    assert.deepEqual(
      mutes.map(({ payload }) => payload),
      [false, true],
    );
  });

  for (const [what, topic, waitedMs] of [
    ['a read that it ignores', LOCATION, 0],
    ['a read that it has ignored for a while', LOCATION, 1100],
    ['a read of the mute among others that it ignores', [LOCATION, MUTE], 0],
  ]) {
    it(`mutes a device behind ${what}, and fails the read in its time`, async () => {
      const { device, flow } = await room('mcr2', [GET, SET]);
      device.network.drop = (text) => text.includes('location');
      flow.send('get', { topic });
      await time.advance(waitedMs);
      await flow.ask('set', { topic: MUTE, payload: true }, waitedMs > 0 ? 5 : 110);
      assert.equal(device.get(MUTE), true);
      await time.advance(1900 - waitedMs - 110);
      assert.deepEqual([flow.caught.all, flow.output('get').all], [[], []]);
      await time.advance(250);
      const [{ errors, payload }] = [...flow.caught.all, ...flow.output('get').all];
      assert.equal(errors[0].code, 'SSC_TIMEOUT');
      if (Array.isArray(topic)) assert.deepEqual(payload, { rx1: { mute_state: false } });
    });
  }

  for (const read of ['schema', 'limits', 'value']) {
    it(`mutes within a few round trips behind a ${read} read of everything`, async () => {
      const { flow } = await room('mcr4', [{ ...GET, read }, SET], SLOW);
      flow.send('get', { topic: '/' });
      await flow.ask('set', { topic: '/rx4/mute_state', payload: true }, 30);
      await time.within(5000, () => flow.output('get').all.length === 1);
      if (read === 'value') assert.equal(payloads(flow.output('get'))[0].rx4.mute_state, false);
    });
  }

  it('keeps a write behind an earlier read whose wildcard the device has yet to explain', async () => {
    const { flow } = await room('mcr2', [GET, SET], { ...SLOW, quirks: { product: 'ACME 9' } });
    flow.send('get', { topic: '/rx*/mute_state' });
    await flow.ask('set', { topic: MUTE, payload: true });
    await time.advance(100);
    assert.equal(payloads(flow.output('get'))[0].rx1.mute_state, false);
  });

  it('carries out the writes of one message in their order, across branches', async () => {
    const { device, flow } = await room('mcr2', [SET]);
    const topic = [MUTE, '/rx2/mute_state', '/rx1/name'];
    await flow.ask('set', { topic, payload: 'on' });
    assert.deepEqual(
      device.writes.map(({ address }) => address),
      topic,
    );
  });

  it('does not let a restart overtake a read', async () => {
    const { flow } = await room('mcr2', [GET, { ...SET, allowDisruptive: true }], SLOW);
    for (const topic of ['/rx1/name', '/rx2/name']) flow.send('get', { topic });
    await flow.ask('set', { topic: '/device/restart', payload: true });
    assert.deepEqual(payloads(flow.output('get')), ['rx1', 'rx2']);
  });

  it('takes a command right after the deploy', async () => {
    const device = await simulate('mcr2');
    const flow = await start([deviceFor(device), SET]);
    assert.equal((await flow.ask('set', { topic: '/rx*/mute_state', payload: 'on' }, 0)).error, undefined);
    assert.equal(device.get('/rx2/mute_state'), true);
  });

  it('tries a command while the device is still shown offline', async () => {
    const { device, flow } = await room('mcr2', [SET]);
    device.powerOff();
    await time.advance(10_000);
    device.powerOn();
    assert.equal((await flow.ask('set', { topic: MUTE, payload: true }, 0)).payload, true);
  });

  for (const [when, silentMs] of [
    ['has just gone silent', 0],
    ['is offline', 10_000],
  ]) {
    it(`fails every request in its own time when the device ${when}, and never sends it later`, async () => {
      const { device, flow } = await room('mcr2', [GET, SET, MIC], { settings: { timeout: 1500 } });
      device.powerOff();
      await time.advance(silentMs);
      writeMany(flow, 50);
      await time.advance(1000);
      flow.send('get', { topic: MUTE });
      await time.advance(450);
      assert.equal(flow.caught.all.length, 0);
      await time.advance(55);
      assert.equal(flow.caught.all.length, 50);
      await time.advance(1000);
      assert.deepEqual(
        flow.caught.all.map(({ error }) => error.code),
        Array(51).fill('SSC_TIMEOUT'),
      );
      device.powerOn();
      await time.advance(30_000);
      assert.deepEqual(device.writes, []);
    });
  }

  it('does not fail the others with a request that the device ignores', async () => {
    const { device, flow } = await room('mcr2', [SET, MIC]);
    device.network.drop = (text) => text.includes('Ignored');
    flow.send('set', { topic: LOCATION, payload: 'Ignored' });
    assert.equal((await flow.ask('set', { topic: MUTE, payload: true })).payload, true);
    await time.advance(5000);
    assert.deepEqual([payloads(flow.caught), payloads(flow.output('mic', 2))], [['Ignored'], [true]]);
  });

  it('waits for a slow device as long as the timeout allows', async () => {
    const { flow } = await room('mcr2', [SET], { network: { answerMs: 800 }, settings: { timeout: 5000 } });
    for (const payload of [true, false, true, false, true, false]) {
      const answer = await flow.ask('set', { topic: MUTE, payload }, 10_000);
      assert.deepEqual([answer.payload, answer.error], [payload, undefined]);
    }
  });

  for (const [what, source, settings, changes] of [
    ['ssc-subscribe', watching(MUTE, 'source'), {}, [true, false]],
    [
      'ssc-subscribe to a toggle',
      { ...watching(MUTE, 'source'), initial: false },
      { valueType: 'toggle' },
      [true],
    ],
    ['ssc-microphone', { ...MIC, id: 'source' }, { value: 'payload.muted' }, [true, false]],
  ]) {
    it(`ends a loop from ${what} with the channel muted, and names it`, async () => {
      const nodes = [
        { ...source, wires: [['set']] },
        { ...SET, address: MUTE, ...settings },
      ];
      const { device, flow } = await room('mcr2', nodes, SLOW);
      for (const muted of changes) device.set(MUTE, muted);
      await time.advance(5000);
      assert.ok(device.writes.length < 30, `${device.writes.length} writes`);
      assert.equal(device.get(MUTE), true);
      assert.match(JSON.stringify(flow.log), /mute_state has gone back and forth.*loop/);
    });
  }

  it('refuses the request after 10,000 waiting ones, unsent', async () => {
    const { device, flow } = await room('mcr2', [GET, SET]);
    device.powerOff();
    const lease = pool.acquire({ host: '127.0.0.1', port: device.port }, { timeout: 2000 });
    repeat(9999, () => lease.read([MUTE], 'read', () => undefined));
    flow.send('get', { topic: MUTE });
    const { error, topic } = await flow.ask('set', { topic: LOCATION, payload: 'Late' }, 0);
    await lease.release();
    assert.deepEqual([error.code, topic, flow.caught.all.length], ['SSC_BUSY', LOCATION, 1]);
  });

  describe('for subscriptions', () => {
    it('subscribes an address once, whoever wants it, and renews it before it lapses', async () => {
      const { device } = await room('mcr2', [watching(MUTE, 'one'), watching('rx1.MUTE_STATE', 'two'), MIC]);
      const asked = () => requests(device).filter(({ text }) => /subscribe.*mute_state/.test(text));
      assert.equal(asked().length, 1);
      const lapsed = () => !subscribed(device).includes(MUTE);
      await assert.rejects(time.within(300_000, lapsed), /Not within/);
      assert.ok(Math.max(...pausesIn(asked())) < 30_000);
    });

    it('cancels an address when its last user goes', async () => {
      const { device, flow } = await room('mcr2', [
        watching(MUTE, 'one'),
        watching(`${MUTE},${LOCATION}`, 'two'),
      ]);
      for (const [id, left] of [
        ['two', [MUTE]],
        ['one', []],
      ]) {
        flow.send(id, { action: 'unsubscribe' });
        await time.advance(100);
        assert.deepEqual(subscribed(device), left);
      }
    });

    it('polls what cannot be subscribed at least every 5 s', async () => {
      const { device } = await room('mcr2', [watching('/rx1/rfpi')]);
      await time.advance(60_000);
      const polls = requests(device).filter(({ values }) => values.has('/rx1/rfpi'));
      assert.ok(polls.length >= 12 && Math.max(...pausesIn(polls)) <= 5000);
      assert.ok(!requests(device).some(({ values }) => values.has(SUBSCRIBE)));
    });

    it('reads a constant once per connection', async () => {
      const vendor = '/device/identity/vendor';
      const { device } = await room('mcr2', [watching(vendor)]);
      const reads = () => requests(device).filter(({ values }) => values.has(vendor)).length;
      await time.advance(120_000);
      assert.equal(reads(), 1);
      device.reboot(10_000);
      await time.advance(120_000);
      assert.equal(reads(), 2);
    });
  });
});
