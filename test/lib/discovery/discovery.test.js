const assert = require('node:assert/strict');
const dgram = require('node:dgram');
const dns = require('node:dns');
const { setImmediate: turn } = require('node:timers/promises');
const sinon = require('sinon');
const { pool } = require('../../../lib/client');
const { Discovery, parseHosts, search } = require('../../../lib/discovery');
const { countTokens } = require('../../../lib/protocol/encode');
const { IDENTITY } = require('../../../lib/protocol/osc');
const { startResponder } = require('../../support/identity-responder');

const BARE_400 = '{"osc":{"error":[[400,{"desc":"not understood"}]]}}';

describe('discovery by hosts', () => {
  let clock, opened, found, answers, problems;

  beforeEach(() => {
    clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
    [opened, found, answers, problems] = [[], [], [], []];
  });

  afterEach(async () => {
    await Promise.all(opened.map((thing) => thing.close()));
    const timers = clock.countTimers();
    sinon.restore();
    assert.equal(timers, 0);
  });

  /** Fake time over real sockets: loopback delivers at once, so a few turns of the loop hear everything. */
  async function pass(milliseconds) {
    for (let left = milliseconds; left > 0; left -= 100) {
      clock.tick(100);
      for (let turns = 0; turns < 4; turns++) await turn();
    }
  }

  async function device(identity) {
    const responder = await startResponder(identity);
    opened.push(responder);
    return responder;
  }

  const at = (...devices) => devices.map(({ port }) => `127.0.0.1:${port}`);
  const ports = (devices) => devices.map(({ port }) => port);

  function discover(hosts, family = 'all', known = []) {
    const discovery = new Discovery(
      { mdns: false, hosts: parseHosts(hosts).endpoints, family, known },
      {
        onFound: (info) => found.push(info),
        onAnswer: (info) => answers.push(info),
        onChange() {},
        onProblem: (text) => problems.push(text),
      },
    );
    opened.push(discovery);
    return discovery;
  }

  function stubNames(answer) {
    const names = sinon.stub(dns, 'lookup').callThrough();
    const isName = sinon.match((host) => host.endsWith('.test'));
    return names.withArgs(isName).callsFake((host, options, callback) => setImmediate(answer, callback));
  }

  it('describes a device once, from one small read, and then asks only every ten seconds', async () => {
    const hall = await device({ serial: '123' });
    const discovery = discover(at(hall));
    await pass(500);
    assert.ok(discovery.settled);
    assert.equal(hall.requests.length, 1);
    assert.ok(countTokens(JSON.parse(hall.requests[0])) < 29);
    await pass(58_000);
    const where = { host: '127.0.0.1', port: hall.port };
    assert.deepEqual(found, [
      {
        id: '123',
        name: 'Hall',
        ...where,
        model: 'mcr4',
        product: 'SLDW4CH',
        serial: '123',
        firmware: '3.0.1',
        room: null,
        building: null,
      },
    ]);
    assert.equal(hall.requests.length, 6);
  });

  for (const [family, models] of [
    ['all', ['rack', 'mcr4', 'chg4']],
    ['receivers', ['rack', 'mcr4']],
    ['chargers', ['chg4']],
  ]) {
    it(`leaves out other products, and keeps ${family}`, async () => {
      const products = ['SLDW', 'EW-DX EM 2', 'SLDW4CH', 'CHG4N'];
      discover(at(...(await Promise.all(products.map((product) => device({ product }))))), family);
      await pass(1000);
      assert.deepEqual(found.map(({ model }) => model).sort(), models.toSorted());
    });
  }

  const lacking = (missing, error) => (request) =>
    request.addresses.includes(missing) ? [error] : undefined;
  const quirks = {
    'echoes no xid and ends in NUL': (hall) => (request) => [`${hall.answer(request.addresses)}\0`],
    'refuses a batch': () => (request) => (request.addresses.length > 1 ? [BARE_400] : undefined),
    'repeats its refusal': () => (request) =>
      request.addresses.length > 1 ? [BARE_400, BARE_400, BARE_400] : undefined,
    'garbles its refusal': () => (request) => (request.addresses.length > 1 ? ['{"osc":{{'] : undefined),
    'drops a batch unanswered': () => (request) => (request.addresses.length > 1 ? [] : undefined),
    'answers value by value': (hall) => (request) =>
      request.addresses.map((address) => hall.answer([address])),
    'loses two probes': (hall) => () => (hall.requests.length <= 2 ? [] : undefined),
  };
  for (const [quirk, override] of Object.entries(quirks)) {
    it(`finds a device that ${quirk}`, async () => {
      const hall = await device({ serial: '123' });
      hall.override = override(hall);
      discover(at(hall));
      await pass(2000);
      assert.deepEqual(
        found.map(({ id, name, firmware }) => [id, name, firmware]),
        [['123', 'Hall', '3.0.1']],
      );
    });
  }

  it('knows a device without a serial by host and port, and one without a name by its host', async () => {
    const [first, second] = [await device(), await device()];
    first.override = lacking(IDENTITY.serial, BARE_400);
    second.override = lacking(IDENTITY.name, '{"osc":{"error":[{"device":{"name":[404]}}]}}');
    discover(at(first, second));
    await pass(30_000);
    assert.deepEqual(found.map(({ id, name, serial }) => [id, name, serial]).sort(), [
      [`127.0.0.1:${first.port}`, 'Hall', null],
      [second.identity.serial, '127.0.0.1', second.identity.serial],
    ]);
  });

  it('does not take a device for another when it withholds its serial for once', async () => {
    const hall = await device({ serial: '123' });
    const discovery = discover(at(hall));
    await pass(500);
    hall.override = lacking(IDENTITY.serial, BARE_400);
    await pass(15_000);
    assert.deepEqual(discovery.devices, found);
  });

  it('ignores an answer from an address that it did not ask', async () => {
    const [asked, other] = [await device(), await device()];
    asked.override = ({ addresses, xid, from }) => {
      other.socket.send(other.answer(addresses, xid), from.port, from.address);
      return [];
    };
    discover(at(asked));
    await pass(3000);
    assert.equal(asked.requests.length, 3);
    assert.deepEqual(found, []);
  });

  it('is not drawn into an endless exchange by nonsense', async () => {
    const babbler = await device();
    babbler.override = () => ['', '\xff', '[]', `{"device":{"identity":{"product":{"a":1}}}}`];
    discover(at(babbler));
    await pass(30_000);
    assert.ok(babbler.requests.length <= 5, `${babbler.requests.length} requests`);
    assert.deepEqual([found, problems], [[], []]);
  });

  it('keeps a device while it is away, and does not announce its return', async () => {
    const hall = await device();
    const discovery = discover(at(hall));
    await pass(500);
    hall.silent = true;
    await pass(200_000);
    assert.deepEqual([discovery.devices, discovery.silent], [found, 1]);
    assert.ok(hall.requests.length <= 22, `${hall.requests.length} requests`);
    hall.silent = false;
    await pass(12_000);
    assert.deepEqual([found.length, discovery.silent], [1, 0]);
  });

  it('finds a device that is switched on later', async () => {
    const hall = await device();
    hall.silent = true;
    const discovery = discover(at(hall));
    await pass(30_000);
    assert.deepEqual([discovery.settled, found], [true, []]);
    hall.silent = false;
    await pass(11_000);
    assert.equal(found.length, 1);
  });

  for (const delay of [0, 3000, 9000, 30_000]) {
    it(`follows a device that takes ${delay} ms to move`, async () => {
      const [before, after] = [await device({ serial: '123' }), await device({ serial: '123' })];
      after.silent = true;
      const discovery = discover(at(before, after));
      await pass(500);
      before.silent = true;
      await pass(delay);
      after.silent = false;
      await pass(15_000);
      assert.deepEqual(ports(found), [before.port, after.port]);
      assert.deepEqual([ports(discovery.devices), discovery.silent], [[after.port], 0]);
    });
  }

  it('does not flap between two addresses of one device, even when it is switched off', async () => {
    const both = [await device({ serial: '123' }), await device({ serial: '123' })];
    discover(at(...both));
    await pass(130_000);
    for (const side of both) side.silent = true;
    await pass(30_000);
    assert.equal(found.length, 1);
  });

  it('works over IPv6, but prefers IPv4', async () => {
    const [six, four] = [await device({ serial: '123', host: '::1' }), await device({ serial: '123' })];
    discover([`[::1]:${six.port}`, ...at(four)]);
    await pass(1000);
    four.silent = true;
    await pass(20_000);
    four.silent = false;
    await pass(15_000);
    assert.deepEqual(
      found.map(({ host }) => host),
      ['127.0.0.1', '::1', '127.0.0.1'],
    );
  });

  it('follows two devices that swap addresses', async () => {
    const [left, right] = [await device({ serial: 'A' }), await device({ serial: 'B' })];
    const discovery = discover(at(left, right));
    await pass(500);
    [left.identity, right.identity] = [right.identity, left.identity];
    await pass(15_000);
    const places = (devices) => Object.fromEntries(devices.map(({ id, port }) => [id, port]));
    assert.deepEqual(places(discovery.devices), { A: right.port, B: left.port });
    assert.deepEqual(places(found.slice(2)), places(discovery.devices));
  });

  it('keeps a device whose address another has taken, as one that is silent', async () => {
    const hall = await device({ serial: 'old' });
    const discovery = discover(at(hall));
    await pass(500);
    hall.identity.serial = 'new';
    await pass(12_000);
    assert.deepEqual(discovery.devices, [found[0], { ...found[0], id: 'new', serial: 'new' }]);
    assert.equal(discovery.silent, 1);
    hall.identity.product = 'EW-DX EM 2';
    await pass(12_000);
    assert.deepEqual([discovery.devices, discovery.silent], [found, 2]);
  });

  it('tells who answers at each address, once, and again when that changes or is forgotten', async () => {
    const all = [
      await device({ serial: 'A' }),
      await device({ serial: 'A' }),
      await device({ product: 'EW-DX', serial: 'X' }),
    ];
    const discovery = discover(at(...all));
    const told = () => answers.splice(0).map(({ serial, model, port }) => `${serial} ${model} ${port}`);
    await pass(70_000);
    assert.deepEqual(told(), [`A mcr4 ${all[0].port}`, `A mcr4 ${all[1].port}`, `X unknown ${all[2].port}`]);
    all[2].identity = { ...all[2].identity, product: 'SLDW', serial: 'B' };
    await pass(61_000);
    assert.deepEqual(told(), [`B rack ${all[2].port}`]);
    discovery.forget('B');
    assert.equal(discovery.size, 1);
    await pass(3000);
    assert.deepEqual([told(), found.map(({ id }) => id)], [[`B rack ${all[2].port}`], ['A', 'B', 'B']]);
  });

  it('knows remembered devices from the start, and finds one that has moved meanwhile', async () => {
    const [stayed, old, moved] = [
      await device({ serial: 'A' }),
      await device(),
      await device({ serial: 'B' }),
    ];
    old.silent = true;
    const remembered = ({ port }, serial) => ({
      host: '127.0.0.1',
      port,
      serial,
      product: 'SLDW4CH',
      firmware: null,
      name: 'Hall',
    });
    const discovery = discover(at(moved), 'all', [
      remembered(stayed, 'A'),
      remembered(old, 'B'),
      remembered(old, 'C'),
    ]);
    assert.deepEqual([discovery.size, discovery.silent], [3, 3]);
    await pass(5000);
    assert.deepEqual(ports(discovery.devices), [stayed.port, moved.port, old.port]);
    assert.deepEqual([ports(found), discovery.silent], [[moved.port], 1]);
  });

  it('leaves an address to its connection, and hunts as soon as that is lost', async () => {
    const [before, after] = [await device({ serial: '123' }), await device({ serial: '123' })];
    const ours = new Set();
    before.override = ({ from }) => void ours.add(from.port);
    after.silent = true;
    const lease = pool.acquire({ host: '127.0.0.1', port: before.port }, { timeout: 2000 });
    opened.push({ close: () => lease.release() });
    await pass(500);
    discover(at(before, after));
    await pass(34_000);
    assert.deepEqual([ports(found), ours.size], [[before.port], 1]);
    [before.silent, after.silent] = [true, false];
    await pass(5500);
    assert.deepEqual(ports(found), [before.port, after.port]);
  });

  it('keeps a name as the host, and reports once while it does not resolve', async () => {
    const hall = await device();
    let addresses;
    const failure = Object.assign(new Error('no such name'), { code: 'ENOTFOUND' });
    stubNames((callback) => (addresses ? callback(null, addresses) : callback(failure)));
    const discovery = discover(`hall.test:${hall.port}`);
    await pass(35_000);
    assert.equal(problems.length, 1);
    assert.match(problems[0], /"hall\.test" does not resolve \(ENOTFOUND\)/);
    addresses = [
      { address: '::1', family: 6 },
      { address: '127.0.0.1', family: 4 },
    ];
    await pass(11_000);
    addresses = undefined;
    await pass(30_000);
    assert.deepEqual([found.map(({ host }) => host), discovery.silent], [['hall.test'], 0]);
  });

  it('sweeps 4,096 addresses at 200 a second from one socket, then far more slowly', async () => {
    const senders = [];
    // A stub would take seconds to record so many calls.
    sinon.replace(dgram.Socket.prototype, 'send', function () {
      senders.push(this);
    });
    discover('127.1.0.0-127.1.15.255');
    clock.tick(10_000);
    assert.ok(Math.abs(senders.length - 2000) <= 10, `${senders.length} probes`);
    assert.equal(new Set(senders).size, 1);
    clock.tick(60_000);
    senders.length = 0;
    clock.tick(420_000);
    assert.equal(senders.length, 4096);
  });

  it('pauses the sweep while probes to absent neighbours fill the send buffer', () => {
    const send = sinon.stub(dgram.Socket.prototype, 'send');
    const unsent = sinon.stub(dgram.Socket.prototype, 'getSendQueueCount').returns(1);
    discover('127.1.0.0/24');
    clock.tick(3000);
    assert.equal(send.callCount, 10);
    unsent.returns(0);
    clock.tick(1000);
    assert.equal(send.callCount, 210);
  });

  it('reports once that the network is down', async () => {
    const failure = Object.assign(new Error('unreachable'), { code: 'ENETUNREACH' });
    sinon.stub(dgram.Socket.prototype, 'send').yields(failure);
    discover('127.1.0.0/28');
    await pass(30_000);
    assert.equal(problems.length, 1);
    assert.match(problems[0], /127\.1\.0\.1:45 \(ENETUNREACH\)/);
  });

  it('searches a /24 once, to its last address, and lists what went wrong', async () => {
    const last = await device({ host: '127.1.0.254', name: 'Room 9' });
    await device({ host: '127.1.0.1', port: last.port, name: 'Room 10', serial: 'other' });
    const searching = search({
      mdns: false,
      hosts: `127.1.0.0/24:${last.port}, 10.0.0.0/8`,
      durationMs: 500,
    });
    await pass(2000);
    const result = await searching;
    assert.deepEqual(
      result.devices.map(({ name }) => name),
      ['Room 9', 'Room 10'],
    );
    assert.match(result.problems.join(), /"10\.0\.0\.0\/8"/);
  });
});
