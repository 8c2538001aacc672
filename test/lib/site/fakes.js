// Stand-ins with which the rules of a site run without sockets or Node-RED.
const { Member, newDeviceRecord } = require('../../../lib/site/model/device');

const HOUR = 3_600_000;

/** An MCR 2 in the Aula that answers, unless the fields say otherwise. */
function memberOf(key, { room = 'Aula', presence = 'online', ...record } = {}) {
  const member = new Member(newDeviceRecord(key, { model: 'mcr2', serial: key, port: 45, ...record }));
  return Object.assign(member, { room, presence });
}

module.exports = { HOUR, memberOf };
