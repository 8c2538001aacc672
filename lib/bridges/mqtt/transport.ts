// The byte stream between MQTT.js and a broker, for each scheme.
import { createRequire } from 'node:module';
import net from 'node:net';
import { Duplex } from 'node:stream';
import tls, { type ConnectionOptions } from 'node:tls';
import type { IStream, MqttClient } from 'mqtt';
import { PacketLimit } from './packet-limit';
import { bracketed, type BrokerAddress } from './settings';

/** A WebSocket message is buffered whole before it can be cut, so a larger one ends the connection. */
const MAX_WEBSOCKET_MESSAGE_BYTES = 8_000_000;

function openSocket(client: MqttClient, address: BrokerAddress, options: ConnectionOptions): IStream {
  const { protocol, host, port, path } = address;
  if (protocol === 'mqtt') return net.connect({ host, port });
  if (protocol === 'mqtts')
    return tls.connect({ host, port, servername: net.isIP(host) ? undefined : host, ...options });
  const { streamBuilder } = createRequire(__filename)(
    'mqtt/lib/connect/ws',
  ) as typeof import('mqtt/lib/connect/ws');
  // Only `wsOptions` reach the TLS layer whole. Of its own options, MQTT.js omits the server name and ALPN.
  const wsOptions: object = { ...options, maxPayload: MAX_WEBSOCKET_MESSAGE_BYTES };
  return streamBuilder(client, { protocol, hostname: bracketed(host), port, path, wsOptions });
}

/** Connects to a broker. The stream gives no packet that is larger than `PacketLimit` allows. */
export function openTransport(
  client: MqttClient,
  address: BrokerAddress,
  options: ConnectionOptions,
): Duplex {
  const socket = openSocket(client, address, options);
  const limit = new PacketLimit();
  const transport = new Duplex({
    read: () => socket.resume(),
    writev: (chunks, done) => socket.write(Buffer.concat(chunks.map(({ chunk }) => chunk as Buffer)), done),
    final: (done) => socket.end(done),
    destroy: (error, done) => {
      socket.destroy();
      done(error);
    },
  });
  socket.on('data', (chunk: Buffer) => {
    try {
      const bytes = limit.filter(chunk);
      if (bytes.length > 0 && !transport.push(bytes)) socket.pause();
    } catch (error) {
      transport.destroy(error as Error);
    }
  });
  socket.on('error', (error: Error) => transport.destroy(error));
  socket.on('close', () => transport.destroy());
  return transport;
}
