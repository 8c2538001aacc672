const assert = require('node:assert/strict');
const {
  BAY,
  BRIGHTNESS,
  MIC,
  MUTE,

  loseNext,
  node,
  useField,
  watching,
} = require('../../../support/field');

describe('a change that did not happen just now', () => {
  const { room, time } = useField();

  /** Whether each event after the first was late, by its name. */
  const lateness = (inbox) => Object.fromEntries(inbox.all.slice(1).map(({ event, late }) => [event, late]));
  const last = (inbox) => {
    const { payload, late } = inbox.all.at(-1);
    return { payload, late };
  };

  for (const first of ['timers', 'datagrams']) {
    it(`is late after a stall, in every watching node, when ${first} are served first`, async () => {
      const { device, flow } = await room('mcr2', [MIC, watching(MUTE)], {});
      const change = () => {
        device.set(MUTE, true);
        device.unlink(1);
      };
      await time.stall(20_000, change, { first });
      await time.advance(3000);
      assert.deepEqual(lateness(flow.output('mic')), { muted: true, unlinked: true });
      assert.deepEqual(last(flow.output('watch')), { payload: true, late: true });

      device.set(MUTE, false);
      device.link(1);
      await time.advance(2000);
      const { unmuted, linked } = lateness(flow.output('mic'));
      assert.deepEqual({ unmuted, linked }, { unmuted: false, linked: false });
      assert.deepEqual(last(flow.output('watch')), { payload: false, late: false });
    });

    it(`is late in a bay, even if it settles after the stall, when ${first} are served first`, async () => {
      const { device, flow } = await room('chg2', [BAY]);
      const change = async () => {
        device.remove(1);
        await time.advance(5000);
        device.insert(1);
      };
      await time.stall(20_000, change, { first });
      await time.advance(3000);
      assert.deepEqual(lateness(flow.output('bay')), { removed: true, inserted: true });
    });
  }

  it('is timely after a short stall', async () => {
    const { device, flow } = await room('chg2', [BAY]);
    await time.stall(3000, () => device.remove(1));
    await time.advance(2000);
    assert.deepEqual(lateness(flow.output('bay')), { removed: false });
  });

  it('is late if a stall comes between seeing it and sending it', async () => {
    const { device, flow } = await room('mcr2', [MIC]);
    device.unlink(1);
    await time.stall(20_000);
    await time.advance(2000);
    assert.deepEqual(lateness(flow.output('mic')), { unlinked: true });
  });

  it('is late if it was missed while the computer slept, however long it takes to find', async () => {
    const { device, flow } = await room('mcr2', [watching(MUTE), watching(BRIGHTNESS, 'led')]);
    device.forgetSubscriptions();
    device.set(MUTE, true);
    device.set(BRIGHTNESS, 1);
    time.stepClock(3_600_000);
    await time.advance(30_000);
    assert.deepEqual(last(flow.output('watch')), { payload: true, late: true });
    assert.deepEqual(last(flow.output('led')), { payload: 1, late: true });
  });

  it('is late if a renewal finds it long after a stall', async () => {
    const { device, flow } = await room('mcr2', [watching(BRIGHTNESS)]);
    loseNext(device, 'out', /brightness/);
    await time.stall(6000, () => device.set(BRIGHTNESS, 1));
    await time.advance(30_000);
    assert.deepEqual(last(flow.output('watch')), { payload: 1, late: true });
  });

  for (const [lossMs, late] of [
    [500, false],
    [5500, true],
  ]) {
    it(`is ${late ? 'late' : 'timely'} if a read finds it after ${lossMs} ms of lost traffic`, async () => {
      const { device, flow } = await room('mcr2', [watching(MUTE)]);
      device.network.drop = (text) => /mute_state/.test(text);
      device.set(MUTE, true);
      await time.advance(lossMs);
      device.network.drop = undefined;
      await time.advance(5000);
      assert.deepEqual(last(flow.output('watch')), { payload: true, late });
    });
  }

  it('is late if it happened while the value could not be read', async () => {
    const { device, flow } = await room('mcr2', [MIC, watching(MUTE)]);
    device.set(MUTE, true);
    await time.advance(1000);
    device.network.drop = (text) => /mute_state/.test(text);
    await time.within(30_000, () => flow.output('mic').all.at(-1).payload.muted === null);
    device.set(MUTE, false);
    await time.advance(10_000);
    device.network.drop = undefined;
    await time.advance(10_000);
    assert.equal(lateness(flow.output('mic')).unmuted, true);
    assert.deepEqual(last(flow.output('watch')), { payload: false, late: true });
  });

  for (const [waitMs, late] of [
    [1000, true],
    [58_000, false],
  ]) {
    it(`is ${late ? 'late' : 'timely'} if it comes ${waitMs} ms into an interval of a minute`, async () => {
      const { device, flow } = await room('mcr2', [
        node('watch', 'subscribe', { address: MUTE, interval: 60_000 }),
      ]);
      await time.advance(waitMs);
      device.set(MUTE, true);
      await time.within(60_000, () => flow.output('watch').all.length === 2);
      assert.deepEqual(last(flow.output('watch')), { payload: true, late });
    });
  }

  it('is late if it is a low battery that a deploy finds', async () => {
    const { device, flow } = await room('mcr2', []);
    device.set('/mates/tx1/bat_gauge', 5);
    await flow.deploy([{ id: 'device', type: 'ssc-device', host: '127.0.0.1', port: device.port }, MIC]);
    await time.advance(1000);
    assert.deepEqual(lateness(flow.output('mic')), { 'battery-low': true });
  });
});
