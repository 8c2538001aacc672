// ssc-mqtt against brokers that are restricted or broken. Each node has its own, and all start at once.
const assert = require('node:assert/strict');
const { SimulatedRoom } = require('../../lib/simulator');
const { eventually } = require('../support/examples');
const { overviewOf } = require('../support/many-rooms');
const { Cable, Observer, startMosquitto } = require('../support/mosquitto');
const { mqttNode, siteOf, startWithStatuses } = require('../support/mqtt-flows');
const { freeTcpPort } = require('../support/panel');

const BROKERS = {
  denied: { acl: ['read #'] },
  'no-discovery': { acl: ['readwrite no-discovery/#', 'read homeassistant/#'] },
  'size-limit': { config: ['message_size_limit 250'] },
  'packet-limit': { config: ['max_packet_size 400'] },
  late: undefined,
  twin: {},
  frozen: {},
  'dropped-packets': {},
};

describe('ssc-mqtt with a difficult broker', function () {
  this.timeout(120_000);
  const [aula, foyer] = ['Aula', 'Foyer'].map((location) => new SimulatedRoom({ port: 0, location }));
  const [ports, brokers, observers] = [{}, {}, []];
  let nodeRed, cable;

  const warningsOf = (id) => nodeRed.logOf(id).filter((line) => line.startsWith('warn'));
  const attemptsAt = (id) => brokers[id].log().match(/New connection from/g)?.length ?? 0;

  function assertWarnings(id, ...patterns) {
    assert.equal(warningsOf(id).length, patterns.length, nodeRed.logOf(id).join('\n'));
    patterns.forEach((pattern, index) => assert.match(warningsOf(id)[index], pattern));
  }

  async function observe(id, options) {
    observers.push(await Observer.connect(ports[id], options));
    return observers.at(-1);
  }

  before(async () => {
    await Promise.all([aula.start(), foyer.start()]);
    // A ready room has no reasons, so its list fits the size limit.
    for (const channel of [1, 2, 3, 4]) foyer.take(channel);
    for (const [id, options] of Object.entries(BROKERS)) {
      ports[id] = await freeTcpPort();
      if (options) brokers[id] = await startMosquitto(ports[id], options);
    }
    cable = await Cable.to(ports['dropped-packets']);
    const settings = {
      'dropped-packets': { url: `mqtt://127.0.0.1:${cable.port}` },
      'no-discovery': { homeAssistant: true },
      'packet-limit': { homeAssistant: true, site: 'packet-site' },
      'size-limit': { site: 'foyer' },
      twin: { site: 'twin-site' },
    };
    nodeRed = await startWithStatuses();
    await nodeRed.run([
      ...['site', 'packet-site', 'twin-site'].map((id) => siteOf(id, aula)),
      siteOf('foyer', foyer),
      ...Object.keys(BROKERS).map((id) => mqttNode(id, ports[id], settings[id])),
    ]);
  });

  after(async () => {
    await Promise.all(observers.map((observer) => observer.close()));
    await nodeRed?.stop();
    cable?.close();
    await Promise.all([aula.stop(), foyer.stop(), ...Object.values(brokers).map((stop) => stop())]);
  });

  describe('at first', () => {
    before(async () => {
      await nodeRed.shows('dropped-packets', /^green/);
      cable.stall();
      for (const channel of [1, 2]) aula.take(channel);
      await nodeRed.shows('late', /^red no broker/);
      brokers.late = await startMosquitto(ports.late, { config: ['retain_available false'] });
      for (const id of ['twin', 'frozen', 'size-limit']) await nodeRed.shows(id, /^green/);
      await observe('twin', { clientId: / as (ssc\w+)/.exec(brokers.twin.log())[1], reconnectPeriod: 1200 });
      brokers.frozen.signal('SIGSTOP');
    });

    it('warns of an access list that drops everything, and is never green', async () => {
      await nodeRed.shows('denied', /^yellow check broker access/);
      assertWarnings('denied', /does not come back from the broker, as on denied\/.*access list/);
      assert.doesNotMatch(nodeRed.statusesOf('denied').join(), /green/);
    });

    it("warns of an access list that drops only Home Assistant's topics", async () => {
      await nodeRed.shows('no-discovery', /^yellow check broker access/);
      assertWarnings('no-discovery', /does not come back from the broker, as on homeassistant\//);
    });

    it('leaves no empty list of problems in a broker that drops the longer one', async () => {
      const observer = await observe('size-limit');
      assert.deepEqual(await observer.sees('size-limit/problems'), []);
      foyer.receiver.powerOff();
      await eventually(() => !observer.latest.has('size-limit/problems'));
      await nodeRed.shows('size-limit', /^yellow check broker access/);
      assertWarnings('size-limit', /as on size-limit\/(problems|rooms).*message size/);
    });

    it('says that a frozen broker is silent, long before the connection is given up', async () => {
      await eventually(() => nodeRed.statusesOf('frozen').includes('yellow broker is silent'));
    });

    it('logs the new cause when a broker starts late and forbids retaining', async () => {
      await eventually(() => attemptsAt('late') >= 2);
      await nodeRed.shows('late', /^red broker hangs up/);
      assertWarnings('late', /ECONNREFUSED/, /forbid retained messages/);
    });

    for (const [id, title, cause] of [
      ['packet-limit', 'a limit on packets', /larger than the broker allows/],
      ['twin', 'a twin with its client id', /same id/],
    ]) {
      it(`logs ${title} once, and does not show each brief connection as a success`, async () => {
        await eventually(() => brokers[id].log().match(/ as ssc/g).length >= (id === 'twin' ? 7 : 4));
        assertWarnings(id, cause);
        assert.equal(nodeRed.logOf(id).length, 4, nodeRed.logOf(id).join('\n'));
        const statuses = nodeRed.statusesOf(id);
        assert.deepEqual(statuses.slice(statuses.indexOf('red broker hangs up')), ['red broker hangs up']);
        const { problems } = await overviewOf(
          nodeRed,
          { twin: 'twin-site', 'packet-limit': 'packet-site' }[id],
        );
        assert.match(problems.find(({ kind }) => kind === 'setup').text, /ends within seconds/);
      });
    }
  });

  describe('once the cause has gone', () => {
    before(() => {
      brokers.denied.setAcl(['readwrite #']);
      foyer.receiver.powerOn();
      brokers.frozen.signal('SIGCONT');
    });

    it('publishes all that an access list had dropped', async () => {
      await nodeRed.shows('denied', /^green/);
      const observer = await observe('denied');
      await observer.sees('denied/status', 'online');
      await observer.sees(`denied/${aula.receiver.get('/device/identity/serial')}/rx1`);
    });

    it('publishes the problems again when they fit', async () => {
      await nodeRed.shows('size-limit', /^green/);
      assert.deepEqual(await (await observe('size-limit')).sees('size-limit/problems'), []);
    });

    it('has connected again after packets were dropped while values changed', async () => {
      await nodeRed.waitForLog(/dropped-packets\] Lost the connection .*Keepalive timeout/);
      await nodeRed.shows('dropped-packets', /^green/);
      const topic = `dropped-packets/${aula.receiver.get('/device/identity/serial')}/rx2`;
      await (await observe('dropped-packets')).sees(topic, { linked: true });
    });

    it('is green again when the broker thaws', () => nodeRed.shows('frozen', /^green/));
  });
});
