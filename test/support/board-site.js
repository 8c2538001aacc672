// Real Node-RED with three boards and a fire alarm for the Aula, on simulated rooms that the test handles.
const { SimulatedRoom } = require('../../lib/simulator');
const { siteOf } = require('./campus');
const { startNodeRed } = require('./node-red-process');

function flowsFor(rooms) {
  const on = { z: 'tab', x: 0, y: 0, site: 'site' };
  const inject = (id, payload) => {
    const props = [{ p: 'payload' }];
    return { id, z: 'tab', type: 'inject', props, payload, payloadType: 'bool', wires: [['alarm']] };
  };
  return [
    { id: 'tab', type: 'tab' },
    siteOf(rooms),
    { ...on, id: 'board', type: 'ssc-board', control: true, wires: [] },
    { ...on, id: 'team', type: 'ssc-board', path: 'team', service: true, wires: [] },
    { ...on, id: 'wall', type: 'ssc-board', path: 'wall', wires: [] },
    { ...on, id: 'alarm', type: 'ssc-mute', name: 'Fire alarm', rooms: 'Aula', wires: [] },
    inject('fire', 'true'),
    inject('clear', 'false'),
  ];
}

/** Resolves once the site is ready. Microphones 1 and 2 are in use, and the first room's first is "Lectern". */
async function startBoardSite(names) {
  const rooms = names.map(
    (location) => new SimulatedRoom({ location, taken: [1, 2], linkMs: 0, record: true }),
  );
  const stopRooms = () => Promise.all(rooms.map((room) => room.stop()));
  await Promise.all(rooms.map((room) => room.start()));
  rooms[0].receiver.set('/rx1/name', 'Lectern');
  const nodeRed = await startNodeRed({ flows: flowsFor(rooms) }).catch(async (error) => {
    await stopRooms();
    throw error;
  });
  await nodeRed.request('microphones/state');
  return {
    rooms,
    nodeRed,
    url: `${nodeRed.url}microphones`,
    /** Takes `fire` or `clear`. */
    alarm: (id) => nodeRed.request(`inject/${id}`, { method: 'POST' }),
    stop: () => Promise.all([nodeRed.stop(), stopRooms()]),
  };
}

module.exports = { startBoardSite };
