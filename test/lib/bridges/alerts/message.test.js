const assert = require('node:assert/strict');
const { clearedMessage, raisedMessage } = require('../../../../lib/bridges/alerts/message');
const { outage, problem } = require('./problems');

const CAMPUS = { siteName: 'Campus', language: 'en' };
const SOME = { connecting: 0, online: 10, offline: 240 };
const NONE = { ...SOME, online: 0 };
const low = (name, room = 'Hall') => problem('battery-low', name, { room });
const withoutTimes = (text) => text.replace(/\d+ \w+, \d\d:\d\d/g, 'T');

describe('the text of an alert', () => {
  const kinds = ['battery-worn', 'bay-fault', 'offline', 'not-muted', 'battery-low'];
  for (const [problems, subject, devices = SOME] of [
    [[low('A')], 'Hall: A: battery-low'],
    [[problem('setup', 'A', { room: null })], 'A: setup'],
    [[low('No. 1')], 'Hall: No. 1: battery-low'],
    [[low('A', 'x'.repeat(60))], `${'x'.repeat(60)}: A: battery-low`],
    [[low('A', 'x'.repeat(61))], `${'x'.repeat(59)}…: A: battery-low`],
    [
      [...kinds, 'battery-worn'].map((kind) => problem(kind, 'A')),
      'Hall: 1 mute NOT CONFIRMED, 1 device offline, 1 low battery, 3 other problems',
    ],
    [outage(1), 'Room 1: 2 devices offline', { ...NONE, offline: 2 }],
    [[low('A'), low('B'), low('C')], 'Hall: 3 low batteries', { ...NONE, offline: 3 }],
    [outage(2), 'Room 1, Room 2: 4 devices offline', NONE],
    [[low('A'), low('B', 'Foyer')], 'Foyer, Hall: 2 low batteries'],
    [[low('A'), problem('setup', 'B', { room: null })], '1 low battery, 1 set-up problem'],
    [
      kinds.map((kind) => problem(kind, 'A')),
      'Hall: 1 mute NOT CONFIRMED, 1 device offline, 1 low battery, 2 other problems',
    ],
    [outage(120), '240 devices offline in 120 rooms'],
    [outage(120), 'All 240 devices offline: check network and power', NONE],
    [
      [...outage(120), problem('not-muted', 'A')],
      '1 mute NOT CONFIRMED, 240 devices offline in 121 rooms',
      NONE,
    ],
  ]) {
    it(`has the subject "${subject}"`, () => {
      assert.equal(raisedMessage(problems, CAMPUS, devices).topic, `[Campus] ${subject}`);
    });
  }

  it('lists problems by room', () => {
    const { payload } = raisedMessage(
      [low('A', 'Room 10'), low('B', 'Room 9'), low('C', 'Room 9')],
      CAMPUS,
      SOME,
    );
    assert.equal(
      withoutTimes(payload),
      'Room 9\n- B: battery-low. Since T.\n- C: battery-low. Since T.\n\nRoom 10\n- A: battery-low. Since T.',
    );
  });

  it('counts an outage by room, and does not bury another problem in it', () => {
    const { payload, problems } = raisedMessage([...outage(120), low('A')], CAMPUS, SOME);
    const start =
      'Hall\n- A: battery-low. Since T.\n\n240 devices offline. Since T.\nRoom 1 (2), Room 2 (2), ';
    assert.equal(withoutTimes(payload).slice(0, start.length), start);
    assert.match(payload, /Room 120 \(2\)$/);
    assert.equal(problems.length, 241);
  });

  it('still fits a chat message with 4,000 devices', () => {
    const { payload } = raisedMessage(outage(2000), CAMPUS, SOME);
    assert.ok(payload.length < 4000);
    assert.match(payload, /and 1850 more$/);
  });

  it('lets no name break the subject or begin a line', () => {
    const name = `A\r\nBcc: x\u2028\u0085\u202e\0${'🎤'.repeat(300)}`;
    const { topic, payload } = raisedMessage([low(name, name)], { ...CAMPUS, siteName: name }, SOME);
    assert.doesNotMatch(topic, /[\p{C}\p{Zl}]/u);
    assert.ok([...topic].length <= 200);
    assert.equal(payload.split(/[\r\n\u2028\u0085]/).length, 2);
  });

  it('tells what was put right from what was only forgotten, and what is left', () => {
    const ended = [
      { ...low('A'), forgotten: false },
      { ...low('B'), forgotten: true },
    ];
    const { topic, payload } = clearedMessage(
      ended,
      { siteName: '', language: 'en' },
      { open: 3, paused: 0 },
    );
    assert.equal(topic, 'Cleared: Hall: A: battery-low. No longer watched: Hall: B: battery-low');
    assert.match(payload, /- Cleared: A: .*- No longer watched: B: .*Problems still open: 3\.$/s);
  });

  it("is in the site's language", () => {
    const { topic, payload } = raisedMessage(outage(120), { ...CAMPUS, language: 'de' }, NONE);
    assert.equal(topic, '[Campus] Alle 240 Geräte offline: Netzwerk und Strom prüfen');
    assert.match(payload, /^Kein Gerät antwortet\..*240 Geräte offline\. Seit /s);
  });

  it('says no more than what was put right, if that is all', () => {
    const { topic, payload } = clearedMessage(
      [low('A'), low('B', null)],
      { siteName: '', language: 'en' },
      { open: 0, paused: 0 },
    );
    assert.equal(topic, 'Cleared: 2 low batteries');
    assert.match(withoutTimes(payload), /^No room\n- Cleared: B: [^\n]*\n\nHall\n- Cleared: A: [^\n]* T\.$/);
    assert.match(
      raisedMessage([low('B', null)], { ...CAMPUS, language: 'de' }, SOME).payload,
      /^Ohne Raum\n/,
    );
  });

  it('lists a dozen of one kind, and counts more, since the earliest of them', () => {
    const DAY = 24 * 3_600_000;
    const lows = (count) =>
      Array.from({ length: count }, (_, index) =>
        problem('battery-low', 'A', { since: (index === 5 ? 45 : 75) * DAY }),
      );
    assert.equal(raisedMessage(lows(12), CAMPUS, SOME).payload.split('\n').length, 13);
    assert.match(
      raisedMessage(lows(13), CAMPUS, SOME).payload,
      /^13 low batteries\. Since \d+ Feb.*\nHall \(13\)$/,
    );
  });
});
