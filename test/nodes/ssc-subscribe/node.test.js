const assert = require('node:assert/strict');
const { until } = require('../../support/flow');
const checks = require('../../support/one-device');

const { answer, assertHas, failure, hostOf, node, online, silence, subscribed, useDevice } = checks;
const MUTE = '/rx1/mute_state';
const GAIN = '/audio/out1/gain_db';

describe('ssc-subscribe', () => {
  const { start } = useDevice({ fakeTime: true });

  it('sends the current value, then each change and no repeat', async () => {
    const { flow, sim } = await start('rack', [
      node('subscribe', { address: GAIN }),
      node('set', { address: GAIN }),
    ]);
    const output = flow.output('subscribe');
    assertHas(await output.next(), { topic: GAIN, payload: 4, text: '0 dB', previous: null, initial: true });
    sim.sendRaw('{"audio":{"out1":{"gain_db":4}}}');
    sim.set(GAIN, 5);
    assertHas(await output.next(), {
      topic: GAIN,
      payload: 5,
      text: '+6 dB',
      previous: 4,
      initial: false,
      late: false,
    });
    await answer(flow, 'set', { payload: 0 });
    sim.set(GAIN, 1);
    sim.set(GAIN, 0);
    assert.deepEqual(
      (await output.take(3)).map(({ payload }) => payload),
      [0, 1, 0],
    );
    await until(() => flow.status('subscribe').text === '-24 dB');
  });

  it('keeps the current value as previous when initial is off', async () => {
    const { flow, sim } = await start('rack', node('subscribe', { address: MUTE, initial: false }));
    await online(flow, 'subscribe');
    sim.set(MUTE, true);
    assertHas(await flow.output('subscribe').next(), { payload: true, previous: false, initial: false });
  });

  it('sends one message for each method of a list, container or wildcard', async () => {
    const address = '/rx*/mute_state, rx1.mute_state\n/audio/rx2';
    const { flow } = await start('mcr2', node('subscribe', { address }));
    await online(flow, 'subscribe');
    const messages = await flow.output('subscribe').take(5);
    assert.deepEqual(messages.map(({ topic }) => topic).sort(), [
      '/audio/rx2/equalizer/preset',
      '/audio/rx2/gain',
      '/audio/rx2/low_cut',
      MUTE,
      '/rx2/mute_state',
    ]);
    assert.deepEqual([flow.output('subscribe').unread, flow.caught.all], [[], []]);
  });

  it('keeps to the interval for each address, and still sends the latest value', async () => {
    const address = `/brightness, ${MUTE}`;
    const { flow, sim } = await start(
      'rack',
      node('subscribe', { address, interval: '300', initial: false }),
    );
    const output = flow.output('subscribe');
    await online(flow, 'subscribe');
    const began = performance.now();
    for (let value = 1; value <= 20; value++) sim.set('/brightness', value);
    sim.set(MUTE, true);
    const messages = await output.take(3);
    assert.ok(performance.now() - began >= 295);
    assert.deepEqual(
      messages.map(({ payload, previous }) => [previous, payload]),
      [
        [75, 1],
        [false, true],
        [1, 20],
      ],
    );
  });

  it('takes addresses from msg.topic when it has none', async () => {
    const { flow, sim } = await start('rack', node('subscribe'));
    const output = flow.output('subscribe');
    assertHas(await answer(flow, 'subscribe', { topic: GAIN }), { payload: 4, text: '0 dB', online: true });
    await output.next();
    assert.deepEqual(subscribed(sim), [], 'a read starts no watch');
    await failure(flow, 'subscribe', {}, 'SSC_INVALID', /msg\.topic/);
    await failure(flow, 'subscribe', { action: 'subscribe' }, 'SSC_INVALID', /msg\.topic/);

    for (const topic of [MUTE, ['RX1.mute_state', GAIN]])
      flow.send('subscribe', { action: 'subscribe', topic });
    assert.deepEqual(
      (await output.take(2)).map(({ topic }) => topic),
      [MUTE, GAIN],
    );
    flow.send('subscribe', { action: 'unsubscribe', topic: ' Rx1.Mute_State ' });
    await until(() => !subscribed(sim).includes(MUTE));
    sim.set(MUTE, true);
    sim.set(GAIN, 1);
    assertHas(await output.next(), { topic: GAIN, payload: 1, initial: false });
    flow.send('subscribe', { action: 'unsubscribe' });
    await until(() => subscribed(sim).length === 0);
  });

  it('unsubscribes one method of a wildcard that it was given', async () => {
    const { flow, sim } = await start('mcr2', node('subscribe'));
    flow.send('subscribe', { action: 'subscribe', topic: '/rx*/mute_state' });
    await flow.output('subscribe').take(2);
    flow.send('subscribe', { action: 'unsubscribe', topic: MUTE });
    await flow.completed.take(2);
    for (const address of [MUTE, '/rx2/mute_state']) sim.set(address, true);
    assert.equal((await flow.output('subscribe').next()).topic, '/rx2/mute_state');
  });

  it('watches the channels that messages name', async () => {
    const { flow, sim } = await start('mcr4', node('subscribe', { address: '/rx{channel}/name' }));
    for (const channel of [2, '4']) flow.send('subscribe', { action: 'subscribe', channel });
    assert.deepEqual(
      (await flow.output('subscribe').take(2)).map(({ payload }) => payload),
      ['rx2', 'rx4'],
    );
    flow.send('subscribe', { action: 'unsubscribe', channel: 2 });
    await until(() => subscribed(sim).join() === '/rx4/name');
  });

  it('reports an address that the device lacks, and watches the others', async () => {
    const { flow, sim } = await start('rack', node('subscribe', { address: `/rx1/mute, ${MUTE}` }));
    const { error } = await flow.caught.next();
    assert.equal(error.code, 'SSC_404');
    assert.match(error.message, /\/rx1\/mute: .*Check the address/);
    sim.set(MUTE, true);
    assert.deepEqual(
      (await flow.output('subscribe').take(2)).map(({ payload }) => payload),
      [false, true],
    );
    const { payload, errors } = await answer(flow, 'subscribe');
    assert.deepEqual([payload, errors.length, errors[0].code], [true, 1, 'SSC_404']);
    assert.deepEqual(flow.caught.unread, []);
  });

  it('skips in silence a named device whose family lacks its plain address', async () => {
    const { flow, sim } = await start('chg2', node('subscribe', { deviceFrom: 'msg', address: MUTE }));
    flow.send('subscribe', { event: 'found', device: hostOf(sim) });
    await flow.completed.next();
    await silence(flow.output('subscribe'), flow.output('subscribe', 2), flow.caught);
  });

  for (const deviceFrom of ['config', 'msg']) {
    it(`reports each pattern that matches nothing, with the device from ${deviceFrom}`, async () => {
      const quirks = { missing: ['/rx1/walktest', '/rx2/walktest'] };
      const { flow, sim } = await start('mcr2', node('subscribe', { deviceFrom }), { quirks });
      for (const [topic, code] of [
        ['/rx*/mute_stat', 'SSC_INVALID'],
        ['/rx*/nmae', 'SSC_INVALID'],
        ['/osc/xid', 'SSC_INVALID'],
        ['/rx*/walktest', 'SSC_404'],
      ]) {
        flow.send('subscribe', { action: 'subscribe', topic, device: hostOf(sim) });
        const { errors } = await flow.caught.next();
        assertHas(errors[0], { address: topic, code });
      }
      await silence(flow.caught, flow.output('subscribe'));
    });
  }

  it('skips in silence a named device whose family lacks its wildcard', async () => {
    const { flow, sim } = await start(
      'chg2',
      node('subscribe', { deviceFrom: 'msg', address: '/rx*/mute_state' }),
    );
    flow.send('subscribe', { event: 'found', device: hostOf(sim) });
    await flow.completed.next();
    await silence(flow.output('subscribe'), flow.output('subscribe', 2), flow.caught);
  });

  it('takes a burst of changes to its addresses as it takes them one by one', async () => {
    const { flow, sim } = await start('mcr4', node('subscribe'));
    flow.send('subscribe', { action: 'subscribe', topic: '/rx*/mute_state' });
    await flow.output('subscribe').take(4);
    for (const [action, topic] of [
      ['subscribe', '/rx1/unheard_of'],
      ['unsubscribe', MUTE],
      ['subscribe', '/rx3/name'],
      ['unsubscribe', '/RX3'],
      ['unsubscribe', '/rx1'],
      ['subscribe', '/rx4/name'],
    ]) {
      flow.send('subscribe', { action, topic });
    }
    assert.equal((await flow.output('subscribe').next()).topic, '/rx4/name');
    await silence(flow.output('subscribe'));
    assert.deepEqual(subscribed(sim), ['/rx2/mute_state', '/rx4/mute_state', '/rx4/name']);
  });

  for (const unlinked of [424, 'zeros']) {
    it(`gives a transmitter's value once it links, where the device answers ${unlinked} without one`, async () => {
      const options = { quirks: { unlinked }, prepare: (sim) => sim.unlink(1) };
      const { flow, sim } = await start(
        'mcr2',
        node('subscribe', { address: '/mates/tx1/bat_gauge' }),
        options,
      );
      await online(flow, 'subscribe');
      sim.link(1, { battery: 67 });
      await until(() => flow.output('subscribe').all.at(-1)?.text === '67 %');
      sim.set('/mates/tx1/bat_gauge', 66);
      await until(() => flow.output('subscribe').all.at(-1).payload === 66);
      assert.deepEqual(flow.caught.all, []);
    });
  }
});
