// ssc-mqtt in real Node-RED, against Mosquitto and a simulated room that outlives both.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { SimulatedRoom } = require('../../lib/simulator');
const { onTab } = require('../support/editor-driver');
const { eventually } = require('../support/examples');
const { Cable, Observer, makeCertificate, startMosquitto } = require('../support/mosquitto');
const { startNodeRed } = require('../support/node-red-process');
const { freeTcpPort } = require('../support/panel');

const HOST = 'speechline/Campus';
const CONFIGS = /^homeassistant\/.*\/config$/;
/** Three for each channel, four for each bay, and the problems. */
const ENTITIES = 12 + 16 + 1;

describe('ssc-mqtt', function () {
  this.timeout(120_000);
  let nodeRed, aula, port, stopBroker, cable, observer, receiver, charger;
  let runs = 0;

  const muted = (channel) => aula.receiver.get(`/rx${channel}/mute_state`);
  const idOf = (device) => device.get('/device/identity/serial');
  const entities = (count) =>
    eventually(
      () => observer.topics(CONFIGS).length === count,
      () => observer.topics(CONFIGS),
    );

  function flowsWith(settings = {}, devices = [aula.receiver, aula.charger], more = []) {
    const hosts = devices.map((device) => `127.0.0.1:${device.port}`).join();
    const site = `site${runs}`;
    const url = `mqtt://127.0.0.1:${cable.port}`;
    return onTab([
      { id: site, type: 'ssc-site', name: 'Campus', mdns: false, hosts },
      { id: 'mqtt', type: 'ssc-mqtt', site, url, control: true, homeAssistant: true, ...settings },
      { id: 'alarm', type: 'ssc-mute', site },
      { id: 'raise', type: 'inject', payload: 'true', payloadType: 'bool', wires: [['alarm']] },
      ...more,
    ]);
  }

  async function observe(options) {
    await observer?.close();
    observer = await Observer.connect(port, options);
  }

  async function restartBroker(options, meanwhile) {
    await stopBroker();
    await meanwhile?.();
    stopBroker = await startMosquitto(port, options);
  }

  /** Commands run in order, so once this one has taken effect, so has any that came before. */
  async function commandsHaveRun() {
    const gain = aula.receiver.get('/audio/rx4/gain') === 6 ? 12 : 6;
    await observer.publish(`${receiver}/set/audio/rx4/gain`, `${gain} dB`);
    await eventually(() => aula.receiver.get('/audio/rx4/gain') === gain);
  }

  // The heap is as small as a Raspberry Pi's.
  before(async () => (nodeRed = await startNodeRed({ nodeArgs: ['--max-old-space-size=128'] })));
  after(() => nodeRed?.stop());

  beforeEach(async () => {
    runs++;
    aula = new SimulatedRoom({ port: 0, location: 'Aula', taken: [1, 2], linkMs: 0 });
    await aula.start();
    [receiver, charger] = [aula.receiver, aula.charger].map((device) => `${HOST}/${idOf(device)}`);
    port = await freeTcpPort();
    stopBroker = await startMosquitto(port);
    cable = await Cable.to(port);
    await observe();
    await nodeRed.deploy(flowsWith());
    await observer.sees(`${HOST}/status`, 'online');
  });

  afterEach(async () => {
    await observer.close();
    cable.close();
    await Promise.all([stopBroker(), aula.stop()]);
  });

  it('retains the released topics and the problems', async () => {
    assert.deepEqual(await observer.sees(`${HOST}/problems`), []);
    aula.putBack(1);
    const microphone = await observer.sees(`${receiver}/rx1`, { channel: 1, linked: false, battery: null });
    const fields =
      'channel name linked muted type ipei battery minutesLeft charging health rfQuality warnings';
    assert.equal(Object.keys(microphone).join(' '), fields);
    await observer.sees(`${charger}/bay1`, { bay: 1, occupied: true });
    aula.receiver.powerOff();
    await observer.sees(`${receiver}/status`, 'offline');
    const [{ kind, room }] = await observer.sees(`${HOST}/problems`, { length: 1 });
    assert.deepEqual([kind, room], ['offline', 'Aula']);
    await observe();
    await observer.sees(`${charger}/status`, 'online');
    await eventually(() => observer.topics(/^speechline/).length === 13);
    assert.ok([...observer.latest.values()].every(({ retain }) => retain));
  });

  it('announces entities that work, and again after a rename and when Home Assistant starts', async () => {
    await entities(ENTITIES);
    const configs = observer.topics(CONFIGS).map((topic) => [topic, observer.latest.get(topic).value]);
    for (const [topic, config] of configs) {
      assert.match(
        topic,
        new RegExp(`^homeassistant/(switch|sensor|binary_sensor)/${config.unique_id}/config$`),
      );
      assert.match(config.unique_id, /^[\w-]+$/);
      assert.ok(!('object_id' in config) && !JSON.stringify(config).includes('null'), topic);
      for (const availability of config.availability) await observer.sees(availability.topic, 'online');
      const state = await observer.sees(config.state_topic);
      for (const [, field] of config.value_template.matchAll(/value_json\.(\w+)/g))
        assert.ok(field in state, topic);
    }
    const topic = `homeassistant/switch/speechline_${idOf(aula.receiver)}_rx2_mute/config`;
    const { device, command_topic: command, name } = await observer.sees(topic);
    assert.deepEqual(
      [name, device.identifiers, device.suggested_area],
      ['Channel 2 mute', [`speechline_${idOf(aula.receiver)}`], 'Aula'],
    );
    await observer.publish(command, 'ON');
    await observer.sees(`${receiver}/rx2`, { muted: true });

    aula.receiver.set('/device/name', 'Stage');
    await eventually(() => observer.latest.get(topic).value.device.name === 'Stage');
    await commandsHaveRun();
    observer.latest.clear();
    await observer.publish('homeassistant/status', 'online');
    await entities(ENTITIES);
    await observer.sees(`${receiver}/rx2`, { muted: true });
  });

  it('writes to the named device only, within holds, and tells why a command failed', async () => {
    await observer.publish(`${HOST}/unknown/set/rx1/mute_state`, 'ON');
    await observer.publish(`${receiver}/set/rx2/mute_state`, 'toggle');
    await commandsHaveRun();
    assert.deepEqual([1, 2].map(muted), [false, true]);
    await nodeRed.request('inject/raise', { method: 'POST' });
    await observer.sees(`${receiver}/rx1`, { muted: true });
    for (const [address, payload, error] of [
      ['/rx1/mute_state', 'loud', 'SSC_INVALID'],
      ['/audio/rx2/gain', '99', 'SSC_406'],
      ['/device/restart', 'true', 'SSC_BLOCKED'],
      ['/RX*/mute_state', 'OFF', 'SSC_HELD'],
      ['/rx9/mute_state', 'ON', 'SSC_404'],
      ['/no such', '1', 'SSC_INVALID'],
    ]) {
      await observer.publish(`${receiver}/set${address}`, payload);
      await observer.sees(`${receiver}/error`, { address, error });
    }
    assert.deepEqual([muted(1), observer.topics(/error$/)], [true, [`${receiver}/error`]]);
  });

  it('refuses a command that is larger than its heap, and takes the next', async () => {
    await observer.client.unsubscribeAsync('#');
    await observer.client.subscribeAsync(`${receiver}/error`);
    await observer.publish(`${receiver}/set/rx1/mute_state`, Buffer.alloc(150e6, 'a'));
    const { message } = await observer.sees(`${receiver}/error`, { error: 'SSC_INVALID' });
    assert.match(message, /16384 bytes at most/);
    await commandsHaveRun();
  });

  it('takes no command without control, and removes the entities that no longer apply', async () => {
    await nodeRed.deploy(flowsWith({ control: false }), 'nodes');
    await observer.sees(`homeassistant/binary_sensor/speechline_${idOf(aula.receiver)}_rx4_mute/config`);
    await observer.sees(`${HOST}/status`, 'online');
    assert.deepEqual(observer.topics(/switch/), []);
    await observer.publish(`${receiver}/set/rx1/mute_state`, 'ON');
    // The birth message comes after the command, and its answer shows that both have arrived.
    observer.latest.delete(`${HOST}/status`);
    await observer.publish('homeassistant/status', 'online');
    await observer.sees(`${HOST}/status`, 'online');
    await nodeRed.deploy(flowsWith({ control: false, homeAssistant: false }), 'nodes');
    await entities(0);
    assert.equal(muted(1), false);
  });

  it('acts on no retained or missed command, through each kind of deploy and a broken connection', async () => {
    await observer.publish(`${receiver}/set/rx1/mute_state`, 'OFF', true);
    await commandsHaveRun();
    for (const channel of [1, 2]) aula.receiver.set(`/rx${channel}/mute_state`, true);
    const breakOff = async () => {
      cable.unplug();
      await observer.sees(`${HOST}/status`, 'offline');
      await observer.publish(`${receiver}/set/rx2/mute_state`, 'OFF');
      cable.plug();
    };
    const deploys = ['full', 'flows', 'nodes'].map(
      (type) => () => nodeRed.deploy(flowsWith({ name: type }), type),
    );
    for (const interrupt of [...deploys, breakOff]) {
      const from = observer.heard.length;
      await interrupt();
      await eventually(() => observer.heard.includes(`${HOST}/problems`, from));
      await observer.sees(`${HOST}/status`, 'online');
      await commandsHaveRun();
      assert.deepEqual([1, 2].map(muted), [true, true]);
    }
  });

  it('refuses a command that a stalled network delivers late', async () => {
    aula.receiver.set('/rx1/mute_state', true);
    cable.stall();
    await observer.publish(`${receiver}/set/rx1/mute_state`, 'OFF');
    await sleep(5500);
    cable.plug();
    await observer.sees(`${receiver}/error`, { error: 'SSC_TIMEOUT' });
    assert.equal(muted(1), true);
    await eventually(async () => {
      await observer.publish(`${receiver}/set/rx1/mute_state`, 'OFF');
      return !muted(1);
    });
  });

  it('publishes everything again to a broker that has lost it, and warns once', async () => {
    const from = nodeRed.log.length;
    await restartBroker({}, async () => {
      aula.take(3);
      await sleep(2000);
    });
    await observe();
    await observer.sees(`${HOST}/status`, 'online');
    await observer.sees(`${charger}/bay3`, { occupied: false });
    await entities(ENTITIES);
    assert.equal(nodeRed.log.slice(from).match(/\[warn\]/g).length, 1);
  });

  it('withdraws the "online" of a device that it does not have, and restores its own', async () => {
    const microphone = JSON.stringify(await observer.sees(`${receiver}/rx1`));
    await observer.publish(`${HOST}/vanished/rx1`, microphone, true);
    await observer.publish(`${HOST}/vanished/status`, 'online', true);
    await nodeRed.deploy(flowsWith());
    await observer.sees(`${HOST}/vanished/status`, 'offline');
    await observer.sees(`${HOST}/status`, 'online');
    const from = observer.heard.length;
    await observer.publish(`${HOST}/status`, 'offline', true);
    await eventually(() => observer.heard.includes(`${HOST}/status`, from));
    await observer.sees(`${HOST}/status`, 'online');
  });

  it('returns from an unseen death as online, and removes a device that was dropped meanwhile', async () => {
    const userDir = fs.mkdtempSync(`${nodeRed.userDir}-copy-`);
    const memory = () =>
      fs
        .readdirSync(nodeRed.userDir, { recursive: true })
        .filter((file) => new RegExp(`site${runs}\\b.*json$`).test(file));
    const isKept = (file) =>
      fs.readFileSync(path.join(nodeRed.userDir, file), 'utf8').split('"entities"').length > 2;
    await eventually(() => memory().some(isKept));
    cable.stall();
    process.kill(nodeRed.pid, 'SIGKILL');
    fs.cpSync(nodeRed.userDir, userDir, { recursive: true });
    await nodeRed.stop();
    const from = observer.heard.length;
    const successor = await startNodeRed({ userDir, flows: flowsWith({}, [aula.receiver]) });
    try {
      await eventually(() => observer.heard.includes(`${HOST}/problems`, from));
      await observer.sees(`${HOST}/status`, 'online');
      await entities(ENTITIES - 16);
      assert.deepEqual(observer.topics(new RegExp(idOf(aula.charger))), []);
      // The old connection ends now, and must have no will left to fire.
      const wills = [];
      observer.client.on('message', (topic, payload) => String(payload) === 'offline' && wills.push(topic));
      cable.plug();
      await sleep(500);
      await commandsHaveRun();
      assert.deepEqual(wills, []);
    } finally {
      await successor.stop();
      fs.rmSync(userDir, { recursive: true });
      nodeRed = await startNodeRed();
    }
    await observer.sees(`${HOST}/status`, 'offline');
  });

  it('logs in over TLS, and says what is wrong with a password or a certificate', async () => {
    const login = { username: 'av', password: 'pä55 word' };
    const tls = makeCertificate();
    await restartBroker({ login, tls });
    await observe({ ...login, protocol: 'mqtts', ca: tls.cert });
    const deploy = async (password, cadata, complaint) => {
      const from = nodeRed.log.length;
      const files = { cert: '', key: '', ca: '' };
      const config = {
        id: 'tls',
        type: 'tls-config',
        ...files,
        verifyservercert: true,
        credentials: { cadata },
      };
      const flows = flowsWith({ tls: 'tls', credentials: { user: 'av', password } });
      await nodeRed.deploy([...flows, config]);
      await nodeRed.waitForLog(complaint, { from });
    };
    await deploy(login.password, makeCertificate().cert, /No connection .*mqtts.*certificate/);
    await deploy('wrong', tls.cert, /No connection .*Not authorized/);
    await deploy(login.password, tls.cert, /Connected to the broker at mqtts/);
    await observer.sees(`${HOST}/status`, 'online');
    await commandsHaveRun();
    assert.ok(!nodeRed.log.includes(login.password));
  });
});
