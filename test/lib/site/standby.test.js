const assert = require('node:assert/strict');
const { Socket } = require('node:dgram');
const { LIVE, MUTED, mutesOf, onSite, siteOf, useCampus } = require('../../support/campus');
const { ALARM, SET, placesOf, recordReports, write } = require('../../support/muting');

const STANDBY = '/device/standby';
const WAKE_ON_LAN_PORT = 9;
const LIST = onSite('list', 'inventory');
/** `ssc-set` gives up a wake after two minutes. */
const WAKE_MS = 125_000;

describe('a receiver that a flow has put in standby', () => {
  const { time, room, start, restart } = useCampus();
  let aula, foyer, nodes, flow;

  /** Foyer sleeps, and takes 10 s to wake. */
  async function begin(alarm = {}, { quirks, site } = {}) {
    [aula, foyer] = [await room('Aula'), await room('Foyer', { quirks: { wakeMs: 10_000, ...quirks } })];
    // Port 9 is not a test's own, and a simulator also wakes by a packet to its usual port.
    time.replace(
      Socket.prototype,
      'send',
      (send) =>
        function (data, port, ...rest) {
          return send.call(this, data, port === WAKE_ON_LAN_PORT ? foyer.port : port, ...rest);
        },
    );
    nodes = [siteOf([aula, foyer], site), { ...ALARM, ...alarm }, SET, LIST];
    flow = await start(nodes);
    assert.equal((await flow.ask('set', write(foyer, STANDBY, true))).output, 1);
    await time.advance(10_000);
  }
  const wake = () => flow.send('set', write(foyer, STANDBY, false));
  const named = (entries) => entries?.map(({ device, channel }) => ({ serial: device.serial, channel }));
  const summary = ({ output, payload: { ok, confirmed, unconfirmed, assumed } }) => {
    return { output, ok, confirmed, unconfirmed: named(unconfirmed), assumed: named(assumed) };
  };
  const sleeper = () => [{ serial: foyer.receiver.serial, channel: null }];
  const trusted = () => ({ output: 1, ok: true, confirmed: 4, unconfirmed: [], assumed: sleeper() });

  it('has `standby` in a list of devices, where a dead one has not', async () => {
    await begin();
    aula.charger.powerOff();
    await time.advance(6000);
    const { payload } = await flow.ask('list');
    const of = ({ serial }) =>
      payload.filter((each) => each.serial === serial).map(({ online, standby }) => ({ online, standby }))[0];
    assert.deepEqual(
      { asleep: of(foyer.receiver), dead: of(aula.charger), awake: of(aula.receiver) },
      {
        asleep: { online: false, standby: true },
        dead: { online: false, standby: false },
        awake: { online: true, standby: false },
      },
    );
  });

  for (const hold of [true, false]) {
    it(`is unconfirmed by default, and the text says why (hold: ${hold})`, async () => {
      await begin({ hold });
      const report = await flow.ask('alarm', { payload: true });
      assert.deepEqual(summary(report), {
        output: 2,
        ok: false,
        confirmed: 4,
        unconfirmed: sleeper(),
        assumed: undefined,
      });
      assert.equal('assumed' in report.payload, false);
      assert.match(report.text, /Foyer.*in standby/);
    });
  }

  for (const asleep of [undefined, 'refuses']) {
    it(`is assumed with trustStandby, but neither counted nor called muted (asleep: ${asleep})`, async () => {
      await begin({ trustStandby: true }, { quirks: { asleep } });
      const report = await flow.ask('alarm', { payload: true });
      await time.advance(10_000);
      assert.deepEqual(summary(report), trusted());
      assert.match(report.text, /in standby/);
      assert.doesNotMatch(report.text, /\ball\b|\b8\b/i);
      assert.deepEqual(
        { failures: flow.output('alarm', 2).all, problems: flow.kinds() },
        { failures: [], problems: [] },
      );
    });
  }

  it('is not counted as confirmed if it answers in its sleep and changes nothing', async () => {
    await begin({ trustStandby: true }, { quirks: { asleep: 'answers' } });
    assert.equal((await flow.ask('alarm', { payload: true })).payload.confirmed, 4);
  });

  it('is not called muted where it is the only receiver', async () => {
    await begin({ trustStandby: true, rooms: 'Foyer' });
    const report = await flow.ask('alarm', { payload: true });
    assert.deepEqual(summary(report), { ...trusted(), confirmed: 0 });
    assert.match(report.text, /in standby/);
    assert.doesNotMatch(report.text, /\ball\b/i);
  });

  it('is named in German too', async () => {
    await begin({ trustStandby: true }, { site: { language: 'de' } });
    assert.match((await flow.ask('alarm', { payload: true })).text, /im Standby/i);
  });

  it('leaves `assumed` empty for a node whose rooms are awake', async () => {
    await begin({ trustStandby: true, rooms: 'Aula' });
    assert.deepEqual(summary(await flow.ask('alarm', { payload: true })), { ...trusted(), assumed: [] });
  });

  it('is still trusted after a restart, which a dead one never is', async () => {
    await begin({ trustStandby: true });
    flow = await restart(nodes, () => aula.receiver.powerOff());
    assert.deepEqual(summary(await flow.ask('alarm', { payload: true })), {
      ...trusted(),
      output: 2,
      ok: false,
      confirmed: 0,
      unconfirmed: [{ serial: aula.receiver.serial, channel: null }],
    });
  });

  it('is not trusted if something else has put it in standby', async () => {
    await begin({ trustStandby: true, rooms: 'Foyer' });
    foyer.receiver.powerOn();
    await time.advance(10_000);
    foyer.receiver.powerOff();
    await time.advance(10_000);
    const { output, payload } = await flow.ask('alarm', { payload: true });
    assert.deepEqual({ output, assumed: payload.assumed }, { output: 2, assumed: [] });
  });

  it('is a failure for a hold that does not trust it, beside one that does', async () => {
    await begin({ trustStandby: true });
    await flow.deploy([...nodes, onSite('exam', 'mute')], 'nodes');
    const ask = async (id) => (await flow.ask(id, { payload: true })).output;
    const outputs = { exam: await ask('exam'), alarm: await ask('alarm') };
    await time.advance(3000);
    assert.deepEqual(
      { ...outputs, notMuted: placesOf(flow, 'not-muted') },
      { exam: 2, alarm: 1, notMuted: ['Foyer'] },
    );
  });

  it('is no longer trusted once a wake is sent, until it is confirmed muted', async () => {
    await begin({ trustStandby: true });
    await flow.ask('alarm', { payload: true });
    const reports = recordReports(flow, 'alarm');
    wake();
    await time.advance(3000);
    const waking = { output: 2, ok: false, confirmed: 4, unconfirmed: sleeper(), assumed: [] };
    assert.deepEqual(reports.map(summary), [waking]);
    await time.advance(15_000);
    assert.deepEqual(reports.map(summary), [waking, { ...trusted(), confirmed: 8, assumed: [] }]);
  });

  for (const trustStandby of [true, false]) {
    it(`is muted by a hold as it wakes, and put back at the all-clear (trustStandby: ${trustStandby})`, async () => {
      await begin({ trustStandby });
      await flow.ask('alarm', { payload: true });
      foyer.receiver.powerOn();
      await time.advance(5000);
      const { ok, confirmed } = flow.site().view.holds()[0];
      assert.deepEqual({ mutes: mutesOf(foyer), ok, confirmed }, { mutes: MUTED, ok: true, confirmed: 8 });
      await flow.ask('alarm', { payload: false });
      assert.deepEqual(mutesOf(foyer), LIVE);
    });
  }

  it('fails a hold if it wakes and refuses the mute', async () => {
    await begin({ trustStandby: true }, { quirks: { notAllowed: ['/rx*/mute_state'] } });
    assert.equal((await flow.ask('alarm', { payload: true })).output, 1);
    foyer.receiver.powerOn();
    await time.within(6000, () => flow.output('alarm', 2).all[0]);
  });

  describe('and that does not wake', () => {
    const standing = () => ({
      offline: placesOf(flow, 'offline'),
      state: flow.site().view.device(foyer.receiver.serial).state,
    });
    const OFFLINE = { offline: ['Foyer'], state: 'offline' };

    it('is offline once the wake has failed, also after a restart, until it answers', async () => {
      await begin();
      foyer.receiver.powerOff();
      wake();
      await time.advance(60_000);
      assert.deepEqual(placesOf(flow, 'offline'), []);
      await time.within(WAKE_MS, () => flow.caught.all[0]);
      await time.advance(1000);
      assert.deepEqual(standing(), OFFLINE);
      flow = await restart(nodes);
      assert.deepEqual(standing(), OFFLINE);
      foyer.receiver.powerOn();
      await time.advance(6000);
      assert.deepEqual(standing(), { offline: [], state: 'online' });
    });

    for (const [what, interrupt] of [
      ['a deploy', () => flow.deploy(nodes)],
      ['a restart', async () => (flow = await restart(nodes))],
    ]) {
      it(`is not trusted, and becomes offline, if ${what} interrupts the wake`, async () => {
        await begin({ trustStandby: true });
        foyer.receiver.powerOff();
        wake();
        await time.advance(5000);
        await interrupt();
        assert.equal((await flow.ask('alarm', { payload: true })).output, 2);
        await time.advance(WAKE_MS);
        assert.deepEqual(standing(), OFFLINE);
      });
    }
  });
});
