const assert = require('node:assert/strict');
const {
  isOwedBy,
  leave,
  LEFT_MUTED_MS,
  mutedOnPurpose,
  settle,
  take,
} = require('../../lib/site/holds/channel-holds');
const { dectIdentity } = require('../../lib/site/ipei');
const { ProblemBook } = require('../../lib/site/problems/problem-book');
const { transmitterProblems } = require('../../lib/site/problems/rules');
const { examineSetup } = require('../../lib/site/problems/setup');
const { byName, roomKey, Scope } = require('../../lib/site/scope');
const { SENTENCES } = require('../../lib/site/sentences');
const { transmitterEvents } = require('../../lib/site/transmitters/events');
const { matchByRfpi, ownerAmong, stateOf } = require('../../lib/site/transmitters/whereabouts');
const { table } = require('./table');

const HOUR = 3_600_000;

table('an IPEI', dectIdentity, [
  ['0281A0000F', '0281a0000f'],
  [' 02 81 a0:00-0F ', '0281a0000f'],
  ['0x02.0x81.0xa0.0x00.0x0f', '0281a0000f'],
  ['00 00 00 00 00', null],
  ['', null],
  ['0281a0000', null],
  ['0281a0000f1', null],
  ['0281a0000g', null],
  [1234567890, null],
]);

table('two room names being one', (a, b) => roomKey(a) === roomKey(b), [
  ['Hall 1', ' hall\u00a0 1\t', true],
  ['Hall 1', 'HALL1', true],
  ['Großer Saal', 'GROSSER SAAL', true],
  ['Bu\u0308ro', '\u200bBüro', true],
  ['Büro', 'Buro', false],
  ['Hall 1', 'Hall 10', false],
]);

table('a scope', (rooms, room) => new Scope(rooms).concerns(room), [
  ['', 'Aula', true],
  [null, 'Aula', true],
  [[' ', ''], 'Aula', true],
  ['Foyer\r\n aula ', 'Aula', true],
  [['Foyer', 101], '101', true],
  ['Foyer', 'Aula', false],
  ['Foyer', null, true],
  ['Aul', 'Aula', false],
  ['ula', 'Aula', false],
  ['Hall 1', 'Hall1', true],
  ['Hall1', 'Hall 1', true],
  ['Hall*', 'Hall', true],
  ['*a**1', 'Hall 1', true],
  ['Hall 1 *', 'Hall 1 left', true],
  ['Hall 1 *', 'Hall 12', false],
  ['* 1', 'Hall 21', false],
  ['A.1 (x)', 'A.1 (x)', true],
  ['A.1', 'AB1', false],
]);

describe('a scope', () => {
  it('names the patterns that match nothing', () => {
    assert.deepEqual(new Scope('Hall *\nAual\nFoyer').unmatched(['Hall 1', 'Aula', 'foyer']), ['Aual']);
  });

  it('refuses what is no text, and patterns that would be slow to match', () => {
    for (const rooms of [{}, [null], 'a*b*c*d*e*f', 'x'.repeat(201)])
      assert.throws(() => new Scope(rooms), { code: 'SSC_INVALID' });
    for (const rooms of ['a*b*c*d*e', 'x'.repeat(200)]) assert.equal(new Scope(rooms).patterns.length, 1);
  });

  it('sorts rooms as people count', () => {
    assert.deepEqual(['Room 10', null, 'Room 9'].sort(byName), [null, 'Room 9', 'Room 10']);
  });
});

/** Plays steps such as `+a` (a takes it), `+b!` (without restore), `-a` and `mute`, and gives whose false unmutes it. */
function owedAfter(mutedBefore, steps, later = 0) {
  const channel = { held: null, leftMuted: null };
  let muted = mutedBefore;
  for (const step of steps.split(' ')) {
    if (step === 'mute') mutedOnPurpose(channel);
    else if (step[0] === '+') take(channel, { id: step[1], restore: step[2] !== '!' }, muted);
    else leave(channel, step[1]);
    settle(channel, 1000);
    muted = true;
  }
  const owed = ['a', 'b'].filter((id) => isOwedBy(channel, id, 1000 + later)).join('');
  return `held by ${channel.held?.by.join('') ?? 'none'}, owed by ${owed || 'none'}`;
}

table('the holds on a channel', owedAfter, [
  [false, '+a', 'held by a, owed by a'],
  [false, '+a +a -a', 'held by none, owed by a'],
  [true, '+a', 'held by a, owed by none'],
  [true, '+a -a', 'held by none, owed by none'],
  [null, '+a -a', 'held by none, owed by none'],
  [false, '+a!', 'held by a, owed by none'],
  [false, '+a! -a', 'held by none, owed by none'],
  [false, '+a +b -a', 'held by b, owed by ab'],
  [false, '+a +b -a -b', 'held by none, owed by ab'],
  [false, '+a +b! -b -a', 'held by none, owed by none'],
  [false, '+a! +b -a -b', 'held by none, owed by none'],
  [false, '-a', 'held by none, owed by none'],
  [false, '+a -b', 'held by a, owed by a'],
  [false, '+a -a +b -b', 'held by none, owed by a'],
  [false, '+a mute -a', 'held by none, owed by none'],
  [false, '+a -a mute', 'held by none, owed by none'],
  [false, '+a -a', LEFT_MUTED_MS - 1, 'held by none, owed by a'],
  [false, '+a -a', 24 * HOUR, 'held by none, owed by none'],
]);

const claim = (fields) => ({ answering: true, linked: false, linkedAt: null, rfpi: null, ...fields });

table(
  'the owner of a transmitter',
  (claims, rfpi) => {
    const all = claims.map(claim);
    return all.indexOf(ownerAmong(all, rfpi));
  },
  [
    [[], null, -1],
    [[{}], null, 0],
    [[{}, {}], null, -1],
    [[{}, { linkedAt: 1 }], null, 1],
    [[{ linkedAt: 2 }, { linkedAt: 1, rfpi: 'x' }], 'x', 0],
    [[{ linkedAt: 2 }, { linkedAt: 1, linked: true }], null, 1],
    [[{ linkedAt: 2 }, { linkedAt: 1, linked: true, answering: false }], null, 0],
    [[{ rfpi: 'w' }, { rfpi: 'x' }], 'x', 1],
    [[{ rfpi: 'w' }, {}], null, -1],
    [[{ rfpi: 'w' }, { rfpi: 'x' }], 'y', -1],
  ],
);

table(
  'the state of a transmitter',
  (claims, berths) =>
    stateOf(
      claims.map(claim),
      berths.map((answering) => ({ answering })),
    ),
  [
    [[{ linked: true }], [true], 'docked'],
    [[{ answering: false }], [false, true], 'docked'],
    [[{}, { linked: true }], [false], 'in-use'],
    [[{ linked: true, answering: false }], [], 'unknown'],
    [[{}], [false], 'unknown'],
    [[{}], [], 'away'],
    [[], [], 'away'],
  ],
);

table('a bay without an IPEI matching a channel', (claims) => matchByRfpi(claims.map(claim)) !== undefined, [
  [[], false],
  [[{}], true],
  [[{}, {}], false],
  [[{ linked: true }], false],
  [[{ linked: true, answering: false }], true],
]);

function problemsOf(facts, had) {
  const all = { state: 'in-use', battery: 80, charging: false, health: 100, outSince: null, ...facts };
  const thresholds = { lowBattery: 20, wornBattery: 70, returnHours: 12 };
  return transmitterProblems(all, (kind) => had.includes(kind), thresholds, 20 * HOUR);
}

table('the problems of a transmitter', problemsOf, [
  [{ battery: 21 }, [], []],
  [{ battery: 20 }, [], ['battery-low']],
  [{ battery: 0, state: 'away' }, [], ['battery-low']],
  [{ battery: null, health: null }, ['battery-low'], []],
  [{ battery: 24 }, ['battery-low'], ['battery-low']],
  [{ battery: 25 }, ['battery-low'], []],
  [{ battery: 5, state: 'docked' }, ['battery-low'], []],
  [{ battery: 5, charging: true }, ['battery-low'], []],
  [{ battery: 5, state: 'unknown' }, [], []],
  [{ battery: 5, state: 'unknown' }, ['battery-low'], ['battery-low']],
  [{ outSince: 8 * HOUR + 1 }, [], []],
  [{ outSince: 8 * HOUR }, [], ['not-returned']],
  [{ outSince: 0, state: 'unknown' }, [], []],
  [{ outSince: 0, state: 'unknown' }, ['not-returned'], ['not-returned']],
  [{ health: 71 }, [], []],
  [{ health: 70, state: 'docked' }, [], ['battery-worn']],
]);

function eventsOf(before, after, change) {
  const record = ({ state = 'away', on = 'a1', battery = 50 }) => {
    const receiver = on && { device: { id: on[0] }, channel: Number(on[1]) };
    return { state, docked: state === 'docked', battery, receiver };
  };
  const events = transmitterEvents(before && record(before), record(after), {
    late: false,
    seenToLeave: false,
    ...change,
  });
  return events.map(({ event, late }) => (late ? `late ${event}` : event));
}

table('the events of a transmitter', eventsOf, [
  [undefined, { state: 'docked' }, { late: true }, ['initial']],
  [{}, {}, {}, []],
  [{}, { battery: 40 }, {}, ['update']],
  [{ state: 'docked' }, { state: 'docked', battery: 60 }, { late: true }, ['late update']],
  [{}, { state: 'docked' }, {}, ['docked']],
  [{}, { state: 'docked' }, { late: true }, ['late docked']],
  [{ state: 'docked' }, {}, { seenToLeave: true }, ['taken']],
  [{ state: 'docked' }, { state: 'unknown' }, {}, ['late taken']],
  [{}, { state: 'in-use', on: 'a2' }, {}, ['paired']],
  [{}, { state: 'in-use', on: 'b1' }, { late: true }, ['late paired']],
  [{}, { on: 'b1' }, {}, ['late paired']],
  [{}, { on: null }, {}, ['paired']],
  [{ on: null }, { state: 'docked' }, {}, ['docked', 'late paired']],
]);

function setupOf(fields, had = []) {
  const users = new Map([['n', { name: 'Alarm', scope: new Scope('Aula') }]]);
  const setup = { badSettings: [], members: 1, rooms: ['Aula'], users, searched: true, ...fields };
  return examineSetup(setup, (id) => had.includes(id)).map(({ kind, id }) => `${kind}: ${id}`);
}

table('the problems of a whole site', setupOf, [
  [{}, []],
  [{ members: 0, rooms: [] }, ['setup: setup empty']],
  [{ members: 0, searched: false }, []],
  [{ members: 4095 }, []],
  [{ members: 4096 }, ['setup: setup full']],
  [{ rooms: ['Foyer'] }, ['setup: setup n Aula']],
  [{ rooms: [], searched: false }, []],
  [{ rooms: [], searched: false }, ['setup n Aula'], ['setup: setup n Aula']],
  [{ badSettings: ['Line 2'], searched: false }, ['setup: setup Line 2']],
  [{ memory: { reason: 'readOnly' } }, ['memory: memory']],
]);

describe('the book of problems', () => {
  const found = (...ids) => ({ findings: ids.map((id) => ({ id })), dueAt: Infinity });
  const openIn = (book) => book.open.map(({ finding, since }) => [finding.id, since]);

  it('keeps the time of a problem for as long as it lasts, also from memory', () => {
    const book = new ProblemBook([
      { id: 'old', since: 1 },
      { id: 'gone', since: 2 },
    ]);
    assert.deepEqual([book.open, book.had('old'), book.had('new')], [[], true, false]);
    assert.equal(book.enter('x', found('old'), 10), 'details');
    assert.equal(book.enter('x', found('old', 'new'), 20), 'membership');
    assert.deepEqual(openIn(book), [
      ['old', 1],
      ['new', 20],
    ]);
    assert.equal(book.enter('x', found('new'), 30), 'membership');
    book.prune();
    assert.deepEqual(book.records, [{ id: 'new', since: 20 }]);
    assert.equal(book.enter('x', undefined, 40), 'membership');
    assert.deepEqual([book.enter('x', found(), 50), book.records], [undefined, []]);
  });

  it('tells which subjects time has made due', () => {
    const book = new ProblemBook([]);
    for (const dueAt of [10, 30, 20]) book.enter(`at ${dueAt}`, { findings: [], dueAt }, 0);
    assert.deepEqual(book.due(10), { subjects: ['at 10'], next: 20 });
  });
});

describe("a site's sentences", () => {
  it('name each trouble of the memory in its own words, in both languages', () => {
    const reasons = ['readOnly', 'noFolder', 'lost', 'newer', 'unreadable', 'unwritable'];
    const said = Object.values(SENTENCES).flatMap((words) =>
      reasons.map((reason) => words.memory({ reason, detail: 'EIO' })),
    );
    assert.equal(new Set(said).size, 12);
    assert.equal(said.filter((sentence) => sentence.includes('(EIO)')).length, 6);
  });
});
