const assert = require('node:assert/strict');
const { catalogueFor } = require('../../../lib/catalogue');
const { until } = require('../../support/flow');
const { answer, assertHas, failure, node, useDevice } = require('../../support/one-device');

describe('ssc-get', () => {
  const { start } = useDevice({ fakeTime: true });

  for (const [model, topic, payload, text] of [
    ['rack', '/audio/out1/gain_db', 5, '+6 dB'],
    ['mcr2', '/audio/rx1/gain', 6, '+6 dB'],
    ['mcr2', '/mates/tx2/bat_gauge', 67, '67 %'],
    ['rack', '/mates/tx1/device_type', 0, 'handheld'],
    ['mcr2', '/mates/tx1/device_type', 'HANDHELD', 'handheld'],
    ['chg2', '/bays/bat_gauge', [67, 0], '67 %, 0 %'],
    ['chg2', '/device/location', 'Hörsaal "Süd"', 'Hörsaal "Süd"'],
  ]) {
    it(`gives ${topic} of a ${model} with its address and the text ${text}`, async () => {
      const prepare = (sim) => sim.set(topic, payload);
      const { flow } = await start(model, node('get', { address: topic }), { prepare });
      const msg = await answer(flow, 'get', { topic: 'other', payload: 1 });
      assertHas(msg, { topic, payload, text, errors: undefined });
      await until(() => flow.status('get').text === text);
    });
  }

  it('asks the device each time', async () => {
    const { flow, sim } = await start('rack', node('get', { address: '/brightness' }));
    for (const value of [10, 0]) {
      sim.set('/brightness', value);
      assert.equal((await answer(flow, 'get')).payload, value);
    }
  });

  it('gives a tree from the root for a list, container or wildcard, even of one method', async () => {
    const { flow } = await start('rack', node('get'));
    for (const topic of [
      ['/audio/equalizer/preset'],
      '/audio/equalizer',
      '/audio/eq*/preset',
      '/audio/equalizer/preset, /Audio/Equalizer/Preset',
      '/audio/equalizer/preset, /audio/equalizer/preset',
    ]) {
      const { payload, text } = await answer(flow, 'get', { topic });
      assert.deepEqual([topic, payload, text], [topic, { audio: { equalizer: { preset: 0 } } }, undefined]);
    }
  });

  it('sends the rest with msg.errors when some addresses fail', async () => {
    const { flow } = await start('mcr2', node('get'), { prepare: (sim) => sim.unlink(2) });
    const { payload, errors } = await answer(flow, 'get', { topic: '/mates/tx*/bat_gauge, /nothing, /no*' });
    assert.deepEqual(payload, { mates: { tx1: { bat_gauge: 90 } } });
    assert.deepEqual(errors.map(({ address, code }) => `${address} ${code}`).sort(), [
      '/mates/tx2/bat_gauge SSC_424',
      '/no* SSC_INVALID',
      '/nothing SSC_404',
    ]);
    assert.deepEqual(flow.caught.all, []);
  });

  it('fails when all addresses do', async () => {
    const { flow } = await start('rack', node('get'));
    assert.equal((await failure(flow, 'get', { topic: '/nothing,/rx2/name' }, 'SSC_404')).errors.length, 2);
    assert.deepEqual(flow.output('get').all, []);
  });

  it('gives limits in place of each value, with the numbers that an MCR sends as text as numbers', async () => {
    const { flow } = await start('mcr2', node('get', { read: 'limits' }));
    const one = await answer(flow, 'get', { topic: 'audio.rx1.gain' });
    assert.equal(one.topic, '/audio/rx1/gain');
    assertHas(one.payload, { min: -24, max: 12, inc: 6 });
    const { payload } = await answer(flow, 'get', { topic: '/audio/rx*/gain' });
    assert.deepEqual(payload, { audio: { rx1: { gain: one.payload }, rx2: { gain: one.payload } } });
    assert.match(
      (await flow.ask('get', { topic: '/nothing' })).error.message,
      /\/nothing.*Check the address/,
    );
  });

  it('gives as the schema the sorted methods that the device lists, not those of the catalogue', async () => {
    const quirks = { missing: ['/device/identity/vendor'], extra: { '/device/identity/hw/revision': 2 } };
    const { flow } = await start('rack', node('get', { read: 'schema' }), { quirks });
    assert.deepEqual(
      (await answer(flow, 'get', { topic: 'Device.Identity' })).payload,
      ['hw/revision', 'product', 'serial', 'version'].map((name) => `/device/identity/${name}`),
    );
    assert.deepEqual((await answer(flow, 'get', { topic: '/brightness' })).payload, ['/brightness']);
    assert.deepEqual((await answer(flow, 'get', { topic: '/rx*/mute_state' })).payload, ['/rx1/mute_state']);
    assert.match(
      (await flow.ask('get', { topic: '/nothing' })).error.message,
      /\/nothing.*Check the address/,
    );
  });

  for (const model of ['rack', 'mcr2', 'mcr4', 'chg2', 'chg4']) {
    const methods = [...catalogueFor(model).methods.values()];

    it(`reads every readable method of a ${model}`, async () => {
      const { flow, sim } = await start(model, node('get'));
      const failed = [];
      for (const { address, protocol } of methods.filter(({ access }) => access !== 'w')) {
        const before = protocol ? undefined : sim.get(address);
        const msg = await flow.ask('get', { topic: address });
        if (msg.error) failed.push(msg.error.message);
        else if (protocol) assert.equal(msg.topic, address);
        // The device's clock may tick during the read.
        else assertHas(msg, { topic: address, payload: msg.payload === before ? before : sim.get(address) });
      }
      assert.deepEqual([failed, sim.writes], [[], []]);
    });

    it(`reads the values, limits and schema of a whole ${model} at once`, async () => {
      const nodes = ['value', 'limits', 'schema'].map((read) =>
        node('get', { id: read, read, address: '/' }),
      );
      const { flow, sim } = await start(model, nodes);
      const [values, limits] = [await answer(flow, 'value'), await answer(flow, 'limits')];
      const at = ({ payload }, address) =>
        address
          .split('/')
          .slice(1)
          .reduce((tree, name) => tree?.[name], payload);
      for (const { address, access, oneShot } of methods.filter(({ protocol }) => !protocol)) {
        assert.deepEqual(
          at(values, address),
          access === 'w' || oneShot ? undefined : sim.get(address),
          address,
        );
        assert.equal(typeof at(limits, address), 'object', address);
      }
      assert.deepEqual([values.errors, limits.errors], [undefined, undefined]);
      assert.deepEqual((await answer(flow, 'schema')).payload, methods.map(({ address }) => address).sort());
    });
  }
});
