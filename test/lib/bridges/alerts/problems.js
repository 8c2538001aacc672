// Made-up problems, for the tests that need no site.
const iso = (ms) => new Date(ms).toISOString();

function problem(kind, name, { since = 0, ...more } = {}) {
  const nothing = { channel: null, bay: null, ipei: null };
  return {
    kind,
    text: `${name}: ${kind}.`,
    what: `${name}: ${kind}.`,
    room: 'Hall',
    since: iso(since),
    device: { id: name },
    ...nothing,
    ...more,
  };
}

/** A receiver and a charger that have gone offline in each of so many rooms. */
const outage = (rooms) =>
  Array.from({ length: rooms * 2 }, (_, index) =>
    problem('offline', `unit ${index}`, { room: `Room ${Math.floor(index / 2) + 1}` }),
  );

module.exports = { iso, outage, problem };
