// What needs no broker. The rest is in test/system/mqtt.test.js.
const assert = require('node:assert/strict');
const { problemsTopic } = require('../../../../lib/bridges/mqtt/home-assistant');
const { Ledger } = require('../../../../lib/bridges/mqtt/ledger');
const { Publisher } = require('../../../../lib/bridges/mqtt/publisher');
const { defaultPrefix, parseBrokerUrl, parsePrefix } = require('../../../../lib/bridges/mqtt/settings');
const { Topics } = require('../../../../lib/bridges/mqtt/topics');
const { Scope } = require('../../../../lib/site');
const { onSite, siteOf, useCampus } = require('../../../support/campus');

const SERIAL = '/device/identity/serial';

describe("ssc-mqtt's settings", () => {
  it('take a broker as people type it', () => {
    const parsed = (...args) => Object.values(parseBrokerUrl(...args)).join(' ');
    assert.equal(parsed('broker.example'), 'mqtt broker.example 1883 /');
    assert.equal(parsed(' TCP://192.0.2.1:1884/ '), 'mqtt 192.0.2.1 1884 /');
    assert.equal(parsed('ssl://[2001:db8::1]'), 'mqtts 2001:db8::1 8883 /');
    assert.equal(parsed('ws://broker.example:80/mqtt'), 'ws broker.example 80 /mqtt');
    assert.equal(parsed('mqtt://broker.example', true), 'mqtts broker.example 8883 /');
    for (const text of ['http://broker.example', 'mqtt://', 'a b', 'broker:99999', 'constructor://x'])
      assert.throws(() => parseBrokerUrl(text), { message: /"url" must name a broker/ }, text);
  });

  it('refuse a password in the URL without repeating it', () => {
    assert.throws(
      () => parseBrokerUrl('mqtt://me:secret@broker.example'),
      ({ message }) => !message.includes('secret'),
    );
  });

  it('give a prefix that a broker takes', () => {
    assert.equal(parsePrefix(' av/Haus Süd/ '), 'av/Haus Süd');
    for (const text of ['av/+', 'av/#', '$SYS', '/', 'a\0b'])
      assert.throws(() => parsePrefix(text), /"prefix"/);
    assert.deepEqual(['Campus', 'A/B #1', ' '].map(defaultPrefix), [
      'speechline/Campus',
      'speechline/A_B _1',
      'speechline/site',
    ]);
  });

  it('give hosts with similar prefixes different sensors in Home Assistant', () => {
    const sensors = ['av/Süd', 'av/Sud', 'av/Söd', 'av_Sud', 'av/北', 'av/南'].map((prefix) =>
      problemsTopic(new Topics(prefix)),
    );
    assert.equal(new Set(sensors).size, 6);
    for (const topic of sensors) assert.match(topic, /^homeassistant\/sensor\/[\w-]+\/config$/);
  });

  it('keep the client id for one prefix only, and survive a damaged note', () => {
    const site = { note: undefined, keep: (note) => (site.note = note) };
    const { clientId } = new Ledger(site, 'a');
    assert.match(clientId, /^\w{23}$/);
    site.note.devices = { '#': { channels: 1, bays: 0, entities: 'none' }, 1: { channels: 1e9 }, 2: null };
    assert.deepEqual([new Ledger(site, 'a').clientId, new Ledger(site, 'a').devices.size], [clientId, 0]);
    assert.notEqual(new Ledger(site, 'b').clientId, clientId);
  });
});

describe("ssc-mqtt's publisher", () => {
  const { time, room, start } = useCampus();

  /** A publisher on a real site, before a broker that takes messages only while `hasRoom`. */
  async function publishing(rooms, { scope = [], wait = true } = {}) {
    const flow = await start([siteOf(rooms), onSite('user', 'mute')], { wait });
    const sent = [];
    const broker = {
      hasRoom: true,
      publish: (topic, payload, _retain, acknowledged) => sent.push({ topic, payload, acknowledged }),
    };
    const onChange = (change) => publisher.siteChanged(change);
    const site = flow.site().use({ id: 'mqtt', name: 'mqtt', scope: new Scope(scope), onChange });
    const ledger = new Ledger(site, 'av');
    const publisher = new Publisher(site, broker, new Topics('av'), ledger, 'control');
    publisher.publishAll();
    await time.advance(5000);
    return { flow, sent, broker, publisher, ledger };
  }

  it('retains no mute that lasted only for the moment in which it connected', async () => {
    const aula = await room('Aula');
    const { sent, publisher } = await publishing([aula]);
    aula.receiver.set('/rx1/mute_state', true);
    await time.settle();
    publisher.publishAll();
    aula.receiver.set('/rx1/mute_state', false);
    await time.advance(5000);
    const { payload } = sent.findLast(({ topic }) => topic === `av/${aula.receiver.serial}/rx1`);
    assert.equal(JSON.parse(payload).muted, false);
  });

  it('retains no mute that lasted only for the moment in which a busy broker had room again', async () => {
    const aula = await room('Aula');
    const { sent, broker, publisher } = await publishing([aula]);
    broker.hasRoom = false;
    publisher.publishAll();
    aula.receiver.set('/rx1/mute_state', true);
    await time.settle();
    broker.hasRoom = true;
    publisher.resume();
    aula.receiver.set('/rx1/mute_state', false);
    await time.advance(5000);
    const { payload } = sent.findLast(({ topic }) => topic === `av/${aula.receiver.serial}/rx1`);
    assert.equal(JSON.parse(payload).muted, false);
  });

  it('says online last: a device after its values, and the host after everything', async () => {
    const [aula, dead] = [await room('Aula'), await room('Foyer')];
    dead.receiver.powerOff();
    const { sent } = await publishing([aula, dead], { wait: false });
    const id = aula.receiver.get(SERIAL);
    const first = (topic, pattern) =>
      sent.findIndex((each) => each.topic === `av/${topic}` && pattern.test(each.payload));
    const order = [
      first('status', /offline/),
      first(`${id}/rx4`, /./),
      first(`${id}/status`, /online/),
      first('problems', /./),
      first('status', /online/),
    ];
    assert.deepEqual(
      order,
      order.toSorted((a, b) => a - b),
    );
    assert.ok(order[0] >= 0);
    assert.equal(JSON.parse(sent[order[3]].payload)[0].kind, 'offline');
  });

  it('publishes only what has changed, and only the last of it to a broker that was busy', async () => {
    const aula = await room('Aula');
    const { sent, broker, publisher } = await publishing([aula]);
    sent.length = 0;
    broker.hasRoom = false;
    for (let level = 99; level >= 50; level--) {
      aula.setBattery(2, level);
      await time.advance(200);
    }
    assert.equal(sent.length, 0);
    broker.hasRoom = true;
    publisher.resume();
    const messages = sent.map(({ topic, payload }) => [topic, JSON.parse(payload).battery]);
    assert.deepEqual(messages, [[`av/${aula.receiver.get(SERIAL)}/rx2`, 50]]);
  });

  it('keeps the readiness and the pauses of its rooms in one retained list', async () => {
    const [aula, foyer] = [await room('Aula'), await room('Foyer')];
    const { flow, sent } = await publishing([aula, foyer], { scope: ['Aula'] });
    const latest = async () => {
      await time.advance(2000);
      const rooms = JSON.parse(sent.findLast(({ topic }) => topic === 'av/rooms').payload);
      return rooms.map(({ room: name, state, pause }) => ({ name, state, note: pause?.note }));
    };
    assert.deepEqual(await latest(), [{ name: 'Aula', state: 'ready', note: undefined }]);
    aula.setBattery(1, 30);
    assert.deepEqual(await latest(), [{ name: 'Aula', state: 'not-ready', note: undefined }]);
    await flow.command('pause', { room: 'Aula' }, { until: Date.now() + 60_000, note: 'Painters' });
    assert.deepEqual(await latest(), [{ name: 'Aula', state: 'paused', note: 'Painters' }]);
  });

  it('says nothing of other rooms, even while their devices are being found', async () => {
    const [aula, foyer] = [await room('Aula'), await room('Foyer', { network: { answerMs: 30 } })];
    const { sent } = await publishing([aula, foyer], { scope: ['Aula'], wait: false });
    const mentions = ({ receiver }) => sent.some(({ topic }) => topic.includes(receiver.get(SERIAL)));
    assert.deepEqual([aula, foyer].map(mentions), [true, false]);
  });

  it('remembers a device that has gone until the broker has confirmed that it is cleared', async () => {
    const aula = await room('Aula');
    const { sent, ledger, publisher } = await publishing([aula], { scope: ['Aula'] });
    const id = aula.charger.get(SERIAL);
    const published = new Set(
      sent
        .splice(0)
        .map(({ topic }) => topic)
        .filter((topic) => topic.includes(id)),
    );
    aula.charger.set('/device/location', 'Store');
    await time.advance(1000);
    sent.length = 0;
    publisher.publishAll();
    const cleared = sent.filter(({ payload }) => payload === '');
    assert.deepEqual([new Set(cleared.map(({ topic }) => topic)), ledger.devices.has(id)], [published, true]);
    cleared.at(-1).acknowledged();
    assert.equal(ledger.devices.has(id), false);
  });
});
