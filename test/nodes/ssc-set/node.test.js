const assert = require('node:assert/strict');
const { delay, until } = require('../../support/flow');
const { answer, assertHas, failure, node, sent, useDevice } = require('../../support/one-device');

const MUTE = '/rx1/mute_state';
const GAIN = '/audio/rx1/gain';
const RACK_GAIN = '/audio/out1/gain_db';

describe('ssc-set', () => {
  const { start } = useDevice();
  afterEach(() => delete process.env.SSC_TEST_GAIN);

  it("refuses a default Inject node's timestamp, which a rack would adapt, but sends 999", async () => {
    const { flow, sim } = await start('rack', node('set'));
    for (const topic of [RACK_GAIN, '/brightness', '/device/name']) {
      await failure(flow, 'set', { topic, payload: Date.now() }, 'SSC_INVALID', /\d{13} is a timestamp/);
    }
    assert.deepEqual(sim.writes, []);
    assertHas(await answer(flow, 'set', { topic: RACK_GAIN, payload: 999 }), { requested: 999, payload: 6 });
  });

  it('takes its value from each type of source', async () => {
    process.env.SSC_TEST_GAIN = '-18';
    const sources = [
      ['msg', 'level.wanted', 6],
      ['flow', 'gain', 12],
      ['global', 'gain', -24],
      ['str', '-12 dB', -12],
      ['num', '-6', -6],
      ['num', '+6', 6],
      ['num', 0, 0],
      ['json', '12', 12],
      ['env', 'SSC_TEST_GAIN', -18],
      ['jsonata', 'level.wanted * -2', -12],
      ['bool', 'true', true, MUTE],
      ['bool', false, false, MUTE],
      ['toggle', '', true, MUTE],
    ];
    const { flow, sim } = await start(
      'mcr2',
      sources.map(([valueType, value, , address = GAIN], index) =>
        node('set', { id: `set${index}`, address, valueType, value }),
      ),
    );
    flow.node('set1').context().flow.set('gain', 12);
    flow.node('set2').context().global.set('gain', -24);
    for (const [index, [, , expected, address = GAIN]] of sources.entries()) {
      const { payload } = await answer(flow, `set${index}`, { payload: 'ignored', level: { wanted: 6 } });
      assert.deepEqual([payload, sim.get(address)], [expected, expected]);
    }
  });

  describe('trees', () => {
    it('writes an object from the root when it has no address, and ignores msg.topic', async () => {
      const { flow, sim } = await start('mcr2', node('set'));
      const payload = { 'rx*': { mute_state: 'ON' }, Audio: { rx2: { gain: '-6 dB' } } };
      const tree = { rx1: { mute_state: true }, rx2: { mute_state: true }, audio: { rx2: { gain: -6 } } };
      const msg = await answer(flow, 'set', { topic: 'not an address!', payload });
      assertHas(msg, { payload: tree, requested: tree, adapted: false, text: undefined });
      assert.deepEqual(
        sim.writes.map(({ address }) => address),
        [MUTE, '/rx2/mute_state', '/audio/rx2/gain'],
      );
    });

    it('restores what ssc-get has read', async () => {
      const address = '/audio/rx*/gain, /rx*/name, /device/language';
      const { flow, sim } = await start('mcr2', [node('get', { address }), node('set')]);
      const saved = await answer(flow, 'get');
      sim.set(GAIN, 12);
      assert.deepEqual((await answer(flow, 'set', saved)).payload, saved.payload);
      assert.equal(sim.get(GAIN), 0);
    });

    it('takes no container, and no * in the last name', async () => {
      const { flow, sim } = await start('mcr2', node('set'));
      for (const topic of [
        '/',
        '/rx1',
        '/audio/rx1/equalizer',
        '/audio/rx*/equalizer',
        '/rx1/*',
        '/rx1/mute_s*',
      ]) {
        await failure(flow, 'set', { topic, payload: true }, 'SSC_INVALID', /needs a method/);
      }
      for (const payload of [{ rx1: true }, { rx1: { '*': true } }, {}, { rx1: {} }]) {
        await failure(flow, 'set', { payload }, 'SSC_INVALID');
      }
      assert.deepEqual(sim.writes, []);
    });

    it('takes no object at an address', async () => {
      const { flow, sim } = await start('mcr2', node('set', { address: MUTE }));
      await failure(flow, 'set', { payload: { rx2: { mute_state: true } } }, 'SSC_INVALID');
      assert.deepEqual(sent(sim, 'mute_state'), []);
    });

    it('sends nothing of a message with one invalid or blocked member', async () => {
      const { flow, sim } = await start('mcr2', node('set'));
      const rx1 = { mute_state: true };
      await failure(flow, 'set', { payload: { rx1, audio: { rx1: { gain: 'loud' } } } }, 'SSC_INVALID');
      await failure(flow, 'set', { payload: { rx1, rx2: { mute_state: null } } }, 'SSC_INVALID');
      await failure(flow, 'set', { payload: { rx1, device: { restart: true } } }, 'SSC_BLOCKED');
      await failure(flow, 'set', { topic: [MUTE, '/zone*/mute'], payload: true }, 'SSC_INVALID');
      await failure(flow, 'set', { topic: [MUTE, GAIN], payload: 'on' }, 'SSC_INVALID');
      assert.deepEqual(sent(sim, 'mute_state'), []);
    });
  });

  describe('conversion', () => {
    const both = (texts) => [...texts, ...texts.map((text) => Buffer.from(`${text}\r\n`))];
    for (const [model, topic, expected, inputs] of [
      ['rack', MUTE, true, [true, 1, ...both(['true', 'TRUE', 'ON', ' on ', '1'])]],
      ['rack', MUTE, false, [false, 0, ...both(['false', 'False', 'OFF', '0'])]],
      ['mcr2', GAIN, -6, [-6, ...both(['-6', '-6 dB', '-6db', '\u22126 dB', '-6.0'])]],
      ['mcr2', GAIN, 6, [6, '6', '+6', '+6 dB']],
      ['rack', RACK_GAIN, 5, [5, '5', '+6 dB', '6 dB', '6DB']],
      ['rack', RACK_GAIN, 6, [6, '6', '+12 dB']],
      ['rack', RACK_GAIN, 3, ['-6 dB']],
      ['rack', RACK_GAIN, 4, ['0 dB']],
      ['mcr2', '/rx1/mute_mode', 'PUSH_TO_TALK', both(['push_to_talk', 'Push to talk'])],
      ['rack', '/audio/equalizer/preset', 1, ['1', 'female speech', 'FEMALE_SPEECH']],
      ['rack', '/brightness', 67, ['67', '67 %']],
      ['rack', '/device/language', ['en_GB'], ['en_GB', ['en_GB']]],
      ['mcr2', '/device/location', '101', [101, ...both(['101'])]],
      ['mcr2', '/device/location', 'toggle', ['toggle']],
    ]) {
      it(`sends ${JSON.stringify(expected)} to ${topic} of a ${model}, however it is delivered`, async () => {
        const { flow, sim } = await start(model, node('set'));
        for (const payload of inputs) {
          assertHas(await answer(flow, 'set', { topic, payload }), {
            requested: expected,
            payload: expected,
          });
          assert.deepEqual(sim.writes.pop(), { address: topic, value: expected });
        }
      });
    }

    it('refuses what has no clear meaning', async () => {
      const { flow, sim } = await start('mcr2', [
        node('set'),
        node('set', { id: 'num', valueType: 'num', value: '' }),
      ]);
      for (const topic of [GAIN, MUTE]) {
        for (const payload of [
          undefined,
          null,
          NaN,
          Infinity,
          '',
          ' ',
          'loud',
          Buffer.alloc(0),
          [],
          [1, 0],
        ]) {
          await failure(flow, 'set', { topic, payload }, 'SSC_INVALID', new RegExp(topic));
        }
      }
      // An Inject node's default payload is a timestamp.
      await failure(flow, 'set', { topic: MUTE, payload: Date.now() }, 'SSC_INVALID');
      await failure(flow, 'num', { topic: GAIN }, 'SSC_INVALID', /not a number/);
      assert.deepEqual([sent(sim, 'gain'), sent(sim, 'mute_state')], [[], []]);
    });

    it("hints at the unit when decibels may be meant for the rack's index", async () => {
      const typed = node('set', { id: 'typed', valueType: 'num', value: '+6' });
      const { flow, sim } = await start('rack', [node('set'), typed]);
      for (const payload of [-6, '-6', '+6', Buffer.from('+6')]) {
        await failure(flow, 'set', { topic: RACK_GAIN, payload }, 'SSC_INVALID', /index.*"[+-]6 dB"/);
      }
      await failure(flow, 'typed', { topic: RACK_GAIN }, 'SSC_INVALID', /index.*"\+6 dB"/);
      assert.deepEqual(sent(sim, 'gain_db'), []);
    });
  });

  describe('toggle', () => {
    it('reads at its turn, so toggles and writes sent together all count', async () => {
      const { flow, sim } = await start('mcr2', node('set', { address: MUTE }));
      for (const payload of ['toggle', ' TOGGLE\n', true, Buffer.from('toggle'), 'Toggle'])
        flow.send('set', { payload });
      const expected = [true, false, true, false, true];
      const outputs = await flow.output('set').take(5);
      assert.deepEqual(
        outputs.map(({ payload }) => payload),
        expected,
      );
      assert.deepEqual(
        outputs.map(({ requested }) => requested),
        expected,
      );
      sim.set(MUTE, false);
      assert.equal((await answer(flow, 'set', { payload: 'toggle' })).payload, true);
    });

    it('makes several targets true, unless all are true already', async () => {
      const { flow, sim } = await start(
        'mcr2',
        node('set', { address: '/rx*/mute_state', valueType: 'toggle' }),
      );
      sim.set(MUTE, true);
      for (const state of [true, false, true]) {
        const channel = { mute_state: state };
        assert.deepEqual((await answer(flow, 'set')).payload, { rx1: channel, rx2: channel });
      }
    });

    it('is invalid for a method that is not boolean', async () => {
      const { flow, sim } = await start('mcr2', [
        node('set'),
        node('set', { id: 'toggle', valueType: 'toggle' }),
      ]);
      await failure(flow, 'toggle', { topic: GAIN }, 'SSC_INVALID', /on\/off/);
      await failure(flow, 'set', { topic: GAIN, payload: 'toggle' }, 'SSC_INVALID');
      assert.deepEqual(sim.writes, []);
    });
  });

  describe('output', () => {
    it('waits for the device to confirm', async () => {
      const network = { drop: (text, direction) => direction === 'out' && text.includes('mute_state') };
      const { flow, sim } = await start('rack', node('set'), { network });
      const asked = answer(flow, 'set', { topic: MUTE, payload: 'on' });
      await until(() => sim.get(MUTE));
      await delay(30);
      assert.deepEqual([flow.output('set').all, flow.completed.all], [[], []]);
      sim.network = {};
      assertHas(await asked, { topic: MUTE, payload: true, requested: true, adapted: false });
    });

    it('leaves ranges to the device, and tells when it adapted a value', async () => {
      const { flow } = await start('rack', node('set'));
      const one = await answer(flow, 'set', { topic: RACK_GAIN, payload: '999' });
      assertHas(one, { payload: 6, requested: 999, adapted: true, text: '+12 dB' });
      assertHas(await answer(flow, 'set', { payload: { brightness: 150, rx1: { mute_state: 1 } } }), {
        payload: { brightness: 100, rx1: { mute_state: true } },
        requested: { brightness: 150, rx1: { mute_state: true } },
        adapted: true,
      });
    });

    it('is a tree for a wildcard or list, even of one method', async () => {
      const { flow } = await start('rack', node('set'));
      const tree = { rx1: { mute_state: true } };
      for (const topic of ['/rx*/mute_state', [MUTE]]) {
        assertHas(await answer(flow, 'set', { topic, payload: true }), { payload: tree, requested: tree });
      }
    });

    it('is withheld when one write of several fails', async () => {
      const { flow, sim } = await start('mcr4', node('set'), { quirks: { stuck: ['/rx3/mute_state'] } });
      const { errors } = await failure(
        flow,
        'set',
        { topic: '/rx*/mute_state', payload: true },
        'SSC_NOT_APPLIED',
      );
      assert.deepEqual(
        errors.map(({ address }) => address),
        ['/rx3/mute_state'],
      );
      assert.equal(sim.get('/rx4/mute_state'), true);
      await failure(flow, 'set', { payload: { rx1: { mute_state: false, rf_quality: 1 } } }, 'SSC_406');
      assert.deepEqual(flow.output('set').all, []);
    });
  });
});
