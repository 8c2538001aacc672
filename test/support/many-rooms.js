// Simulated rooms for the tests of a site in real Node-RED. They run in the test's process, so they outlive it.
const { SimulatedRoom } = require('../../lib/simulator');

const hostOf = ({ port }) => `127.0.0.1:${port}`;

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

module.exports = { hostOf, rangeOf, startRooms, stopRooms };
