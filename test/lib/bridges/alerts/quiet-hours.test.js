const assert = require('node:assert/strict');
const sinon = require('sinon');
const { Alerts } = require('../../../../lib/bridges/alerts/alerts');
const { parseQuietHours } = require('../../../../lib/bridges/alerts/quiet-hours');
const { PROBLEM_KINDS, Scope } = require('../../../../lib/site');
const { table } = require('../../../support/table');
const { problem } = require('./problems');

const NIGHT = { from: 22 * 60, to: 7 * 60 };

table('quiet hours', parseQuietHours, [
  [' ', null],
  ...['22:00-07:00', '22-7', '22.00 – 7.00', '2200 to 0700', '22 bis 7 Uhr'].map((text) => [text, NIGHT]),
  ['12:30-24:00', { from: 750, to: 0 }],
]);

describe("a node's alerts in quiet hours", () => {
  const zone = process.env.TZ;
  let clock, alerts;
  before(() => (process.env.TZ = 'Europe/Berlin'));
  after(() => (zone === undefined ? delete process.env.TZ : (process.env.TZ = zone)));
  afterEach(() => {
    alerts?.close();
    clock?.restore();
  });

  it('are refused unless they are two different times', () => {
    for (const text of ['night', '22:00', '25:00-07:00', '22:60-07:00', '7-7'])
      assert.throws(() => parseQuietHours(text), /"quiet" must be two different times/, text);
  });

  /** Each step is an hour after the one before, and gives the open problems by kind, or is a restart. */
  function play(quiet, from, steps) {
    clock = sinon.useFakeTimers({
      now: new Date(from),
      toFake: ['Date', 'performance', 'setTimeout', 'clearTimeout'],
    });
    const offset = Date.now() - performance.now();
    const sent = [];
    let open = [];
    const site = {
      ...{ ready: true, scope: new Scope(), siteName: '', language: 'en', note: undefined },
      clock: { toWall: (time) => time + offset, fromWall: (time) => time - offset },
      keep: (note) => (site.note = structuredClone(note)),
      problemsByKey: () => new Map(open.map((kind) => [kind, problem(kind, 'A')])),
      count: () => ({ online: 1 }),
      idOf: (id) => id,
    };
    const rules = {
      kinds: new Set(PROBLEM_KINDS),
      offlineMs: 0,
      gatherMs: 10_000,
      quiet: parseQuietHours(quiet),
      urgent: new Set(['not-muted']),
    };
    const send = ({ event, problems }) =>
      sent.push(
        `${new Date().toTimeString().slice(0, 5)} ${event} ${problems.map(({ kind }) => kind).join()}`,
      );
    for (const step of ['restart', ...steps, ...Array(12).fill(null)]) {
      if (step === 'restart') {
        alerts?.close();
        alerts = new Alerts(site, site, rules, { send, looked: () => undefined });
      } else if (step) open = step;
      if (step) alerts.changed({ site: [], problem: [{}] });
      clock.tick(3_600_000);
    }
    return sent;
  }

  for (const [night, from] of Object.entries({
    'an ordinary night': '2027-01-15T20:30',
    'the night in which summer time begins': '2027-03-27T20:30',
    'the night in which it ends': '2027-10-30T20:30',
  })) {
    it(`send only what is urgent in ${night}, and afterwards what is still open and what has ended`, () => {
      const steps = [
        ['offline'],
        ['battery-low', 'unstable'],
        'restart',
        ['battery-low', 'not-muted'],
        ['battery-low'],
      ];
      assert.deepEqual(
        play('22:00-07:00', from, steps).map((line) => line.replace(/^0[0-3]:30/, 'night')),
        [
          '21:30 raised offline',
          'night raised not-muted',
          'night cleared not-muted',
          '07:00 cleared offline',
          '07:00 raised battery-low',
        ],
      );
    });
  }

  it('end at a time that summer time skips, or that comes twice, with one message', () => {
    assert.deepEqual(play('22:00-02:30', '2027-03-27T22:10', [['offline']]), ['03:00 raised offline']);
    clock.restore();
    assert.deepEqual(play('22:00-02:30', '2027-10-30T22:10', [['offline']]), ['02:30 raised offline']);
  });
});
