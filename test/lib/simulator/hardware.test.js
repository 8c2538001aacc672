const assert = require('node:assert/strict');
const { Simulator } = require('../../../lib/simulator');
const { useBench, at, error, subscribe } = require('./wire');

const MUTE = '/rx1/mute_state';
const SERIAL = '/device/identity/serial';
const BAYS = subscribe('{"#":{"lifetime":600},"bays":{"active":null,"ipei":null,"bat_gauge":null}}');
const names = (texts) => texts.flatMap((text) => Object.keys(JSON.parse(text).bays));

describe('simulator: hardware', () => {
  const bench = useBench();

  describe('life cycle', () => {
    it('has no timer when idle or stopped, and starts again as the same device', async () => {
      const { sim, wire } = await bench.start('chg4', { bayDelayMs: 50 });
      const [port, serial] = [sim.port, sim.get(SERIAL)];
      assert.equal(bench.clock.countTimers(), 0);
      await wire.ask(BAYS);
      await wire.ask(at('/bays/identify', '[true,null,null,null]'));
      sim.remove(1);
      await wire.texts();
      await sim.stop();
      sim.remove(2);
      assert.equal(bench.clock.countTimers(), 0);
      await sim.start();
      assert.deepEqual([sim.port, sim.get(SERIAL), sim.clients()], [port, serial, []]);
      assert.deepEqual(await wire.ask(at('/bays/active')), [at('/bays/active', '[false,false,true,true]')]);
    });

    it('leaves the port free when stopped during its start', async () => {
      const sim = new Simulator({ model: 'rack' });
      await Promise.all([sim.start(), sim.stop()]);
      assert.equal((await bench.start('rack', {}, { port: sim.port })).sim.port, sim.port);
    });

    it('names a taken port, and can start once it is free', async () => {
      const { sim } = await bench.start('rack');
      const second = new Simulator({ model: 'rack', port: sim.port });
      await assert.rejects(second.start(), {
        portInUse: true,
        message: new RegExp(`${sim.port}: the port is in use`),
      });
      await sim.stop();
      await second.start();
      await second.stop();
    });

    it('has a serial that depends on model, address and port only', () => {
      const serial = (model, port, bind) => new Simulator({ model, port, bind }).get(SERIAL);
      const all = [serial('rack', 1), serial('rack', 2), serial('chg2', 1), serial('rack', 1, '::1')];
      assert.equal(new Set(all).size, all.length);
      assert.equal(serial('rack', 1), all[0]);
    });

    it('listens on IPv6', async () => {
      const { sim, wire } = await bench.start('mcr2', {}, { bind: '::1', serial: '77' });
      assert.deepEqual(await wire.ask(at(SERIAL)), [at(SERIAL, '"77"')]);
      assert.equal(sim.received[0].from, `[::1]:${wire.port}`);
    });

    it('is silent while off, and returns with its settings but no subscriptions', async () => {
      const { sim, wire } = await bench.start('mcr2');
      await wire.ask(subscribe(at(MUTE)));
      await wire.ask(at(MUTE, 'true'));
      sim.reboot(500);
      sim.unlink(2);
      assert.deepEqual(await wire.ask(at(MUTE, 'false')), []);
      bench.clock.tick(500);
      assert.deepEqual(await wire.ask(at(MUTE)), [at(MUTE, 'true')]);
      assert.deepEqual([sim.clients(), sim.get('/mates/tx2/active')], [[], false]);
      assert.deepEqual(sim.writes, [{ address: MUTE, value: true }]);
      assert.equal(sim.received.length, 4);
    });

    it('shares no value with its caller or another instance', () => {
      const [one, two] = [new Simulator({ model: 'chg2' }), new Simulator({ model: 'chg2' })];
      one.get('/bays/active').fill(false);
      one.remove(1);
      assert.deepEqual(
        [one.get('/bays/active'), two.get('/bays/active')],
        [
          [false, true],
          [true, true],
        ],
      );
    });

    it('says what is wrong with a call', () => {
      const [rack, charger] = [new Simulator({ model: 'rack' }), new Simulator({ model: 'chg2' })];
      for (const [call, message] of [
        [() => new Simulator({ model: 'ew' }), /model must be one of/],
        [() => new Simulator({ model: 'rack', bind: 'office' }), /must be an IP address/],
        [() => rack.link(2), /channel must be 1 /],
        [() => rack.insert(1), /has no bays/],
        [() => rack.link(1, { battery: 101 }), /battery must be from 0 to 100/],
        [() => rack.set('/rx2/name', 'x'), /no value at "\/rx2\/name"/],
        [() => charger.insert(1, { type: 'boundary' }), /handheld, bodypack, not "boundary"/],
      ]) {
        assert.throws(call, { code: 'SSC_INVALID', message });
      }
    });
  });

  describe('actions', () => {
    it('confirms a restart, announces it on the MCR, and is away for a while', async () => {
      const { wire } = await bench.start('mcr2');
      const restart = at('/device/restart', 'true');
      assert.deepEqual(await wire.ask(restart), [restart, at('/osc/state/close', 'true')]);
      assert.deepEqual(await wire.ask(at(MUTE)), []);
      bench.clock.tick(2000);
      assert.deepEqual(await wire.ask(at('/device/restart')), [at('/device/restart', 'false')]);
    });

    it('stays in standby until a Wake-on-LAN packet for its own address', async () => {
      const { sim, wire } = await bench.start('mcr2');
      const wake = (mac) =>
        wire.send(Buffer.from('ff'.repeat(6) + mac.replaceAll(':', '').repeat(16), 'hex'));
      await wire.ask(at('/device/standby', 'true'));
      bench.clock.tick(3_600_000);
      await wake('02:00:00:00:00:01');
      assert.deepEqual(await wire.ask(at(MUTE)), []);
      await wake(sim.get('/device/network/ether/macs')[0]);
      assert.deepEqual(await wire.ask(at(MUTE)), [at(MUTE, 'false')]);
    });

    it('restores one channel, the audio effects, or everything', async () => {
      const { sim, wire } = await bench.start('mcr2');
      const settings = () =>
        ['/audio/rx1/gain', '/audio/rx2/low_cut', '/audio/rx2/gain'].map((name) => sim.get(name));
      await wire.ask('{"audio":{"rx1":{"gain":6},"rx2":{"low_cut":true,"gain":12}}}');
      await wire.ask(at('/audio/rx1/restore', 'true'));
      assert.deepEqual(settings(), [0, true, 12]);
      await wire.ask(at('/device/restore', '"AUDIO_DEFAULTS"'));
      assert.deepEqual([settings(), sim.isOn], [[0, false, 12], true]);
      await wire.ask(at('/device/restore', '"FACTORY_DEFAULTS"'));
      assert.deepEqual([settings(), sim.isOn], [[0, false, 0], false]);
    });

    it('loses the link on power_down', async () => {
      const { sim, wire } = await bench.start('rack');
      await wire.ask(at('/mates/tx1/power_down', 'true'));
      assert.deepEqual(await wire.ask(at('/mates/tx1/bat_gauge')), [error('/mates/tx1/bat_gauge', '[424]')]);
      assert.deepEqual([sim.get('/rx1/warnings'), sim.get('/mates/tx1/acoustic')], [['No Link'], '']);
    });

    it('stops identifying after 10 s, each bay in its own time', async () => {
      const [rack, charger] = [await bench.start('rack'), await bench.start('chg2')];
      const blinking = () => [rack.sim.get('/rx1/identify'), ...charger.sim.get('/bays/identify')];
      await rack.wire.ask(at('/rx1/identify', 'true'));
      await charger.wire.ask(at('/bays/identify', '[true,null]'));
      bench.clock.tick(9000);
      await charger.wire.ask(at('/bays/identify', '[null,true]'));
      assert.deepEqual(blinking(), [true, true, true]);
      bench.clock.tick(1000);
      assert.deepEqual(blinking(), [false, false, true]);
    });

    it('pairs for two minutes, unless the power goes first', async () => {
      const { sim, wire } = await bench.start('mcr2');
      const pairing = () => ['state', 'pair/enable', 'pair/progress'].map((name) => sim.get(`/rx2/${name}`));
      await wire.ask(at('/rx2/pair/enable', 'true'));
      bench.clock.tick(20_000);
      assert.deepEqual(pairing(), ['PAIRING', true, 100]);
      bench.clock.tick(100_000);
      assert.deepEqual(pairing(), ['CONNECTED', false, 0]);
      await wire.ask(at('/rx2/pair/enable', 'true'));
      sim.powerOff();
      assert.deepEqual(pairing(), ['CONNECTED', false, 0]);
    });
  });

  describe('transmitters', () => {
    it('has the microphone of channel n in bay n, and brings the same one back', () => {
      const [mcr, charger] = [new Simulator({ model: 'mcr4' }), new Simulator({ model: 'chg4' })];
      const ipeis = [1, 2, 3, 4].map((channel) => mcr.get(`/rx${channel}/last_paired_ipei`));
      assert.equal(new Set(ipeis).size, 4);
      charger.remove(3);
      assert.deepEqual(charger.get('/bays/ipei'), ipeis.with(2, ''));
      charger.insert(3);
      assert.deepEqual(charger.get('/bays/ipei'), ipeis);
    });

    it('numbers the type as each family does', () => {
      const [rack, mcr, charger] = ['rack', 'mcr2', 'chg2'].map((model) => new Simulator({ model }));
      for (const receiver of [rack, mcr]) receiver.link(1, { type: 'bodypack' });
      charger.insert(2, { type: 'bodypack' });
      assert.deepEqual(
        [rack, mcr].map((sim) => sim.get('/mates/tx1/device_type')),
        [1, 'BODYPACK'],
      );
      assert.deepEqual(charger.get('/bays/device_type'), [1, 2]);
    });

    it('treats a set link state as a link or its loss', () => {
      const sim = new Simulator({ model: 'mcr2' });
      sim.set('/mates/tx2/active', false);
      assert.deepEqual([sim.get('/rx2/state'), sim.get('/rx1/state')], ['NOT_CONNECTED', 'CONNECTED']);
    });

    it("sends a charger's arrays one by one", async () => {
      const { sim, wire } = await bench.start('chg2');
      await wire.ask(BAYS);
      sim.remove(1);
      assert.deepEqual(await wire.texts(), [
        at('/bays/active', '[false,true]'),
        at('/bays/ipei', '["","0281a00002"]'),
        at('/bays/bat_gauge', '[0,85]'),
      ]);
    });

    it('can send them slowly and in another order', async () => {
      const { sim, wire } = await bench.start('chg2', { bayDelayMs: 20, bayOrder: ['bat_gauge'] });
      await wire.ask(BAYS);
      sim.remove(1);
      assert.deepEqual(names(await wire.texts()), ['bat_gauge']);
      sim.quirks.bayOrder = 'active-last';
      sim.insert(1);
      bench.clock.tick(1000);
      assert.deepEqual(names(await wire.texts()), ['active', 'ipei', 'ipei', 'bat_gauge', 'active']);
      assert.deepEqual(sim.get('/bays/bat_gauge'), [90, 85]);
    });

    it('drains and charges batteries when asked to', async () => {
      const { sim: mcr } = await bench.start('mcr2', {}, { batteries: true });
      const { sim: charger } = await bench.start('chg2', {}, { batteries: true });
      mcr.link(1, { battery: 8 });
      mcr.unlink(2);
      charger.remove(2);
      bench.clock.tick(30_000);
      charger.insert(2);
      assert.deepEqual([mcr.get('/mates/tx1/bat_gauge'), mcr.get('/mates/tx2/bat_gauge')], [5, 85]);
      assert.deepEqual(mcr.get('/mates/tx1/warnings'), ['Low Bat']);
      assert.deepEqual(charger.get('/bays/bat_gauge'), [100, 70]);
      assert.deepEqual(charger.get('/bays/charging'), [false, true]);
    });
  });
});
