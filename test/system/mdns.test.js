const assert = require('node:assert/strict');
const { Host } = require('../support/namespace-host');
const { startNodeRed } = require('../support/node-red-process');

const HALL = { name: 'Hall', host: '10.45.1.2', port: 45, model: 'mcr4', serial: '1001' };
const CHARGER = { name: 'Charger', host: '10.45.2.2', port: 4546, model: 'chg4', serial: '1002' };

describe('mDNS between network namespaces', function () {
  this.timeout(150_000);
  let hosts, server, room;

  async function addHost() {
    const host = new Host();
    hosts.push(host);
    await host.start();
    return host;
  }

  const places = (devices) => devices.map(({ id, host, port }) => `${id} ${host} ${port}`).sort();

  beforeEach(async () => {
    hosts = [];
    [server, room] = await Promise.all([addHost(), addHost()]);
    server.connect(room, 'lan1', ['10.45.1.1/24', 'fe80::1/64'], ['10.45.1.2/24', 'fe80::2/64']);
  });

  afterEach(() => Promise.all(hosts.map((host) => host.stop())));

  it('finds devices on every interface, at the announced port, and no other product', async () => {
    const store = await addHost();
    server.connect(store, 'lan2', ['10.45.2.1/24'], ['10.45.2.2/24']);
    await room.run('device', { name: 'Stage', host: HALL.host, port: 46, product: 'EW-DX EM 2' });
    await room.run('device', HALL);
    await store.run('device', { ...CHARGER, terse: true });
    const { devices, problems } = await server.run('search', { mdns: true, durationMs: 5000 });
    assert.deepEqual(places(devices), ['1001 10.45.1.2 45', '1002 10.45.2.2 4546']);
    assert.deepEqual(problems, []);
  });

  it('is on by default in Node-RED, where it feeds a watcher', async () => {
    await room.run('device', HALL);
    const nodes = [
      { id: 'discover', type: 'ssc-discover', wires: [['watcher'], []] },
      { id: 'watcher', type: 'ssc-microphone', deviceFrom: 'msg', wires: [['print'], []] },
      { id: 'print', type: 'debug', console: true, complete: 'topic' },
    ];
    const flows = [{ id: 'tab', type: 'tab' }, ...nodes.map((node) => ({ ...node, z: 'tab' }))];
    const red = await startNodeRed({ flows, prefix: server.prefix });
    try {
      await red.waitForLog(/1001\/rx4/);
      assert.doesNotMatch(red.log, /\[(?:error|warn)\].*ssc-/);
    } finally {
      await red.stop();
    }
  });

  it('asks ever more rarely, hears an announcement, and leaves nothing open', async () => {
    await room.run('device', { ...HALL, deaf: true });
    await server.run('discover');
    const { queries } = await room.until((state) => state.queries.length >= 4);
    assert.ok(queries.every(({ port }) => port === 5353));
    assert.ok(queries[3].at - queries[2].at > 3000, JSON.stringify(queries));
    await room.run('announce', HALL.name);
    await server.until(({ found }) => found.length === 1);
    assert.deepEqual(await server.run('closeDiscovery'), []);
  });

  it('leaves nothing open when it is stopped as it starts', async () => {
    assert.deepEqual(await server.run('discoverBriefly'), []);
  });

  it('finds devices when another program holds the mDNS port', async () => {
    await server.run('takeMdnsPort');
    await room.run('device', HALL);
    await server.run('discover');
    await room.until(({ queries }) => queries.length >= 3);
    const { problems } = await server.until(({ found }) => found.length === 1);
    assert.equal(problems.length, 1);
    assert.match(problems[0], /Port 5353 is not free/);
  });

  it('starts with the network down, and finds devices each time that it comes back', async () => {
    await room.run('device', HALL);
    server.ip('link set lan1 down');
    await server.run('discover');
    await server.until(({ problems }) => /No network is up/.test(problems[0]));
    server.ip('link set lan1 up');
    await server.until(({ found }) => found.length === 1);

    server.ip('link delete lan1');
    server.connect(room, 'lan1', ['10.45.1.1/24'], ['10.45.1.3/24']);
    await room.run('device', { ...HALL, host: '10.45.1.3' });
    const { found } = await server.until((state) => state.found.length === 2);
    assert.deepEqual(places(found), ['1001 10.45.1.2 45', '1001 10.45.1.3 45']);
  });

  it('keeps the scope of a link-local address', async () => {
    await room.run('device', { ...HALL, host: 'fe80::2%lan1' });
    await server.run('discover');
    const { found } = await server.until((state) => state.found.length === 1);
    assert.deepEqual(places(found), ['1001 fe80::2%lan1 45']);
  });

  it('finds a device by its IPv6 address when its IPv4 one has no route', async () => {
    await room.run('device', { ...HALL, host: 'fe80::2%lan1', alsoAnnounces: '169.254.7.7' });
    await server.run('discover');
    const { found } = await server.until((state) => state.found.length === 1);
    assert.deepEqual(places(found), ['1001 fe80::2%lan1 45']);
  });

  it('names the devices that it knows in its queries, so that they need not reply', async () => {
    await room.run('device', HALL);
    await server.run('discover');
    const { queries } = await room.until((state) => state.queries.some(({ known }) => known.length > 0));
    assert.deepEqual([queries[0].known, queries.at(-1).known], [[], ['Hall._ssc._udp.local']]);
  });

  it('finds a device after a flood of broken and false packets, and logs none of them', async () => {
    await server.run('discover');
    await room.run('flood', { host: HALL.host, count: 5000 });
    await room.run('device', HALL);
    // Once the searcher answers, it has room again for a packet.
    await server.run('state');
    await room.run('announce', HALL.name);
    const { found, problems } = await server.until((state) => state.found.length > 0);
    assert.deepEqual([places(found), problems], [['1001 10.45.1.2 45'], []]);
  });

  it('searches a /24 of absent neighbours to its end, without mDNS', async () => {
    room.ip('address add 10.45.1.254/24 dev lan1');
    await room.run('device', { ...HALL, host: '10.45.1.254' });
    const { devices, problems } = await server.run('search', { mdns: false, hosts: '10.45.1.0/24' });
    assert.deepEqual([places(devices), problems], [['1001 10.45.1.254 45'], []]);
  });
});
