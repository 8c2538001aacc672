const assert = require('node:assert/strict');
const { onSite, siteOf, useCampus } = require('../../support/campus');
const { SET, placesOf, write } = require('../../support/muting');

const ALERT = onSite('alert', 'alert', { gather: 0 });
const MINUTE_MS = 60_000;

describe('a link or a device that keeps failing for a moment', () => {
  const { time, room, start, restart } = useCampus();
  let aula, nodes, flow;

  beforeEach(async () => {
    aula = await room('Aula', { linkMs: 0 });
    nodes = [siteOf([aula]), ALERT, SET];
    flow = await start(nodes);
    await time.advance(3000);
  });

  const unstable = () => placesOf(flow, 'unstable');
  const alerted = (output) =>
    flow.output('alert', output).all.flatMap(({ problems }) => problems.map(({ kind }) => kind));
  async function times(count, action) {
    for (let done = 0; done < count; done++) await action();
  }
  async function dropout(ms = 3000, channel = 2) {
    aula.switchOff(channel);
    await time.advance(ms);
    aula.switchOn(channel);
    await time.advance(3000);
  }
  async function outage(devices = [aula.receiver]) {
    for (const { network } of devices) network.drop = () => true;
    await time.advance(14_000);
    for (const { network } of devices) network.drop = undefined;
    await time.advance(6000);
  }

  for (const ms of [300, 3000, 28_000]) {
    it(`is unstable at the third dropout of ${ms} ms, and is alerted`, async () => {
      await times(2, () => dropout(ms));
      const afterTwo = unstable();
      await dropout(ms);
      assert.deepEqual(
        { afterTwo, afterThree: unstable(), alerted: alerted(1) },
        { afterTwo: [], afterThree: ['Aula/2'], alerted: ['unstable'] },
      );
    });
  }

  it('counts only the dropouts of the last ten minutes', async () => {
    await dropout();
    await time.advance(6 * MINUTE_MS);
    await dropout();
    await time.advance(5 * MINUTE_MS);
    await dropout();
    const spread = unstable();
    await dropout();
    assert.deepEqual({ spread, close: unstable() }, { spread: [], close: ['Aula/2'] });
  });

  it('counts dropouts on both sides of a deploy and a step of the clock', async () => {
    await dropout();
    await flow.deploy(nodes);
    await time.advance(3000);
    await dropout();
    time.stepClock(120 * MINUTE_MS);
    await time.advance(4000);
    await dropout();
    assert.deepEqual(unstable(), ['Aula/2']);
  });

  for (const unit of ['receiver', 'charger']) {
    it(`is unstable, and alerted once, if the ${unit} is silent for 14 s in every 20`, async () => {
      await times(2, () => outage([aula[unit]]));
      const afterTwo = unstable();
      await times(3, () => outage([aula[unit]]));
      const serials = flow.problems().map(({ device }) => device.serial);
      assert.deepEqual(
        { afterTwo, afterFive: unstable(), serials, raised: alerted(1), cleared: alerted(2) },
        {
          afterTwo: [],
          afterFive: ['Aula'],
          serials: [aula[unit].serial],
          raised: ['unstable'],
          cleared: [],
        },
      );
    });
  }

  const HARMLESS = {
    'a microphone is off for over 30 s': () => dropout(33_000),
    'each of three channels drops out once': (turn) => dropout(3000, turn),
    'a microphone is docked for a moment': async () => {
      aula.putBack(2);
      await time.advance(5000);
      aula.take(2);
      await time.advance(5000);
    },
    'a microphone is paired': async () => {
      await flow.ask('set', write(aula, '/rx2/pair/enable', true));
      aula.switchOff(2);
      aula.receiver.set('/rx2/state', 'PAIRING');
      await time.advance(5000);
      aula.switchOn(2);
      await flow.ask('set', write(aula, '/rx2/pair/enable', false));
      await time.advance(3000);
    },
    'the flows are deployed': async () => {
      await flow.deploy(nodes);
      await time.advance(6000);
    },
    'Node-RED is restarted': async () => (flow = await restart(nodes, () => time.advance(10_000))),
    'Node-RED stands still': async () => {
      await time.stall(20_000);
      await time.advance(6000);
    },
    'Node-RED stands still while a microphone is off for a minute': async () => {
      await time.stall(65_000, () => dropout(MINUTE_MS));
      await time.advance(6000);
    },
    'the whole site is cut off': () => outage([aula.receiver, aula.charger]),
    'the receiver is put in standby': async () => {
      await flow.ask('set', write(aula, '/device/standby', true));
      await time.advance(14_000);
      aula.receiver.powerOn();
      await time.advance(6000);
    },
  };
  for (const [what, happen] of Object.entries(HARMLESS)) {
    it(`is not unstable if, four times, ${what}`, async () => {
      for (const turn of [1, 2, 3, 4]) await happen(turn);
      assert.deepEqual(unstable(), []);
    });
  }

  it('blames the receiver alone for links that go with its power', async () => {
    await times(3, async () => {
      aula.receiver.powerOff();
      aula.switchOff(2);
      await time.advance(8000);
      aula.receiver.powerOn();
      await time.advance(5000);
      aula.switchOn(2);
      await time.advance(3000);
    });
    assert.deepEqual(unstable(), ['Aula']);
  });

  it('ends an hour after the last dropout or outage, whatever restarts come between', async () => {
    const down = async (minutes) => (flow = await restart(nodes, () => time.advance(minutes * MINUTE_MS)));
    await times(3, dropout);
    await times(3, outage);
    await down(30);
    await time.advance(3000);
    await dropout();
    await down(28);
    const both = unstable().sort();
    await time.advance(3 * MINUTE_MS);
    const link = unstable();
    await down(28);
    await time.advance(2 * MINUTE_MS);
    assert.deepEqual(
      { both, link, end: unstable() },
      { both: ['Aula', 'Aula/2'], link: ['Aula/2'], end: [] },
    );
  });
});
