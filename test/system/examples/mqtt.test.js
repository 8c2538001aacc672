const assert = require('node:assert/strict');
const { eventually, startExample } = require('../../support/examples');
const { Cable, Observer, startMosquitto } = require('../../support/mosquitto');
const { freeTcpPort } = require('../../support/panel');

describe('the examples with MQTT', function () {
  this.timeout(180_000);
  let port, observer;
  const undo = [];

  /** Runs an example whose way to the broker can be cut. */
  async function run(name, prefix) {
    const cable = await Cable.to(port);
    undo.push(() => cable.close());
    const example = await startExample(name, {
      settings: { mqttReconnectTime: 200 },
      prepare(flows) {
        for (const node of flows) {
          if (node.type === 'ssc-mqtt') node.url = `mqtt://127.0.0.1:${cable.port}`;
          if (node.type === 'mqtt-broker') node.port = cable.port;
        }
        if (prefix) flows[0].env.find((variable) => variable.name === 'PREFIX').value = prefix;
      },
    });
    undo.push(() => example.stop());
    return Object.assign(example, { cable, prefix });
  }

  beforeEach(async () => {
    port = await freeTcpPort();
    undo.push(await startMosquitto(port));
    observer = await Observer.connect(port);
    undo.push(() => observer.close());
  });

  afterEach(async () => {
    for (const step of undo.splice(0).reverse()) await step();
  });

  it('"MQTT and Home Assistant" publishes its room and takes commands', async () => {
    const example = await run('MQTT and Home Assistant');
    const serial = await example.device('Simulated Aula').get('/device/identity/serial');
    await observer.sees('speechline/building-a/status', 'online');
    const mute = await observer.sees(`homeassistant/switch/speechline_${serial}_rx1_mute/config`);
    assert.equal(mute.command_topic, `speechline/building-a/${serial}/set/rx1/mute_state`);
    await observer.publish(mute.command_topic, 'ON');
    await observer.sees(mute.state_topic, { muted: true, linked: true });
    await example.click('Put microphone 1 back');
    await observer.sees(mute.state_topic, { linked: false });
    await example.waitForStatus('To the broker', 'ssc-mqtt', /2 of 2 online/);
    assert.deepEqual(example.complaints, []);
  });

  it('"One alarm for several buildings" holds three, and one that was cut off obeys on its return', async () => {
    const buildings = [];
    for (const name of ['a', 'b', 'c']) buildings.push(await run('One alarm for several buildings', `speechline/${name}`));
    const [a, b, c] = buildings;
    const receiverIn = (building) => building.device('Simulated reading room');
    const mutes = () => Promise.all(buildings.map((building) => receiverIn(building).get('/rx1/mute_state')));
    const reports = (building, muted) => observer.sees(`${building.prefix}/alarm`, { ok: true, muted });
    const cutOff = (building) => {
      building.cable.unplug();
      return observer.sees(`${building.prefix}/status`, 'offline');
    };
    for (const building of buildings) {
      await observer.sees(`${building.prefix}/status`, 'online');
      await building.waitForStatus('Alarm topic', 'mqtt in', /\.connected$/);
    }

    await cutOff(c);
    await a.click('Raise the alarm');
    for (const building of [a, b]) assert.equal((await reports(building, true)).confirmed, 4);
    assert.deepEqual(await mutes(), [true, true, false]);
    c.cable.plug();
    await reports(c, true);
    await observer.sees(`${c.prefix}/status`, 'online');
    await receiverIn(c).set('/rx1/mute_state', false);
    await eventually(async () => (await mutes()).every(Boolean));

    await cutOff(b);
    await a.click('All clear');
    for (const building of [a, c]) await reports(building, false);
    b.cable.plug();
    await observer.sees(`${b.prefix}/alarm`, { muted: false });
    await eventually(() => observer.latest.get(`${b.prefix}/problems`).value.some(({ kind }) => kind === 'left-muted'));
    assert.deepEqual(await mutes(), [false, true, false]);
    await a.click('All clear');
    await eventually(async () => !(await mutes()).some(Boolean));
  });
});
