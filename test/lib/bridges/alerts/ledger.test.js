const assert = require('node:assert/strict');
const { Ledger } = require('../../../../lib/bridges/alerts/ledger');
const { iso, outage, problem } = require('./problems');

const PROBLEMS = {
  low: problem('battery-low', 'low'),
  fault: problem('bay-fault', 'fault'),
  dead: problem('offline', 'dead'),
  channel: problem('not-muted', 'channel', { device: { id: 'rx' }, channel: 1 }),
  other: problem('not-muted', 'other', { device: { id: 'rx' }, channel: 2 }),
  receiver: problem('not-muted', 'receiver', { device: { id: 'rx' } }),
  silent: problem('offline', 'silent', { device: { id: 'rx' } }),
  flat: problem('battery-low', 'flat', { device: { id: 'rx' }, channel: 1 }),
};
const clock = { toWall: (time) => time, fromWall: (time) => time };
const RULES = { clock, keepsBack: () => false, wants: () => true, offlineMs: 300_000, gatherMs: 10_000 };
const NONE = { keepsBack: () => false, wants: () => false };

/**
 * A script says what happens at which second: the open problems are given by name, and an object is a restart
 * with those rules. The ledger is stepped only then and when it asks to be, and stored only when it says so.
 */
function play(script, rules = {}) {
  const changes = Object.entries(script).map(([second, change]) => [second * 1000, change]);
  const sent = [];
  let ledger = new Ledger({ ...RULES, ...rules });
  let [open, disk, nextAt] = [new Map(), undefined, Infinity];
  while (changes.length > 0 || nextAt < Infinity) {
    const [now, change] = changes[0]?.[0] <= nextAt ? changes.shift() : [nextAt];
    if (typeof change === 'string')
      open = new Map((change.match(/\w+/g) ?? []).map((id) => [id, PROBLEMS[id]]));
    else if (change) ledger = new Ledger({ ...RULES, ...change }, disk && JSON.parse(disk));
    const step = ledger.step(open, now);
    if (step.changed) disk = JSON.stringify(ledger.note);
    for (const event of ['raised', 'cleared']) {
      const names = step[event].map(({ text }) => text.split(':')[0]);
      if (names.length > 0) sent.push(`${now / 1000} ${event} ${names.join(' ')}`);
    }
    nextAt = step.nextAt;
  }
  return sent.join(', ');
}

describe('the ledger of alerts', () => {
  for (const [name, script, expected, rules] of [
    ['raises and clears once', { 0: 'low', 50: 'low', 100: '' }, '10 raised low, 110 cleared low'],
    ['gathers', { 0: 'low', 4: 'low fault' }, '10 raised low fault'],
    ['waits for a pause in the news', { 0: 'low', 9: 'low fault' }, '14 raised low fault'],
    [
      'starts a new message after one has left',
      { 0: 'low', 11: 'low fault' },
      '10 raised low, 21 raised fault',
    ],
    ['says nothing of what comes and goes while it gathers', { 0: 'low', 9: '' }, ''],
    [
      'says nothing of what goes and comes while it gathers',
      { 0: 'low', 20: '', 25: 'low' },
      '10 raised low',
    ],
    [
      'raises anew what returns later',
      { 0: 'low', 20: '', 40: 'low' },
      '10 raised low, 30 cleared low, 50 raised low',
    ],
    [
      'sends at once with a gather of 0',
      { 0: 'low', 1: 'fault' },
      '0 raised low, 1 raised fault, 1 cleared low',
      { gatherMs: 0 },
    ],
    ['gives a device its minutes', { 0: 'dead' }, '310 raised dead'],
    ['neither raises nor clears a device that is back in time', { 0: 'dead', 299: '' }, ''],
    ['does not hold up others for a device', { 0: 'dead low' }, '10 raised low, 310 raised dead'],
    [
      "keeps a device's clock through restarts",
      { 0: 'dead', 200: {}, 400: {}, 500: '', 600: {} },
      '310 raised dead, 510 cleared dead',
    ],
    [
      'keeps gathering through restarts',
      { 0: 'low', 2: {}, 4: {}, 20: '', 23: {} },
      '10 raised low, 30 cleared low',
    ],
    ['ignores what the node does not want', { 0: 'low', 50: '' }, '', NONE],
    [
      'clears what it no longer wants only when it ends',
      { 0: 'low', 20: NONE, 100: '' },
      '10 raised low, 110 cleared low',
    ],
    ['does not repeat what it wants again', { 0: 'low', 20: NONE, 100: {} }, '10 raised low'],
    ['drops what it stops wanting before it is sent', { 0: 'low', 5: NONE }, ''],
    [
      'does not clear an unmuted channel because its receiver fell silent',
      { 0: 'channel', 20: 'receiver', 40: 'channel', 60: '' },
      '10 raised channel, 30 raised receiver, 70 cleared channel receiver',
    ],
    [
      'does not take another kind of problem on a receiver for its unmuted channel',
      { 0: 'channel', 20: 'silent', 40: '' },
      '10 raised channel, 30 cleared channel',
    ],
    [
      'does not keep another kind of problem open for an unmuted receiver',
      { 0: 'flat', 20: 'receiver' },
      '10 raised flat, 30 raised receiver, 30 cleared flat',
    ],
    [
      'clears one unmuted channel of two',
      { 0: 'channel other', 20: 'other' },
      '10 raised channel other, 30 cleared channel',
    ],
  ]) {
    it(name, () => assert.equal(play(script, rules), expected));
  }

  /** The sizes of the messages, if devices are found offline one by one at this interval. */
  function messagesFor(intervalMs) {
    const all = outage(120).map((each, index) => [`${index}`, { ...each, since: iso(index * intervalMs) }]);
    const ledger = new Ledger(RULES);
    const sizes = [];
    for (let now = 0; now < Infinity;) {
      const { raised, nextAt } = ledger.step(new Map(all), now);
      if (raised.length > 0) sizes.push(raised.length);
      now = nextAt;
    }
    return sizes;
  }

  it('sends one message for 240 devices whose loss is noticed over a minute', () => {
    assert.deepEqual(messagesFor(250), [240]);
  });

  it('is not held up for ever by news that never pauses', () => {
    assert.deepEqual(messagesFor(1000), [71, 71, 71, 27]);
  });

  it('reports afresh if its note is unusable', () => {
    const broken = {
      gatheringSince: null,
      reported: [{ id: 'low', problem: { ...PROBLEMS.low, since: 'x' } }],
    };
    const nameless = { ...broken, reported: [{ id: 'low', problem: { ...PROBLEMS.low, device: {} } }] };
    for (const note of [null, 'text', { reported: 1 }, broken, nameless]) {
      const ledger = new Ledger({ ...RULES, gatherMs: 0 }, note);
      assert.deepEqual(ledger.step(new Map([['low', PROBLEMS.low]]), 0).raised, [PROBLEMS.low]);
    }
  });
});
