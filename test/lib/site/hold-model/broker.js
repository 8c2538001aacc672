// As much of an MQTT 3.1.1 broker as one ssc-mqtt needs, in this process and without timers.
const { once } = require('node:events');
const net = require('node:net');
const { generate, parser } = require('mqtt-packet');

class Broker {
  /** Payloads as text, by topic. */
  retained = new Map();
  #sockets = new Set();
  #server = net.createServer({ noDelay: true }, (socket) => this.#serve(socket));

  async start() {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    this.url = `mqtt://127.0.0.1:${this.#server.address().port}`;
  }

  stop() {
    this.#server.close();
    for (const socket of this.#sockets) socket.destroy();
  }

  #keep({ topic, payload, retain }) {
    if (retain && payload.length > 0) this.retained.set(topic, String(payload));
    else if (retain) this.retained.delete(topic);
  }

  #serve(socket) {
    const subscribed = new Set();
    let will;
    const send = (packet) => socket.writable && socket.write(generate(packet));
    const handlers = {
      connect: (packet) => {
        will = packet.will;
        send({ cmd: 'connack', returnCode: 0 });
      },
      subscribe: ({ messageId, subscriptions }) => {
        for (const { topic } of subscriptions) subscribed.add(topic);
        send({ cmd: 'suback', messageId, granted: subscriptions.map(() => 0) });
      },
      publish: (packet) => {
        const { topic, payload, qos, messageId } = packet;
        this.#keep(packet);
        if (qos > 0) send({ cmd: 'puback', messageId });
        if (subscribed.has(topic)) send({ cmd: 'publish', topic, payload });
      },
      pingreq: () => send({ cmd: 'pingresp' }),
      disconnect: () => (will = undefined),
    };
    const packets = parser().on('packet', (packet) => handlers[packet.cmd]?.(packet));
    this.#sockets.add(socket);
    socket.on('data', (data) => packets.parse(data));
    socket.on('error', () => socket.destroy());
    socket.on('close', () => {
      this.#sockets.delete(socket);
      if (will) this.#keep(will);
    });
  }
}

module.exports = { Broker };
