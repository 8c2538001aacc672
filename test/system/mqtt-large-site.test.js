const assert = require('node:assert/strict');
const { eventually } = require('../support/examples');
const { rangeOf, startRooms, stopRooms } = require('../support/many-rooms');
const { Cable, Observer, startMosquitto } = require('../support/mosquitto');
const { mqttNode, startWithStatuses } = require('../support/mqtt-flows');
const { freeTcpPort } = require('../support/panel');

const ROOMS = 500;

describe('ssc-mqtt with 1,000 devices', function () {
  this.timeout(120_000);
  let rooms, stopBroker, cable, observer, nodeRed;

  after(async () => {
    await Promise.all([nodeRed?.stop(), observer?.close()]);
    cable?.close();
    await Promise.all([stopRooms(rooms), stopBroker?.()]);
  });

  it('publishes all of them before its own "online", and takes a command, after a reconnection', async () => {
    const port = await freeTcpPort();
    [rooms, nodeRed] = await Promise.all([startRooms(ROOMS), startWithStatuses()]);
    // Fewer than there are devices, whose retained statuses must not crowd out what follows them.
    stopBroker = await startMosquitto(port, { config: ['max_queued_messages 500'] });
    [cable, observer] = await Promise.all([Cable.to(port), Observer.connect(port)]);
    const site = { id: 'site', type: 'ssc-site', mdns: false, hosts: rooms.map(rangeOf).join(' ') };
    await nodeRed.run([site, mqttNode('av', cable.port, { control: true })]);
    await nodeRed.shows('av', /^green 1000 of 1000/);
    await observer.sees('av/status', 'online');

    cable.unplug();
    await observer.sees('av/status', 'offline');
    observer.heard.length = 0;
    cable.plug();
    await observer.sees('av/status', 'online');
    const before = new Set(observer.heard.slice(0, observer.heard.indexOf('av/status')));
    before.delete('av/publisher');
    // Each device has a status, and four channels or bays. The lists of problems and rooms are two more.
    assert.equal(before.size, 2 * ROOMS * 5 + 2);

    const { receiver } = rooms.at(-1);
    await observer.publish(`av/${receiver.get('/device/identity/serial')}/set/rx1/mute_state`, 'ON');
    await eventually(() => receiver.get('/rx1/mute_state'));
    await nodeRed.shows('av', /^green/);
    assert.doesNotMatch(nodeRed.logOf('av').join('\n'), /^(warn|error)/m);
  });
});
