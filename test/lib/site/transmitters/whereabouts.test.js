const { transmitterEvents } = require('../../../../lib/site/transmitters/events');
const { Multimap } = require('../../../../lib/site/transmitters/multimap');
const { matchByRfpi, ownerAmong, stateOf } = require('../../../../lib/site/transmitters/whereabouts');
const { table } = require('../../../support/table');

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

table('the state of a transmitter', (claims, chargersAnswer) => stateOf(claims.map(claim), chargersAnswer), [
  [[{ linked: true }], [true], 'docked'],
  [[{ answering: false }], [false, true], 'docked'],
  [[{}, { linked: true }], [false], 'in-use'],
  [[{ linked: true, answering: false }], [], 'unknown'],
  [[{}], [false], 'unknown'],
  [[{}], [], 'away'],
  [[], [], 'away'],
]);

table('a bay without an IPEI matching a channel', (claims) => matchByRfpi(claims.map(claim)) !== undefined, [
  [[], false],
  [[{}], true],
  [[{}, {}], false],
  [[{ linked: true }], false],
  [[{ linked: true, answering: false }], true],
]);

function eventsOf(before, after, change) {
  const record = ({ state = 'away', on = 'a1', battery = 50 }) => {
    const receiver = on && { device: { id: on[0] }, channel: Number(on[1]) };
    return { state, docked: state === 'docked', battery, receiver };
  };
  const events = transmitterEvents({
    before: before && record(before),
    after: after && record(after),
    late: false,
    seenToLeave: false,
    ...change,
  });
  return events.map(({ event, late }) => (late ? `late ${event}` : event));
}

table('the events of a transmitter', eventsOf, [
  [undefined, { state: 'docked' }, { late: true }, ['initial']],
  [{}, null, {}, []],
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

table(
  'filing an item: the keys concerned, and what is under x and y',
  (...keys) => {
    const map = new Multimap();
    map.file('other', 'x');
    const concerned = keys.map((key) => map.file('item', key)).at(-1);
    return [concerned, map.get('x'), map.get('y')];
  },
  [
    [null, [[], ['other'], []]],
    ['x', 'x', [['x'], ['other', 'item'], []]],
    ['x', 'y', [['x', 'y'], ['other'], ['item']]],
    ['y', null, [['y'], ['other'], []]],
    ['y', null, 'y', [['y'], ['other'], ['item']]],
  ],
);
