// What the tests of ssc-room-control share: a campus on a fake clock, and panels on real connections.
const { once } = require('node:events');
const { hostOf, onSite, siteOf, useCampus } = require('../../../support/campus');
const { until } = require('../../../support/flow');
const { Panel, freeTcpPort } = require('../../../support/panel');

/** A site whose `devices` put these simulators in one room, in this order. */
const listing = (devices, room = 'Aula') =>
  siteOf([], { devices: devices.map((device) => `${hostOf(device)}, ${room}`).join('\n') });

/** Call it in a `describe`. */
function useRoomControl() {
  const campus = useCampus();
  const panels = [];
  let port;
  beforeEach(async () => (port = await freeTcpPort()));
  afterEach(() => panels.splice(0).forEach(({ socket }) => socket.destroy()));

  const control = (settings) => onSite('control', 'room-control', { port, bind: '127.0.0.1', ...settings });

  async function connect(options) {
    const panel = new Panel(port, (check) => campus.time.within(20_000, check), options);
    panels.push(panel);
    await once(panel.socket, 'connect');
    await campus.time.settle();
    return panel;
  }

  /** Waits without moving the clock, for what takes the sockets real time. */
  const eventually = (check) => until(check, undefined, 20_000);

  return { ...campus, control, connect, eventually, port: () => port };
}

module.exports = { listing, useRoomControl };
