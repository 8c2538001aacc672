const assert = require('node:assert/strict');
const { onSite, siteOf, useCampus } = require('../../support/campus');
const { ALARM, SET, SLOW_READ_MS, SWITCH, onChannel, placesOf, write } = require('../../support/muting');

const ALERT = onSite('alert', 'alert', { gather: 0 });

describe('a device that reports a fault', () => {
  const { time, room, simulate, start, restart } = useCampus();
  const device = (model, quirks) => simulate(model, { location: 'Aula', quirks });

  for (const [model, address, value, channel] of [
    ['mcr4', '/device/warnings', 'HW_FAILURE', null],
    ['mcr4', '/device/warnings', ['HW_FAILURE'], null],
    ['mcr4', '/device/warnings', 'MIXERDSP_FAILURE', null],
    ['mcr4', '/device/warnings', 'SETTINGS_SAVE_FAILED', null],
    ['mcr4', '/device/warnings', 'SETTINGS_DEFAULTED', null],
    ['mcr4', '/device/warnings', 'UPDATE_FAILED', null],
    ['mcr4', '/device/state', 'ERROR', null],
    ['mcr4', '/device/state', 'UPDATE_FAILED', null],
    ['mcr4', '/rx3/warnings', ['HW Failure'], 3],
    ['mcr4', '/rx3/warnings', ['Bad Link', 'HW Failure'], 3],
    ['mcr2', '/rx2/warnings', ['TX OTA FWU failed'], 2],
    ['mcr2', '/rx2/state', 'TRANSMITTER_UPDATE_FAILED', 2],
    ['rack', '/rx1/warnings', ['HW Failure'], 1],
    ['rack', '/device/state', 5, undefined],
  ]) {
    it(`has device-fault while ${address} of the ${model} is ${JSON.stringify(value)}`, async () => {
      const faulty = await device(model);
      const flow = await start([siteOf([faulty]), ALARM]);
      const normal = faulty.get(address);
      faulty.set(address, value);
      await time.within(SLOW_READ_MS, () => flow.problems().length > 0);
      const found = flow.problems().map((each) => ({
        kind: each.kind,
        room: each.room,
        serial: each.device.serial,
        channel: channel === undefined ? undefined : each.channel,
      }));
      assert.deepEqual(found, [{ kind: 'device-fault', room: 'Aula', serial: faulty.serial, channel }]);
      faulty.set(address, normal);
      await time.within(SLOW_READ_MS, () => flow.problems().length === 0);
    });
  }

  it('has none for what is no fault', async () => {
    const [mcr, rack, charger] = [await device('mcr4'), await device('rack'), await device('chg4')];
    mcr.set('/device/state', 'UPDATE');
    mcr.set('/rx1/warnings', ['Bad Link']);
    mcr.set('/rx2/state', 'FWU_OTA_CONFIRMATION');
    mcr.set('/rx3/state', 'WALKTEST');
    mcr.unlink(4);
    rack.set('/device/state', 1);
    charger.set('/device/state', 1);
    const flow = await start([siteOf([mcr, rack, charger]), ALARM]);
    await time.advance(SLOW_READ_MS);
    assert.deepEqual(flow.kinds(), []);
  });

  it('has none if its firmware lacks the warnings or the state', async () => {
    const old = await device('mcr2', { missing: ['/device/warnings', '/device/state', '/rx1/state'] });
    const flow = await start([siteOf([old]), ALARM]);
    await time.advance(SLOW_READ_MS);
    assert.deepEqual(flow.kinds(), []);
  });

  it('has it on a channel without a link', async () => {
    const faulty = await device('mcr2');
    faulty.unlink(2);
    faulty.set('/rx2/warnings', ['No Link', 'HW Failure']);
    const flow = await start([siteOf([faulty]), ALARM]);
    await time.advance(1000);
    assert.deepEqual(placesOf(flow, 'device-fault'), ['Aula/2']);
  });

  it('is in the first list of problems after a start', async () => {
    const faulty = await device('mcr2');
    faulty.set('/device/warnings', 'HW_FAILURE');
    faulty.network.answerMs = 20;
    const flow = await start([siteOf([faulty]), onSite('list', 'inventory', { list: 'problems' })], {
      wait: false,
    });
    assert.deepEqual(
      (await flow.ask('list')).payload.map(({ kind }) => kind),
      ['device-fault'],
    );
  });

  it('is alerted once, and not cleared by an outage, a deploy or a restart', async () => {
    const faulty = await device('mcr2');
    faulty.set('/device/warnings', 'HW_FAILURE');
    const nodes = [siteOf([faulty]), ALERT];
    let flow = await start(nodes);
    const alerts = () =>
      [1, 2].map((output) =>
        flow.output('alert', output).all.flatMap(({ problems }) => problems.map(({ kind }) => kind)),
      );
    await time.advance(3000);
    faulty.reboot(10_000);
    await time.advance(20_000);
    await flow.deploy(nodes);
    await time.advance(5000);
    const [raised, cleared] = alerts();
    flow = await restart(nodes);
    await time.advance(SLOW_READ_MS);
    assert.deepEqual(
      { raised, cleared, afterRestart: alerts().flat() },
      { raised: ['device-fault'], cleared: [], afterRestart: [] },
    );
  });

  describe('or cannot be muted', () => {
    for (const [model, missing] of [
      ['rack', ['/rx1/mute_state']],
      ['mcr2', ['/rx1/mute_state', '/rx2/mute_state']],
      ['mcr4', ['/rx3/mute_state']],
    ]) {
      it(`has device-fault before any alarm if the ${model} lacks ${missing}`, async () => {
        const flow = await start([siteOf([await device(model, { missing })]), ALARM]);
        await time.advance(SLOW_READ_MS);
        assert.deepEqual([...new Set(flow.kinds())], ['device-fault']);
      });
    }

    for (const quirk of ['notAllowed', 'stuck', 'echoes']) {
      it(`has device-fault from a mute that did not take (${quirk}), until one does`, async () => {
        const faulty = await device('mcr2', { [quirk]: ['/rx2/mute_state'] });
        const flow = await start([siteOf([faulty]), SWITCH]);
        // One echo looks like an unmute whose notification was lost, so it takes a second to tell.
        for (let tries = quirk === 'echoes' ? 2 : 1; tries > 0; tries--) {
          await flow.ask('switch', onChannel(faulty, 2, true));
          await time.advance(6000);
        }
        assert.deepEqual(flow.kinds(), ['device-fault']);
        faulty.quirks[quirk] = undefined;
        await flow.ask('switch', onChannel(faulty, 2, true));
        await time.advance(6000);
        assert.deepEqual(flow.kinds(), []);
      });
    }

    for (const muteWithoutLink of ['refused', 'ignored', 'forgotten']) {
      it(`has none for a mute without a link that is ${muteWithoutLink}`, async () => {
        const aula = await room('Aula', { taken: [], quirks: { muteWithoutLink } });
        const flow = await start([siteOf([aula]), SWITCH]);
        await flow.ask('switch', { room: 'Aula', payload: true });
        await time.advance(SLOW_READ_MS);
        aula.take(1);
        await time.advance(6000);
        assert.deepEqual(flow.kinds(), []);
      });
    }

    for (const [what, interrupt] of [
      ['a deploy cuts off', (flow, nodes) => flow.deploy(nodes)],
      ['is lost', () => undefined],
    ]) {
      it(`has none for a mute by ssc-set that ${what}`, async () => {
        const sound = await device('mcr2');
        const nodes = [siteOf([sound]), SWITCH, SET];
        const flow = await start(nodes);
        sound.network.drop = (text, direction) => direction === 'in' && text.includes('"mute_state":true');
        flow.send('set', write(sound, '/rx2/mute_state', true));
        await time.advance(50);
        await interrupt(flow, nodes);
        await time.advance(10_000);
        assert.deepEqual(flow.kinds(), []);
      });
    }

    it('has device-fault from a mute by ssc-set that is refused', async () => {
      const faulty = await device('mcr2', { notAllowed: ['/rx2/mute_state'] });
      const flow = await start([siteOf([faulty]), SWITCH, SET]);
      await flow.ask('set', write(faulty, '/rx2/mute_state', true));
      await time.advance(1000);
      assert.deepEqual(flow.kinds(), ['device-fault']);
    });

    it('has none if a presenter unmutes straight after a mute', async () => {
      const sound = await device('mcr2');
      const flow = await start([siteOf([sound]), SWITCH]);
      await flow.ask('switch', onChannel(sound, 2, true));
      await time.advance(100);
      sound.set('/rx2/mute_state', false);
      await time.advance(SLOW_READ_MS);
      assert.deepEqual(flow.kinds(), []);
    });
  });
});
