const assert = require('node:assert/strict');
const { catalogueFor } = require('../../../lib/catalogue');
const { until } = require('../../support/flow');
const { readyFor } = require('../../support/ready-for');
const { answer, assertHas, failure, node, sent, useDevice } = require('../../support/one-device');

/** Restart, reset, network, pairing, power-down, standby, update, and two methods of the protocol. */
const DISRUPTIVE =
  /[/_](restart|reset|restore|power_down|standby|close|subscribe)$|\/(network|pair|update)(\/|$)/;

const PROTOCOL_VALUES = {
  '/osc/xid': 4711,
  '/osc/ping': 'hello',
  '/osc/limits': [{ device: { name: null } }],
  '/osc/state/subscribe': [{ device: { location: null } }],
  '/osc/state/close': true,
};

function writableMethods(model) {
  return [...catalogueFor(model).methods.values()].filter(({ access }) => access !== 'r');
}

/** A value that the method takes, and that differs from the one in force where it can. */
function anotherValue(method, current) {
  if (Array.isArray(current)) return current.map((element) => anotherValue(method, element));
  if (method.options) return method.options.findLast(({ value }) => value !== current).value;
  if (method.type === 'number') return method.max === current ? method.min : (method.max ?? current + 1);
  if (method.type === 'string') return method.address.includes('/ipv4/') ? '10.0.0.7' : 'Hall';
  return method.oneShot || !current;
}

describe('ssc-set on every method', () => {
  const { start } = useDevice();

  for (const model of ['rack', 'mcr2', 'mcr4', 'chg2', 'chg4']) {
    it(`writes every writable method of a ${model}`, async () => {
      const { flow, sim } = await start(model, node('set', { allowDisruptive: true }));
      const failed = [];
      for (const method of writableMethods(model)) {
        const { address } = method;
        readyFor(sim, address);
        const payload = PROTOCOL_VALUES[address] ?? anotherValue(method, sim.get(address));
        const msg = await flow.ask('set', { topic: address, payload });
        if (msg.error) failed.push(msg.error.message);
        else assertHas(msg, { topic: address, requested: payload });
        if (address.startsWith('/osc/')) {
          assert.ok(
            sent(sim, `"${address.split('/').at(-1)}":${JSON.stringify(payload)}`).length > 0,
            address,
          );
        } else {
          assertHas(msg, { payload, adapted: false });
          assert.deepEqual(sim.writes.at(-1), { address, value: payload });
        }
        // Undoes a restart, a standby or a power-down.
        sim.powerOn();
        if (method.needsLink) sim.link(method.needsLink);
      }
      assert.deepEqual(failed, []);
    });

    it(`blocks the disruptive methods of a ${model}, and no others`, async () => {
      const { flow, sim } = await start(model, node('set'));
      const blocked = [];
      const methods = writableMethods(model);
      for (const method of methods) {
        const payload = PROTOCOL_VALUES[method.address] ?? anotherValue(method, sim.get(method.address));
        const { error } = await flow.ask('set', { topic: method.address, payload });
        if (error?.code === 'SSC_BLOCKED') blocked.push(method.address);
      }
      const addressOf = ({ address }) => address;
      assert.deepEqual(
        blocked,
        methods.map(addressOf).filter((address) => DISRUPTIVE.test(address)),
      );
      assert.deepEqual(
        sim.writes.map(addressOf).filter((address) => DISRUPTIVE.test(address)),
        [],
      );
    });
  }

  it('blocks a disruptive method however it is spelled or reached, whatever the message says', async () => {
    const { flow, sim } = await start('mcr2', [
      node('set'),
      node('set', { id: 'toggle', valueType: 'toggle' }),
    ]);
    const permission = { allowDisruptive: true, settings: { allowDisruptive: true }, channel: 1 };
    for (const msg of [
      { topic: 'DEVICE.Restart' },
      { topic: ' /device//restart/ ' },
      { topic: '/*/restart' },
      { topic: '/rx1/mute_state,/device/standby' },
      { topic: '/rx{channel}/pair/enable' },
      { topic: '/rx*/p*/enable' },
      { topic: '/mates/*/power_down' },
      { topic: 'OSC.State.Close' },
      { payload: { Device: { restart: true } } },
      { payload: { 'device.restart': true } },
      { payload: { '/device/restart': true } },
      { payload: { 'd*': { restart: true } } },
      { payload: { osc: { state: { subscribe: [{ rx1: { name: null } }] } } } },
    ]) {
      await failure(flow, 'set', { payload: true, ...permission, ...msg }, 'SSC_BLOCKED');
    }
    await failure(flow, 'toggle', { topic: '/device/network/mdns' }, 'SSC_BLOCKED');
    assert.deepEqual([sim.writes, sent(sim, 'true')], [[], []]);
  });

  it('blocks on an unknown model what is disruptive in any family', async () => {
    const { flow, sim } = await start('mcr2', node('set'), { quirks: { product: 'ACME 9' } });
    for (const topic of ['/device/restart', '/device/reset', '/bays/update', '/rx7/pair', '/dev*/standby']) {
      await failure(flow, 'set', { topic, payload: true }, 'SSC_BLOCKED');
    }
    assert.deepEqual(sent(sim, 'true'), []);
  });

  for (const [model, topic, before, steps] of [
    ['rack', '/audio/out1/gain_db', 4, [5, 6, 6, 5]],
    ['mcr2', '/audio/rx1/gain', 0, [6, 12, 12, 6]],
  ]) {
    it(`moves the gain of a ${model} one step for each press in a burst, and stops at the top`, async () => {
      const { flow, sim } = await start(model, node('set'));
      sim.set(topic, before);
      for (const payload of ['up', 'UP', 'Up\n', 'down']) flow.send('set', { topic, payload });
      await until(() => flow.output('set').all.length === 4);
      assert.deepEqual(
        flow.output('set').all.map(({ payload }) => payload),
        steps,
      );
      assert.equal(sim.get(topic), steps.at(-1));
    });
  }

  it('restarts a device when the node allows it', async () => {
    const { flow, sim } = await start(
      'mcr2',
      node('set', { address: '/device/restart', allowDisruptive: true }),
    );
    assert.equal((await answer(flow, 'set', { payload: 'true' })).payload, true);
    await until(() => !sim.isOn);
  });
});
