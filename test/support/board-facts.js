// Made-up facts for the board's page, in the shapes of lib/bridges/board/wire.ts.
const { PROBLEM_KINDS, roomId } = require('../../lib/site');

const SITE = {
  type: 'site',
  title: '',
  control: false,
  service: false,
  maxLengths: { name: 100, note: 500 },
  ready: true,
  holds: [],
  version: '1',
};

/** A ready room with one muted microphone. `channel` and `readiness` change those. */
function roomFacts(name, { building = null, channel, readiness } = {}) {
  const id = roomId({ room: name, building });
  const lectern = { channel: 1, name: 'Lectern', muted: true, linked: true, heldBy: [], battery: 50 };
  const channels = [{ ...lectern, warnings: [], ...channel }];
  return {
    type: 'room',
    id,
    name,
    building,
    readiness: { state: 'ready', reasons: [], pause: null, ...readiness },
    devices: [{ id, state: 'online', since: 0, channels, bays: [] }],
  };
}

/** `room` is the facts of its room, or null. */
function problemFacts(kind, room, about) {
  return {
    type: 'problem',
    id: `${kind} ${room?.id} ${JSON.stringify(about)}`,
    kind,
    rank: PROBLEM_KINDS.indexOf(kind),
    text: '',
    room: room?.name ?? null,
    building: room?.building ?? null,
    roomId: room?.id ?? null,
    since: 0,
    device: null,
    family: 'receiver',
    channel: null,
    ipei: null,
    acknowledged: null,
    paused: false,
    ...about,
  };
}

module.exports = { SITE, problemFacts, roomFacts };
