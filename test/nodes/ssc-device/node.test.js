const assert = require('node:assert/strict');
const { delay, until } = require('../../support/flow');
const {
  answer,
  assertHas,
  failure,
  node,
  online,
  sent,
  subscribed,
  useDevice,
} = require('../../support/one-device');

const MUTE = '/rx1/mute_state';
const LOCATION = '/device/location';

/** Loses the first datagrams to the device that hold this text. */
function losing(count, part) {
  let lost = 0;
  return { drop: (text, direction) => direction === 'in' && text.includes(part) && lost++ < count };
}

describe('ssc-device', () => {
  const { start } = useDevice({ fakeTime: true });

  it('finds the model by pattern', async () => {
    const { flow } = await start('mcr4', node('get'), { quirks: { product: 'SLDW4CH-EU Dante' } });
    assert.equal((await answer(flow, 'get', { topic: MUTE })).device.model, 'mcr4');
  });

  it('gives raw access to an unknown product', async () => {
    const { flow } = await start('mcr2', [node('get'), node('set')], { quirks: { product: 'ACME 9' } });
    await answer(flow, 'set', { topic: '/audio/rx1/gain', payload: -6 });
    const { payload, device } = await answer(flow, 'get', { topic: '/audio/rx1/gain' });
    assert.deepEqual([payload, device.model, device.product], [-6, 'unknown', 'ACME 9']);
  });

  it('treats an unknown product as the model that was chosen', async () => {
    const options = { quirks: { product: 'ACME 9' }, device: { model: 'rack' } };
    const { flow } = await start('rack', node('microphone'), options);
    const { device, payload } = await flow.output('microphone').next();
    assert.deepEqual([device.model, payload.linked], ['rack', true]);
  });

  for (const trace of [true, false]) {
    it(`logs ${trace ? 'each' : 'no'} datagram with trace ${trace}`, async () => {
      const { flow, sim } = await start('rack', node('get'), { device: { trace } });
      await answer(flow, 'get', { topic: LOCATION });
      const lines = flow.log.map(({ msg }) => msg).filter((line) => line.includes('location'));
      assert.equal(lines.length, trace ? 2 * sent(sim, 'location').length : 0);
      if (trace) assert.match(lines.join('\n'), /sent .*"location":null.*\n(.*\n)*received .*Meeting Room A/);
    });
  }

  it('shows connecting, offline and online on every node that uses it', async () => {
    const types = ['get', 'set', 'subscribe', 'microphone'];
    const nodes = types.map((type) => node(type, { address: MUTE }));
    const { flow, sim } = await start('rack', nodes, { prepare: (each) => each.powerOff() });
    const allShow = (fill) => until(() => types.every((id) => flow.status(id).fill === fill), fill);
    await allShow('red');
    for (const id of types) {
      assert.deepEqual(
        flow.statuses(id).map(({ text }) => text),
        ['status.connecting', 'status.offline'],
      );
    }
    for (const id of ['subscribe', 'microphone']) {
      assert.equal((await flow.output(id, 2).next()).payload, false);
      await failure(flow, id, {}, 'SSC_TIMEOUT', /nothing is known.*power/);
    }

    sim.powerOn();
    assert.equal(
      (await answer(flow, 'set', { payload: 'on' })).payload,
      true,
      'a request is tried while offline',
    );
    await allShow('green');
    assertHas(await flow.output('microphone').next(), { event: 'initial', late: false });
  });

  describe('requests', () => {
    it('go one at a time', async () => {
      const steps = [];
      const drop = (text, direction) => void (text.includes('location') && steps.push([direction, text]));
      const { flow } = await start('mcr2', node('set', { address: LOCATION }), {
        network: { answerMs: 3, drop },
      });
      for (let count = 0; count < 10; count++) flow.send('set', { payload: `Room ${count}` });
      await flow.output('set').take(10);
      // A resend on a busy machine is not another request.
      const distinct = [...new Set(steps.map(([direction, text]) => `${direction} ${/Room \d/.exec(text)}`))];
      assert.deepEqual(
        distinct,
        Array.from({ length: 10 }, (_, n) => [`in Room ${n}`, `out Room ${n}`]).flat(),
      );
    });

    it('from a flow go ahead of subscriptions and polls', async () => {
      const options = { quirks: { tokenLimit: 29 }, network: { answerMs: 5 } };
      const { flow, sim } = await start('mcr4', [node('microphone'), node('set')], options);
      await until(() => subscribed(sim).length > 0);
      const before = sim.received.length;
      await answer(flow, 'set', { topic: LOCATION, payload: 'Hall' });
      const position = sim.received.slice(before).findIndex(({ text }) => text.includes('Hall'));
      await online(flow, 'microphone');
      assert.ok(position <= 2, `${position} datagrams went first`);
      assert.ok(sim.received.length > before + 6, 'more than that were waiting');
    });

    it('are not confirmed by a notification or by the reply to an earlier one', async () => {
      const replies = [];
      const network = { drop: (text, direction) => void (direction === 'out' && replies.push(text)) };
      const { flow, sim } = await start('mcr2', node('set', { address: MUTE }), {
        network,
        device: { timeout: 400 },
      });
      await answer(flow, 'set', { payload: true });
      const earlier = replies.findLast((text) => text.includes('mute_state'));
      const before = sent(sim, 'mute_state').length;
      sim.network = losing(Infinity, 'mute_state');
      const failed = failure(flow, 'set', { payload: true }, 'SSC_TIMEOUT');
      await until(() => sent(sim, 'mute_state').length > before);
      sim.sendRaw(earlier);
      sim.sendRaw('{"rx1":{"mute_state":true}}');
      await failed;
    });

    it('are matched by address without xids, and another value is read back', async () => {
      const { flow, sim } = await start('rack', node('set', { address: '/brightness' }), {
        quirks: { noXid: true },
      });
      assertHas(await answer(flow, 'set', { payload: 50 }), { payload: 50, adapted: false });
      assert.deepEqual(sent(sim, '"brightness":null'), []);
      assertHas(await answer(flow, 'set', { payload: 500 }), { payload: 100, adapted: true });
      assert.ok(sent(sim, '"brightness":null').length > 0);
    });

    it('are resent if they are reads or value writes', async () => {
      const { flow, sim } = await start('mcr2', [node('get'), node('set')]);
      for (const id of ['set', 'get']) {
        sim.network = losing(2, 'mute_state');
        assert.equal((await answer(flow, id, { topic: MUTE, payload: true })).payload, true);
      }
    });

    it('are sent once if they are actions or unknown writes', async () => {
      const options = { device: { timeout: 300 }, quirks: { extra: { '/rx1/novel': 1 } } };
      const { flow, sim } = await start('mcr2', node('set', { allowDisruptive: true }), options);
      for (const [topic, name] of [
        ['/device/restart', 'restart'],
        ['/rx1/novel', 'novel'],
      ]) {
        sim.network = losing(1, name);
        await failure(flow, 'set', { topic, payload: true }, 'SSC_TIMEOUT');
        assert.equal(sent(sim, name).length, 1);
      }
    });

    it('take effect in the order given, whichever node gives them', async () => {
      const nodes = [node('set', { address: '/brightness' }), node('set', { id: 'tree' })];
      const { flow, sim } = await start('rack', nodes);
      const values = Array.from({ length: 60 }, (_, index) => index);
      for (const value of values) {
        if (value % 3 === 0) flow.send('tree', { payload: { brightness: value } });
        else flow.send('set', { payload: value });
      }
      await flow.completed.take(values.length);
      assert.deepEqual([...new Set(sim.writes.map(({ value }) => value))], values);
    });

    it('all complete in a burst that takes longer than the timeout', async () => {
      const options = { device: { timeout: 250 }, network: { answerMs: 10 } };
      const { flow } = await start('rack', node('set', { address: '/brightness' }), options);
      for (let payload = 0; payload < 50; payload++) flow.send('set', { payload });
      await until(() => flow.completed.all.length + flow.caught.all.length === 50);
      assert.deepEqual(flow.caught.all, []);
    });

    it('fail together when the device is silent, and are never sent later', async () => {
      const { flow, sim } = await start('rack', [node('get'), node('set')], { device: { timeout: 200 } });
      await answer(flow, 'get', { topic: MUTE });
      sim.powerOff();
      // One timeout after another would take 20 s.
      for (let payload = 0; payload < 100; payload++) flow.send('set', { topic: '/brightness', payload });
      await until(() => flow.caught.all.length === 100);
      assert.ok(flow.caught.all.every(({ error }) => error.code === 'SSC_TIMEOUT'));
      sim.powerOn();
      await answer(flow, 'get', { topic: MUTE });
      assert.deepEqual(sim.writes, []);
    });
  });

  describe('subscriptions', () => {
    it('are made once for all nodes, and cancelled when the last lets go', async () => {
      const nodes = ['first', 'second'].map((id) => node('subscribe', { id, address: LOCATION }));
      const { flow, sim } = await start('mcr2', [...nodes, node('get')]);
      for (const { id } of nodes) await flow.output(id).next();
      await until(() => subscribed(sim).length > 0);
      const requests = sent(sim, 'subscribe').map(({ text }) => text.replace(/"xid":\d+/, ''));
      assert.deepEqual([new Set(requests).size, subscribed(sim)], [1, [LOCATION]]);

      flow.send('first', { action: 'unsubscribe' });
      await answer(flow, 'get', { topic: MUTE });
      sim.set(LOCATION, 'Hall');
      assert.equal((await flow.output('second').next()).payload, 'Hall');
      flow.send('second', { action: 'unsubscribe' });
      await until(() => subscribed(sim).length === 0);
      assert.deepEqual(flow.output('first').unread, []);
    });

    it('are renewed before they lapse, which repeats nothing', async () => {
      const nodes = [node('subscribe', { address: MUTE }), node('microphone')];
      const { flow, sim } = await start('rack', nodes, { quirks: { maxLifetime: 1 } });
      await online(flow, 'microphone');
      const fromDevice = [];
      sim.network = { drop: (text, direction) => void (direction === 'out' && fromDevice.push(text)) };
      await delay(1100);
      assert.ok(subscribed(sim).includes(MUTE));
      assert.deepEqual(
        fromDevice.filter((text) => /\[310\b/.test(text)),
        [],
      );
      for (const { id } of nodes)
        assert.deepEqual([flow.output(id).all.length, flow.output(id, 2).all.length], [1, 1]);
    });

    it('give way to polling where the device offers none, and constants are read once', async () => {
      const address = '/device/network/ipv4/gateway, /device/identity/vendor';
      const { flow, sim } = await start('rack', node('subscribe', { address }));
      await flow.output('subscribe').take(2);
      const reads = sent(sim, 'vendor').length;
      sim.set('/device/network/ipv4/gateway', ['10.0.0.1']);
      assert.deepEqual((await flow.output('subscribe').next()).payload, ['10.0.0.1']);
      assert.equal(sent(sim, 'vendor').length, reads);
    });
  });
});
