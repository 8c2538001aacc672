// Simulated rooms for the tests of a site in real Node-RED. They run in the test's process, so they outlive it.
const { SimulatedRoom } = require('../../lib/simulator');
const { eventually } = require('./examples');

const hostOf = ({ bind, port }) => `${bind}:${port}`;

/** Rooms named "Room 1" and so on, whose microphones 1 and 2 are in use. */
async function startRooms(count, options = {}) {
  const rooms = [];
  for (let number = 1; number <= count; number++) {
    const room = new SimulatedRoom({ port: 0, location: `Room ${number}`, taken: [1, 2], ...options });
    await room.start();
    rooms.push(room);
  }
  return rooms;
}

const stopRooms = (rooms = []) => Promise.all(rooms.map((room) => room.stop()));

/** As a range, so that the devices are found and not expected. */
const rangeOf = ({ receiver, charger }) => `${hostOf(receiver)}-${charger.port}`;

/** What the site's form would show. */
async function overviewOf(nodeRed, id = 'site') {
  return (await nodeRed.request(`ssc-speechline/sites/${id}/overview`)).body;
}

/** Resolves with the overview once the site is ready and `check` is content with it. */
function whenReady(nodeRed, check = () => true, id = 'site') {
  let latest;
  return eventually(
    async () => (latest = await overviewOf(nodeRed, id)).state === 'ready' && check(latest) && latest,
    () => `${check}\n${JSON.stringify([latest.state, latest.holds, latest.problems])}\n${nodeRed.log}`,
  );
}

module.exports = { hostOf, overviewOf, whenReady, rangeOf, startRooms, stopRooms };
