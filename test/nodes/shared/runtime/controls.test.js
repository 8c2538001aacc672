const assert = require('node:assert/strict');
const { CONTROL_NAMES } = require('../../../../lib/catalogue/controls');
const {
  answer,
  assertHas,
  failure,
  node,
  silence,
  subscribed,
  useDevice,
} = require('../../../support/one-device');
const { until } = require('../../../support/flow');

const SWITCH = [
  [true, true, true],
  [false, false, false],
];
const numbered = (values, ofMcr) => values.map((value, index) => [value, index, ofMcr[index]]);
const GAINS = [-24, -18, -12, -6, 0, 6, 12];

/** The address on a rack and on an MCR, and each value with what a rack and an MCR must get for it. */
const SETTINGS = {
  mute: ['/rx1/mute_state', '/rxN/mute_state', SWITCH],
  gain: ['/audio/out1/gain_db', '/audio/rxN/gain', numbered(GAINS, GAINS)],
  'low-cut': ['/audio/low_cut', '/audio/rxN/low_cut', SWITCH],
  equalizer: [
    '/audio/equalizer/preset',
    '/audio/rxN/equalizer/preset',
    numbered(
      ['off', 'female speech', 'male speech', 'media', 'custom'],
      ['OFF', 'FEMALE_SPEECH', 'MALE_SPEECH', 'MEDIA', 'CUSTOM'],
    ),
  ],
  sensitivity: [
    '/mates/tx1/agc',
    '/mates/txN/agc',
    numbered(
      ['automatic', 0, -6, -12, -18, -24, -30],
      ['AUTOMATIC', 'LEVEL1_0DB', 'LEVEL2_6DB', 'LEVEL3_12DB', 'LEVEL4_18DB', 'LEVEL5_24DB', 'LEVEL6_30DB'],
    ),
  ],
  'mute-mode': [
    '/rx1/mute_mode',
    '/rxN/mute_mode',
    numbered(
      ['deactivated', 'active', 'push to talk', 'push to mute', 'location-based mute'],
      ['OFF', 'ON', 'PUSH_TO_TALK', 'PUSH_TO_MUTE', 'ROOM_MUTE'],
    ),
  ],
  'power-lock': ['/mates/tx1/power_lock', '/mates/txN/power_lock', SWITCH],
  'pairing-lock': ['/mates/tx1/pairing_lock', '/mates/txN/pairing_button_lock', SWITCH],
  'auto-power-off': [
    '/mates/tx1/auto_power_off',
    '/mates/txN/auto_power_off',
    [
      ['never', '0', 'OFF'],
      [10, '1', '10MIN'],
      [20, '2', '20MIN'],
      [30, '3', '30MIN'],
    ],
  ],
  led: ['/mates/tx1/led_active', '/mates/txN/led_active', SWITCH],
};
/** What channel 1 of a fresh simulator has. */
const READINGS = { linked: true, battery: 90, 'minutes-left': 810, rf: 95, level: -60 };
const RECEIVERS = { rack: [1], mcr2: [1, 2], mcr4: [1, 2, 3, 4] };
const IDENTIFY = {
  rack: (on) => ({ address: '/rx1/identify', value: on }),
  mcr2: (on) => ({ address: '/device/identification/visual', value: on }),
  mcr4: (on) => ({ address: '/device/identification/visual', value: on }),
  chg2: (on) => ({ address: '/bays/identify', value: [on, on] }),
  chg4: (on) => ({ address: '/bays/identify', value: [on, on, on, on] }),
};
const NODES = [node('get'), node('set'), node('set', { id: 'power', allowDisruptive: true })];

describe('controls in place of addresses', () => {
  const { start } = useDevice({ fakeTime: true });

  it('are all in the tables of this test', () => {
    const tested = [...Object.keys(SETTINGS), ...Object.keys(READINGS), 'location', 'identify', 'standby'];
    assert.deepEqual(tested, CONTROL_NAMES);
  });

  for (const [model, channels] of Object.entries(RECEIVERS)) {
    it(`write each value to a ${model} in its own terms, and read it back`, async () => {
      const { sim, flow } = await start(model, NODES);
      // Some mute modes are refused for a handheld.
      for (const channel of channels) sim.link(channel, { type: 'table-stand' });
      for (const [name, [onRack, onMcr, values]] of Object.entries(SETTINGS)) {
        for (const [value, forRack, forMcr] of values) {
          const topic = `@${name}`;
          const written = await answer(flow, 'set', { topic, payload: value });
          const byChannel = Object.fromEntries(channels.map((channel) => [channel, value]));
          assert.deepEqual(
            {
              topic: written.topic,
              wire: sim.writes.splice(0),
              confirmed: written.payload,
              requested: written.requested,
              all: (await answer(flow, 'get', { topic })).payload,
              one: (await answer(flow, 'get', { topic: `${topic}:${channels.length}` })).payload,
            },
            {
              topic,
              wire: channels.map((channel) =>
                model === 'rack'
                  ? { address: onRack, value: forRack }
                  : { address: onMcr.replace('N', channel), value: forMcr },
              ),
              confirmed: byChannel,
              requested: byChannel,
              all: byChannel,
              one: value,
            },
          );
        }
      }
    });

    it(`read the readings of a ${model}, and send it no value that is out of range`, async () => {
      const { sim, flow } = await start(model, NODES);
      for (const [name, payload] of Object.entries(READINGS)) {
        assertHas(await answer(flow, 'get', { topic: `@${name}:1` }), { topic: `@${name}:1`, payload });
        await failure(flow, 'set', { topic: `@${name}`, payload }, 'SSC_INVALID', /can only be read/);
      }
      for (const name of Object.keys(SETTINGS)) {
        for (const payload of [5, 40, 'loud', null, [], Date.now()])
          await failure(
            flow,
            'set',
            { topic: `@${name}:1`, payload },
            'SSC_INVALID',
            new RegExp(`@${name}:1: `),
          );
      }
      const beyond = channels.length + 1;
      const lacking = new RegExp(`has no channel ${beyond}`);
      await failure(flow, 'set', { topic: `@gain:${beyond}`, payload: 0 }, 'SSC_INVALID', lacking);
      await failure(flow, 'set', { topic: '@gain', payload: { 1: 0, [beyond]: 0 } }, 'SSC_INVALID', lacking);
      await failure(flow, 'get', { topic: `@gain:${beyond}` }, 'SSC_INVALID', lacking);
      assert.deepEqual(sim.writes, []);
    });
  }

  for (const [model, blink] of Object.entries(IDENTIFY)) {
    it(`write those of a whole ${model}, and name those that it lacks`, async () => {
      const { sim, flow } = await start(model, NODES);
      assertHas(await answer(flow, 'set', { topic: '@location', payload: 'Aula' }), { payload: 'Aula' });
      assertHas(await answer(flow, 'get', { topic: '@location' }), { payload: 'Aula', text: 'Aula' });
      for (const payload of [true, false]) {
        assertHas(await answer(flow, 'set', { topic: '@identify', payload }), { payload });
        if (model in RECEIVERS) assertHas(await answer(flow, 'get', { topic: '@identify' }), { payload });
      }
      const expected = [{ address: '/device/location', value: 'Aula' }, blink(true), blink(false)];
      assert.deepEqual(sim.writes.splice(0), expected);

      const ofChannels = model in RECEIVERS ? [] : [...Object.keys(SETTINGS), ...Object.keys(READINGS)];
      for (const name of model.startsWith('mcr') ? [] : [...ofChannels, 'standby']) {
        for (const [id, payload] of [['get'], ['power', true], ['power', false]])
          await failure(flow, id, { topic: `@${name}`, payload }, 'SSC_INVALID', /has no such control/);
      }
      assert.deepEqual(sim.writes, []);
    });
  }

  for (const model of ['mcr2', 'mcr4']) {
    it(`put a ${model} in standby only with permission, and wake it without`, async () => {
      const { sim, flow } = await start(model, NODES, { serial: `standby of ${model}` });
      assertHas(await answer(flow, 'get', { topic: '@standby' }), { payload: false });
      await failure(flow, 'set', { topic: '@standby', payload: true }, 'SSC_BLOCKED');
      assertHas(await answer(flow, 'set', { topic: '@standby', payload: false }), { payload: false });
      assertHas(await answer(flow, 'power', { topic: '@standby', payload: 'on' }), { payload: true });
      assert.deepEqual(sim.writes, [{ address: '/device/standby', value: true }]);
    });
  }

  it('take a channel from the message, values by channel, steps, toggles and loose spelling', async () => {
    const { flow } = await start('mcr2', [
      ...NODES,
      node('set', { id: 'one', address: ' @Low cut : {channel}' }),
    ]);
    const one = await answer(flow, 'one', { channel: 2, payload: 'ON' });
    assertHas(one, { topic: '@low-cut:2', payload: true, text: 'on' });
    const set = (topic, payload) => answer(flow, 'set', { topic, payload });
    assertHas(await set('@gain', { 1: '-6 dB', 2: null }), { payload: { 1: -6 } });
    assertHas(await set('@gain', 'up'), { payload: { 1: 0, 2: 6 }, text: '1: 0 dB, 2: +6 dB' });
    assertHas(await set('@mute:1', 'toggle'), { payload: true, text: 'muted' });
    const both = await answer(flow, 'get', { topic: '@mute, @gain:2' });
    assert.deepEqual(both.payload, { mute: { 1: true, 2: false }, gain: { 2: 6 } });
  });

  it('give null for the battery of a microphone that is off, and say why', async () => {
    const { flow } = await start('mcr2', NODES, { prepare: (sim) => sim.unlink(2) });
    const { payload, text, errors } = await answer(flow, 'get', { topic: '@battery' });
    assert.deepEqual(
      { payload, text, codes: errors.map(({ code }) => code) },
      { payload: { 1: 90, 2: null }, text: '1: 90 %, 2: unknown', codes: ['SSC_424'] },
    );
  });

  it('say what is wrong with a mistyped one', async () => {
    const { flow } = await start('mcr2', [...NODES, node('get', { id: 'limits', read: 'limits' })]);
    for (const [topic, reason] of [
      ['@volume', /no control "volume". Use mute, gain/],
      ['@gain:0', /is not a control/],
      ['@location:1', /takes no channel/],
      ['@gain, /rx1/name', /both controls and addresses/],
    ])
      await failure(flow, 'get', { topic }, 'SSC_INVALID', reason);
    await failure(flow, 'limits', { topic: '@gain' }, 'SSC_INVALID', /give an address/);
  });

  it('are watched channel by channel, in their own units', async () => {
    const { sim, flow } = await start('rack', node('subscribe', { address: '@gain, @minutes-left' }));
    const output = flow.output('subscribe');
    const [gain, minutes] = await output.take(2);
    assertHas(gain, {
      topic: '@gain:1',
      channel: 1,
      payload: 0,
      text: '0 dB',
      previous: null,
      initial: true,
    });
    assertHas(minutes, { topic: '@minutes-left:1', payload: 810 });
    sim.set('/mates/tx1/bat_lifetime', 810 * 60 - 5);
    await silence(output);
    sim.set('/audio/out1/gain_db', 5);
    assertHas(await output.next(), { topic: '@gain:1', payload: 6, text: '+6 dB', previous: 0 });
    flow.send('subscribe', {});
    assertHas(await output.next(), { event: 'read', topic: '@gain:1', payload: 6 });
  });

  it('can be subscribed and unsubscribed by message, also in part', async () => {
    const { sim, flow } = await start('mcr2', node('subscribe'));
    flow.send('subscribe', { action: 'subscribe', topic: '@low-cut' });
    await flow.output('subscribe').take(2);
    flow.send('subscribe', { action: 'unsubscribe', topic: '@low-cut:1' });
    await until(() => subscribed(sim).join() === '/audio/rx2/low_cut');
    sim.set('/audio/rx2/low_cut', !sim.get('/audio/rx2/low_cut'));
    assertHas(await flow.output('subscribe').next(), { topic: '@low-cut:2', initial: false });
  });
});
