const assert = require('node:assert/strict');
const fs = require('node:fs');
const sinon = require('sinon');
const { PROBLEM_KINDS } = require('../../../lib/site');
const { hostOf, onSite, siteOf, useCampus } = require('../../support/campus');

const STEADY = { batteries: false };
const told = (flow, port) =>
  flow.output('alert', port).all.map(({ problems }) => problems.map(({ kind }) => kind).join());
const both = (flow) => [told(flow, 1), told(flow, 2)];
const NOTHING = [[], []];

describe('ssc-alert', () => {
  const { time, room, start, restart, inUserDir } = useCampus();
  const alert = (settings) => onSite('alert', 'alert', { gather: 2, ...settings });
  const next = (flow, port, ms = 60_000) => time.within(ms, () => flow.output('alert', port).all[0]);

  /** A hall whose first microphone is flat, and has been reported. */
  async function reportedHall(site) {
    const hall = await room('Hall', STEADY);
    hall.setBattery(1, 10);
    const nodes = [siteOf([hall], site), alert()];
    const flow = await start(nodes);
    return { hall, nodes, flow, raised: await next(flow, 1) };
  }

  it('reports a flat battery once through three deploys and a restart, and clears it in the charger', async () => {
    const { hall, nodes, flow, raised } = await reportedHall();
    assert.equal(raised.event, 'raised');
    assert.match(raised.topic, /^\[Campus\] Hall: Microphone 1 has its battery at 10 %$/);
    assert.deepEqual(raised.problems, flow.problems());
    raised.problems[0].text = 'changed by the flow';
    for (let deploys = 0; deploys < 3; deploys++) {
      await flow.deploy(nodes);
      await time.advance(5000);
    }
    assert.deepEqual(both(flow), [['battery-low'], []]);
    const again = await restart(nodes);
    await time.advance(5000);
    assert.deepEqual(both(again), NOTHING);
    hall.putBack(1);
    const cleared = await next(again, 2);
    assert.equal(cleared.event, 'cleared');
    assert.match(cleared.topic, /^\[Campus\] Cleared: Hall: .*battery at 10 %$/);
    assert.deepEqual(again.status('alert').fill, 'green');
  });

  it('does not clear a flat microphone that is switched off, or whose receiver falls silent', async () => {
    const { hall, flow } = await reportedHall();
    hall.switchOff(1);
    await time.advance(5000);
    await hall.receiver.stop();
    await time.within(60_000, () => flow.kinds().includes('offline'));
    await time.advance(5000);
    assert.deepEqual(both(flow), [['battery-low'], []]);
  });

  it('alerts once, after its minutes, for a device that dies before a restart, and clears it once', async () => {
    const hall = await room('Hall', STEADY);
    const nodes = [siteOf([hall]), alert({ offlineMinutes: '1.5' })];
    let flow = await start(nodes);
    await hall.charger.stop();
    const { since } = await time.within(60_000, () => flow.problems()[0]);
    await time.advance(40_000);
    assert.deepEqual([both(flow), flow.status('alert').fill], [NOTHING, 'red']);

    flow = await restart(nodes);
    await next(flow, 1);
    assert.equal(Math.round((Date.now() - Date.parse(since)) / 1000), 92);

    flow = await restart([nodes[0], alert({ gather: 0 })]);
    await time.advance(5000);
    assert.deepEqual(both(flow), NOTHING);
    assert.ok(flow.statuses('alert').every(({ fill }) => fill !== 'green'));
    await hall.charger.start();
    await next(flow, 2);
    await flow.deploy(nodes);
    await time.advance(5000);
    assert.deepEqual(both(flow), [[], ['offline']]);
  });

  it('does not clear an expected device while the search after a restart is under way', async () => {
    const hall = await room('Hall', STEADY);
    await hall.charger.stop();
    const nodes = [siteOf([hall]), alert({ offlineMinutes: 0, gather: 0 })];
    await next(await start(nodes), 1);
    const flow = await restart(nodes);
    await time.advance(5000);
    assert.deepEqual(both(flow), NOTHING);
  });

  it('keeps every other kind open through a restart that the devices do not survive', async () => {
    const hall = await room('Hall', { ...STEADY, taken: [] });
    hall.setHealth(3, 50);
    hall.charger.set('/bays/state', [
      [0, 2, 0, 0],
      [0, 0, 0, 0],
    ]);
    const nodes = [siteOf([hall], { returnHours: 0.001 }), alert({ gather: 10 })];
    let flow = await start(nodes);
    hall.take(1);
    await next(flow, 1);
    assert.deepEqual(both(flow), [['not-returned,bay-fault,battery-worn'], []]);
    flow = await restart([nodes[0], alert({ gather: 0 })], () => hall.stop());
    await hall.start();
    await time.within(60_000, () => !flow.kinds().includes('offline'));
    await time.advance(2000);
    assert.deepEqual(both(flow), NOTHING);
  });

  it('clears nothing until every device has answered or been found silent', async () => {
    const [hall, foyer] = [await room('Hall', STEADY), await room('Foyer', STEADY)];
    hall.setBattery(1, 10);
    const nodes = [siteOf([hall, foyer]), alert({ gather: 0 })];
    await next(await start(nodes), 1);
    const meanwhile = () => Promise.all([hall.putBack(1), foyer.stop()]);
    const flow = await restart(nodes, meanwhile, { wait: false });
    await next(flow, 2);
    assert.equal(flow.site().ready, true);
  });

  it('has on disk within a second what it has sent', async () => {
    const { raised } = await reportedHall();
    await time.advance(1000);
    const { notes } = JSON.parse(fs.readFileSync(inUserDir('speechline', 'site', 'site.json'), 'utf8'));
    assert.deepEqual(notes[0].value.reported[0].problem, raised.problems[0]);
  });

  it('loses nothing to a deploy or restart while it gathers', async () => {
    const hall = await room('Hall', STEADY);
    const nodes = [siteOf([hall]), alert({ gather: 20 })];
    const flow = await start(nodes);
    hall.setBattery(1, 10);
    await time.advance(5000);
    await flow.deploy(nodes);
    await time.advance(5000);
    assert.deepEqual(both(flow), NOTHING);
    await next(await restart(nodes), 1, 11_000);
  });

  for (const narrowed of [{ rooms: 'Foyer' }, { kinds: ['offline'] }]) {
    it(`clears a problem only when it ends, after a deploy with ${JSON.stringify(narrowed)}`, async () => {
      const { hall, flow } = await reportedHall();
      await flow.deploy([siteOf([hall, await room('Foyer', STEADY)]), alert(narrowed)], 'nodes');
      hall.setBattery(2, 10);
      await time.advance(10_000);
      assert.deepEqual(both(flow), [['battery-low'], []]);
      hall.putBack(1);
      assert.equal((await next(flow, 2)).problems[0].forgotten, false);
    });
  }

  it('says that a device taken out of the site is no longer watched', async () => {
    const hall = await room('Hall', STEADY);
    const flow = await start([siteOf([hall]), alert({ offlineMinutes: 0 })]);
    await hall.charger.stop();
    await next(flow, 1);
    await flow.deploy([siteOf([], { hosts: hostOf(hall.receiver) }), alert()]);
    const { topic, problems } = await next(flow, 2);
    assert.match(topic, /^\[Campus\] No longer watched: Hall: /);
    assert.equal(problems[0].forgotten, true);
  });

  it('sends one message when all rooms go at once', async () => {
    const rooms = await Promise.all([1, 2, 3, 4, 5, 6, 7].map((number) => room(`Room ${number}`, STEADY)));
    const flow = await start([siteOf(rooms), alert({ gather: 10, offlineMinutes: 0.1 })]);
    await Promise.all(rooms.map((each) => each.stop()));
    assert.equal((await next(flow, 1)).topic, '[Campus] All 14 devices offline: check network and power');
  });

  it('is not green while a device is silent, even if that is not among its kinds', async () => {
    const hall = await room('Hall', STEADY);
    const flow = await start([siteOf([hall]), alert({ kinds: 'battery-low' })]);
    await time.within(2000, () => flow.status('alert').fill === 'green');
    await hall.receiver.stop();
    await time.within(60_000, () => flow.status('alert').fill === 'yellow');
  });

  it('looks at the problems twice a second at most, however much changes', async () => {
    const { hall, flow } = await reportedHall();
    const looks = sinon.spy(flow.site().view, 'problemsByKey');
    for (let level = 19; level > 0; level--) {
      hall.setBattery(1, level);
      await time.advance(100);
    }
    assert.ok(looks.callCount <= 5, `${looks.callCount} looks`);
  });

  it('offers every kind in its form', () => {
    const form = fs.readFileSync(require.resolve('../../../nodes/ssc-alert/form.html'), 'utf8');
    for (const kind of PROBLEM_KINDS) assert.match(form, new RegExp(`['"]${kind}['"]`));
  });

  it('names a bad setting', async () => {
    const flow = await start([siteOf([]), alert({ gather: 'soon' })], { wait: false });
    assert.match(flow.log[0].msg, /"gather" must be a number/);
  });
});
