const assert = require('node:assert/strict');
const { targetIn } = require('../../../../nodes/shared/runtime/device-source');
const { deviceFor, until } = require('../../../support/flow');
const {
  answer,
  assertHas,
  failure,
  hostOf,
  node,
  online,
  useDevice,
} = require('../../../support/one-device');

const MUTE = '/rx1/mute_state';
const TYPES = ['get', 'set', 'subscribe', 'microphone', 'charger-bay'];
const FROM_MSG = { deviceFrom: 'msg', device: '' };

describe('the device of a node', () => {
  const { simulate, start, startFlow } = useDevice();

  for (const [how, device] of [
    ['empty', ''],
    ['deleted', 'gone'],
    ['disabled', 'disabled'],
  ]) {
    it(`falls back on nothing when the config node is ${how}`, async () => {
      const sim = await simulate('rack');
      const flow = await startFlow([
        deviceFor(sim),
        deviceFor(sim, { id: 'disabled', d: true }),
        ...TYPES.map((type) => node(type, { device })),
      ]);
      for (const id of TYPES) {
        await failure(
          flow,
          id,
          { topic: MUTE, payload: true, device: hostOf(sim) },
          'SSC_NO_DEVICE',
          /choose/,
        );
        await until(() => flow.status(id).text === 'status.noDevice');
      }
      assert.deepEqual(sim.received, []);
    });
  }

  it('is msg.device as text or as an object, with deviceFrom msg', async () => {
    const { flow, sim: configured } = await start('mcr2', node('get', { deviceFrom: 'msg', address: MUTE }));
    const sim = await simulate('rack');
    const { port } = sim;
    const first = await answer(flow, 'get', { device: hostOf(sim) });
    for (const device of [
      ` udp://127.000.000.001:${port}\r\n`,
      Buffer.from(hostOf(sim)),
      { host: '127.0.0.1', port },
      { host: '127.0.0.1', port: String(port) },
      { host: hostOf(sim) },
      first.device,
    ]) {
      assert.deepEqual((await answer(flow, 'get', { device })).device, first.device);
    }
    assertHas(first.device, { model: 'rack', port });
    assert.deepEqual(configured.received, []);
  });

  it('is on port 45 when a message names no port', () => {
    for (const device of ['127.0.0.1', { host: '127.0.0.1' }, { host: '127.0.0.1', port: null }]) {
      assert.deepEqual(targetIn({ device }, {}).endpoint, { host: '127.0.0.1', port: 45 });
    }
  });

  it('does not fall back on the config node, or the last device, when a message names none', async () => {
    const { flow, sim } = await start(
      'rack',
      TYPES.map((type) => node(type, { deviceFrom: 'msg' })),
    );
    await answer(flow, 'get', { topic: MUTE, device: hostOf(sim) });
    for (const id of TYPES) {
      for (const device of [undefined, null, '', '  ']) {
        await failure(flow, id, { topic: MUTE, payload: true, device }, 'SSC_NO_DEVICE', /msg\.device/);
      }
      for (const device of [42, true, {}, 'not a host', '127.0.0.1:0']) {
        await failure(flow, id, { topic: MUTE, payload: true, device }, 'SSC_INVALID', /host|port/);
      }
    }
    assert.deepEqual(sim.writes, []);
  });

  it('lets an event act on the device and channel that it came from', async () => {
    const sims = [await simulate('mcr2'), await simulate('mcr2')];
    const flow = await startFlow([
      node('microphone', { ...FROM_MSG, events: ['unlinked'], wires: [['set']] }),
      node('set', { ...FROM_MSG, address: '/rx{channel}/mute_state', valueType: 'bool', value: 'true' }),
    ]);
    for (const sim of sims) flow.send('microphone', { action: 'subscribe', device: hostOf(sim) });
    await online(flow, 'microphone', 2);
    sims[1].unlink(2);
    assert.equal((await flow.output('set').next()).device.port, sims[1].port);
    assert.deepEqual(sims[0].writes, []);
    assert.deepEqual(sims[1].writes, [{ address: '/rx2/mute_state', value: true }]);
  });

  describe('msg.device', () => {
    for (const [model, product] of Object.entries({
      rack: 'SLDW',
      mcr2: 'SLDW2CH',
      mcr4: 'SLDW4CH',
      chg2: 'CHG2N',
      chg4: 'CHG4N',
    })) {
      it(`describes a ${model} on every output`, async () => {
        const watcher = model.startsWith('chg') ? 'charger-bay' : 'microphone';
        const address = '/device/location';
        const nodes = [node(watcher), ...['get', 'set', 'subscribe'].map((type) => node(type, { address }))];
        const { flow, sim } = await start(model, nodes, { serial: '1234567890', name: 'Own' });
        const messages = [await answer(flow, 'get'), await answer(flow, 'set', { payload: 'Hall' })];
        for (const id of [watcher, 'subscribe']) {
          messages.push(
            await flow.output(id).next(),
            await flow.output(id, 2).next(),
            await answer(flow, id),
          );
        }
        const firmware = sim.get('/device/identity/version');
        const [serial, host, port] = ['1234567890', '127.0.0.1', sim.port];
        for (const { device } of messages) {
          const origin = { room: null, building: null, configId: 'device' };
          assert.deepEqual(device, {
            id: serial,
            name: 'Own',
            host,
            port,
            model,
            product,
            serial,
            firmware,
            ...origin,
          });
        }
      });
    }

    it("takes id and name from the config node's name, also further down the flow", async () => {
      const nodes = [node('get', { address: MUTE }), node('set', FROM_MSG)];
      const { flow } = await start('rack', nodes, { device: { name: ' Room 1 ' } });
      const read = await answer(flow, 'get');
      assertHas(read.device, { id: 'Room 1', name: 'Room 1' });
      assert.deepEqual((await answer(flow, 'set', read)).device, read.device);
    });

    it('has the host for a name, host:port for an id and nulls until the device has answered', async () => {
      const options = { device: { timeout: 50 }, prepare: (sim) => sim.powerOff() };
      const { flow, sim } = await start('rack', node('get', { address: MUTE }), options);
      const { device } = await failure(flow, 'get', {}, 'SSC_TIMEOUT');
      const [host, unknown] = [
        '127.0.0.1',
        { model: null, product: null, serial: null, firmware: null, room: null, building: null },
      ];
      assert.deepEqual(device, {
        id: hostOf(sim),
        name: host,
        host,
        port: sim.port,
        ...unknown,
        configId: 'device',
      });
    });

    it('has host:port for an id when the device tells no serial', async () => {
      const quirks = { missing: ['/device/identity/serial'] };
      const { flow, sim } = await start('rack', node('get', { address: MUTE }), { quirks });
      assertHas((await answer(flow, 'get')).device, { id: hostOf(sim), serial: null, model: 'rack' });
    });

    it("follows a change of the device's own name", async () => {
      const { flow } = await start('rack', node('set', { address: '/device/name' }));
      assert.equal((await answer(flow, 'set', { payload: 'Lectern' })).device.name, 'Lectern');
    });
  });

  it('is reached through one connection, with the largest gap, however it is named', async () => {
    const sim = await simulate('rack');
    const flow = await startFlow([
      deviceFor(sim, { gap: 5 }),
      deviceFor(sim, { id: 'second', host: `udp://127.000.000.001:${sim.port}`, gap: '40' }),
      node('get', { device: 'device', address: MUTE }),
      node('get', { id: 'slow', device: 'second', address: MUTE }),
      node('set', { ...FROM_MSG, address: MUTE }),
    ]);
    await answer(flow, 'slow');
    const began = performance.now();
    for (let round = 0; round < 3; round++) {
      await answer(flow, 'get');
      await answer(flow, 'set', { payload: true, device: hostOf(sim) });
    }
    assert.ok(performance.now() - began >= 5 * 39, 'six datagrams have five gaps between them');
    assert.equal(new Set(sim.received.map(({ from }) => from)).size, 1);
  });
});
