// Preloaded into Node-RED. Its "tcp in" node has no setting for the address, and would listen on all of them.
const net = require('node:net');

const { listen } = net.Server.prototype;

net.Server.prototype.listen = function (port, ...rest) {
  const hasNoAddress = typeof port === 'number' && typeof rest[0] !== 'string';
  return listen.call(this, port, ...(hasNoAddress ? ['127.0.0.1'] : []), ...rest);
};
