const assert = require('node:assert/strict');
const {
  identityCalls,
  identityFrom,
  identityText,
  transientRefusal,
  sameUnit,
} = require('../../../lib/client/connection/identity');
const { DeviceAtAddress } = require('../../../lib/client/connection/device-at-address');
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
    return transientRefusal(calls, before, sceptical)?.code;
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
  let deviceAtAddress;
  beforeEach(() => (deviceAtAddress = new DeviceAtAddress(ENDPOINT)));
  afterEach(() => directory.lost(deviceAtAddress.key));
  const standing = () => [
    deviceAtAddress.confirmed,
    deviceAtAddress.confirmedIdentity?.serial,
    deviceAtAddress.excludes('A'),
    deviceAtAddress.excludes('B'),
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
      [...standing(), deviceAtAddress.serial, deviceAtAddress.modelKnown],
      [false, undefined, false, false, null, false],
    );
    deviceAtAddress.identified(UNIT);
    assert.deepEqual([...standing(), deviceAtAddress.modelKnown], [true, 'A', false, true, true]);
    deviceAtAddress.lost();
    assert.deepEqual(standing(), [false, undefined, false, false]);
    directory.answered({}, ENDPOINT, 'A');
    assert.equal(deviceAtAddress.confirmed, false);
  });

  it('is no longer confirmed, or renamed, once a search has heard another there', () => {
    deviceAtAddress.identified(UNIT);
    directory.answered({}, ENDPOINT, 'B');
    assert.deepEqual(
      [...standing(), deviceAtAddress.nameRead('Other')],
      [false, undefined, true, false, false],
    );
  });

  it('is none at an empty host, and leaves the directory when it closes', () => {
    assert.equal(new DeviceAtAddress({ host: '', port: 45 }).excludes('A'), true);
    deviceAtAddress.identified(UNIT);
    deviceAtAddress.close();
    assert.deepEqual([directory.at(deviceAtAddress.key), deviceAtAddress.confirmed], [undefined, false]);
  });

  it('has its serial checked unless it has only just told it', () => {
    const checkAfter = (ms) => (clock.tick(ms), deviceAtAddress.serialCheck());
    clock.tick(1000);
    deviceAtAddress.identified(UNIT);
    assert.deepEqual(
      [deviceAtAddress.heartbeat, checkAfter(299)],
      [[IDENTITY.serial, IDENTITY.name], undefined],
    );
    const { kind, address, routine } = checkAfter(1);
    assert.deepEqual([kind, address, routine], ['read', IDENTITY.serial, true]);
    assert.deepEqual([deviceAtAddress.serialRead(undefined), checkAfter(0)?.kind], [false, 'read']);
    assert.deepEqual([deviceAtAddress.serialRead('A'), checkAfter(0)], [false, undefined]);
    assert.deepEqual([deviceAtAddress.serialRead('B'), ...standing()], [true, false, undefined, true, false]);
  });

  it('is not asked for a serial that it does not have', () => {
    deviceAtAddress.identified({ ...UNIT, serial: null });
    clock.tick(1000);
    assert.deepEqual(
      [deviceAtAddress.heartbeat, deviceAtAddress.serialCheck()],
      [[IDENTITY.name], undefined],
    );
  });

  it('takes a new name', () => {
    assert.equal(deviceAtAddress.nameRead('Early'), false);
    deviceAtAddress.identified(UNIT);
    assert.deepEqual(
      ['Rack', '', 'New'].map((name) => deviceAtAddress.nameRead(name)),
      [false, false, true],
    );
    assert.deepEqual(deviceAtAddress.identity, { ...UNIT, name: 'New' });
  });

  it('has the catalogue of its product, unless a model is forced', () => {
    const choose = (model) => [
      deviceAtAddress.chooseCatalogue(model),
      deviceAtAddress.catalogue.channels,
      deviceAtAddress.modelKnown,
    ];
    assert.equal(deviceAtAddress.chooseCatalogue(undefined), false);
    assert.deepEqual(choose('mcr4'), [true, 4, true]);
    deviceAtAddress.identified(UNIT);
    assert.deepEqual(
      [choose('mcr4'), choose(undefined)],
      [
        [false, 4, true],
        [true, 2, true],
      ],
    );
  });
});
