const assert = require('node:assert/strict');
const { createSocket } = require('node:dgram');
const { useBench, at, error } = require('./wire');

const MUTE = '/rx1/mute_state';
const STANDBY = '/device/standby';
const SERIAL = '/device/identity/serial';
const UNAVAILABLE = '[503,{"desc":"Service unavailable"}]';

describe('simulator: moves, refusals and sleep', () => {
  const bench = useBench();

  it('swaps addresses with another unit, and each keeps its serial and values', async () => {
    const [a, b] = [await bench.start('mcr2', {}, { location: 'Aula' }), await bench.start('mcr2')];
    const [portOfB, serial] = [b.sim.port, a.sim.serial];
    a.sim.set(MUTE, true);
    await a.sim.swapWith(b.sim);
    assert.equal(a.sim.port, portOfB);
    assert.deepEqual(await a.wire.ask(at(SERIAL)), [at(SERIAL, `"${serial}"`)]);
    assert.deepEqual(
      [a.sim.get(MUTE), b.sim.get(MUTE), a.sim.get('/device/location')],
      [true, false, 'Aula'],
    );
  });

  it('answers 503 to everything while it is unavailable', async () => {
    const { sim, wire } = await bench.start('mcr2', { unavailable: true });
    assert.deepEqual(await wire.ask(at(MUTE, 'true')), [error(MUTE, UNAVAILABLE)]);
    sim.quirks.unavailable = 'unaddressed';
    assert.deepEqual(await wire.ask(at(SERIAL)), [at('/osc/error', `[${UNAVAILABLE}]`)]);
    sim.quirks.unavailable = false;
    assert.deepEqual(await wire.ask(at(MUTE)), [at(MUTE, 'false')]);
  });

  for (const [muteWithoutLink, reply, unlinked, linked] of [
    [undefined, at(MUTE, 'true'), true, true],
    ['refused', error(MUTE, '[424]'), false, false],
    ['ignored', at(MUTE, 'true'), false, false],
    ['forgotten', at(MUTE, 'true'), true, false],
  ]) {
    it(`takes a mute without a link as ${muteWithoutLink ?? 'any other'}`, async () => {
      const { sim, wire } = await bench.start('rack', { muteWithoutLink });
      sim.unlink(1);
      assert.deepEqual([await wire.ask(at(MUTE, 'true')), sim.get(MUTE)], [[reply], unlinked]);
      sim.link(1);
      assert.equal(sim.get(MUTE), linked);
      await wire.ask(at(MUTE, 'true'));
      assert.equal(sim.get(MUTE), true);
    });
  }

  for (const [asleep, replies] of [
    [undefined, []],
    ['answers', [at(STANDBY, 'true')]],
    ['refuses', [error(STANDBY, UNAVAILABLE)]],
  ]) {
    it(`${asleep ?? 'is silent'} in standby, and wakes only by Wake-on-LAN`, async () => {
      const { sim, wire } = await bench.start('mcr2', { asleep }, { wakePort: 0 });
      await wire.ask(at(STANDBY, 'true'));
      assert.deepEqual([await wire.ask(at(STANDBY, 'false')), sim.isOn], [replies, false]);
      const mac = sim.get('/device/network/ether/macs')[0].replaceAll(':', '');
      const socket = createSocket('udp4');
      socket.send(Buffer.from('ff'.repeat(6) + mac.repeat(16), 'hex'), sim.wakePort, sim.bind, () =>
        socket.close(),
      );
      while (!sim.isOn) await new Promise(setImmediate);
      assert.equal(sim.get(STANDBY), false);
    });
  }
});
