const assert = require('node:assert/strict');
const { Simulator } = require('../../../lib/simulator');
const { ROUTES } = require('../../../nodes/shared/admin/api');
const { startNodeRed } = require('../../support/node-red-process');
const { adminAuth, logIn } = require('./users');

const { methods: CATALOGUE, ...TRAFFIC } = ROUTES;

for (const guests of [false, true]) {
  describe(`admin routes behind adminAuth, ${guests ? 'with' : 'without'} anonymous read access`, function () {
    this.timeout(120_000);
    const device = new Simulator({ model: 'chg2', record: true });
    let nodeRed;

    function post(route, headers) {
      const hosts = `127.0.0.1:${device.port}`;
      const body = { host: hosts, hosts, mdns: false, addresses: ['/device/name'] };
      return nodeRed.request(route, { method: 'POST', body, headers });
    }

    before(async () => {
      await device.start();
      const settings = { adminAuth: { ...adminAuth, default: guests ? { permissions: 'read' } : undefined } };
      nodeRed = await startNodeRed({ settings });
    });
    after(() => Promise.all([nodeRed?.stop(), device.stop()]));

    for (const route of Object.values(TRAFFIC)) {
      it(`lets only a user with write permission send a datagram through ${route}`, async () => {
        const before = device.received.length;
        for (const headers of [{}, { Authorization: 'Bearer made-up' }, await logIn(nodeRed, 'viewer')]) {
          assert.equal((await post(route, headers)).status, 401);
        }
        const admin = await logIn(nodeRed, 'admin');
        assert.equal((await nodeRed.request(`${route}?host=127.0.0.1`, { headers: admin })).status, 404);
        assert.equal(device.received.length, before);

        assert.equal((await post(route, admin)).status, 200);
        assert.ok(device.received.length > before);
      });
    }

    it('gives the catalogue to whoever may read', async () => {
      const viewer = await nodeRed.request(CATALOGUE, { headers: await logIn(nodeRed, 'viewer') });
      assert.ok(viewer.body.methods.some(({ address }) => address === '/rx1/mute_state'));
      assert.equal((await nodeRed.request(CATALOGUE)).status, guests ? 200 : 401);
    });
  });
}
