// The least that discovery needs of a device, with a hook to misbehave in ways of the test's choosing.
const dgram = require('node:dgram');
const { once } = require('node:events');
const { decode } = require('../../lib/protocol/decode');
const { encodeRequest } = require('../../lib/protocol/encode');
const { IDENTITY } = require('../../lib/protocol/osc');

class IdentityResponder {
  /** The datagrams received, as text. */
  requests = [];
  silent = false;
  /** Given `{ addresses, xid, from }`, returns the datagrams to send, or undefined for the proper answer. */
  override = () => undefined;

  constructor(socket, identity) {
    this.socket = socket;
    this.identity = identity;
    this.port = socket.address().port;
    socket.on('message', (datagram, from) => this.#receive(datagram, from));
  }

  answer(addresses, xid) {
    const fields = Object.entries(IDENTITY).filter(([, address]) => addresses.includes(address));
    return encodeRequest(
      fields.map(([field, address]) => [address, this.identity[field]]),
      xid,
    );
  }

  close() {
    return new Promise((resolve) => this.socket.close(resolve));
  }

  #receive(datagram, from) {
    this.requests.push(datagram.toString());
    if (this.silent) return;
    const { values, xid } = decode(datagram);
    const addresses = [...values.keys()];
    const replies = this.override({ addresses, xid, from }) ?? [this.answer(addresses, xid)];
    for (const reply of replies) this.socket.send(reply, from.port, from.address);
  }
}

async function startResponder({ host = '127.0.0.1', port = 0, ...identity } = {}) {
  const socket = dgram.createSocket(host.includes(':') ? 'udp6' : 'udp4');
  await once(socket.bind(port, host), 'listening');
  const serial = `S${socket.address().port}`;
  return new IdentityResponder(socket, {
    product: 'SLDW4CH',
    serial,
    firmware: '3.0.1',
    name: 'Hall',
    ...identity,
  });
}

module.exports = { startResponder };
