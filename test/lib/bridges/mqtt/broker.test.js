// The connection to a broker that misbehaves in ways that Mosquitto cannot be made to.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const net = require('node:net');
const { setImmediate: nextTurn } = require('node:timers/promises');
const sinon = require('sinon');
const { Broker } = require('../../../../lib/bridges/mqtt/broker');

const CONNACK = [0x20, 2, 0, 0];
const publishPacket = (qos) => [0x30 | (qos << 1), 6, 0, 1, 0x74, 0, 1, 0x78];

describe("ssc-mqtt's connection", () => {
  let clock, server, sockets, broker, received;

  /** Lets real sockets work, while the clock moves by `stepMs` at each turn. */
  async function until(condition, stepMs = 0) {
    const deadline = process.uptime() + 10;
    while (!condition()) {
      assert.ok(process.uptime() < deadline, `Waited in vain for ${condition}`);
      clock.tick(stepMs);
      await nextTurn();
    }
  }

  beforeEach(async () => {
    [sockets, received] = [[], []];
    // This broker accepts a client, and then says only what a test makes it say.
    server = net.createServer((socket) => {
      sockets.push(socket.on('error', () => socket.destroy()));
      socket.once('data', () => socket.write(Buffer.from(CONNACK)));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    clock = sinon.useFakeTimers({
      toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date', 'performance'],
    });
    const address = { protocol: 'mqtt', host: '127.0.0.1', port: server.address().port, path: '/' };
    broker = new Broker(
      { address, tls: {} },
      { clientId: 'test', listTopics: [], statusTopic: 'av/status', subscriptions: {} },
      {
        log() {},
        warn() {},
        stateChanged() {},
        healthChanged() {},
        drained() {},
        received: (message) => received.push(message),
      },
    );
    await until(() => broker.hasRoom, 1);
  });

  afterEach(async () => {
    const closed = broker.close();
    clock.tick(5000);
    await closed;
    clock.restore();
    for (const socket of sockets) socket.destroy();
    server.close();
  });

  it('connects again after the broker fell silent with two messages unacknowledged', async () => {
    broker.publish('av/1/rx1', 'one', true);
    broker.publish('av/1/rx2', 'two', true);
    clock.tick(23_000);
    assert.equal(broker.hasRoom, false);
    await until(() => broker.hasRoom, 5);
    assert.equal(sockets.length, 2);
  });

  it('is not called connected before a message has come back, and is silent after 5 s without an answer', () => {
    assert.equal(broker.health, 'connecting');
    clock.tick(7100);
    assert.equal(broker.health, 'silent');
  });

  it('keeps only the beginning of a huge message, and reads the next one', async () => {
    const length = 2 ** 21;
    sockets[0].write(Buffer.from([0x30, 0x80, 0x80, 0x80, 1, 0, 1, 0x74]));
    sockets[0].write(Buffer.alloc(length - 3, 'a'));
    sockets[0].write(Buffer.from(publishPacket(1)));
    await until(() => received.length === 2);
    assert.deepEqual(
      received.map(({ topic, payload }) => ({ topic, bytes: payload.length })),
      [
        { topic: 't', bytes: 131_069 },
        { topic: 't', bytes: 1 },
      ],
    );
  });

  for (const [title, bytes] of Object.entries({
    'a second greeting': CONNACK,
    'a length without end': [0x30, 0xff, 0xff, 0xff, 0xff, 0xff],
    'a topic that is longer than its packet': [0x30, 2, 0xff, 0xff],
    'messages with a QoS that was not asked for': [...publishPacket(2), ...publishPacket(2)],
  })) {
    it(`connects again after ${title}`, async () => {
      broker.publish('av/1/rx1', 'one', true);
      broker.publish('av/1/rx2', 'two', true);
      sockets[0].write(Buffer.from(bytes));
      await until(() => !broker.hasRoom);
      await until(() => broker.hasRoom, 5);
      assert.equal(sockets.length, 2);
    });
  }
});
