const assert = require('node:assert/strict');
const { Multimap } = require('../../../../lib/site/transmitters/multimap');
const { TransmitterTracker } = require('../../../../lib/site/transmitters/tracker');
const { fakeClock } = require('../../../support/fake-clock');
const { channelKey } = require('../../../../lib/site/model/device');
const { Dirty } = require('../../../../lib/site/model/model');
const { transmitterAt } = require('../../../../lib/site/model/snapshots');
const { deviceOf, modelOf } = require('../fakes');

const [X, Y, RFPI] = ['0281a00001', '0281a00002', '0281b00001'];

describe('the records of transmitters', () => {
  const clock = fakeClock();
  let model, tracker, devices, saves, channel, otherChannel, bay, otherBay;
  function open(transmitters = [], forgotten = []) {
    model = modelOf();
    for (const each of transmitters) model.transmitters.set(each.ipei, { ...each, settled: false });
    for (const ipei of forgotten) model.forgottenTransmitters.add(ipei);
    tracker = new TransmitterTracker(model, { successorOf: (key) => devices.get(key) });
    model.on('important', () => saves++);
  }
  beforeEach(() => {
    const models = { rx: 'mcr2', rx2: 'mcr2', chg: 'chg2', chg2: 'chg2' };
    devices = new Map(Object.entries(models).map(([key, model]) => [key, deviceOf(key, { model })]));
    [channel, otherChannel, bay, otherBay] = [...devices.values()].map(
      ({ channels, bays }) => channels[0] ?? bays[0],
    );
    saves = 0;
    open();
  });

  const unitChanged = (unit, timely) => model.emit('unit-changed', unit, timely);
  function update() {
    tracker.update();
    const { transmitters } = model.dirty;
    model.dirty = new Dirty();
    return Object.fromEntries(transmitters);
  }
  function pair(unit, facts, microphone = {}, timely = true) {
    Object.assign(unit, { ipei: X, microphone, ...facts });
    unitChanged(unit, timely);
    return update();
  }
  function dock(unit, state = {}, rfpi = null, timely = true) {
    Object.assign(unit, { state: { occupied: true, ipei: X, ...state }, rfpi });
    unitChanged(unit, timely);
    return update();
  }
  const take = (unit, timely) => dock(unit, { occupied: false, ipei: null }, null, timely);
  function setPresence(unit, presence) {
    unit.device.presence = presence;
    unitChanged(unit, false);
    return update();
  }
  function remove({ device }) {
    devices.delete(device.key);
    model.dirty.moved.add(device.key);
    model.emit('device-removed', device);
    return update();
  }
  const x = () => model.transmitters.get(X);
  const facts = (...names) => names.map((name) => x()[name]);
  const where = () =>
    x() && `${x().state} ${x().channel ? channelKey(x().channel) : '-'} ${x().bay?.device.key ?? '-'}`;
  const change = (late, seenToLeave) => ({ [X]: { late, seenToLeave } });

  it('follows one from its channel to a bay and out again, with the times', () => {
    assert.deepEqual(pair(channel, { linked: true }), change(false, false));
    assert.deepEqual([where(), saves, ...facts('outSince', 'lastCharger')], ['in-use rx/1 -', 1, null, null]);
    clock.tick(10);
    pair(channel, { linked: false });
    dock(bay, { ipei: '02 81 A0 00 01' });
    assert.deepEqual([where(), ...facts('since', 'outSince')], ['docked rx/1 chg', 10, null]);
    assert.deepEqual(
      [channel, bay, otherBay].map((unit) => transmitterAt(model, unit)),
      [x(), x(), undefined],
    );
    clock.tick(10);
    assert.deepEqual(take(bay), change(false, true));
    clock.tick(10);
    pair(channel, {});
    assert.deepEqual([where(), ...facts('since', 'outSince', 'lastCharger')], ['away rx/1 -', 20, 20, 'chg']);
    assert.deepEqual([saves, update()], [1, {}]);
  });

  it('takes its values from its bay, else from its link, and keeps them while it is away', () => {
    const all = () => facts('type', 'battery', 'charging', 'health', 'cycles', 'serial', 'firmware', 'rfpi');
    const pack = {
      type: 'handheld',
      battery: 50,
      charging: true,
      health: 90,
      cycles: 7,
      serial: 's',
      firmware: 'f',
    };
    pair(channel, { linked: false }, { battery: 1 });
    assert.deepEqual(all(), [null, null, false, null, null, null, null, null]);
    dock(bay, pack, RFPI);
    assert.deepEqual(all(), ['handheld', 50, true, 90, 7, 's', 'f', RFPI]);
    bay.state = { ...bay.state, battery: 2 };
    setPresence(bay, 'offline');
    assert.deepEqual(all(), ['handheld', 50, true, 90, 7, 's', 'f', RFPI]);
    pair(channel, { linked: true }, { battery: 40, health: 0 });
    pair(channel, { linked: false }, { battery: 3, charging: true });
    assert.deepEqual(all(), ['handheld', 40, false, 90, 7, 's', 'f', RFPI]);
  });

  it('is seen to leave only by the timely word of a bay that is now empty', () => {
    dock(bay);
    assert.deepEqual(take(bay, false), change(true, false));
    dock(bay);
    assert.deepEqual(dock(bay, { ipei: Y })[X], { late: false, seenToLeave: false });
    dock(bay);
    assert.deepEqual(setPresence(bay, 'offline'), change(true, false));
    assert.equal(where(), 'unknown - chg');
  });

  it('counts a change as late if any part of it is', () => {
    for (const timely of [true, false, true]) model.markTransmitter(X, timely);
    assert.deepEqual(update(), change(true, false));
    for (const timely of [true, true]) model.markTransmitter(X, timely);
    assert.deepEqual([update(), x(), saves], [change(false, false), undefined, 0]);
  });

  for (const [what, appear, leave] of [
    ['linked', () => pair(channel, { linked: true }), () => pair(channel, { linked: false })],
    ['docked elsewhere', () => dock(otherBay), () => take(otherBay)],
  ]) {
    it(`is no longer in a silent charger once it has been seen ${what}`, () => {
      pair(channel, {});
      dock(bay);
      setPresence(bay, 'offline');
      appear();
      assert.equal(where(), what === 'linked' ? 'in-use rx/1 -' : 'docked rx/1 chg2');
      unitChanged(bay, false);
      leave();
      assert.deepEqual([where(), bay.ipei], ['away rx/1 -', null]);
    });
  }

  it('matches a bay without an IPEI by its RFPI, but never to a linked channel', () => {
    dock(bay, { ipei: null }, RFPI);
    pair(channel, { rfpi: RFPI });
    assert.equal(where(), 'docked rx/1 chg');
    assert.deepEqual(pair(channel, { linked: true }), change(false, false));
    assert.equal(where(), 'in-use rx/1 -');
    pair(channel, { linked: false });
    remove(bay);
    pair(channel, {});
    assert.equal(where(), 'away rx/1 -');
  });

  it('belongs to the channel that linked it last, else to the one that its bay names, else to neither', () => {
    pair(channel, {});
    pair(otherChannel, { rfpi: RFPI });
    assert.deepEqual(
      [where(), transmitterAt(model, channel), ...facts('lastReceiver')],
      ['away - -', undefined, 'rx'],
    );
    dock(bay, {}, RFPI);
    assert.deepEqual([where(), ...facts('lastReceiver')], ['docked rx2/1 chg', 'rx2']);
    take(bay);
    assert.equal(where(), 'away rx2/1 -');
    pair(channel, { linkedAt: 5 });
    setPresence(otherChannel, 'offline');
    assert.equal(where(), 'away rx/1 -');
  });

  it('is at home with its channel, else its last charger, else its last receiver, and goes with the last of them', () => {
    const home = () => x().home.key;
    pair(channel, {});
    dock(bay);
    take(bay);
    assert.equal(home(), 'rx');
    pair(channel, { ipei: null });
    assert.equal(home(), 'chg');
    assert.deepEqual([remove(bay), home()], [change(true, false), 'rx']);
    assert.deepEqual(remove(otherBay), {});
    remove(channel);
    assert.deepEqual([x(), saves], [undefined, 2]);
  });

  it('tells as late news that its receiver or charger was forgotten', () => {
    pair(channel, { linked: true });
    dock(bay);
    assert.deepEqual([remove(channel), where()], [change(true, false), 'docked - chg']);
    assert.deepEqual([remove(bay), where()], [change(true, false), undefined]);
  });

  it('is not due back at a charger that has left the site, but at its replacement', () => {
    pair(channel, {});
    dock(bay);
    take(bay);
    devices.set('chg', otherBay.device);
    pair(channel, {});
    assert.deepEqual(facts('lastCharger', 'outSince'), ['chg2', 0]);
    remove(otherBay);
    assert.deepEqual([facts('lastCharger', 'outSince'), update()], [[null, null], {}]);
  });

  it('stays forgotten while a channel merely names it, over a restart, and returns by linking or docking', () => {
    for (const comeBack of [() => pair(channel, { linked: true }), () => dock(bay)]) {
      pair(channel, { linked: false });
      saves = 0;
      tracker.forget(X);
      assert.deepEqual([x(), update(), saves], [undefined, change(true, false), 1]);
      open([], [...model.forgottenTransmitters]);
      pair(channel, {});
      assert.equal(x(), undefined);
      comeBack();
      assert.deepEqual([x().ipei, model.forgottenTransmitters.size], [X, 0]);
    }
  });

  it('needs no note of a forgotten one that nothing names', () => {
    tracker.forget(X);
    update();
    assert.equal(model.forgottenTransmitters.size, 0);
  });

  it('leaves out one that is ignored', () => {
    pair(channel, { linked: true });
    model.config.ignored.add(X);
    model.markEverything();
    assert.deepEqual([update(), x(), saves], [change(true, false), undefined, 2]);
  });

  it('keeps what it remembers until every device that knows of it has been contacted', () => {
    pair(channel, {});
    dock(bay);
    open([x()]);
    assert.equal(x().settled, false);
    bay.state = undefined;
    channel.device.presence = 'connecting';
    bay.device.presence = 'offline';
    for (const unit of [channel, bay]) unitChanged(unit, false);
    update();
    assert.deepEqual([x().settled, ...facts('state')], [false, 'docked']);
    setPresence(channel, 'online');
    assert.deepEqual([x().settled, where()], [true, 'unknown rx/1 chg']);
  });

  it('starts as unknown while its receiver is being contacted', () => {
    channel.device.presence = 'connecting';
    pair(channel, { linked: true });
    assert.deepEqual(facts('state', 'charging'), ['unknown', false]);
  });

  it('takes no blank figures from a bay that it is still in, but a flat battery as it is docked', () => {
    const figures = () => facts('battery', 'cycles');
    pair(channel, { linked: true }, { battery: 30 });
    pair(channel, { linked: true }, { battery: 0 });
    assert.deepEqual(figures(), [0, null]);
    pair(channel, { linked: true }, { battery: 30 });
    pair(channel, { linked: false });
    dock(bay, { battery: 0, cycles: 0 });
    assert.deepEqual(figures(), [0, 0]);
    dock(bay, { battery: 5, cycles: 7 });
    dock(bay, { battery: 0, cycles: 0 });
    assert.deepEqual(figures(), [5, 7]);
    bay.state = { occupied: false, ipei: null };
    unitChanged(bay, true);
    pair(channel, { linked: true }, { battery: 0 });
    assert.deepEqual(figures(), [0, 7]);
  });

  it('stays in the silent charger that last had it while it is not seen elsewhere', () => {
    pair(channel, {});
    dock(bay);
    setPresence(bay, 'offline');
    pair(channel, {});
    assert.deepEqual([where(), bay.ipei], ['unknown rx/1 chg', X]);
  });

  it('keeps 32,768 at most', () => {
    open(Array.from({ length: 32_767 }, (_, ipei) => ({ ipei })));
    pair(channel, {});
    pair(otherChannel, { ipei: Y });
    assert.deepEqual(
      [X, Y].map((ipei) => model.transmitters.has(ipei)),
      [true, false],
    );
  });
});

describe('an index of channels or bays', () => {
  it('keeps nothing of an item that has been taken out', () => {
    const index = new Multimap();
    for (const key of [X, Y, null]) index.file('item', key);
    assert.deepEqual([index.items.size, index.keys.size], [0, 0]);
  });
});
