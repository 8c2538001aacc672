const assert = require('node:assert/strict');
const { inspect } = require('node:util');
const mqtt = require('mqtt');
const { eventually, nodeNamed, startReleasedFlow } = require('../../support/examples');
const { startMosquitto } = require('../../support/mosquitto');

const EXAMPLE = 'MQTT and Home Assistant';
const PREFIX = 'speechline/building-a';
const RECEIVER = 'Simulated receiver';
// What Home Assistant accepts as a discovery topic.
const DISCOVERY = /^homeassistant\/\w+\/[a-zA-Z0-9_-]+\/config$/;

describe(`the released flow "${EXAMPLE}"`, function () {
  this.timeout(120_000);
  let example, port, stopBroker, client, latest, receiver, charger;

  async function connect() {
    await client?.endAsync(true);
    client = await mqtt.connectAsync(`mqtt://127.0.0.1:${port}`, { reconnectPeriod: 0 });
    latest = new Map();
    client.on('message', (topic, payload, { retain }) => {
      const text = payload.toString();
      latest.set(topic, { value: text.startsWith('{') ? JSON.parse(text) : text, retain });
    });
    await client.subscribeAsync('#');
  }

  /** Waits until the topic's last payload is this text, or has these fields. */
  async function published(topic, expected = {}) {
    const fits = (value) =>
      typeof expected === 'string'
        ? value === expected
        : Object.entries(expected).every(([key, field]) => value[key] === field);
    await eventually(
      () => latest.has(topic) && fits(latest.get(topic).value),
      () => `${inspect(expected)} at ${topic}, not ${inspect(latest.get(topic))}\n${example.nodeRed.log}`,
    );
    return latest.get(topic);
  }

  const serialOf = (running, name) => running.device(name).get('/device/identity/serial');

  beforeEach(async () => {
    example = await startReleasedFlow(EXAMPLE, {
      settings: { mqttReconnectTime: 200 },
      async prepare(_flows, moved) {
        port = moved(1883);
        stopBroker = await startMosquitto(port);
      },
    });
    await connect();
    receiver = `${PREFIX}/${await serialOf(example, RECEIVER)}`;
    charger = `${PREFIX}/${await serialOf(example, 'Simulated charger')}`;
    await published(`${receiver}/rx2`);
    await published(`${charger}/bay2`);
    for (const topic of [PREFIX, receiver, charger]) await published(`${topic}/status`, 'online');
  });

  afterEach(async () => {
    await client?.endAsync(true);
    await example?.stop();
    await stopBroker?.();
  });

  it('retains state and availability, down to the last will', async () => {
    await example.click('Switch transmitter 1 off');
    await published(`${receiver}/rx1`, { linked: false, battery: null });
    await example.click('Take microphone 1 out');
    await published(`${charger}/bay1`, { occupied: false });
    assert.deepEqual(example.complaints, []);
    await example.click('Unplug the receiver');
    await published(`${receiver}/status`, 'offline');
    process.kill(example.nodeRed.pid, 'SIGKILL');
    await published(`${PREFIX}/status`, 'offline');
    await connect();
    for (const topic of [`${PREFIX}/status`, `${receiver}/status`, `${receiver}/rx1`, `${charger}/bay1`]) {
      assert.equal((await published(topic)).retain, true, topic);
    }
  });

  it('announces mute, link and battery to Home Assistant, with topics that work', async () => {
    const configs = () => [...latest].filter(([topic]) => topic.startsWith('homeassistant/'));
    await eventually(() => configs().length === 6);
    await connect();
    await eventually(() => configs().length === 6);
    assert.equal(new Set(configs().map(([, { value }]) => value.unique_id)).size, 6);
    for (const [topic, { value: config }] of configs()) {
      assert.match(topic, DISCOVERY);
      assert.deepEqual(config.availability, [{ topic: `${PREFIX}/status` }, { topic: `${receiver}/status` }]);
      assert.equal(config.availability_mode, 'all');
      assert.match(config.device.model, /^SLDW/);
      const [, field] = /^{{ value_json\.(\w+) }}$/.exec(config.value_template);
      const { value: state } = await published(config.state_topic);
      assert.equal(typeof state[field], topic.includes('/sensor/') ? 'number' : 'boolean', topic);
    }
    const [, { value: mute }] = configs().find(([topic]) => /\/switch\/.*rx2_mute/.test(topic));
    for (const [command, muted] of Object.entries({ ON: true, OFF: false })) {
      await client.publishAsync(mute.command_topic, command);
      await published(mute.state_topic, { channel: 2, muted });
      assert.equal(await example.device(RECEIVER).get('/rx2/mute_state'), muted);
    }
  });

  it('writes to the named device only, and tells why a command failed', async () => {
    await client.publishAsync(`${PREFIX}/unknown/set/rx1/mute_state`, 'ON');
    await client.publishAsync(`${receiver}/set/audio/rx1/gain`, '-6 dB');
    for (const [address, payload, error] of [
      ['/rx1/mute_state', 'loud', 'SSC_INVALID'],
      ['/audio/rx2/gain', '99', 'SSC_406'],
      ['/device/restart', 'true', 'SSC_BLOCKED'],
    ]) {
      await client.publishAsync(`${receiver}/set${address}`, payload);
      await published(`${receiver}/error`, { address, error });
    }
    assert.equal(await example.device(RECEIVER).get('/audio/rx1/gain'), -6);
    assert.equal(await example.device(RECEIVER).get('/rx1/mute_state'), false);
    assert.equal(latest.has(`${charger}/error`), false);
  });

  it('does not unmute on a retained command after a deploy', async () => {
    await client.publishAsync(`${receiver}/set/rx*/mute_state`, 'ON');
    await published(`${receiver}/rx1`, { muted: true });
    await client.publishAsync(`${receiver}/set/rx1/mute_state`, 'OFF', { retain: true });
    await published(`${receiver}/rx1`, { muted: false });
    await example.device(RECEIVER).set('/rx1/mute_state', true);
    await published(`${receiver}/rx1`, { muted: true });
    await example.redeploy({ keepSimulators: true });
    await example.waitForStatus('Commands', 'mqtt in', /\.connected$/);
    await example.waitForStatus('Microphones', 'ssc-microphone', /1 of 1/);
    // Commands run in order, so the retained one would have come before this one.
    await client.publishAsync(`${receiver}/set/rx2/mute_state`, 'OFF');
    await published(`${receiver}/rx2`, { muted: false });
    assert.equal(await example.device(RECEIVER).get('/rx1/mute_state'), true);
  });

  it('withdraws the "online" of a device that vanished while Node-RED was down', async () => {
    await client.publishAsync(`${PREFIX}/vanished/status`, 'online', { retain: true, qos: 1 });
    await example.redeploy();
    await published(`${PREFIX}/vanished/status`, 'offline');
    latest.delete(`${receiver}/status`);
    await published(`${receiver}/status`, 'online');
  });

  it('publishes everything again to a broker that has lost it', async () => {
    await stopBroker();
    await example.click('Take microphone 1 out');
    stopBroker = await startMosquitto(port);
    await connect();
    await published(`${charger}/bay1`, { occupied: false });
    await published(`${receiver}/rx1`, { linked: true });
    for (const topic of [PREFIX, receiver, charger]) await published(`${topic}/status`, 'online');
    await eventually(() => [...latest.keys()].filter((topic) => DISCOVERY.test(topic)).length === 6);
  });

  it('shares a broker with a second host, whose device has a serial unfit for topics', async () => {
    const other = await startReleasedFlow(EXAMPLE, {
      prepare(flows) {
        nodeNamed(flows, 'SpeechLine broker').port = port;
        flows[0].env.find(({ name }) => name === 'PREFIX').value = 'speechline/building-b';
      },
    });
    try {
      await other.simulate(RECEIVER, { topic: '/device/identity/serial', payload: 'a/b+c#d e' });
      await other.redeploy({ keepSimulators: true });
      await published('speechline/building-b/status', 'online');
      await published('speechline/building-b/a_b_c_d_e/rx1', { muted: false });
      await published('homeassistant/switch/speechline_a_b_c_d_e_rx1_mute/config');
      await client.publishAsync('speechline/building-b/a_b_c_d_e/set/rx1/mute_state', 'ON');
      await published('speechline/building-b/a_b_c_d_e/rx1', { muted: true });
      assert.equal(await example.device(RECEIVER).get('/rx1/mute_state'), false);
    } finally {
      await other.stop();
    }
    await published('speechline/building-b/status', 'offline');
    assert.equal(latest.get(`${PREFIX}/status`).value, 'online');
  });
});
