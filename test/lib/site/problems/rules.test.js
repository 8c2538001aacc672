const assert = require('node:assert/strict');
const { readConfig } = require('../../../../lib/site/config/site-config');
const { ProblemRegistry } = require('../../../../lib/site/problems/registry');
const { transmitterProblems } = require('../../../../lib/site/problems/rules');
const { examineSetup } = require('../../../../lib/site/problems/setup');
const { Scope } = require('../../../../lib/site/config/scope');
const { SENTENCES } = require('../../../../lib/site/sentences');
const { table } = require('../../../support/table');
const { HOUR } = require('../fakes');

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
  [{ badSettings: ['Bad'], searched: false }, ['setup: setup Bad']],
  [{ memory: { reason: 'readOnly' } }, ['memory: memory']],
]);

describe('the book of problems', () => {
  const found = (...ids) => ({ findings: ids.map((id) => ({ id })), dueAt: Infinity });
  const openIn = (book) => book.open.map(({ finding, since }) => [finding.id, since]);

  it('keeps the time of a problem for as long as it lasts, also from memory', () => {
    const book = new ProblemRegistry([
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

  for (const [before, after, since] of [
    [['not-muted', 1], ['not-muted'], 10],
    [['not-muted'], ['not-muted', 1], 10],
    [['not-muted', 1], ['not-muted', 2], 20],
    [['left-muted', 1], ['not-muted'], 20],
    [['not-muted'], ['offline'], 20],
  ]) {
    it(`${since === 10 ? 'keeps' : 'does not keep'} the time when ${after} takes the place of ${before}`, () => {
      const book = new ProblemRegistry([]);
      const only = ([kind, channel]) => ({ findings: [{ id: `${kind} ${channel}`, kind, channel }] });
      book.enter('x', only(before), 10);
      book.enter('x', only(after), 20);
      assert.deepEqual(
        book.records.map((each) => each.since),
        [since],
      );
    });
  }

  it('tells which subjects time has made due', () => {
    const book = new ProblemRegistry([]);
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

describe('a problem of a whole site', () => {
  it('is one for each bad line, and stays the same when a line is inserted above', () => {
    const lines = ['127.0.0.2, Aula', '127.0.0.2, Foyer', ...Array(12).fill('127.0.0.300, Aula')];
    const idsOf = (devices) =>
      setupOf({ badSettings: readConfig({ hosts: '', ignore: '', devices: devices.join('\n') }).problems });
    assert.equal(new Set(idsOf(lines)).size, 11);
    assert.deepEqual(idsOf([...Array(10).fill(''), ...lines]), idsOf(lines));
  });

  it('says what is wrong', () => {
    const users = new Map([['n', { name: 'Alarm', scope: new Scope('Aula') }]]);
    const said = (fields) =>
      examineSetup({ badSettings: [], rooms: [], users, searched: true, ...fields }).map(({ say }) =>
        say(SENTENCES.en),
      );
    const all = said({ badSettings: ['Line 2.'], members: 4096, memory: { reason: 'readOnly' } });
    assert.match(all.join('\n'), /^Line 2\.\n.*4096 devices.*\n.*readOnly.*\n.*"Aula" of the node "Alarm"/);
    assert.match(said({ members: 0 })[0], /found no device/);
  });
});
