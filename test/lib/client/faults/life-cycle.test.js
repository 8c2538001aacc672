const assert = require('node:assert/strict');
const { pool } = require('../../../../lib/client/pool');
const { GET, LOCATION, MIC, MUTE, SET } = require('../../../support/field');
const {
  deviceFor,
  events,
  node,
  payloads,
  subscribed,
  useField,
  watching,
} = require('../../../support/field');

const sourcesOf = (device) => new Set(device.received.map(({ from }) => from));

describe("Node-RED's life cycle", () => {
  const { room, simulate, start, stop, time } = useField();
  const listenerCount = (emitter) =>
    emitter.eventNames().reduce((sum, name) => sum + emitter.listenerCount(name), 0);
  const listeners = () => [process, require('@node-red/util').events].map(listenerCount);

  for (const mode of ['full', 'flows', 'nodes']) {
    it(`takes one client slot and leaves nothing behind in twenty deploys of type ${mode}`, async () => {
      const device = await simulate('mcr2', { quirks: { leakSlots: true } });
      // Every third deploy changes the config node, which restarts all its users in any mode.
      const nodes = (round) => [
        deviceFor(device, { timeout: 2000 + Math.floor(round / 3) }),
        { ...watching(MUTE), initial: false, name: `Round ${round}` },
        MIC,
        SET,
      ];
      const flow = await start(nodes(0));
      await time.advance(1000);
      const before = listeners();
      for (let round = 1; round <= 20; round++) {
        await flow.deploy(nodes(round), mode);
        await time.advance(500);
        device.set(MUTE, round % 2 === 1);
        await time.advance(500);
        assert.equal(flow.output('watch').all.length, round);
        assert.equal(events(flow.output('mic')).filter((event) => event !== 'initial').length, round);
      }
      assert.deepEqual([device.clients().length, sourcesOf(device).size, device.writes], [1, 1, []]);
      assert.deepEqual(listeners(), before);
      await stop();
      assert.deepEqual(subscribed(device), []);
      await device.stop();
      assert.deepEqual([time.timers, time.sockets.size, pool.size], [0, 0, 0]);
    });
  }

  it('shares one socket among fifty nodes, subflows and two config nodes, and silences none', async () => {
    const warnings = [];
    time.replace(process, 'emitWarning', () => (warning) => warnings.push(warning));
    const device = await simulate('mcr2');
    const inner = { ...watching(MUTE, 'inner'), z: 'room', wires: [[], []] };
    const shared = [
      deviceFor(device),
      deviceFor(device, { id: 'twin', host: ` udp://127.000.000.001:${device.port} `, port: '' }),
      { id: 'room', type: 'subflow', in: [], out: [{ wires: [{ id: 'inner', port: 0 }] }] },
      inner,
    ];
    const users = Array.from({ length: 50 }, (_, index) =>
      index % 5 === 0
        ? { id: `n${index}`, type: 'subflow:room' }
        : { ...watching(MUTE, `n${index}`), device: index % 2 ? 'device' : 'twin' },
    );
    const flow = await start([...shared, ...users]);
    await time.advance(1000);
    for (const staying of [users, users.slice(1), users.slice(20), users.slice(49)]) {
      await flow.deploy([...shared, ...staying], 'nodes');
      await time.advance(500);
      for (const { id } of staying) flow.output(id).all.length = 0;
      device.set(MUTE, !device.get(MUTE));
      await time.advance(500);
      for (const { id } of staying) assert.deepEqual(payloads(flow.output(id)), [device.get(MUTE)], id);
    }
    assert.deepEqual([sourcesOf(device).size, time.sockets.size, warnings], [1, 2, []]);
  });

  for (const [state, silentMs] of [
    ['has just gone silent', 0],
    ['is offline', 10_000],
  ]) {
    it(`stops within a second, ending each waiting request, when the device ${state}`, async () => {
      const { device, flow } = await room('mcr2', [MIC, GET, SET], { settings: { timeout: 60_000 } });
      device.powerOff();
      await time.advance(silentMs);
      const messages = Array.from({ length: 100 }, () => ({ topic: MUTE, payload: true }));
      messages.forEach((msg, index) => flow.send(index % 2 ? 'get' : 'set', msg));
      await time.advance(50);
      await stop(999);
      assert.deepEqual(
        messages.map(({ errors }) => errors[0].code),
        Array(100).fill('SSC_CLOSED'),
      );
      device.powerOn();
      await time.advance(10_000);
      assert.deepEqual([device.writes, time.timers, time.sockets.size], [[], 0, 1]);
    });
  }

  it('sends the old host nothing more once the host is corrected', async () => {
    const { device: wrong, flow } = await room('mcr2', [MIC, SET]);
    const right = await simulate('rack');
    await flow.deploy([deviceFor(right), MIC, SET], 'nodes');
    await time.settle();
    const received = wrong.received.length;
    await flow.ask('set', { topic: MUTE, payload: true });
    await time.advance(120_000);
    assert.deepEqual([wrong.received.length, subscribed(wrong), right.get(MUTE)], [received, [], true]);
  });

  for (const [what, config, chosen] of [
    ['not chosen', {}, ''],
    ['deleted', { id: 'another' }, 'device'],
    ['disabled', { d: true }, 'device'],
  ]) {
    it(`says so when the config node is ${what}, and does not fall back on the message`, async () => {
      const device = await simulate('mcr2');
      const users = [GET, SET, MIC, watching(LOCATION), node('bay', 'charger-bay')];
      const flow = await start([
        deviceFor(device, config),
        ...users.map((user) => ({ ...user, device: chosen })),
      ]);
      for (const { id } of users) {
        const msg = { topic: MUTE, payload: true, device: `127.0.0.1:${device.port}` };
        assert.equal((await flow.ask(id, msg)).error.code, 'SSC_NO_DEVICE');
        await time.advance(500);
        assert.equal(flow.status(id).text, 'status.noDevice', id);
      }
      assert.deepEqual(device.received, []);
    });
  }

  it('releases a connection that a message opened once it is idle and unwatched', async () => {
    const device = await simulate('mcr2');
    const flow = await start([SET, MIC].map((each) => ({ ...each, device: '', deviceFrom: 'msg' })));
    const named = { device: `127.0.0.1:${device.port}` };
    flow.send('mic', { ...named, action: 'subscribe' });
    await flow.ask('set', { ...named, topic: MUTE, payload: true });
    await time.advance(120_000);
    assert.equal(time.sockets.size, 2);
    await flow.ask('set', { ...named, topic: MUTE, payload: false });
    flow.send('mic', { ...named, action: 'unsubscribe' });
    await time.advance(80_000);
    assert.deepEqual([time.sockets.size, time.timers, subscribed(device)], [1, 0, []]);
  });
});
