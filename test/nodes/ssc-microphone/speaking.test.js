const assert = require('node:assert/strict');
const { node, subscribed, useField } = require('../../support/field');

const METERS = { rack: '/audio/out1/level_db', mcr4: '/m/rx1/level' };
const camera = (settings) => node('mic', 'microphone', { channel: '1', speaking: true, ...settings });

describe('who is speaking', () => {
  const { room, time } = useField();

  /** The events since the last call, after this much time. */
  function eventsOf(flow) {
    const { all } = flow.output('mic');
    let seen = all.length;
    return async (ms) => {
      await time.advance(ms);
      return all.slice(seen, (seen = all.length)).map(({ event }) => event);
    };
  }

  for (const [model, meter] of Object.entries(METERS)) {
    it(`begins after 200 ms above the level and ends after 1.5 s below it, on a ${model}`, async () => {
      const { device, flow } = await room(model, [camera()]);
      const after = eventsOf(flow);
      const play = async (level, ms) => {
        device.set(meter, level);
        await time.settle();
        return after(ms);
      };
      assert.deepEqual(
        {
          knock: await play(-10, 180),
          quiet: await play(-35, 1000),
          onset: await play(-34, 180),
          speech: await play(-20, 40),
          pause: await play(-50, 1400),
          goingOn: await play(-20, 100),
          hang: await play(-50, 1480),
          end: await play(-55, 40),
        },
        {
          knock: [],
          quiet: [],
          onset: [],
          speech: ['speaking'],
          pause: [],
          goingOn: [],
          hang: [],
          end: ['silent'],
        },
      );
      assert.deepEqual(
        flow.output('mic').all.map(({ payload }) => payload.speaking),
        [false, true, false],
      );
    });
  }

  it('is never a channel that is muted, off or unknown', async () => {
    const { device, flow } = await room('mcr4', [
      camera({ events: 'speaking,silent,muted,unmuted,linked,unlinked' }),
    ]);
    const after = eventsOf(flow);
    const upon = (cause, ms = 3000) => {
      cause();
      return after(ms);
    };
    assert.deepEqual(
      {
        loud: await upon(() => device.set(METERS.mcr4, -10)),
        muted: await upon(() => device.set('/rx1/mute_state', true), 20),
        stillMuted: await upon(() => device.set(METERS.mcr4, -11)),
        unmuted: await upon(() => device.set('/rx1/mute_state', false)),
        off: await upon(() => device.unlink(1)),
        on: await upon(() => device.link(1)),
        dead: await upon(() => device.powerOff(), 10_000),
      },
      {
        loud: ['speaking'],
        muted: ['silent', 'muted'],
        stillMuted: [],
        unmuted: ['unmuted', 'speaking'],
        off: ['silent', 'unlinked'],
        on: ['linked', 'speaking'],
        dead: ['silent'],
      },
    );
    const wrong = flow
      .output('mic')
      .all.filter(({ payload }) => payload.speaking && (payload.muted || !payload.linked));
    assert.deepEqual(wrong, []);
  });

  for (const [cause, act, expected] of [
    ['mute', (device) => device.set('/rx1/mute_state', true), { muted: true, linked: true }],
    ['lost link', (device) => device.unlink(1), { muted: false, linked: false }],
  ]) {
    it(`shows the ${cause} that has ended the speech`, async () => {
      const { device, flow } = await room('mcr4', [camera({ events: 'silent' })]);
      device.set(METERS.mcr4, -10);
      await time.advance(1000);
      act(device);
      await time.advance(1000);
      const states = flow.output('mic').all.map(({ payload: { muted, linked } }) => ({ muted, linked }));
      assert.deepEqual(states, [expected]);
    });
  }

  it('subscribes only the meters that are asked for, and none by default', async () => {
    const { device, flow } = await room('mcr4', [camera({ channel: '2' }), node('plain', 'microphone')]);
    const meters = () => subscribed(device).filter((address) => address.includes('level'));
    assert.deepEqual(meters(), ['/m/rx2/level']);
    assert.ok(!('speaking' in flow.output('plain').all[0].payload));
    flow.send('mic', { action: 'unsubscribe' });
    await time.advance(1000);
    assert.deepEqual(meters(), []);
  });

  it('follows simulated speech for longer than a subscription lasts, at the chosen level', async () => {
    const nodes = [camera(), camera({ id: 'deaf', speakingLevel: '-5' })];
    const { device, flow } = await room('mcr4', nodes, { quirks: { maxCount: 1000 } });
    const after = eventsOf(flow);
    device.speak(1, 130);
    assert.deepEqual(await after(130_000), ['speaking']);
    assert.deepEqual(await after(2000), ['silent']);
    device.speak(1, Date.now());
    assert.deepEqual(await after(7000), ['speaking', 'silent']);
    assert.deepEqual(
      flow.output('deaf').all.map(({ event }) => event),
      ['initial'],
    );
  });

  it('is reported as impossible if the firmware lacks the meter', async () => {
    const { flow } = await room('mcr4', [camera()], { quirks: { missing: [METERS.mcr4] } });
    assert.deepEqual(
      flow.caught.all.map(({ errors }) => errors[0].code),
      ['SSC_404'],
    );
  });
});
