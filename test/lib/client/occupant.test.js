const assert = require('node:assert/strict');
const {
  identityCalls,
  identityFrom,
  identityText,
  passingRefusal,
  sameUnit,
} = require('../../../lib/client/connection/identity');
const { Occupant } = require('../../../lib/client/connection/occupant');
const { directory } = require('../../../lib/client/directory');
const { IDENTITY } = require('../../../lib/protocol/osc');
const { table } = require('../../support/table');
const { fakeClock } = require('../../support/fake-clock');

const UNIT = { product: 'SLMCR2DW', serial: 'A', firmware: '1', name: 'Rack' };
const ENDPOINT = { host: 'occupant.invalid', port: 45 };

table('the text of an identity', identityText, [
  [' A ', 'A'],
  [[12, 'other'], '12'],
  ['x'.repeat(101), 'x'.repeat(100)],
  [' ', null],
  [true, null],
  [undefined, null],
]);

table('being the same unit', (before) => sameUnit(before && { ...UNIT, ...before }, UNIT), [
  [{ name: 'Renamed' }, true],
  [{ product: 'other' }, false],
  [{ serial: 'B' }, false],
  [{ firmware: '2' }, false],
  [undefined, false],
]);

table(
  'the refusal of product, serial, firmware and name that means "ask again"',
  (codes, before, sceptical) => {
    const calls = identityCalls();
    codes.forEach((code, index) => code && calls[index].refuse({ code }));
    return passingRefusal(calls, before, sceptical)?.code;
  },
  [
    [[], UNIT, true, undefined],
    [[500, 503, 503, 503], undefined, false, 500],
    [[408, 408, 408, 408], undefined, false, undefined],
    [[503, 503, 503, 0], undefined, false, undefined],
    [[503], UNIT, false, 503],
    [[0, 503], UNIT, false, 503],
    [[0, 503], { ...UNIT, serial: null }, false, undefined],
    [[0, 0, 503, 503], UNIT, true, undefined],
    [[0, 403], UNIT, false, undefined],
    [[0, 403], UNIT, true, 403],
    [[0, 404], UNIT, true, undefined],
  ],
);

describe('the unit at an address', () => {
  const clock = fakeClock();
  let occupant;
  beforeEach(() => (occupant = new Occupant(ENDPOINT)));
  afterEach(() => directory.lost(occupant.key));
  const standing = () => [
    occupant.confirmed,
    occupant.confirmedIdentity?.serial,
    occupant.excludes('A'),
    occupant.excludes('B'),
  ];

  it('is asked for by reads that nothing overtakes', () => {
    const calls = identityCalls();
    assert.ok(calls.every(({ kind, barrier }) => kind === 'read' && barrier));
    const values = new Map(calls.map(({ address }, index) => [address, Object.values(UNIT)[index]]));
    assert.deepEqual(
      identityFrom((address) => values.get(address)),
      UNIT,
    );
  });

  it('is confirmed from its answer until it is lost', () => {
    assert.deepEqual(
      [...standing(), occupant.serial, occupant.modelKnown],
      [false, undefined, false, false, null, false],
    );
    occupant.identified(UNIT);
    assert.deepEqual([...standing(), occupant.modelKnown], [true, 'A', false, true, true]);
    occupant.lost();
    assert.deepEqual(standing(), [false, undefined, false, false]);
    directory.answered({}, ENDPOINT, 'A');
    assert.equal(occupant.confirmed, false);
  });

  it('is no longer confirmed, or renamed, once a search has heard another there', () => {
    occupant.identified(UNIT);
    directory.answered({}, ENDPOINT, 'B');
    assert.deepEqual([...standing(), occupant.nameRead('Other')], [false, undefined, true, false, false]);
  });

  it('is none at an empty host, and leaves the directory when it closes', () => {
    assert.equal(new Occupant({ host: '', port: 45 }).excludes('A'), true);
    occupant.identified(UNIT);
    occupant.close();
    assert.deepEqual([directory.at(occupant.key), occupant.confirmed], [undefined, false]);
  });

  it('has its serial checked unless it has only just told it', () => {
    const checkAfter = (ms) => (clock.tick(ms), occupant.serialCheck());
    clock.tick(1000);
    occupant.identified(UNIT);
    assert.deepEqual([occupant.heartbeat, checkAfter(299)], [[IDENTITY.serial, IDENTITY.name], undefined]);
    const { kind, address, routine } = checkAfter(1);
    assert.deepEqual([kind, address, routine], ['read', IDENTITY.serial, true]);
    assert.deepEqual([occupant.serialRead(undefined), checkAfter(0)?.kind], [false, 'read']);
    assert.deepEqual([occupant.serialRead('A'), checkAfter(0)], [false, undefined]);
    assert.deepEqual([occupant.serialRead('B'), ...standing()], [true, false, undefined, true, false]);
  });

  it('is not asked for a serial that it does not have', () => {
    occupant.identified({ ...UNIT, serial: null });
    clock.tick(1000);
    assert.deepEqual([occupant.heartbeat, occupant.serialCheck()], [[IDENTITY.name], undefined]);
  });

  it('takes a new name', () => {
    assert.equal(occupant.nameRead('Early'), false);
    occupant.identified(UNIT);
    assert.deepEqual(
      ['Rack', '', 'New'].map((name) => occupant.nameRead(name)),
      [false, false, true],
    );
    assert.deepEqual(occupant.identity, { ...UNIT, name: 'New' });
  });

  it('has the catalogue of its product, unless a model is forced', () => {
    const choose = (model) => [
      occupant.chooseCatalogue(model),
      occupant.catalogue.channels,
      occupant.modelKnown,
    ];
    assert.equal(occupant.chooseCatalogue(undefined), false);
    assert.deepEqual(choose('mcr4'), [true, 4, true]);
    occupant.identified(UNIT);
    assert.deepEqual(
      [choose('mcr4'), choose(undefined)],
      [
        [false, 4, true],
        [true, 2, true],
      ],
    );
  });
});
