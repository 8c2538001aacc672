const assert = require('node:assert/strict');
const { onSite, siteOf, useCampus } = require('../../support/campus');
const { ALARM, SLOW_READ_MS } = require('../../support/muting');

const ALERT = onSite('alert', 'alert', { gather: 0, offlineMinutes: 0 });
const LIST = onSite('list', 'inventory', { list: 'problems' });

describe('a problem that lasts, wavers or comes back', () => {
  const { time, room, start, restart } = useCampus();
  let aula, nodes, flow;

  beforeEach(async () => {
    aula = await room('Aula', { taken: [1, 2] });
    nodes = [siteOf([aula]), ALARM, ALERT, LIST];
    flow = await start(nodes);
  });

  const idsOf = (kind) => flow.problems().flatMap((problem) => (problem.kind === kind ? [problem.id] : []));
  const alerts = (output) => flow.output('alert', output).all.flatMap(({ problems }) => problems);

  /** How each begins and ends. */
  const KINDS = {
    offline: [() => aula.charger.powerOff(), () => aula.charger.powerOn()],
    'battery-low': [() => aula.setBattery(1, 10), () => aula.setBattery(1, 80)],
    'device-fault': ['HW_FAILURE', 'NONE'].map((value) => () => aula.receiver.set('/device/warnings', value)),
    'not-muted': [
      () => {
        aula.receiver.quirks.stuck = ['/rx1/mute_state'];
        return flow.ask('alarm', { payload: true });
      },
      () => flow.ask('alarm', { payload: false }),
    ],
  };
  for (const [kind, [begin, end]] of Object.entries(KINDS)) {
    it(`keeps its id as ${kind} through a deploy and a restart, and has a new one each time`, async () => {
      const after = async (action) => {
        await action();
        await time.advance(6000);
        return idsOf(kind);
      };
      const first = await after(begin);
      assert.deepEqual(
        first.map((id) => typeof id),
        ['string'],
      );
      assert.deepEqual(await after(() => flow.deploy(nodes)), first);
      assert.deepEqual(await after(async () => (flow = await restart(nodes))), first);
      assert.deepEqual(await after(end), []);
      const second = await after(begin);
      await after(end);
      flow = await restart(nodes);
      const third = await after(begin);
      assert.equal(new Set([...first, ...second, ...third]).size, 3, `${first}, ${second}, ${third}`);
    });
  }

  it('keeps its id while its text and its room change', async () => {
    aula.setBattery(1, 10);
    await time.advance(3000);
    const [before] = flow.problems();
    aula.setBattery(1, 9);
    aula.receiver.set('/device/location', 'Hall');
    await time.advance(SLOW_READ_MS);
    const [{ id, room, text }] = flow.problems();
    assert.equal(typeof id, 'string');
    assert.deepEqual(
      { id, room, level: /\d+ %/.exec(text)[0] },
      { id: before.id, room: 'Hall', level: '9 %' },
    );
  });

  it('has an id of its own and no building, alike in a list and in both alerts', async () => {
    for (const channel of [1, 2]) aula.setBattery(channel, 10);
    await time.advance(3000);
    const fields = (problems) => problems.map(({ id, building }) => ({ id, building }));
    const open = fields(flow.problems());
    const listed = fields((await flow.ask('list')).payload);
    for (const channel of [1, 2]) aula.setBattery(channel, 80);
    await time.advance(3000);
    assert.deepEqual(
      { ids: new Set(open.map(({ id }) => id)).size, buildings: open.map(({ building }) => building) },
      { ids: 2, buildings: [null, null] },
    );
    assert.deepEqual(
      { listed, raised: fields(alerts(1)), cleared: fields(alerts(2)) },
      { listed: open, raised: open, cleared: open },
    );
  });

  for (const [kind, where, set, threshold] of [
    ['battery-low', 'in use', (level) => aula.setBattery(1, level), 20],
    ['battery-worn', 'in use', (level) => aula.setHealth(1, level), 70],
    ['battery-worn', 'in a bay', (level) => aula.setHealth(3, level), 70],
  ]) {
    it(`is ${kind} once while a pack ${where} wavers at the threshold, and ends with a good one`, async () => {
      for (const above of [0, 1, 0, 2, 0]) {
        set(threshold + above);
        await time.advance(SLOW_READ_MS);
      }
      const kinds = (output) => alerts(output).map((problem) => problem.kind);
      assert.deepEqual({ raised: kinds(1), cleared: kinds(2) }, { raised: [kind], cleared: [] });
      set(100);
      await time.advance(SLOW_READ_MS);
      assert.deepEqual(kinds(2), [kind]);
    });
  }
});
