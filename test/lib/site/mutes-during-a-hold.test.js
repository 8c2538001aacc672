const assert = require('node:assert/strict');
const { LIVE, MUTED, hostOf, mutesOf, siteOf } = require('../../support/campus');
const { ALARM, IN_THE_CHARGER, SET, SWITCH } = require('../../support/muting');
const { codes, onChannel, placesOf, unmuteWrites, write } = require('../../support/muting');
const { useRoomControl } = require('../bridges/room-control/control-room');

const MUTE = '/rx2/mute_state';
const ONLY_SECOND = [false, true, false, false];

describe('a mute or unmute by another node during a hold', () => {
  const { time, room, start, restart, control, connect } = useRoomControl();
  let aula, nodes, flow;

  async function begin(more = [], options = {}) {
    aula = await room('Aula', options);
    const device = { id: 'device', type: 'ssc-device', host: hostOf(aula.receiver) };
    const fixed = { id: 'fixed', type: 'ssc-set', device: 'device', address: MUTE };
    nodes = [siteOf([aula]), ALARM, SWITCH, SET, device, fixed, control({ rooms: 'Aula' }), ...more];
    flow = await start(nodes);
    await time.advance(1000);
  }
  const alarm = (payload) => flow.ask('alarm', { payload });
  async function state() {
    await time.advance(3000);
    return { mutes: mutesOf(aula), leftMuted: placesOf(flow, 'left-muted') };
  }

  /** Each sets the mute of channel 2. */
  const WAYS = {
    'ssc-set with a config node': (payload) => flow.ask('fixed', { payload }),
    'ssc-set with a host': (payload) => flow.ask('set', write(aula, MUTE, payload)),
    'ssc-set with a tree': (payload) =>
      flow.ask('set', write(aula, undefined, { rx2: { mute_state: payload } })),
    'ssc-mute': (payload) => flow.ask('switch', onChannel(aula, 2, payload)),
    'room control': async (muted) => (await connect()).ask(`MUTE 2 ${muted ? 'ON' : 'OFF'}`),
  };
  for (const [way, setMute] of Object.entries(WAYS)) {
    it(`keeps a channel muted after the all-clear if ${way} has muted it`, async () => {
      await begin();
      await alarm(true);
      await setMute(true);
      const { payload } = await alarm(false);
      assert.deepEqual(
        { ...(await state()), payload },
        {
          mutes: ONLY_SECOND,
          leftMuted: [],
          payload: { ok: true, muted: false, confirmed: 3, unconfirmed: [] },
        },
      );
    });

    it(`puts back a channel that was live before, whose unmute by ${way} was refused`, async () => {
      await begin();
      await alarm(true);
      await setMute(false);
      await alarm(false);
      assert.deepEqual(await state(), { mutes: LIVE, leftMuted: [] });
    });

    it(`leaves muted a channel that was muted before, whose unmute by ${way} was refused, until it unmutes afresh`, async () => {
      await begin();
      await setMute(true);
      await alarm(true);
      await setMute(false);
      await alarm(false);
      assert.deepEqual(await state(), { mutes: ONLY_SECOND, leftMuted: ['Aula/2'] });
      await setMute(false);
      assert.deepEqual(await state(), { mutes: LIVE, leftMuted: [] });
    });

    it(`ends left-muted, and what a repeated false would put back, when ${way} mutes later`, async () => {
      await begin();
      await alarm(true);
      await flow.ask('alarm', { payload: false, retain: true });
      await setMute(true);
      assert.deepEqual(await state(), { mutes: MUTED, leftMuted: ['Aula/1', 'Aula/3', 'Aula/4'] });
      await alarm(false);
      assert.deepEqual(await state(), { mutes: ONLY_SECOND, leftMuted: [] });
    });
  }

  it('keeps all muted that a wildcard of ssc-set has muted', async () => {
    await begin();
    await alarm(true);
    await flow.ask('set', write(aula, '/rx*/mute_state', true));
    await alarm(false);
    assert.deepEqual(await state(), { mutes: MUTED, leftMuted: [] });
  });

  it('remembers a mute by ssc-set through a repeated true and a restart', async () => {
    await begin();
    await alarm(true);
    await flow.ask('fixed', { payload: true });
    await alarm(true);
    flow = await restart(nodes);
    await alarm(false);
    assert.deepEqual(await state(), { mutes: ONLY_SECOND, leftMuted: [] });
  });

  it('keeps a deliberate mute although an unmute was refused after it', async () => {
    await begin();
    await alarm(true);
    for (const payload of [true, false]) await flow.ask('fixed', { payload });
    await alarm(false);
    assert.deepEqual(await state(), { mutes: ONLY_SECOND, leftMuted: ['Aula/2'] });
  });

  it('keeps a mute by ssc-set that is still on its way when the all-clear comes', async () => {
    await begin();
    await alarm(true);
    aula.receiver.network.answerMs = 50;
    flow.send('fixed', { payload: true });
    await time.advance(10);
    await alarm(false);
    assert.deepEqual(await state(), { mutes: ONLY_SECOND, leftMuted: [] });
  });

  describe('when a microphone is taken from its charger', () => {
    async function takenDuringAlarm(muteWithoutLink) {
      await begin(IN_THE_CHARGER, { taken: [1, 3, 4], quirks: { muteWithoutLink } });
      aula.receiver.set('/rx2/name', 'Lectern');
      await alarm(true);
      aula.take(2);
      await time.advance(31_000);
      assert.deepEqual(flow.output('charger', 2).all.map(codes), [['SSC_HELD']]);
    }

    for (const quirk of [undefined, 'refused', 'ignored', 'forgotten']) {
      it(`says that it stays muted, in a problem and in the text alone (mute without a link: ${quirk})`, async () => {
        await takenDuringAlarm(quirk);
        const { output, payload, text } = await alarm(false);
        assert.deepEqual(
          { ...(await state()), output, payload },
          {
            mutes: ONLY_SECOND,
            leftMuted: ['Aula/2'],
            output: 1,
            payload: { ok: true, muted: false, confirmed: 3, unconfirmed: [] },
          },
        );
        assert.match(text, /Lectern/);
      });
    }

    it('does not free it by a repeated false, another alarm or a restart', async () => {
      await takenDuringAlarm();
      for (const payload of [false, false, true, false]) await alarm(payload);
      flow = await restart(nodes);
      await alarm(false);
      assert.deepEqual(await state(), { mutes: ONLY_SECOND, leftMuted: ['Aula/2'] });
    });

    it('remembers the refusal through a restart during the alarm', async () => {
      await takenDuringAlarm();
      flow = await restart(nodes);
      await alarm(false);
      assert.deepEqual(await state(), { mutes: ONLY_SECOND, leftMuted: ['Aula/2'] });
    });

    it('has no problem while the alarm lasts', async () => {
      await takenDuringAlarm();
      assert.deepEqual(flow.kinds(), []);
    });

    it('ends the problem when the presenter unmutes', async () => {
      await takenDuringAlarm();
      await alarm(false);
      assert.deepEqual((await state()).leftMuted, ['Aula/2']);
      aula.receiver.set(MUTE, false);
      assert.deepEqual(await state(), { mutes: LIVE, leftMuted: [] });
    });

    for (const when of ['before', 'after']) {
      it(`has no problem if it is put back ${when} the all-clear`, async () => {
        await takenDuringAlarm();
        if (when === 'after') await alarm(false);
        aula.putBack(2);
        await time.advance(3000);
        if (when === 'before') await alarm(false);
        assert.deepEqual(await state(), { mutes: ONLY_SECOND, leftMuted: [] });
      });
    }
  });

  describe('or at any other time, with old news in ssc-set', () => {
    const OLD_NEWS = [
      { late: true },
      { retain: true },
      { initial: true },
      { event: 'initial' },
      { event: 'read' },
      { event: 'update' },
    ];
    const outcome = ({ errors }) => ({ code: errors?.[0].code, unmutes: unmuteWrites(aula) });
    const BLOCKED = { code: 'SSC_BLOCKED', unmutes: [] };

    for (const old of OLD_NEWS) {
      it(`mutes, but refuses to unmute, for ${JSON.stringify(old)}`, async () => {
        await begin();
        assert.equal((await flow.ask('fixed', { payload: true, ...old })).output, 1);
        assert.deepEqual(outcome(await flow.ask('fixed', { payload: false, ...old })), BLOCKED);
      });
    }

    for (const [what, topic, payload] of [
      ['a word', MUTE, 'off'],
      ['a toggle', MUTE, 'toggle'],
      ['a wildcard', '/rx*/mute_state', false],
      ['a tree', undefined, { rx2: { mute_state: false } }],
    ]) {
      it(`refuses an unmute that is ${what}`, async () => {
        await begin();
        await flow.ask('fixed', { payload: true });
        assert.deepEqual(
          outcome(await flow.ask('set', { ...write(aula, topic, payload), retain: true })),
          BLOCKED,
        );
      });
    }

    it('still writes other settings, and the mute of a receiver outside the site', async () => {
      await begin();
      const outside = await room('Annex');
      const ask = async (...what) => (await flow.ask('set', { ...write(...what), retain: true })).output;
      assert.deepEqual(
        { gain: await ask(aula, '/audio/rx1/gain', 6), outside: await ask(outside, MUTE, false) },
        { gain: 1, outside: 1 },
      );
    });
  });
});
