const assert = require('node:assert/strict');
const { Settings } = require('../../../../nodes/shared/runtime/settings');
const { deviceFor, until } = require('../../../support/flow');
const { answer, failure, hostOf, node, online, useDevice } = require('../../../support/one-device');

const MUTE = '/rx1/mute_state';

describe('settings', () => {
  const { simulate, start, startFlow } = useDevice();
  afterEach(() => delete process.env.SSC_TEST_VALUE);

  it('takes the default for each one that a saved flow lacks', async () => {
    const nodes = [node('get'), node('set'), node('subscribe', { address: MUTE }), node('microphone')];
    const { flow } = await start('mcr2', nodes);
    assert.equal((await flow.output('subscribe').next()).initial, true);
    const microphones = await flow.output('microphone').take(2);
    assert.deepEqual(
      microphones.map(({ channel, payload }) => [channel, payload.rfQuality]),
      [
        [1, null],
        [2, null],
      ],
    );
    assert.equal((await answer(flow, 'set', { topic: MUTE, payload: true })).payload, true);
    assert.equal((await answer(flow, 'get', { topic: MUTE })).payload, true);
    await failure(flow, 'set', { topic: '/device/restart', payload: true }, 'SSC_BLOCKED');
  });

  it('gives a device port 45, two seconds, no gap, no trace and no fixed model', async () => {
    // No node uses it, so nothing is sent.
    const flow = await startFlow([{ id: 'device', type: 'ssc-device', host: '127.0.0.1' }]);
    const { endpoint, options } = flow.node('device').target;
    assert.deepEqual(
      [endpoint.port, options.timeout, options.gap, options.trace, options.model],
      [45, 2000, 0, false, undefined],
    );
  });

  it('takes a decimal comma, and refuses one that may separate thousands', () => {
    const hours = (returnHours) => new Settings({ returnHours }).number('returnHours', 12, 0, 100_000);
    assert.deepEqual(['0,5', ' 1,25 ', '0.5', '1e3'].map(hours), [0.5, 1.25, 0.5, 1000]);
    for (const text of ['1,000', '0,5,0', '5 h'])
      assert.throws(() => hours(text), /"returnHours" must be a number/);
  });

  it('takes numbers saved as text, and a channel saved as a number', async () => {
    const sim = await simulate('mcr2');
    const flow = await startFlow([
      deviceFor(sim, { port: ` ${sim.port} `, timeout: '3000', gap: '0' }),
      node('microphone', { device: 'device', channel: 2, lowBattery: '85' }),
    ]);
    const messages = await flow.output('microphone').take(2);
    assert.deepEqual(
      messages.map(({ event, channel }) => `${event} ${channel}`),
      ['initial 2', 'battery-low 2'],
    );
  });

  it('enables a flag with true or "true" and nothing else', async () => {
    const others = [false, 'false', '', 'yes', 'on', 1, '1', ['true'], {}, null];
    const nodes = [true, 'true', ...others].map((allowDisruptive, index) =>
      node('set', { id: `set${index}`, address: '/device/network/mdns', allowDisruptive }),
    );
    const { flow } = await start('mcr2', nodes);
    for (const { id } of nodes.slice(0, 2)) await answer(flow, id, { payload: true });
    for (const { id } of nodes.slice(2)) await failure(flow, id, { payload: true }, 'SSC_BLOCKED');
  });

  it('takes the host from an environment variable', async () => {
    const sim = await simulate('rack');
    process.env.SSC_TEST_VALUE = hostOf(sim);
    const flow = await startFlow([
      deviceFor(sim, { host: '${SSC_TEST_VALUE}' }),
      node('get', { device: 'device' }),
    ]);
    assert.equal((await answer(flow, 'get', { topic: MUTE })).device.port, sim.port);
  });

  for (const key of ['host', 'port', 'name', 'timeout', 'trace']) {
    it(`names an unresolved variable in the device's ${key}, and sends nothing`, async () => {
      const { flow, sim } = await start('rack', node('get'), { device: { [key]: '${SSC_UNSET}' } });
      await failure(flow, 'get', { topic: MUTE }, 'SSC_NO_DEVICE', new RegExp(`${key}.*SSC_UNSET.*not set`));
      assert.deepEqual(sim.received, []);
    });
  }

  const BAD = [
    ['get', { address: '${SSC_UNSET}' }, /address.*SSC_UNSET/],
    ['get', { address: '/rx${SSC_UNSET}/name' }, /address.*SSC_UNSET/],
    ['get', { address: '/rx1/mute state' }, /not an address/],
    ['get', { read: 'range' }, /read.*value, limits, schema/],
    ['get', { deviceFrom: 'flow' }, /deviceFrom.*config, msg/],
    ['set', { valueType: 'str', value: '${SSC_UNSET}' }, /SSC_UNSET/],
    ['set', { valueType: 'env', value: 'SSC_UNSET' }, /SSC_UNSET/],
    ['set', { valueType: 'json', value: '{rx1' }, /JSON/],
    ['set', { valueType: 'jsonata', value: 'payload +' }, /value/],
    ['subscribe', { interval: '-1' }, /interval.*number/],
    ['microphone', { lowBattery: 'low' }, /lowBattery.*0 to 100/],
    ['microphone', { channel: '5' }, /channel.*all, 1, 2, 3, 4/],
    ['microphone', { events: ['mute'] }, /events.*muted.*"mute"/],
    ['charger-bay', { bay: '0' }, /bay.*all, 1, 2, 3, 4/],
  ];
  it('names a bad one in the log, the status and the error for each message', async () => {
    const nodes = BAD.map(([type, settings], index) => node(type, { id: `bad${index}`, ...settings }));
    const { flow, sim } = await start('mcr2', nodes);
    for (const [index, [, , text]] of BAD.entries()) {
      const id = `bad${index}`;
      assert.match(String(flow.log.find((line) => line.id === id)?.msg), text);
      await failure(flow, id, { topic: '/device/location', payload: 'x' }, 'SSC_INVALID', text);
      await until(() => flow.status(id).fill === 'red', `a red status at ${id}`);
    }
    assert.deepEqual(sim.received, []);
  });

  it('lets the node win over the message', async () => {
    const { flow, sim } = await start('mcr2', [
      node('get', { address: '/rx2/name' }),
      node('set', { address: '/rx2/mute_state', valueType: 'bool', value: 'true' }),
      node('subscribe', { address: '/rx2/name', initial: false }),
    ]);
    const other = await simulate('rack');
    const msg = { topic: MUTE, payload: false, device: hostOf(other) };
    await online(flow, 'subscribe');
    for (const id of ['get', 'subscribe']) assert.equal((await answer(flow, id, msg)).payload, 'rx2');
    assert.equal((await answer(flow, 'set', msg)).device.port, sim.port);
    assert.deepEqual(sim.writes, [{ address: '/rx2/mute_state', value: true }]);
    assert.deepEqual(other.received, []);
  });
});
