// ssc-mqtt on a broker that other nodes and other products use too.
const assert = require('node:assert/strict');
const { SimulatedRoom } = require('../../lib/simulator');
const { eventually } = require('../support/examples');
const { Observer, startMosquitto } = require('../support/mosquitto');
const { mqttNode, siteOf, startWithStatuses } = require('../support/mqtt-flows');
const { freeTcpPort } = require('../support/panel');

const HOST = 'speechline/site';

describe('ssc-mqtt on a shared broker', function () {
  this.timeout(120_000);
  const [aula, foyer] = ['Aula', 'Foyer'].map((location) => new SimulatedRoom({ port: 0, location }));
  let nodeRed, port, stopBroker, observer;

  const statusOf = ({ receiver }) => `${HOST}/${receiver.get('/device/identity/serial')}/status`;
  const payloadAt = (topic) => observer.latest.get(topic)?.value;

  before(async () => {
    port = await freeTcpPort();
    [nodeRed, stopBroker] = await Promise.all([
      startWithStatuses(),
      startMosquitto(port),
      aula.start(),
      foyer.start(),
    ]);
    observer = await Observer.connect(port);
  });

  after(async () => {
    await Promise.all([nodeRed?.stop(), observer?.close()]);
    await Promise.all([aula.stop(), foyer.stop(), stopBroker?.()]);
  });

  it("leaves other products' statuses alone, and withdraws that of a device which an earlier node left", async () => {
    const others = {
      'av/lift/status': 'online',
      'av/radio/status': 'online',
      'av/radio/rx1': '{"channel":1,"frequency":98.4}',
      'av/north/status': 'online',
      'av/north/1234/status': 'online',
    };
    for (const [topic, payload] of Object.entries(others)) await observer.publish(topic, payload, true);
    await observer.publish('av/5678/bay1', '{"bay":1,"occupied":false,"ipei":null}', true);
    await observer.publish('av/5678/status', 'online', true);
    await eventually(() => observer.heard.includes('av/5678/status'));
    const from = observer.heard.length;
    await nodeRed.run([siteOf('site', aula), mqttNode('av', port)]);
    await observer.sees('av/5678/status', 'offline');
    await nodeRed.run([]);
    await observer.sees('av/status', 'offline');
    assert.deepEqual(
      observer.heard.slice(from).filter((topic) => topic in others),
      [],
    );
  });

  it("has a setup problem with Home Assistant's prefix", async () => {
    await nodeRed.run([siteOf('other-site', aula), mqttNode('homeassistant', port, { site: 'other-site' })]);
    const [{ text }] = await observer.sees('homeassistant/problems', { length: 1 });
    assert.match(text, /overwrite Home Assistant's own status/);
  });

  it('has a setup problem in both sites while two nodes have one prefix, and cleans up after the other', async () => {
    const first = [siteOf('first-site', aula), mqttNode('first', port, { site: 'first-site', prefix: '' })];
    const second = [
      siteOf('second-site', foyer),
      mqttNode('second', port, { site: 'second-site', prefix: '' }),
    ];
    await nodeRed.run(first);
    await observer.sees(`${HOST}/status`, 'online');
    assert.deepEqual(payloadAt(`${HOST}/problems`), []);

    await nodeRed.run([...first, ...second], 'nodes');
    for (const id of ['first', 'second']) {
      await nodeRed.shows(id, /^red prefix is taken/);
      const problems = async () =>
        (await nodeRed.request(`ssc-speechline/sites/${id}-site/overview`)).body.problems;
      const [{ kind, text }] = await eventually(async () => (await problems()).length > 0 && problems());
      assert.equal(kind, 'setup');
      assert.match(text, /Another node .* prefix "speechline\/site"/);
    }
    await observer.sees(`${HOST}/problems`, { length: 1 });
    await observer.sees(statusOf(foyer), 'online');

    const from = observer.heard.length;
    await eventually(
      () => observer.heard.slice(from).filter((topic) => topic.endsWith('/publisher')).length >= 4,
    );
    assert.deepEqual(
      { aula: payloadAt(statusOf(aula)), foyer: payloadAt(statusOf(foyer)) },
      { aula: 'online', foyer: 'online' },
    );

    await nodeRed.run(first, 'nodes');
    await nodeRed.shows('first', /^green/);
    await observer.sees(`${HOST}/problems`, { length: 0 });
    await observer.sees(statusOf(foyer), 'offline');
    assert.deepEqual(
      { host: payloadAt(`${HOST}/status`), aula: payloadAt(statusOf(aula)) },
      { host: 'online', aula: 'online' },
    );
  });
});
