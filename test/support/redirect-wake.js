// Preloaded into Node-RED, it sends Wake-on-LAN to the port in WAKE_PORT, because port 9 is not a test's own.
const { Socket } = require('node:dgram');

const { send } = Socket.prototype;
Socket.prototype.send = function (packet, port, ...rest) {
  return send.call(this, packet, port === 9 ? Number(process.env.WAKE_PORT) : port, ...rest);
};
