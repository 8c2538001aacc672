const assert = require('node:assert/strict');
const { LIVE, MUTED, mutesOf, onSite, siteOf, useCampus } = require('../../support/campus');
const { ALARM, IN_THE_CHARGER, placesOf } = require('../../support/muting');

const HOUR_MS = 3_600_000;

describe("a step of the computer's clock", () => {
  const { time, room, start, restart } = useCampus();
  let aula, nodes, flow;

  async function begin(more, settings, options) {
    aula = await room('Aula', options);
    nodes = [siteOf([aula], settings), ...more];
    flow = await start(nodes);
    await time.advance(2000);
  }
  const holds = () => flow.site().view.holds().length;
  const alerted = () => flow.output('alert').all.flatMap(({ problems }) => problems.map(({ kind }) => kind));

  /** A change makes the site look at everything that depends on time. */
  async function step(hours) {
    time.stepClock(hours * HOUR_MS);
    aula.setBattery(1, 80);
    await time.advance(3000);
  }

  for (const [what, then] of [
    ['', () => time.advance(61_000)],
    [', or at a repeated true', () => flow.ask('alarm', { payload: true })],
    [', or at the next deploy', () => flow.deploy(nodes)],
    [', or at the next restart', async () => (flow = await restart(nodes))],
  ]) {
    it(`does not end a hold with a limit${what}`, async () => {
      await begin([{ ...ALARM, limit: 120 }]);
      await flow.ask('alarm', { payload: true });
      await step(14);
      await then();
      await time.advance(3000);
      assert.deepEqual(
        { holds: holds(), problems: flow.kinds(), status: flow.status('alarm').fill },
        { holds: 1, problems: [], status: 'green' },
      );
      await flow.ask('alarm', { payload: false });
      assert.deepEqual(mutesOf(aula), LIVE);
    });
  }

  for (const hours of [14, -14]) {
    describe(`by ${hours} hours`, () => {
      it('neither shortens nor lengthens a limit', async () => {
        await begin([{ ...ALARM, limit: 0.5 }]);
        await flow.ask('alarm', { payload: true });
        await step(hours);
        await time.advance(26_000);
        const before = holds();
        await time.advance(2000);
        assert.deepEqual(
          { before, after: holds(), mutes: mutesOf(aula) },
          { before: 1, after: 0, mutes: MUTED },
        );
      });

      it('does not change when a microphone is overdue', async () => {
        await begin([ALARM], { returnHours: 0.01 }, { taken: [] });
        aula.take(1);
        await time.advance(3000);
        await step(hours);
        await time.advance(27_000);
        const before = placesOf(flow, 'not-returned');
        await time.advance(6000);
        assert.deepEqual(
          { before, after: placesOf(flow, 'not-returned') },
          { before: [], after: ['Aula/1'] },
        );
      });

      it('does not change when a dead device is alerted', async () => {
        await begin([onSite('alert', 'alert', { offlineMinutes: 0.5, gather: 0 })]);
        aula.charger.powerOff();
        await time.advance(6000);
        await step(hours);
        await time.advance(15_000);
        const before = alerted();
        await time.advance(15_000);
        assert.deepEqual({ before, after: alerted() }, { before: [], after: ['offline'] });
      });

      it('does not keep a microphone muted that is taken soon after', async () => {
        await begin(IN_THE_CHARGER, {}, { taken: [] });
        time.stepClock(hours * HOUR_MS);
        // A step forwards looks like a computer that has slept, so what is seen in the next 2 s is late.
        await time.advance(hours > 0 ? 3500 : 0);
        aula.take(1);
        await time.advance(5000);
        assert.deepEqual({ muted: mutesOf(aula)[0], problems: flow.kinds() }, { muted: false, problems: [] });
      });

      it('lets an all-clear that is on its way through, unless the computer may have slept', async () => {
        await begin([ALARM]);
        await flow.ask('alarm', { payload: true });
        aula.receiver.network.drop = () => true;
        flow.send('alarm', { payload: false });
        await time.settle();
        time.stepClock(hours * HOUR_MS);
        aula.receiver.network.drop = undefined;
        await time.advance(3000);
        assert.deepEqual(
          { mutes: mutesOf(aula), leftMuted: placesOf(flow, 'left-muted').length },
          hours > 0 ? { mutes: MUTED, leftMuted: 4 } : { mutes: LIVE, leftMuted: 0 },
        );
      });
    });
  }

  it('alerts no microphone as overdue, also after a restart', async () => {
    await begin([onSite('alert', 'alert', { gather: 0 })], {}, { taken: [] });
    aula.take(1);
    await time.advance(3000);
    await step(14);
    await time.advance(61_000);
    const before = alerted();
    flow = await restart(nodes);
    await time.advance(3000);
    assert.deepEqual({ before, after: alerted() }, { before: [], after: [] });
  });

  it('does not end left-muted, or the time in which another false puts a channel back', async () => {
    await begin([ALARM]);
    await flow.ask('alarm', { payload: true });
    await flow.ask('alarm', { payload: false, retain: true });
    await step(48);
    assert.equal(placesOf(flow, 'left-muted').length, 4);
    await flow.ask('alarm', { payload: false });
    assert.deepEqual(mutesOf(aula), LIVE);
  });

  it('keeps the id of a problem, which is alerted once', async () => {
    await begin([onSite('alert', 'alert', { gather: 0 })]);
    aula.setBattery(2, 10);
    await time.advance(3000);
    const [{ id }] = flow.problems();
    await step(14);
    flow = await restart(nodes);
    await time.advance(3000);
    assert.equal(typeof id, 'string');
    assert.deepEqual(
      { ids: flow.problems().map((each) => each.id), again: alerted() },
      { ids: [id], again: [] },
    );
  });
});
