const assert = require('node:assert/strict');
const { ServiceRecords } = require('../../lib/discovery/mdns-records');

const INSTANCE = 'Room 1._ssc._udp.local';
const PTR = { type: 'PTR', name: '_ssc._udp.local', ttl: 120, data: INSTANCE };
const SRV = { type: 'SRV', name: INSTANCE, ttl: 120, data: { target: 'Unit.local', port: 6970 } };
const address = (data) => ({ type: data.includes(':') ? 'AAAA' : 'A', name: 'unit.local', ttl: 120, data });

describe('DNS-SD records', () => {
  let records;
  beforeEach(() => (records = new ServiceRecords()));
  const take = (answers, sender = '10.0.0.9') => records.take({ answers, additionals: [] }, sender);
  const hosts = (addresses, sender) => take([SRV, ...addresses.map(address)], sender).map(({ host }) => host);

  it('give the announced port, in any order and section', () => {
    const response = { answers: [address('10.0.0.5'), PTR], additionals: [{ type: 'OPT', name: '.' }, SRV] };
    assert.deepEqual(records.take(response, '10.0.0.9'), [{ host: '10.0.0.5', port: 6970 }]);
    assert.deepEqual(records.takeQuestions(), []);
  });

  it('are asked for when a responder sends them one by one', () => {
    assert.deepEqual(take([PTR]), []);
    assert.deepEqual(records.takeQuestions(), [{ name: INSTANCE, type: 'SRV' }]);
    assert.deepEqual(take([SRV]), []);
    assert.deepEqual(records.takeQuestions(), [
      { name: 'Unit.local', type: 'A' },
      { name: 'Unit.local', type: 'AAAA' },
    ]);
    assert.deepEqual(take([address('10.0.0.5')]), [{ host: '10.0.0.5', port: 6970 }]);
  });

  it('prefer IPv4, then routed IPv6, and keep the scope of all of fe80::/10', () => {
    assert.deepEqual(hosts(['fe80::5', 'fd00::5', '10.0.0.5'], 'fe80::5%eth1'), ['10.0.0.5']);
    assert.deepEqual(hosts(['fe80::5', 'fd00::5'], 'fe80::5%eth1'), ['fd00::5']);
    assert.deepEqual(hosts(['febf::5'], 'febf::5%eth1'), ['febf::5%eth1']);
    assert.deepEqual(hosts(['fe80::5'], '10.0.0.9'), []);
  });

  it('never point the search at this machine or at a group', () => {
    assert.deepEqual(hosts(['127.0.0.1', '0.0.0.0', '224.0.0.1', '255.255.255.255', '::1', 'ff02::1']), []);
  });

  it('of other services, and goodbyes, are ignored', () => {
    assert.deepEqual(take([{ ...SRV, name: 'Speaker._ssc._tcp.local' }, address('10.0.0.5')]), []);
    assert.deepEqual(take([{ ...PTR, ttl: 0 }, { ...SRV, ttl: 0 }, address('10.0.0.5')]), []);
    assert.deepEqual(records.takeQuestions(), []);
  });

  it('are not hoarded from a flood', () => {
    take([SRV]);
    for (let n = 0; n < 5000; n++) take([{ ...SRV, data: { target: `host${n}.local`, port: 45 } }]);
    assert.ok(records.takeQuestions().length <= 400);
    assert.deepEqual(take([address('10.0.0.5')]), []);
    assert.deepEqual(hosts(['10.0.0.5']), ['10.0.0.5']);
  });
});
