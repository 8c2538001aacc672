const assert = require('node:assert/strict');
const { onSite, siteOf, useCampus } = require('../../support/campus');
const { SLOW_READ_MS } = require('../../support/muting');

const ALERT = onSite('alert', 'alert', { gather: 0 });
const TWO_MINUTES_MS = 120_000;

describe('a microphone that sits in its bay and does not charge', () => {
  const { time, simulate, start, restart } = useCampus();
  let charger, nodes, flow;

  const setBay = (name, value) => charger.set(`/bays/${name}`, charger.get(`/bays/${name}`).with(1, value));
  const bays = () => flow.problems().flatMap(({ kind, bay }) => (kind === 'not-charging' ? bay : []));
  const alerted = (output) =>
    flow.output('alert', output).all.flatMap(({ problems }) => problems.map(({ kind }) => kind));

  async function begin(battery) {
    charger = await simulate('chg2', { location: 'Aula' });
    charger.insert(2, { battery });
    setBay('charging', false);
    nodes = [siteOf([charger]), ALERT];
    flow = await start(nodes);
  }
  const overdue = () => time.within(TWO_MINUTES_MS + 5000, () => bays().length > 0);

  for (const battery of [0, 89]) {
    it(`is not-charging at ${battery} % after two minutes, and not sooner`, async () => {
      await begin(battery);
      await time.advance(TWO_MINUTES_MS - 10_000);
      assert.deepEqual(flow.kinds(), []);
      await time.advance(15_000);
      assert.deepEqual(
        flow
          .problems()
          .map(({ kind, room, bay, ipei, device }) => ({ kind, room, bay, ipei, serial: device.serial })),
        [
          {
            kind: 'not-charging',
            room: 'Aula',
            bay: 2,
            ipei: charger.transmitterIn(2).ipei,
            serial: charger.serial,
          },
        ],
      );
      assert.deepEqual(alerted(1), ['not-charging']);
    });
  }

  for (const [what, change] of [
    ['at 90 %', () => setBay('bat_gauge', 90)],
    ['of an unknown level', () => setBay('bat_gauge', 255)],
    ['that has begun to charge', () => setBay('charging', true)],
    ['whose charger is dead', () => charger.powerOff()],
  ]) {
    it(`is no such problem for one ${what}`, async () => {
      await begin(what === 'of an unknown level' ? 95 : 50);
      change();
      await time.advance(TWO_MINUTES_MS + SLOW_READ_MS);
      assert.deepEqual(bays(), []);
    });
  }

  for (const [what, change] of [
    ['it charges', () => setBay('charging', true)],
    ['it is taken', () => charger.remove(2)],
  ]) {
    it(`ends when ${what}`, async () => {
      await begin(50);
      await overdue();
      change();
      await time.within(SLOW_READ_MS, () => flow.problems().length === 0);
    });
  }

  it('gives another microphone in that bay two minutes of its own', async () => {
    await begin(50);
    await time.advance(TWO_MINUTES_MS - 30_000);
    charger.remove(2);
    await time.advance(3000);
    charger.insert(2, { ipei: '02aabbccdd', battery: 40 });
    setBay('charging', false);
    await time.advance(TWO_MINUTES_MS - 10_000);
    assert.deepEqual(bays(), []);
    await overdue();
  });

  it('is found although deploys come more often than that', async () => {
    await begin(50);
    for (let count = 0; count < 3; count++) {
      await flow.deploy(nodes);
      await time.advance(45_000);
    }
    assert.deepEqual(bays(), [2]);
  });

  it('is not found sooner for a step of the clock', async () => {
    await begin(50);
    await time.advance(5000);
    time.stepClock(3_600_000);
    setBay('bat_gauge', 49);
    await time.advance(60_000);
    assert.deepEqual(bays(), []);
    await overdue();
  });

  it('stays one problem through a wobbling gauge, an outage, a deploy and a restart', async () => {
    await begin(89);
    await overdue();
    await time.advance(1000);
    for (const level of [90, 89, 90, 89]) {
      setBay('bat_gauge', level);
      await time.advance(SLOW_READ_MS);
    }
    charger.reboot(10_000);
    await time.advance(20_000);
    await flow.deploy(nodes);
    await time.advance(5000);
    const alerts = { raised: alerted(1), cleared: alerted(2) };
    flow = await restart(nodes);
    await time.advance(5000);
    assert.deepEqual(
      { ...alerts, afterRestart: [...alerted(1), ...alerted(2)], bays: bays() },
      { raised: ['not-charging'], cleared: [], afterRestart: [], bays: [2] },
    );
  });
});
