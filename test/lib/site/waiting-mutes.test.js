const assert = require('node:assert/strict');
const { mutesOf, siteOf, useCampus } = require('../../support/campus');
const { ALARM, SET, SWITCH, onChannel, write } = require('../../support/muting');

describe('a mute for a docked microphone, which the receiver does not keep', () => {
  const { time, room, start, restart } = useCampus();
  let aula, nodes, flow;

  async function muteDocked(muteWithoutLink = 'refused') {
    aula = await room('Aula', { taken: [1], quirks: { muteWithoutLink } });
    nodes = [siteOf([aula]), SWITCH, SET, { ...ALARM, target: 'msg' }];
    flow = await start(nodes);
    assert.equal((await flow.ask('switch', onChannel(aula, 2, true))).output, 1);
    await time.advance(10_000);
  }

  async function mutedOnceTaken() {
    aula.take(2);
    await time.advance(4000);
    return mutesOf(aula)[1];
  }

  const INTERRUPTIONS = {
    'a full deploy': () => flow.deploy(nodes),
    'a deploy of its node': () => flow.deploy(nodes.with(1, { ...SWITCH, name: 'Panel' }), 'nodes'),
    'a deploy of the site': () => flow.deploy(nodes.with(0, siteOf([aula], { lowBattery: 30 })), 'nodes'),
    'a restart': async () => (flow = await restart(nodes)),
    'a reboot of the receiver': async () => {
      aula.receiver.reboot(8000);
      await time.advance(15_000);
    },
  };
  for (const quirk of ['refused', 'ignored', 'forgotten']) {
    for (const [what, interrupt] of Object.entries(INTERRUPTIONS)) {
      it(`is given at the link after ${what}, if it was ${quirk}`, async () => {
        await muteDocked(quirk);
        await interrupt();
        await time.advance(3000);
        assert.equal(await mutedOnceTaken(), true);
      });
    }
  }

  it('is given if the microphone was taken while Node-RED was down', async () => {
    await muteDocked();
    await restart(nodes, async () => assert.equal(await mutedOnceTaken(), false));
    await time.advance(1000);
    assert.equal(mutesOf(aula)[1], true);
  });

  it('is given once, so that a presenter who then unmutes stays live through a restart', async () => {
    await muteDocked();
    assert.equal(await mutedOnceTaken(), true);
    aula.receiver.set('/rx2/mute_state', false);
    await time.advance(2000);
    await restart(nodes);
    await time.advance(3000);
    assert.equal(mutesOf(aula)[1], false);
  });

  it('is withdrawn by a later unmute, also for the time after a restart', async () => {
    await muteDocked();
    await flow.ask('switch', onChannel(aula, 2, false));
    await restart(nodes);
    assert.equal(await mutedOnceTaken(), false);
  });

  it('outlasts an alarm that came after it', async () => {
    await muteDocked();
    for (const payload of [true, false]) await flow.ask('alarm', { room: 'Aula', payload });
    await flow.deploy(nodes);
    assert.equal(await mutedOnceTaken(), true);
  });

  it('is not repeated in a flood when a receiver without that link has taken the address', async () => {
    await muteDocked();
    const foyer = await room('Foyer');
    nodes = [siteOf([aula, foyer]), ALARM, SWITCH];
    await flow.deploy(nodes);
    await time.advance(3000);
    await time.during(aula.receiver.swapWith(foyer.receiver));
    aula.receiver.received.length = 0;
    flow.send('switch', onChannel(foyer, 2, true));
    await time.advance(5000);
    const mutes = aula.receiver.received.filter(({ text }) => text.includes('"mute_state":true')).length;
    assert.ok(mutes > 0 && mutes <= 10, `${mutes} mutes in 5 s`);
  });

  const UNSENT = {
    'a wildcard that a hold on another channel refuses': [
      () => write(aula, '/rx*/mute_state', false),
      'SSC_HELD',
    ],
    'a list that a hold on its last channel refuses': [
      () => write(aula, '/rx2/mute_state, /rx3/mute_state', false),
      'SSC_HELD',
    ],
    'a tree with a bad member': [
      () => write(aula, undefined, { rx2: { mute_state: false }, audio: { rx1: { gain: 'loud' } } }),
      'SSC_INVALID',
    ],
    'old news': [() => ({ ...write(aula, '/rx2/mute_state', false), retain: true }), 'SSC_BLOCKED'],
  };
  for (const [what, [unmute, code]] of Object.entries(UNSENT)) {
    it(`is not withdrawn by an unmute that was never sent: ${what}`, async () => {
      await muteDocked();
      await flow.ask('alarm', onChannel(aula, 3, true));
      const { errors } = await flow.ask('set', unmute());
      assert.deepEqual({ code: errors?.[0].code, muted: await mutedOnceTaken() }, { code, muted: true });
    });
  }

  for (const quirk of ['refused', 'ignored']) {
    it(`has no counterpart: an unmute that was ${quirk} does not outlive a restart`, async () => {
      aula = await room('Aula', { taken: [1], quirks: { muteWithoutLink: quirk } });
      aula.receiver.set('/rx2/mute_state', true);
      nodes = [siteOf([aula]), SWITCH];
      await (await start(nodes)).ask('switch', onChannel(aula, 2, false));
      await restart(nodes);
      assert.equal(await mutedOnceTaken(), true);
    });
  }
});
