const assert = require('node:assert/strict');
const { Simulator } = require('../../../lib/simulator');
const { MAX_LIVE_VALUES, ROUTES } = require('../../../nodes/shared/admin/api');
const { until } = require('../../support/flow');
const { startNodeRed } = require('../../support/node-red-process');

describe('admin routes, under an httpAdminRoot', function () {
  this.timeout(120_000);
  const rack = new Simulator({ model: 'rack', name: 'Boardroom', record: true });
  const charger = new Simulator({ model: 'chg4', name: 'Lobby' });
  const hostOf = (device) => `127.0.0.1:${device.port}`;
  let nodeRed;
  const post = (route, body, headers) => nodeRed.request(route, { method: 'POST', body, headers });

  before(async () => {
    await Promise.all([rack.start(), charger.start()]);
    nodeRed = await startNodeRed({ settings: { httpAdminRoot: '/red/admin' }, env: { RACK: hostOf(rack) } });
  });
  afterEach(() => rack.powerOn());
  after(() => Promise.all([nodeRed?.stop(), rack.stop(), charger.stop()]));

  it('lists the methods of one model, or of all families', async () => {
    const addresses = async (query) =>
      (await nodeRed.request(ROUTES.methods + query)).body.methods.map(({ address }) => address);
    const mcr2 = await addresses('?model=mcr2');
    assert.ok(mcr2.includes('/rx2/mute_state') && !mcr2.includes('/rx3/mute_state'));
    for (const query of ['', '?model=auto', '?model=__proto__', '?model[]=rack']) {
      const all = await addresses(query);
      assert.ok(all.includes('/rx4/mute_state') && all.includes('/bays/active'), query);
    }
  });

  it('tests a device before any deploy, with the host typed untidily', async () => {
    const { body } = await post(ROUTES.test, { host: ' udp://127.000.000.001 ', port: ` ${rack.port}` });
    assert.deepEqual(body.device, {
      name: 'Boardroom',
      host: '127.0.0.1',
      port: rack.port,
      model: 'rack',
      serial: rack.serial,
      label: 'SL Rack Receiver DW',
      firmware: rack.get('/device/identity/version'),
    });
    assert.ok(body.roundTripMs > 0);
  });

  it('says why a device does not answer', async () => {
    rack.powerOff();
    const { body } = await post(ROUTES.test, { host: hostOf(rack), timeout: '200' });
    assert.equal(body.answered, false);
    assert.match(body.reason, /127\.0\.0\.1.*No answer.*power/);
  });

  it('gives live values for people, and leaves out what the device refuses', async () => {
    rack.set('/audio/out1/gain_db', 5);
    const addresses = ['/audio/out1/gain_db', '/bays/active'];
    const { body } = await post(ROUTES.values, { host: hostOf(rack), addresses });
    assert.deepEqual(body, { values: { '/audio/out1/gain_db': '+6 dB' } });
  });

  it('finds devices among the given hosts, and names a bad entry', async () => {
    const hosts = `${hostOf(charger)}, 127.0.0.x, ${hostOf(rack)}`;
    const { body } = await post(ROUTES.search, { mdns: false, hosts });
    assert.deepEqual(
      body.devices.map(({ name, label }) => `${name}: ${label}`),
      ['Boardroom: SL Rack Receiver DW', 'Lobby: CHG 4N'],
    );
    assert.match(body.problems.join(), /127\.0\.0\.x/);
  });

  it('answers a bad body with 400 and the reason, and sends nothing', async () => {
    const host = hostOf(rack);
    const before = rack.received.length;
    const cases = [
      [ROUTES.test, [], /JSON object/],
      [ROUTES.test, {}, /not a host/],
      [ROUTES.test, { host: {} }, /host must be text/],
      [ROUTES.test, { host: '127.0.0.1', port: 70000 }, /port must be/],
      [ROUTES.test, { host, timeout: 'soon' }, /timeout must be a number/],
      [ROUTES.test, { host: '${NOT_SET}' }, /NOT_SET.* is not set/],
      [ROUTES.values, { host }, /must be an array/],
      [ROUTES.values, { host, addresses: Array(MAX_LIVE_VALUES + 1).fill('/brightness') }, /array of 1 to/],
      [ROUTES.values, { host, addresses: ['/device/reset'] }, /not the address of a value/],
      [ROUTES.values, { host, addresses: ['/osc/state/close'] }, /not the address of a value/],
      [ROUTES.search, { mdns: false, hosts: {} }, /hosts must be text/],
    ];
    for (const [route, body, reason] of cases) {
      const reply = await post(route, body);
      assert.equal(reply.status, 400, JSON.stringify(body));
      assert.match(reply.body.message, reason);
    }
    const form = await fetch(nodeRed.url + ROUTES.test, {
      method: 'POST',
      body: new URLSearchParams({ host }),
    });
    assert.equal(form.status, 400, await form.text());
    assert.equal(rack.received.length, before);
  });

  it("resolves the process's environment variables, and a deployed flow's", async () => {
    assert.equal((await post(ROUTES.test, { host: '${RACK}' })).body.device.name, 'Boardroom');
    await nodeRed.deploy([
      { id: 'tab', type: 'tab', env: [{ name: 'CHARGER', type: 'str', value: hostOf(charger) }] },
      { id: 'device', type: 'ssc-device', z: 'tab', host: '${CHARGER}' },
    ]);
    assert.equal((await post(ROUTES.test, { id: 'device', host: '${CHARGER}' })).body.device.name, 'Lobby');
  });

  it('shares the connection of a running flow, and leaves its subscription alone', async () => {
    const subscribed = () => rack.clients().filter(({ addresses }) => addresses.includes('/brightness'));
    await nodeRed.deploy([
      { id: 'tab', type: 'tab' },
      { id: 'device', type: 'ssc-device', host: hostOf(rack) },
      { id: 'watch', type: 'ssc-subscribe', z: 'tab', device: 'device', address: '/brightness', wires: [] },
    ]);
    await until(() => subscribed().length > 0);
    const before = rack.received.length;
    assert.equal((await post(ROUTES.test, { host: hostOf(rack) })).body.answered, true);
    const senders = new Set(rack.received.slice(before).map(({ from }) => from));
    assert.deepEqual(
      [...senders],
      subscribed().map(({ from }) => from),
    );
  });
});
