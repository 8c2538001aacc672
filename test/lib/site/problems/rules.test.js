const assert = require('node:assert/strict');
const { ProblemRegistry } = require('../../../../lib/site/problems/registry');
const { addIncident, transmitterProblems, unstableUntil } = require('../../../../lib/site/problems/rules');
const { examineSetup } = require('../../../../lib/site/problems/setup');
const { Scope } = require('../../../../lib/site/config/scope');
const { SENTENCES } = require('../../../../lib/text');
const { table } = require('../../../support/table');
const { HOUR, deviceOf, modelOf } = require('../fakes');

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
  [{ health: 74 }, ['battery-worn'], ['battery-worn']],
  [{ health: 75 }, ['battery-worn'], []],
  [{ battery: 89, state: 'docked', notChargingSince: 20 * HOUR - 120_000 }, [], ['not-charging']],
  [{ battery: 89, state: 'docked', notChargingSince: 20 * HOUR - 119_999 }, [], []],
  [{ battery: 90, state: 'docked', notChargingSince: 0 }, [], []],
  [{ battery: 93, state: 'docked', notChargingSince: 0 }, ['not-charging'], ['not-charging']],
  [{ battery: 94, state: 'docked', notChargingSince: 0 }, ['not-charging'], []],
]);

function unstableUntilMinute(...minutes) {
  const incidents = { times: [], frequent: false };
  for (const minute of minutes) addIncident(incidents, minute * 60_000, 10 * 60_000);
  return unstableUntil(incidents) / 60_000;
}

table('until which minute dropouts make a channel unstable', unstableUntilMinute, [
  [0, 1, -Infinity],
  [0, 1, 10, 70],
  [0, 5, 11, -Infinity],
  [0, 1, 2, 61, 121],
  [0, 1, 2, 62, -Infinity],
]);

/** A site with a receiver in each of `rooms`, a charger in the Store, and one node. */
function examined({ rooms = ['Aula'], filler = 0, searched = true, memory, node, ...settings }, had = []) {
  const model = Object.assign(modelOf(settings), { searchEnded: searched, ready: searched });
  const add = (key, room, fields) => {
    model.devices.set(key, deviceOf(key, { room: null, ...fields }));
    model.rooms.place(model.devices.get(key), { room, building: null });
  };
  for (const room of rooms) add(room, room, room === 'Store' ? { model: 'chg2' } : {});
  for (let index = 0; index < filler; index++) model.devices.set(index, model.devices.get(rooms[0]));
  for (const key of had) model.problems.set(key, {});
  return examineSetup(model, [{ id: 'n', name: 'Alarm', scope: new Scope('Aula'), ...node }], memory);
}
const setupOf = (fields, had) => examined(fields, had).map(({ key }) => key);
const STORE = new Scope('Store');

table('the problems of a whole site', setupOf, [
  [{}, []],
  [{ rooms: [] }, ['setup empty']],
  [{ rooms: [], searched: false }, []],
  [{ filler: 4094 }, []],
  [{ filler: 4095 }, ['setup full']],
  [{ rooms: ['Foyer'] }, ['setup n Aula']],
  [{ rooms: ['Foyer'], searched: false }, []],
  [{ rooms: ['Foyer'], searched: false }, ['setup n Aula'], ['setup n Aula']],
  [{ rooms: ['Store'], node: { scope: STORE } }, []],
  [{ rooms: ['Store'], node: { scope: STORE, mutes: true } }, ['setup n Store']],
  [{ node: { setupProblems: [() => 'Wrong.'] } }, ['setup node n 0']],
  [{ memory: { reason: 'readOnly' } }, ['memory']],
]);

describe('the registry of problems', () => {
  let model, registry;
  const found = (...keys) => ({ findings: keys.map((key) => ({ key })), dueAt: Infinity });
  const times = () => Object.fromEntries(Array.from(model.problems, ([key, { since }]) => [key, since]));
  beforeEach(() => (registry = new ProblemRegistry((model = modelOf()))));

  it('keeps the time of a problem for as long as it lasts, also from memory', () => {
    model.problems.set('old', { since: 1, finding: null }).set('gone', { since: 2, finding: null });
    registry.enter('x', found('old', 'new'), 20);
    assert.deepEqual(times(), { old: 1, gone: 2, new: 20 });
    registry.enter('x', found('new'), 30);
    registry.prune();
    assert.deepEqual(times(), { new: 20 });
    registry.enter('x', undefined, 40);
    assert.deepEqual(times(), {});
  });

  const device = deviceOf('a');
  for (const [before, after, since] of [
    [['not-muted', 1], ['not-muted'], 10],
    [['not-muted'], ['not-muted', 1], 10],
    [['left-muted', 1], ['not-muted'], 20],
  ]) {
    it(`${since === 10 ? 'keeps' : 'does not keep'} the time when ${after} takes the place of ${before}`, () => {
      const only = ([kind, channel]) => ({
        findings: [{ key: `${kind} ${channel}`, kind, device, channel }],
      });
      registry.enter('x', only(before), 10);
      registry.enter('x', only(after), 20);
      assert.deepEqual(Object.values(times()), [since]);
    });
  }

  it('tells which subjects time has made due', () => {
    for (const dueAt of [10, 30, 20]) registry.enter(`at ${dueAt}`, { findings: [], dueAt }, 0);
    assert.deepEqual(registry.due(10), { subjects: ['at 10'], next: 20 });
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
    const idsOf = (devices) => setupOf({ devices: devices.join('\n') });
    assert.equal(new Set(idsOf(lines)).size, 11);
    assert.deepEqual(idsOf([...Array(10).fill(''), ...lines]), idsOf(lines));
  });

  it('says what is wrong', () => {
    const said = (fields) => examined(fields).map(({ say }) => say(SENTENCES.en));
    const all = said({
      devices: '1.2.3.400',
      rooms: ['Foyer'],
      filler: 4095,
      memory: { reason: 'readOnly' },
    });
    assert.match(all.join('\n'), /^Line 1 .*\n.*4096 devices.*\n.*readOnly.*\n.*"Aula" of the node "Alarm"/);
    assert.match(said({ rooms: [] })[0], /found no device/);
    assert.match(
      said({ rooms: ['Store'], node: { scope: STORE, mutes: true } })[0],
      /"Store" .* has no receiver/,
    );
  });
});
