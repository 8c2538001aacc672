const assert = require('node:assert/strict');
const { useBench, at, subscribe } = require('./wire');

const MCR = { pair: '/rx1/pair/enable', walk: '/rx1/walktest', identify: '/rx1/identification/visual' };
const RACK = { pair: '/rx1/pair', walk: '/rx1/walktest', identify: '/rx1/identify' };

describe('simulator: preconditions', () => {
  const bench = useBench();
  const statusOf = async (wire, request) => /\[(\d{3})[,\]]/.exec((await wire.ask(request))[0])?.[1];

  for (const [model, running, refused] of [
    ['mcr2', MCR.walk, MCR.pair],
    ['mcr2', MCR.walk, MCR.identify],
    ['mcr2', MCR.pair, MCR.walk],
    ['mcr2', MCR.pair, MCR.identify],
    ['mcr2', MCR.identify, MCR.pair],
    ['mcr2', MCR.identify, MCR.walk],
    ['rack', RACK.walk, RACK.pair],
    ['rack', RACK.pair, RACK.walk],
    ['rack', RACK.identify, RACK.walk],
  ]) {
    it(`${model} refuses ${refused} during ${running}, and not after`, async () => {
      const { sim, wire } = await bench.start(model);
      await wire.ask(at(running, 'true'));
      assert.deepEqual([await statusOf(wire, at(refused, 'true')), sim.get(refused)], ['409', false]);
      await wire.ask(at(running, 'false'));
      assert.deepEqual([await statusOf(wire, at(refused, 'true')), sim.get(refused)], [undefined, true]);
    });
  }

  for (const model of ['rack', 'mcr2']) {
    it(`${model} starts no walk test without a link`, async () => {
      const { sim, wire } = await bench.start(model);
      sim.unlink(1);
      assert.equal(await statusOf(wire, at(MCR.walk, 'true')), '409');
    });
  }

  it('pairs during a walk test on another channel, and after one that lost its link', async () => {
    const { sim, wire } = await bench.start('mcr2');
    await wire.ask(at(MCR.walk, 'true'));
    assert.equal(await statusOf(wire, at('/rx2/pair/enable', 'true')), undefined);
    sim.unlink(1);
    assert.equal(await statusOf(wire, at(MCR.pair, 'true')), undefined);
  });

  for (const [model, address, state, waiting] of [
    ['mcr2', '/rx2/update/confirmation', '/rx2/state', 'FWU_OTA_CONFIRMATION'],
    ['rack', '/device/update/confirmation', '/device/state', 4],
  ]) {
    it(`${model} takes ${address} once, and only while an update waits`, async () => {
      const { sim, wire } = await bench.start(model);
      const confirm = () => statusOf(wire, at(address, 'true'));
      assert.equal(await confirm(), '409');
      sim.set(state, waiting);
      assert.deepEqual([await confirm(), await confirm(), sim.writes.length], [undefined, '409', 1]);
    });
  }

  it('starts no update without a package, and during one neither another nor a blink', async () => {
    const { sim, wire } = await bench.start('mcr2');
    const update = () => statusOf(wire, at('/device/update/enable', 'true'));
    assert.equal(await update(), '409');
    sim.quirks.firmwareUploaded = true;
    assert.equal(await update(), undefined);
    sim.set('/device/state', 'UPDATE');
    assert.deepEqual(
      [await update(), await statusOf(wire, at('/device/identification/visual', 'true'))],
      ['409', '409'],
    );
  });

  const set = (address, value) => (sim) => sim.set(address, value);
  const stand = (sim) => sim.link(1, { type: 'table-stand' });
  for (const [model, address, meet, fail] of [
    ['mcr2', '/device/update/progress', set('/device/state', 'UPDATE')],
    ['mcr2', '/rx1/update/progress', set('/rx1/state', 'FWU_OTA')],
    ['mcr2', '/rx1/pair/progress', set('/rx1/state', 'PAIRING')],
    ['mcr2', '/mates/tx1/bat_charging', stand],
    ['mcr2', '/mates/tx1/gooseneck_state', stand],
    ['mcr2', '/rx1/warnings', (sim) => sim.link(1), (sim) => sim.unlink(1)],
    ['rack', '/device/progress', set('/device/state', 1)],
    ['rack', '/mates/tx1/bat_charging', stand],
    ['rack', '/mates/tx1/bat_health', set('/mates/tx1/bat_type', 1), set('/mates/tx1/bat_type', 0)],
  ]) {
    it(`${model} can refuse to tell ${address} while it means nothing`, async () => {
      const { sim, wire } = await bench.start(model, { unmetReads: 403 });
      fail?.(sim);
      assert.deepEqual(
        [await statusOf(wire, at(address)), await statusOf(wire, subscribe(at(address)))],
        ['403', '403'],
      );
      meet(sim);
      assert.equal(await statusOf(wire, at(address)), undefined);
    });
  }
});
