const assert = require('node:assert/strict');
const dnsPacket = require('dns-packet');
const sinon = require('sinon');
const { packQueries } = require('../../../lib/discovery/mdns-queries');
const { ServiceRecords } = require('../../../lib/discovery/mdns-records');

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

  it('give every address a try, and keep the scope of all of fe80::/10', () => {
    assert.deepEqual(hosts(['fe80::5', 'fd00::5', '169.254.0.5'], 'fe80::5%eth1'), [
      'fe80::5%eth1',
      'fd00::5',
      '169.254.0.5',
    ]);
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

  it('are known answers while the device answers and over half of their lifetime is left', () => {
    const clock = sinon.useFakeTimers({ toFake: ['performance'] });
    const known = (answering) => records.knownAnswers(({ host, port }) => `${host}:${port}` === answering);
    try {
      take([PTR, SRV, address('10.0.0.5')]);
      clock.tick(50_000);
      assert.deepEqual(known('10.0.0.5:6970'), [{ ...PTR, ttl: 70 }]);
      assert.deepEqual(known('10.0.0.6:6970'), []);
      clock.tick(10_000);
      assert.deepEqual(known('10.0.0.5:6970'), []);
    } finally {
      clock.restore();
    }
  });

  it('go out as known answers in packets that fit a frame, each but the last marked as truncated', () => {
    const known = Array.from({ length: 1000 }, (_, n) => ({ ...PTR, data: `Hörsaal ${n}._ssc._udp.local` }));
    const packets = packQueries([{ name: PTR.name, type: 'PTR' }], known).map((query) =>
      dnsPacket.encode({ ...query, type: 'query' }),
    );
    assert.ok(packets.every(({ length }) => length <= 1400));
    const decoded = packets.map((packet) => dnsPacket.decode(packet));
    assert.equal(decoded.flatMap(({ answers }) => answers).length, 1000);
    assert.deepEqual(
      decoded.map(({ questions, flag_tc }) => [questions.length, flag_tc]),
      decoded.map((_, index) => [index === 0 ? 1 : 0, index < decoded.length - 1]),
    );
  });

  it('are not hoarded from a flood', () => {
    take([SRV]);
    for (let n = 0; n < 5000; n++) take([{ ...SRV, data: { target: `host${n}.local`, port: 45 } }]);
    assert.ok(records.takeQuestions().length <= 400);
    assert.deepEqual(take([address('10.0.0.5')]), []);
    assert.deepEqual(hosts(['10.0.0.5']), ['10.0.0.5']);
  });
});
