const assert = require('node:assert/strict');
const { Alerts } = require('../../../../lib/bridges/alerts/alerts');
const { Scope } = require('../../../../lib/site/config/scope');
const { problem } = require('./problems');
const { fakeClock } = require('../../../support/fake-clock');

const KINDS = ['offline', 'battery-low', 'battery-worn', 'not-returned', 'bay-fault', 'setup'];

describe("a node's alerts, by the clock", () => {
  const clock = fakeClock();
  let alerts, site, open, sent, fetches, looks, notes;
  function start(settings) {
    const whole = {
      problemsByKey: () => (fetches++, new Map(open.map((each) => [each.text, each]))),
      count: () => ({ connecting: 0, online: 1, offline: 0 }),
      transmitter: (ipei) => (ipei === 'gone' ? undefined : {}),
      idOf: (id) => (id === 'gone' ? undefined : id),
    };
    const host = { send: (alert) => sent.push({ ...alert, at: Date.now() }), looked: () => looks++ };
    alerts = new Alerts(
      site,
      whole,
      { kinds: new Set(KINDS), offlineMs: 300_000, gatherMs: 0, ...settings },
      host,
    );
  }
  beforeEach(() => {
    [open, sent, fetches, looks, notes] = [[], [], 0, 0, []];
    site = {
      ready: true,
      scope: new Scope('Hall'),
      siteName: '',
      language: 'en',
      clock: { toWall: (time) => time, fromWall: (time) => time },
      keep: (note) => notes.push(note),
    };
    start();
  });
  const change = (entity) => alerts.changed({ site: [], problem: [], [entity]: [{}] });
  function have(...problems) {
    open = problems;
    change('problem');
  }
  const told = () => sent.map(({ at, event, problems }) => `${at} ${event} ${problems.length}`);

  it('says and counts nothing until the site is ready', () => {
    site.ready = false;
    have(problem('bay-fault', 'a'));
    assert.deepEqual([alerts.count?.open, told(), looks], [undefined, [], 1]);
    site.ready = true;
    change('site');
    assert.deepEqual([alerts.count?.open, told(), clock.timers()], [1, ['0 raised 1'], 0]);
    site.ready = false;
    assert.equal(alerts.count?.open, undefined);
  });

  it('takes only its kinds and rooms, and what has no room', () => {
    have(
      problem('memory', 'a'),
      problem('bay-fault', 'b', { room: 'Foyer' }),
      problem('setup', 'c', { room: null }),
    );
    assert.deepEqual([alerts.count?.open, sent[0].problems], [1, [open[2]]]);
    assert.notEqual(sent[0].problems[0], open[2]);
  });

  it('looks twice a second at most, and tells of what has ended before what is wrong', () => {
    have(problem('bay-fault', 'a'));
    clock.tick(100);
    have();
    have(problem('bay-fault', 'b'));
    assert.equal(clock.timers(), 1);
    clock.tick(9000);
    assert.deepEqual([told(), looks], [['0 raised 1', '500 cleared 1', '500 raised 1'], 2]);
  });

  it('fetches the problems only when they may have changed, and stores only news', () => {
    const counts = ['problem', 'device', 'problem', 'site'].map((what) => {
      clock.tick(500);
      change(what);
      return fetches;
    });
    assert.deepEqual([counts, notes], [[1, 1, 2, 3], []]);
  });

  it('wakes by itself for a device that has been offline long enough', () => {
    have(problem('offline', 'a'), problem('offline', 'b', { since: 100 }));
    clock.tick(299_000);
    assert.deepEqual(told(), []);
    clock.tick(9000);
    assert.deepEqual([told(), notes.at(-1).reported.length], [['300001 raised 1', '300501 raised 1'], 2]);
  });

  it('leaves no timer when it is closed', () => {
    have(problem('offline', 'a'));
    have();
    alerts.close();
    assert.equal(clock.timers(), 0);
  });

  for (const [kind, fields, forgotten] of [
    ['battery-low', { ipei: 'gone' }, true],
    ['battery-worn', { ipei: 'gone' }, true],
    ['not-returned', { ipei: 'gone' }, true],
    ['battery-low', { ipei: 'here', device: { id: 'gone' } }, false],
    ['battery-low', { device: { id: 'gone' } }, true],
    ['bay-fault', { ipei: 'gone' }, false],
    ['setup', { device: null }, false],
  ]) {
    it(`takes the end of ${kind} with ${JSON.stringify(fields)} as ${forgotten ? 'forgotten' : 'put right'}`, () => {
      have(problem(kind, 'a', fields));
      clock.tick(500);
      have();
      assert.equal(sent[1].problems[0].forgotten, forgotten);
    });
  }
});
