const assert = require('node:assert/strict');
const { LIVE, MUTED, hostOf, mutesOf, onSite, siteOf, useCampus } = require('../../support/campus');

const SWITCH = onSite('switch', 'mute', { hold: false });
const BY_MESSAGE = { ...SWITCH, target: 'msg' };
const IN_THE_CHARGER = [
  onSite('mics', 'transmitter', { wires: [['switch']] }),
  { ...BY_MESSAGE, value: 'payload.docked' },
];
const codes = ({ payload }) => payload.unconfirmed.map(({ code }) => code);

describe('ssc-mute without a hold', () => {
  const { time, room, simulate, start, restart } = useCampus();

  it('mutes, unmutes and toggles, and leaves the presenter free', async () => {
    const aula = await room('Aula');
    const flow = await start([siteOf([aula], { language: 'de' }), SWITCH]);
    assert.equal(
      (await flow.ask('switch', { payload: Buffer.from('on\r\n') })).text,
      'Alle 4 Kanäle sind stumm.',
    );
    aula.receiver.set('/rx1/mute_state', false);
    await time.advance(2000);
    assert.deepEqual(mutesOf(aula), [false, true, true, true]);
    assert.equal((await flow.ask('switch', { payload: ' Toggle' })).payload.muted, true);
    assert.equal((await flow.ask('switch', { payload: 'toggle' })).payload.muted, false);
    assert.deepEqual(mutesOf(aula), LIVE);
  });

  it('alternates on toggles that do not wait for each other', async () => {
    const aula = await room('Aula');
    const flow = await start([siteOf([aula]), { ...SWITCH, valueType: 'toggle' }]);
    for (let count = 0; count < 3; count++) flow.send('switch');
    await time.advance(1000);
    assert.deepEqual(
      [mutesOf(aula), flow.output('switch').all.map(({ payload }) => payload.muted)],
      [MUTED, [true, false, true]],
    );
  });

  it('toggles by the true state just after a start, and by those that answer if one is dead', async () => {
    const [aula, foyer] = [await room('Aula'), await room('Foyer')];
    const nodes = [siteOf([aula, foyer]), SWITCH];
    await (await start(nodes)).ask('switch', { payload: true });
    const flow = await restart(nodes, undefined, { wait: false });
    assert.equal((await flow.ask('switch', { payload: 'toggle' })).payload.muted, false);
    await flow.ask('switch', { payload: true });
    foyer.receiver.powerOff();
    await time.advance(6000);
    const report = await flow.ask('switch', { payload: 'toggle' });
    assert.deepEqual([mutesOf(aula), codes(report)], [LIVE, ['SSC_TIMEOUT']]);
  });

  it('lets old news mute, and finishes its false or toggle without a report', async () => {
    const aula = await room('Aula');
    const flow = await start([siteOf([aula]), SWITCH]);
    await flow.ask('switch', { payload: true, retain: true });
    for (const payload of [false, 'toggle']) flow.send('switch', { payload, retain: true });
    await time.advance(1000);
    assert.deepEqual(
      [mutesOf(aula), flow.completed.all.length, flow.output('switch').all.length],
      [MUTED, 3, 1],
    );
  });

  it('says what is wrong with the target of a message, and keeps to its rooms', async () => {
    const [aula, foyer] = [await room('Aula'), await room('Foyer')];
    const flow = await start([siteOf([aula, foyer]), { ...BY_MESSAGE, rooms: ['Aula'] }]);
    for (const fields of [
      {},
      { room: {} },
      { device: 'no host!' },
      { device: aula.receiver.serial, channel: 'x' },
    ]) {
      const { errors, device } = await flow.ask('switch', { payload: true, ...fields });
      assert.deepEqual([errors[0].code, device], ['SSC_INVALID', fields.device]);
    }
    const elsewhere = [{ room: 'Foyer' }, { device: foyer.receiver.serial }, { device: aula.charger.serial }];
    for (const fields of [...elsewhere, { device: aula.receiver.serial, channel: 5 }, { device: '99' }])
      assert.deepEqual(codes(await flow.ask('switch', { payload: true, ...fields })), ['SSC_NO_DEVICE']);
    flow.send('switch', { payload: true, device: null, room: 'Aula' });
    await time.advance(100);
    assert.deepEqual([mutesOf(aula), mutesOf(foyer), flow.output('switch').all], [LIVE, LIVE, []]);
    assert.equal(flow.completed.all.at(-1).device, null);
  });

  it('acts on the unit that an earlier message named, after two have swapped addresses', async () => {
    const [aula, foyer] = [await room('Aula'), await room('Foyer')];
    const flow = await start([siteOf([aula, foyer]), BY_MESSAGE, onSite('all', 'mute', { hold: false })]);
    const { device } = flow.site().view.device(aula.receiver.serial);
    await flow.ask('all', { payload: true });
    await time.during(aula.receiver.swapWith(foyer.receiver));
    await time.advance(8000);
    await flow.ask('switch', { payload: false, device });
    assert.deepEqual([mutesOf(aula), mutesOf(foyer)], [LIVE, MUTED]);
  });

  it('does not report as muted what was unmuted while the report waited', async () => {
    const [aula, dead] = [await room('Aula'), await simulate('rack')];
    const flow = await start([siteOf([aula, dead]), SWITCH]);
    dead.powerOff();
    setTimeout(() => aula.receiver.set('/rx2/mute_state', false), 500);
    const report = await flow.ask('switch', { payload: true });
    assert.deepEqual(
      [report.payload.confirmed, codes(report).sort()],
      [3, ['SSC_NOT_APPLIED', 'SSC_TIMEOUT']],
    );
  });

  describe('for a channel without a link', () => {
    async function unmutedWithoutLink(muteWithoutLink) {
      const aula = await room('Aula', { quirks: { muteWithoutLink } });
      const device = { id: 'device', type: 'ssc-device', host: hostOf(aula.receiver) };
      const set = { id: 'set', type: 'ssc-set', device: 'device', address: '/rx1/mute_state' };
      const nodes = [siteOf([aula]), SWITCH, device, set];
      const flow = await start(nodes);
      await flow.ask('switch', { payload: true });
      aula.switchOff(1);
      await time.advance(1000);
      assert.equal((await flow.ask('switch', { payload: false })).payload.ok, true);
      const mutedOnceLinked = async () => {
        aula.switchOn(1);
        await time.advance(4000);
        return mutesOf(aula)[0];
      };
      return { aula, nodes, flow, mutedOnceLinked };
    }

    for (const quirk of ['refused', 'ignored']) {
      it(`unmutes at the link if the command was ${quirk}`, async () => {
        const { mutedOnceLinked } = await unmutedWithoutLink(quirk);
        await time.advance(60_000);
        assert.equal(await mutedOnceLinked(), false);
      });
    }

    it('does not unmute after a deploy', async () => {
      const { flow, nodes, mutedOnceLinked } = await unmutedWithoutLink('refused');
      await flow.deploy([...nodes, onSite('other', 'transmitter')], 'nodes');
      assert.equal(await mutedOnceLinked(), true);
    });

    it('does not unmute after an outage', async () => {
      const { aula, mutedOnceLinked } = await unmutedWithoutLink('refused');
      aula.receiver.reboot(8000);
      await time.advance(15_000);
      assert.equal(await mutedOnceLinked(), true);
    });

    it('does not unmute after another of our nodes has asked for a mute', async () => {
      const { flow, mutedOnceLinked } = await unmutedWithoutLink('refused');
      await flow.ask('set', { payload: true });
      assert.equal(await mutedOnceLinked(), true);
    });

    it('does not unmute after another controller has muted', async () => {
      const { aula, mutedOnceLinked } = await unmutedWithoutLink(undefined);
      aula.receiver.set('/rx1/mute_state', true);
      await time.advance(100);
      assert.equal(await mutedOnceLinked(), true);
    });
  });

  describe('behind ssc-transmitter', () => {
    for (const muteWithoutLink of [undefined, 'refused', 'ignored', 'forgotten']) {
      it(`mutes in the charger and is live once taken and linked (mute without a link: ${muteWithoutLink})`, async () => {
        const aula = await room('Aula', { taken: [1, 2], quirks: { muteWithoutLink } });
        const flow = await start([siteOf([aula]), ...IN_THE_CHARGER]);
        aula.receiver.set('/rx1/mute_state', true);
        aula.putBack(1);
        await time.advance(3000);
        aula.take(1);
        await time.advance(4000);
        assert.deepEqual([mutesOf(aula).slice(0, 2), flow.output('switch', 2).all], [[false, false], []]);
      });
    }

    it('unmutes nothing on a deploy, a restart, or when the charger dies or returns', async () => {
      const aula = await room('Aula', { taken: [1] });
      aula.receiver.set('/rx1/mute_state', true);
      const nodes = [siteOf([aula]), ...IN_THE_CHARGER];
      await (await start(nodes)).deploy(nodes);
      await time.advance(3000);
      await restart(nodes, () => aula.take(2));
      aula.charger.powerOff();
      aula.take(3);
      await time.advance(8000);
      aula.charger.powerOn();
      await time.advance(8000);
      assert.deepEqual(
        [mutesOf(aula), aula.receiver.writes.filter(({ value }) => value === false)],
        [MUTED, []],
      );
    });

    it('cannot undo an alarm', async () => {
      const aula = await room('Aula', { taken: [] });
      const flow = await start([siteOf([aula]), ...IN_THE_CHARGER, onSite('alarm', 'mute')]);
      await flow.ask('alarm', { payload: true });
      aula.take(1);
      await time.advance(5000);
      assert.deepEqual([mutesOf(aula), flow.output('switch', 2).all.map(codes)], [MUTED, [['SSC_HELD']]]);
    });
  });
});
