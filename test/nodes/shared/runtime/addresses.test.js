const assert = require('node:assert/strict');
const { answer, assertHas, failure, node, sent, useDevice } = require('../../../support/one-device');

const GAIN = '/audio/out1/gain_db';
const SPELLINGS = [
  'audio/out1/gain_db',
  '/audio/out1/gain_db/',
  '  /audio/out1/gain_db\r\n',
  '\u00a0/audio / out1 / gain_db\t',
  'audio.out1.gain_db',
  '/Audio/OUT1/Gain_dB',
  ' .Audio.out1/GAIN_DB/ ',
  '/audio/out1/gain_db,',
];
const UNKNOWN_PRODUCT = {
  product: 'ACME 9',
  extra: { '/zone/a/level': 1, '/zone/b/level': 2, '/zone/b/Tag': 'x' },
};

describe('addresses', () => {
  const { start } = useDevice();

  it('are taken as people type them, in msg.topic', async () => {
    const { flow } = await start('rack', [node('get'), node('set'), node('subscribe')]);
    for (const topic of SPELLINGS) {
      assertHas(await answer(flow, 'set', { topic, payload: 5 }), { topic: GAIN, payload: 5 });
      assertHas(await answer(flow, 'get', { topic }), { topic: GAIN, payload: 5 });
      assertHas(await answer(flow, 'subscribe', { topic }), { topic: GAIN, payload: 5 });
    }
  });

  it('are taken as people type them, in the node', async () => {
    const nodes = ['get', 'subscribe'].flatMap((type) =>
      SPELLINGS.map((address, index) => node(type, { id: `${type}${index}`, address })),
    );
    const { flow } = await start('rack', nodes);
    for (const { id, type } of nodes) {
      if (type === 'ssc-get') flow.send(id);
      assertHas(await flow.output(id).next(), { topic: GAIN, payload: 4 });
    }
  });

  it('come several to a field, or as an array in msg.topic', async () => {
    const { flow } = await start('mcr2', [
      node('get'),
      node('get', { id: 'own', address: 'rx1.name\nrx2.name' }),
    ]);
    const both = { rx1: { name: 'rx1' }, rx2: { name: 'rx2' } };
    for (const topic of [
      '/rx1/name,/rx2/name',
      ' /rx1/name , /RX2/name, ',
      '/rx1/name\r\n\r\n/rx2/name\r\n',
      ['/rx1/name', 'rx2.name'],
      ['/rx*/name', '/rx1/name'],
    ]) {
      assert.deepEqual((await answer(flow, 'get', { topic })).payload, both);
    }
    assert.deepEqual((await answer(flow, 'own')).payload, both);
  });

  it('take {channel} from msg.channel, as a number or text', async () => {
    const { flow, sim } = await start('mcr4', [
      node('get'),
      node('set', { address: '/rx{channel}/mute_state' }),
    ]);
    for (const channel of [3, '3', ' 3\r\n', '03']) {
      assertHas(await answer(flow, 'get', { topic: '/rx{channel}/name', channel }), { topic: '/rx3/name' });
    }
    for (const channel of [undefined, null, '', 0, 1.5, 'two', '1/name,/rx2']) {
      await failure(flow, 'set', { payload: true, channel }, 'SSC_INVALID', /msg\.channel/);
    }
    await answer(flow, 'set', { payload: true, channel: 4 });
    assert.deepEqual(sim.writes, [{ address: '/rx4/mute_state', value: true }]);
  });

  for (const [model, channels] of Object.entries({ rack: ['rx1'], mcr4: ['rx1', 'rx2', 'rx3', 'rx4'] })) {
    it(`expand to the methods of this ${model}, before they are sent`, async () => {
      const { flow, sim } = await start(model, node('get'));
      const muted = Object.fromEntries(channels.map((rx) => [rx, { mute_state: false }]));
      for (const topic of ['/rx*/mute_state', '/*/mute_state', '/RX*/mute_st*']) {
        assert.deepEqual((await answer(flow, 'get', { topic })).payload, muted);
      }
      const { payload } = await answer(flow, 'get', { topic: '/device/identity' });
      assert.deepEqual(Object.keys(payload.device.identity).sort(), [
        'product',
        'serial',
        'vendor',
        'version',
      ]);
      assert.deepEqual(sent(sim, '*'), []);
    });
  }

  it('leave actions and write-only methods out of a read', async () => {
    const { flow, sim } = await start('rack', node('get'));
    const { payload, errors } = await answer(flow, 'get', { topic: '/device,/mates,/audio,/rx1' });
    assert.equal(errors, undefined);
    assert.equal(payload.device.group, 'room');
    for (const action of ['"reset"', '_reset', 'power_down', '"pair"', 'confirmation'])
      assert.deepEqual(sent(sim, action), []);
  });

  it('leave read-only methods out of a write', async () => {
    const { flow, sim } = await start('mcr2', node('set'));
    await failure(flow, 'set', { topic: '/rx*/rf_quality', payload: 5 }, 'SSC_INVALID', /written/);
    assert.deepEqual(sent(sim, 'rf_quality'), []);
  });

  it("expand from the device's schema where the catalogue has nothing", async () => {
    const nodes = [node('get'), node('set'), node('subscribe', { address: '/zone/b' })];
    const { flow } = await start('mcr2', nodes, { quirks: UNKNOWN_PRODUCT });
    const watched = await flow.output('subscribe').take(2);
    assert.deepEqual(watched.map(({ topic }) => topic).sort(), ['/zone/b/Tag', '/zone/b/level']);
    assert.deepEqual((await answer(flow, 'get', { topic: '/zone' })).payload, {
      zone: { a: { level: 1 }, b: { level: 2, Tag: 'x' } },
    });
    assert.deepEqual((await answer(flow, 'set', { topic: '/zone/*/level', payload: 7 })).payload, {
      zone: { a: { level: 7 }, b: { level: 7 } },
    });
  });

  it('are invalid when a wildcard matches nothing', async () => {
    const { flow, sim } = await start('chg2', [node('get'), node('set'), node('subscribe')]);
    const msg = { topic: '/rx*/mute_state', payload: true };
    for (const id of ['get', 'set', 'subscribe']) {
      await failure(flow, id, msg, 'SSC_INVALID', /\/rx\*\/mute_state.*CHG 2N/);
    }
    assert.deepEqual(sent(sim, 'mute_state'), []);
  });

  it('are sent as written when the catalogue lacks them', async () => {
    const quirks = { extra: { '/rx1/NewThing': 1 } };
    const { flow, sim } = await start('rack', [node('get'), node('set')], { quirks });
    assertHas(await answer(flow, 'set', { topic: 'rx1.NewThing', payload: 2 }), {
      payload: 2,
      adapted: false,
    });
    assertHas(await answer(flow, 'get', { topic: '/rx1/NewThing' }), { payload: 2, text: '2' });
    await failure(flow, 'get', { topic: '/rx2/mute_state' }, 'SSC_404');
    assert.ok(sent(sim, '"rx2":{"mute_state":null').length > 0);
  });

  it('are refused unsent when they are none', async () => {
    const { flow, sim } = await start('rack', [node('get'), node('set')]);
    for (const id of ['get', 'set']) {
      for (const topic of [
        undefined,
        '',
        ' , ',
        [],
        7,
        {},
        [null],
        '/rx1/mute state',
        '/rx{1,2}/mute_state',
      ]) {
        await failure(flow, id, { topic, payload: true }, 'SSC_INVALID', /address/);
      }
    }
    assert.deepEqual(sent(sim, 'mute'), []);
  });
});
