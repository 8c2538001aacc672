const assert = require('node:assert/strict');
const { Directory } = require('../../../lib/client/directory');
const { fakeClock } = require('../../support/fake-clock');

const at = (host) => ({ host, port: 45 });

describe('the directory of serials', () => {
  const clock = fakeClock();
  const [search, otherSearch, connection] = [{}, {}, { confirmedIdentity: { serial: 'A' } }];
  let directory, changes, stop;
  beforeEach(() => {
    [directory, changes] = [new Directory(), []];
    stop = directory.listen(({ kind, key, serial, previous }) =>
      changes.push(`${kind} ${key} ${previous}>${serial}`),
    );
  });
  const told = async () => (await null, changes.splice(0));
  const keysOf = (serial) => directory.addressesOf(serial).map(({ key }) => key);

  it('goes by the latest report about an address, and notifies once the reporter is done', async () => {
    for (const serial of ['A', 'A', 'B', null]) directory.answered(search, at('x'), serial);
    assert.deepEqual(changes, []);
    assert.deepEqual(await told(), ['answered x:45 null>A', 'answered x:45 A>B', 'answered x:45 B>null']);
    assert.deepEqual(
      [directory.at('x:45').serial, keysOf('A'), keysOf('B'), keysOf(null)],
      [null, [], [], []],
    );
    stop();
    directory.lost('x:45');
    assert.deepEqual([await told(), directory.at('x:45')], [[], undefined]);
  });

  it('keeps an address only while a reporter confirms it', async () => {
    for (const reporter of [search, otherSearch]) directory.answered(reporter, at('x'), 'A');
    directory.withdraw(search, 'x:45');
    assert.deepEqual(keysOf('A'), ['x:45']);
    for (const key of ['x:45', 'y:45']) directory.withdraw(otherSearch, key);
    directory.lost('x:45');
    assert.deepEqual([keysOf('A'), (await told()).slice(1)], [[], ['withdrawn x:45 A>null']]);
  });

  it('finds a unit where it is wanted, else where it is connected, else where it was first heard', () => {
    const found = (preferred) => directory.find('A', preferred)?.key;
    assert.deepEqual([found(), directory.connectedAt('x:45')], [undefined, undefined]);
    for (const host of ['x', 'y', 'z']) directory.answered(search, at(host), 'A');
    assert.deepEqual([found('other:45'), found('z:45')], ['x:45', 'z:45']);
    directory.answered(connection, at('y'), 'A');
    assert.deepEqual(
      [found(), found('z:45'), directory.connectedAt('y:45')],
      ['y:45', 'z:45', { serial: 'A' }],
    );
  });

  it('drops, with a lost unit, the addresses at which it was heard only before it went', async () => {
    clock.tick(9000);
    for (const host of ['lost', 'old', 'again']) directory.answered(search, at(host), 'A');
    directory.answered(connection, at('connected'), 'A');
    clock.tick(1);
    directory.answered(search, at('again'), 'A');
    clock.tick(5000);
    await told();
    directory.lost('lost:45');
    assert.deepEqual(await told(), ['lost lost:45 A>null', 'withdrawn old:45 A>null']);
    assert.deepEqual(keysOf('A'), ['again:45', 'connected:45']);
  });

  it('keeps nothing of a reporter that answers again, or of a unit that has gone', () => {
    for (let times = 0; times < 3; times++) directory.answered(search, at('x'), 'A');
    assert.equal(directory.at('x:45').reporters.length, 1);
    directory.lost('x:45');
    assert.deepEqual(keysOf('A'), []);
  });
});
