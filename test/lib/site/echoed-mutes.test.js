const assert = require('node:assert/strict');
const { LIVE, MUTED, mutesOf, siteOf, useCampus } = require('../../support/campus');
const { ALARM, SWITCH, codes, onChannel, placesOf, recordReports } = require('../../support/muting');

/** A read finds a wrong mute within 5 s. */
const FOUND_OUT_MS = 6000;

describe('a receiver that echoes a mute and stays live', () => {
  const { time, room, simulate, start } = useCampus();

  async function foundOut(receiver) {
    const nodes = [siteOf([receiver]), ALARM, SWITCH];
    const flow = await start(nodes);
    flow.send('alarm', { payload: true });
    await time.within(FOUND_OUT_MS, () => flow.output('alarm', 2).all[0]);
    await time.advance(500);
    return { flow, nodes, reports: recordReports(flow, 'alarm') };
  }

  /** Everything that claims a mute in that time, looked at ten times a second. */
  async function claimsDuring(ms, flow, { serial }, channel = 1) {
    const claims = new Set();
    for (let left = ms; left > 0; left -= 100) {
      await time.advance(100);
      const { view } = flow.site();
      if (flow.status('alarm').fill === 'green') claims.add('status');
      if (view.holds()[0].ok) claims.add('hold');
      if (view.device(serial).channels[channel - 1].muted) claims.add('channel');
      if (!flow.kinds().includes('not-muted')) claims.add('problems');
    }
    return [...claims];
  }

  for (const [model, quirks] of [
    ['mcr4', {}],
    ['rack', {}],
    ['mcr2', { noXid: true }],
    ['mcr2', { refuseSubscriptions: true }],
  ]) {
    it(`is never called muted again once it is found out (${model}, ${JSON.stringify(quirks)})`, async () => {
      const receiver = await simulate(model, { quirks: { ...quirks, echoes: ['/rx*/mute_state'] } });
      const { flow, reports } = await foundOut(receiver);
      const claims = await claimsDuring(25_000, flow, receiver);
      assert.deepEqual({ claims, reports: reports.map(({ text }) => text) }, { claims: [], reports: [] });
    });
  }

  describe('on one channel', () => {
    let aula;
    beforeEach(async () => (aula = await room('Aula', { quirks: { echoes: ['/rx2/mute_state'] } })));

    it('has that channel alone unconfirmed, also in the answer to a repeated true', async () => {
      const { flow } = await foundOut(aula);
      const { output, payload } = await flow.ask('alarm', { payload: true });
      assert.deepEqual(
        {
          output,
          confirmed: payload.confirmed,
          unconfirmed: payload.unconfirmed.map(({ channel, code }) => ({ channel, code })),
          problems: placesOf(flow, 'not-muted'),
        },
        {
          output: 2,
          confirmed: 3,
          unconfirmed: [{ channel: 2, code: 'SSC_NOT_APPLIED' }],
          problems: ['Aula/2'],
        },
      );
    });

    it('stays unconfirmed through a deploy', async () => {
      const { flow, nodes, reports } = await foundOut(aula);
      await flow.deploy(nodes);
      const claims = await claimsDuring(10_000, flow, aula.receiver, 2);
      assert.deepEqual({ claims, reports: reports.map(({ text }) => text) }, { claims: [], reports: [] });
    });

    it('stays unconfirmed through an outage', async () => {
      const { flow, reports } = await foundOut(aula);
      aula.receiver.reboot(8000);
      const claims = await claimsDuring(20_000, flow, aula.receiver, 2);
      assert.deepEqual({ claims, reports: reports.map(({ text }) => text) }, { claims: [], reports: [] });
    });

    it('is not believed at the next alarm, or by another mute node', async () => {
      const { flow } = await foundOut(aula);
      await flow.ask('alarm', { payload: false });
      assert.deepEqual(mutesOf(aula), LIVE);
      await time.advance(10_000);
      assert.deepEqual(
        {
          once: codes(await flow.ask('switch', onChannel(aula, 2, true))),
          alarm: codes(await flow.ask('alarm', { payload: true })),
        },
        { once: ['SSC_NOT_APPLIED'], alarm: ['SSC_NOT_APPLIED'] },
      );
    });

    it('is not believed again after it was found out without a hold', async () => {
      const flow = await start([siteOf([aula]), SWITCH]);
      await flow.ask('switch', onChannel(aula, 2, true));
      await time.advance(FOUND_OUT_MS);
      assert.deepEqual(codes(await flow.ask('switch', onChannel(aula, 2, true))), ['SSC_NOT_APPLIED']);
    });

    it('is confirmed, once, when a mute does take', async () => {
      const { flow, reports } = await foundOut(aula);
      aula.receiver.quirks.echoes = undefined;
      await time.advance(10_000);
      assert.deepEqual(
        { outputs: reports.map(({ output }) => output), mutes: mutesOf(aula), problems: flow.kinds() },
        { outputs: [1], mutes: MUTED, problems: [] },
      );
    });
  });

  it('is not mistaken for one whose reads lag behind its writes', async () => {
    const aula = await room('Aula', { quirks: { staleReadMs: 200 } });
    const flow = await start([siteOf([aula]), ALARM]);
    for (const payload of [true, false, true]) await flow.ask('alarm', { payload });
    await time.advance(10_000);
    assert.deepEqual(
      { failures: flow.output('alarm', 2).all.map(codes), problems: flow.kinds() },
      { failures: [], problems: [] },
    );
  });
});
