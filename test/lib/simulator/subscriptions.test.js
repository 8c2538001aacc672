const assert = require('node:assert/strict');
const { useBench, at, error, subscribe } = require('./wire');

const MUTE = '/rx1/mute_state';
const GAUGE = '/mates/tx1/bat_gauge';

describe('simulator: subscriptions', () => {
  const bench = useBench();

  it('acknowledges, sends the value, then changes only, and ends in 310 after 10 s', async () => {
    const { sim, wire } = await bench.start('rack');
    assert.deepEqual(await wire.ask(`{"osc":{"xid":3,"state":{"subscribe":[${at(MUTE)}]}}}`), [
      `{"osc":{"xid":3},"osc":{"state":{"subscribe":[${at(MUTE)}]}}}`,
      at(MUTE, 'false'),
    ]);
    sim.set(MUTE, true);
    sim.set(MUTE, true);
    bench.clock.tick(9999);
    assert.deepEqual(await wire.texts(), [at(MUTE, 'true')]);
    bench.clock.tick(1);
    sim.set(MUTE, false);
    assert.deepEqual(await wire.texts(), [error(MUTE, '[310]')]);
    assert.deepEqual(sim.clients(), []);
  });

  it('renews from the time of the renewal, and resends the value', async () => {
    const { wire } = await bench.start('mcr2');
    const request = subscribe('{"#":{"lifetime":60},"rx1":{"mute_state":null}}');
    await wire.ask(request);
    bench.clock.tick(50_000);
    assert.deepEqual(await wire.ask(request), [request, at(MUTE, 'false')]);
    bench.clock.tick(59_000);
    assert.deepEqual(await wire.texts(), []);
    bench.clock.tick(1000);
    assert.deepEqual(await wire.texts(), [error(MUTE, '[310]')]);
  });

  it('confirms a write before it notifies, and tells other clients too', async () => {
    const { sim, wire } = await bench.start('mcr2');
    const other = await bench.connect(sim);
    for (const client of [wire, other]) await client.ask(subscribe(at(MUTE)));
    assert.deepEqual(await wire.ask('{"osc":{"xid":1},"rx1":{"mute_state":true}}'), [
      '{"rx1":{"mute_state":true},"osc":{"xid":1}}',
      at(MUTE, 'true'),
    ]);
    assert.deepEqual(await other.texts(), [at(MUTE, 'true')]);
  });

  it('ends when the count is used up: beside the last value on the MCR, after it on the rack', async () => {
    const lastWords = async (model) => {
      const { sim, wire } = await bench.start(model);
      await wire.ask(subscribe('{"#":{"count":2},"rx1":{"mute_state":null}}'));
      sim.set(MUTE, true);
      sim.set(MUTE, false);
      return wire.texts();
    };
    assert.deepEqual(await lastWords('mcr2'), [
      `{"rx1":{"mute_state":true},${error(MUTE, '[310]').slice(1)}`,
    ]);
    assert.deepEqual(await lastWords('rack'), [at(MUTE, 'true'), error(MUTE, '[310]')]);
  });

  it('repeats keys on the MCR and merges them on a charger', async () => {
    const mcr = await bench.start('mcr2');
    const [, values] = await mcr.wire.ask(subscribe('{"rx2":{"name":null,"mute_state":null}}'));
    assert.equal(values, '{"rx2":{"name":"rx2"},"rx2":{"mute_state":false}}');
    const chg = await bench.start('chg2');
    const request = subscribe('{"bays":{"active":null,"bat_gauge":null}}');
    assert.deepEqual(await chg.wire.ask(request), [
      request,
      '{"bays":{"active":[true,true],"bat_gauge":[90,85]}}',
    ]);
    bench.clock.tick(10_000);
    assert.deepEqual(await mcr.wire.texts(), [
      '{"osc":{"error":[{"rx2":{"name":[310]},"rx2":{"mute_state":[310]}}]}}',
    ]);
    assert.deepEqual(await chg.wire.texts(), [
      '{"osc":{"error":[{"bays":{"active":[310],"bat_gauge":[310]}}]}}',
    ]);
  });

  it("puts a single value inside a charger's acknowledgement", async () => {
    const { wire } = await bench.start('chg2');
    const value = at('/bays/active', '[true,true]');
    assert.deepEqual(await wire.ask(subscribe(at('/bays/active'))), [subscribe(value), value]);
  });

  it('takes "#" beside the leaf, but only as the first key', async () => {
    const { sim, wire } = await bench.start('rack');
    assert.deepEqual(await wire.ask(subscribe('{"rx1":{"mute_state":null},"#":{"lifetime":60}}')), [
      error('/osc/state/subscribe', '[400]'),
    ]);
    const beside = subscribe('{"rx1":{"#":{"lifetime":60},"mute_state":null}}');
    assert.deepEqual(await wire.ask(beside), [beside, at(MUTE, 'false')]);
    bench.clock.tick(59_000);
    assert.deepEqual(sim.clients(), [{ from: `127.0.0.1:${wire.port}`, addresses: [MUTE] }]);
  });

  it('cancels the listed addresses, and closes the rest, without a 310', async () => {
    const { sim, wire } = await bench.start('rack');
    await wire.ask(subscribe('{"brightness":null,"rx1":{"mute_state":null}}'));
    const cancel = subscribe('{"#":{"cancel":true},"brightness":null}');
    assert.deepEqual(await wire.ask(cancel), [cancel]);
    assert.deepEqual(await wire.ask(at('/osc/state/subscribe')), [subscribe(at(MUTE))]);
    assert.deepEqual(await wire.ask(at('/osc/state/close', 'true')), [at('/osc/state/close', 'true')]);
    assert.deepEqual(sim.clients(), []);
    assert.equal(bench.clock.countTimers(), 0);
  });

  it('refuses an unknown address, two trees, and a method that cannot be subscribed', async () => {
    const { wire } = await bench.start('rack');
    assert.deepEqual(await wire.ask(subscribe('{"brightness":null,"nope":null}')), [
      error('/osc/state/subscribe', '[454]'),
    ]);
    assert.deepEqual(await wire.ask(subscribe(`${at(MUTE)},${at(GAUGE)}`)), [
      error('/osc/state/subscribe', '[414]'),
    ]);
    assert.deepEqual(await wire.ask(subscribe(at('/device/language'))), [error('/device/language', '[403]')]);
  });

  it('serves eight clients, and a ninth once a slot is free', async () => {
    const { sim, wire } = await bench.start('mcr4');
    const others = await Promise.all(Array.from({ length: 8 }, () => bench.connect(sim)));
    for (const other of others) await other.ask(subscribe(at(MUTE)));
    assert.match((await wire.ask(subscribe(at(MUTE)))).join(), /"subscribe":\[503/);
    assert.deepEqual(await wire.ask(at(MUTE)), [at(MUTE, 'false')]);
    await others[0].ask(at('/osc/state/close', 'true'));
    assert.equal((await wire.ask(subscribe(at(MUTE))))[1], at(MUTE, 'false'));
  });

  it('drops transmitter subscriptions with the link, and refuses them until it is back', async () => {
    const { sim, wire } = await bench.start('rack');
    await wire.ask(subscribe('{"mates":{"active":null,"tx1":{"bat_gauge":null}}}'));
    sim.unlink(1);
    assert.deepEqual(await wire.texts(), [at('/mates/active', '[]')]);
    assert.deepEqual(await wire.ask(subscribe(at(GAUGE))), [error(GAUGE, '[424]')]);
    sim.link(1, { battery: 40 });
    assert.deepEqual(await wire.texts(), [at('/mates/active', '["tx1"]')]);
    assert.equal((await wire.ask(subscribe(at(GAUGE))))[1], at(GAUGE, '40'));
  });

  it('can forget subscriptions in silence, or close unprompted', async () => {
    const { sim, wire } = await bench.start('mcr2');
    await wire.ask(subscribe(at(MUTE)));
    sim.forgetSubscriptions();
    sim.set(MUTE, true);
    assert.deepEqual(await wire.texts(), []);
    await wire.ask(subscribe(at(MUTE)));
    sim.sendClose();
    sim.set(MUTE, false);
    assert.deepEqual(await wire.texts(), [at('/osc/state/close', 'true')]);
  });
});
