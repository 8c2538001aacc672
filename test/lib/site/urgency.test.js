const assert = require('node:assert/strict');
const sinon = require('sinon');
const { pool } = require('../../../lib/client');
const { Scope, Site } = require('../../../lib/site');
const { DeferrableTimer } = require('../../../lib/site/deferrable-timer');
const { hostOf, useCampus } = require('../../support/campus');

const SETTINGS = { name: '', mdns: false, devices: '', ignore: '', timeout: 2000, gap: 0, language: 'en' };
const THRESHOLDS = { lowBattery: 20, wornBattery: 70, returnHours: 12 };
const MUTE = '/rx1/mute_state';

describe('a deferrable timer', () => {
  let clock;
  beforeEach(() => (clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] })));
  afterEach(() => clock.restore());

  for (const [busyUntil, runsAt] of [
    [0, 100],
    [145, 150],
    [Infinity, 400],
  ]) {
    it(`runs at ${runsAt} ms if there is urgent work until ${busyUntil}`, () => {
      const runs = [];
      const isBusy = () => performance.now() < busyUntil;
      new DeferrableTimer(() => runs.push(performance.now()), isBusy, 300).start(100);
      clock.tick(5000);
      assert.deepEqual(runs, [runsAt]);
    });
  }
});

describe('what a site does first', () => {
  // Hooks run in this order, and the site must stop while the clock is still the fake one.
  afterEach(() => stop().then(() => site.close()));
  const { time, simulate } = useCampus();
  let site, options, access, changes;

  function run() {
    changes = [];
    site.configure(options);
    access = site.use({
      id: 'user',
      name: 'user',
      scope: new Scope(),
      onChange: (change) => changes.push(change),
    });
    site.flowsStarted(() => true);
  }
  const stop = () => time.during(Promise.all([access.close(), site.suspend()]));

  async function siteWith(count) {
    const receivers = await Promise.all(Array.from({ length: count }, () => simulate('mcr2')));
    options = { ...SETTINGS, ...THRESHOLDS, hosts: receivers.map(hostOf).join(' ') };
    site = new Site(options, { folder: undefined, readOnly: false }, { log() {}, warn() {} });
    run();
    await time.within(20_000, () => access.ready);
    return receivers;
  }

  function mute() {
    const outcome = {};
    access
      .execute({ action: 'mute', target: {} })
      .then(({ payload }) => Object.assign(outcome, payload, { toldBefore: changes.length }));
    changes.length = 0;
    return outcome;
  }

  it('contacts a large site in slices, but all of it at once for a mute', async () => {
    const receivers = await siteWith(45);
    await stop();
    run();
    assert.ok(pool.size > 0 && pool.size < 45, `${pool.size} devices were contacted at once.`);
    await time.within(1000, () => access.ready);
    assert.equal(access.count().online, 45);

    await stop();
    run();
    const outcome = mute();
    await time.within(1000, () => outcome.ok !== undefined);
    assert.deepEqual([outcome.ok, outcome.confirmed], [true, 90]);
    assert.ok(receivers.every((receiver) => receiver.get(MUTE)));
  });

  it('tells nothing while the answers to a mute stream in', async () => {
    const receivers = await siteWith(4);
    receivers.forEach((receiver, index) => (receiver.network.answerMs = 1 + 15 * index));
    const outcome = mute();
    await time.within(1000, () => outcome.ok && changes.length > 0);
    assert.equal(outcome.toldBefore, 0);
  });

  it('does not wait for a dead receiver before it tells of the others', async () => {
    const [dead] = await siteWith(2);
    dead.powerOff();
    const outcome = mute();
    await time.within(50, () => changes.length > 0);
    assert.equal(outcome.ok, undefined);
  });

  it("keeps a microphone's last known mute, also one that changed during an outage", async () => {
    const [receiver] = await siteWith(1);
    const channel = () => access.device(access.devices()[0].id).channels[0];
    receiver.set(MUTE, true);
    await time.within(50, () => channel().microphone.muted);
    receiver.network.drop = () => true;
    await time.within(5000, () => channel().muted === null);
    assert.equal(channel().microphone.muted, true);
    receiver.set(MUTE, false);
    receiver.network.drop = undefined;
    await time.within(5000, () => channel().muted === false);
    assert.equal(channel().microphone.muted, false);
  });
});
