const assert = require('node:assert/strict');
const fc = require('fast-check');
const { catalogueFor } = require('../../../lib/catalogue');
const { bays } = require('../../../lib/watch/bay');
const { microphones } = require('../../../lib/watch/microphone');

/** Gives a function that changes some raw values and returns the resulting changes. */
function follow(kind, model, values) {
  const tracker = kind.track(1);
  let state;
  return (changed = {}) => {
    values = { ...values, ...changed };
    const previous = state;
    state = tracker.snapshot((address) => values[address], catalogueFor(model), previous);
    return tracker.changes(previous, state);
  };
}

const eventsOf = (changes) => changes.map(({ event }) => event);

describe('the events of a bay', () => {
  const followBay = () =>
    follow(bays, 'chg2', {
      '/bays/active': [true],
      '/bays/serial': ['1'],
      '/bays/charging': [true],
      '/bays/bat_gauge': [99],
      '/bays/state': [[0], [0]],
    });
  const fault = (state, bits) => ({ '/bays/state': [[state], [bits]] });

  it('come in the order of the design when they coincide, without update', () => {
    const step = followBay();
    step();
    assert.deepEqual(eventsOf(step({ '/bays/charging': [false], ...fault(2, 1) })), ['charged', 'error']);
    assert.deepEqual(eventsOf(step({ '/bays/active': [false], ...fault(2, 3) })), ['removed', 'error']);
    assert.deepEqual(eventsOf(step({ '/bays/active': [true], ...fault(2, 7) })), ['inserted', 'error']);
  });

  it('tell a fault once, each further one, and its end as update', () => {
    const step = followBay();
    step();
    const events = [
      fault(2, 0),
      fault(2, 0),
      fault(2, 4),
      fault(2, 12),
      fault(2, 8),
      fault(0, 0),
      fault(2, 4),
    ].map((values) => eventsOf(step(values)).join());
    assert.deepEqual(events, ['error', '', 'error', 'error', 'update', 'update', 'error']);
  });

  it('do not include charged for a full transmitter that is taken out, swapped or put in', () => {
    const step = followBay();
    step();
    assert.deepEqual(eventsOf(step({ '/bays/serial': ['2'], '/bays/charging': [false] })), [
      'removed',
      'inserted',
    ]);
    step({ '/bays/charging': [true] });
    assert.deepEqual(eventsOf(step({ '/bays/active': [false], '/bays/charging': [false] })), ['removed']);
    assert.deepEqual(eventsOf(step({ '/bays/active': [true] })), ['inserted']);
  });

  it('have no percentage that is out of range', () => {
    for (const value of [255, 101, -1]) {
      const [{ payload }] = followBay()({ '/bays/bat_gauge': [value], '/bays/bat_health': [value] });
      assert.deepEqual([payload.battery, payload.health], [null, null]);
    }
  });

  it('have no time or count below zero', () => {
    const [{ payload }] = followBay()({ '/bays/bat_timetofull': [-1], '/bays/bat_cycles': [-1] });
    assert.deepEqual([payload.minutesToFull, payload.cycles], [null, null]);
  });

  it('keep a real 0 of a transmitter that is there', () => {
    const [{ payload }] = followBay()({ '/bays/bat_gauge': [0], '/bays/bat_cycles': [0] });
    assert.deepEqual([payload.battery, payload.cycles, payload.health], [0, 0, null]);
  });
});

describe('the events of a microphone', () => {
  const [LINK, MUTE, GAUGE] = ['/mates/tx1/active', '/rx1/mute_state', '/mates/tx1/bat_gauge'];
  const followChannel = (lowBattery = 20) =>
    follow(microphones({ lowBattery, rf: false }), 'mcr2', { [LINK]: true, [MUTE]: false, [GAUGE]: 100 });

  it('come in the order of the design when they coincide, without update', () => {
    const step = followChannel();
    step({ [LINK]: false });
    const all = { [LINK]: true, [MUTE]: true, [GAUGE]: 3, '/mates/tx1/warnings': ['Low Bat'] };
    assert.deepEqual(eventsOf(step(all)), ['linked', 'muted', 'battery-low', 'warning']);
    assert.deepEqual(eventsOf(step({ [LINK]: false, [MUTE]: false })), ['unlinked', 'unmuted']);
  });

  it('take each way of saying "no warning" alike', () => {
    const step = followChannel();
    step();
    for (const none of ['', [''], []]) assert.deepEqual(step({ '/rx1/warnings': none }), []);
    assert.deepEqual(eventsOf(step({ '/rx1/warnings': 'No Link' })), ['update']);
  });

  it('have no percentage that is out of range, and no time below zero', () => {
    for (const [value, expected] of [
      [255, null],
      [101, null],
      [-1, null],
      [100, 100],
      [0, 0],
    ]) {
      const values = { [GAUGE]: value, '/mates/tx1/bat_health': value, '/rx1/rf_quality': value };
      const [{ payload }] = followChannel()({ ...values, '/mates/tx1/bat_lifetime': -600 });
      const { battery, health, rfQuality, minutesLeft } = payload;
      assert.deepEqual([battery, health, rfQuality, minutesLeft], [expected, expected, expected, null]);
    }
  });

  it('alert to a low battery only off charge, and again after each time on charge', () => {
    const step = followChannel();
    const alerts = ([battery, charging]) =>
      eventsOf(step({ [GAUGE]: battery, '/mates/tx1/bat_charging': charging })).includes('battery-low');
    const readings = [
      [8, true],
      [8, false],
      [5, false],
      [9, true],
      [9, false],
    ];
    assert.deepEqual(readings.map(alerts), [false, true, false, false, true]);
  });

  it('alert again for another transmitter, but not for one whose IPEI was unknown for a while', () => {
    const step = followChannel();
    const alerts = (ipei) =>
      eventsOf(step({ [GAUGE]: 5, '/rx1/last_paired_ipei': ipei })).includes('battery-low');
    assert.deepEqual(['a', undefined, 'a', 'b'].map(alerts), [true, false, false, true]);
  });

  for (const [address, field, on, off] of [
    [MUTE, 'muted', 'muted', 'unmuted'],
    [LINK, 'linked', 'linked', 'unlinked'],
  ]) {
    it(`show ${field} as unknown while it is, and tell a change across the gap`, () => {
      const step = followChannel();
      step({ [address]: false });
      const lastEmitted = [undefined, false, undefined, true, 'junk', false].map((value) => {
        const [{ event, payload }] = step({ [address]: value });
        return `${event} ${payload[field]}`;
      });
      assert.deepEqual(lastEmitted, [
        'update null',
        'update false',
        'update null',
        `${on} true`,
        'update null',
        `${off} false`,
      ]);
    });
  }

  it('alert for any run of gauge and link exactly when the design says', () => {
    const reading = fc.record({ linked: fc.boolean(), offset: fc.integer({ min: -3, max: 8 }) });
    const property = fc.property(
      fc.integer({ min: 5, max: 90 }),
      fc.array(reading),
      (threshold, readings) => {
        const step = followChannel(threshold);
        let armed = true;
        for (const { linked, offset } of readings) {
          const events = eventsOf(step({ [LINK]: linked, [GAUGE]: linked ? threshold + offset : 0 }));
          const due = linked && armed && offset <= 0;
          assert.equal(events.includes('battery-low'), due);
          armed = (armed && !due) || (linked && offset >= 5);
        }
      },
    );
    fc.assert(property, { seed: 1 });
  });
});
