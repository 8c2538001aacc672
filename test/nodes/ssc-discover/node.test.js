const assert = require('node:assert/strict');
const { events } = require('@node-red/util');
const { until, useFlows } = require('../../support/flow');

const MUTE = '/rx1/mute_state';

/** Never with mDNS, which would leave this machine. */
function discover(simulators, settings = {}) {
  const hosts = simulators.map(({ port }) => `127.0.0.1:${port}`).join(', ');
  return { id: 'discover', type: 'ssc-discover', hosts, ...settings, mdns: false };
}

describe('ssc-discover', () => {
  const { simulate, startFlow, stopFlow } = useFlows({ fakeTime: true });

  /** The announcements so far. A trigger ends only after the first search, and so behind them all. */
  async function announcements(flow) {
    flow.send('discover');
    await flow.completed.next();
    return flow.output('discover').all;
  }

  it('announces each model, as payload and as device, without taking a client slot', async () => {
    const models = ['rack', 'mcr2', 'mcr4', 'chg2', 'chg4'];
    const simulators = await Promise.all(
      models.map((model) => simulate(model, { serial: `S-${model}`, name: model })),
    );
    const flow = await startFlow([discover(simulators)]);
    const found = await flow.output('discover').take(models.length);
    for (const simulator of simulators) {
      const { model, port } = simulator;
      const { event, payload, device } = found.find((msg) => msg.device.port === port);
      const [product, firmware] = ['product', 'version'].map((key) =>
        simulator.get(`/device/identity/${key}`),
      );
      const serial = `S-${model}`;
      assert.equal(event, 'found');
      assert.deepEqual(device, {
        id: serial,
        name: model,
        host: '127.0.0.1',
        port,
        model,
        product,
        serial,
        firmware,
        room: null,
        building: null,
      });
      assert.deepEqual(payload, device);
      assert.notEqual(payload, device);
      assert.deepEqual(simulator.clients(), []);
    }
    await until(() => flow.status('discover').text === 'status.devices');
  });

  it('keeps to its family', async () => {
    const simulators = [await simulate('mcr4'), await simulate('chg2')];
    const flow = await startFlow([discover(simulators, { family: 'chargers' })]);
    assert.deepEqual(
      (await announcements(flow)).map(({ device }) => device.model),
      ['chg2'],
    );
  });

  it('clones a message for each device, offline ones too, inside the sequence that it came in', async () => {
    const simulators = [await simulate('rack'), await simulate('chg4')];
    const flow = await startFlow([discover(simulators)]);
    const found = await flow.output('discover').take(2);
    found[0].device.host = 'edited by the flow';
    simulators[1].powerOff();
    const outer = { id: 'outer', index: 3, count: 4 };
    flow.send('discover', { payload: { alarm: true }, action: 'read', parts: outer });
    const [first, second] = await flow.output('discover', 2).take(2);
    await flow.completed.next();
    assert.deepEqual([first.device, second.device], [found[0].payload, found[1].payload]);
    assert.deepEqual([second.payload, second.action], [{ alarm: true }, 'read']);
    assert.notEqual(first.payload, second.payload);
    const parts = { id: first.parts.id, type: 'array', len: 1, count: 2, parts: outer };
    assert.deepEqual(
      [first.parts, second.parts],
      [0, 1].map((index) => ({ ...parts, index })),
    );
  });

  it('mutes a building from a trigger right after the deploy, and a Join node completes', async () => {
    const slow = { network: { answerMs: 300 } };
    const simulators = [await simulate('rack'), await simulate('mcr2'), await simulate('mcr4', slow)];
    for (const simulator of simulators) simulator.link(1);
    const mute = { deviceFrom: 'msg', address: MUTE, value: 'true', valueType: 'bool' };
    const flow = await startFlow([
      discover(simulators, { wires: [[], ['set']] }),
      { id: 'set', type: 'ssc-set', ...mute, wires: [['join']] },
      { id: 'join', type: 'join', mode: 'auto' },
    ]);
    flow.send('discover');
    assert.deepEqual((await flow.output('join').next()).payload, [true, true, true]);
    assert.ok(simulators.every((simulator) => simulator.get(MUTE) === true));
  });

  for (const [title, settings] of [
    ['nothing answers', {}],
    ['there is nowhere to search', { hosts: '' }],
  ]) {
    it(`fails with SSC_NO_DEVICE when ${title}`, async () => {
      const absent = await simulate('mcr4');
      absent.powerOff();
      const flow = await startFlow([discover([absent], settings)]);
      const { error, errors } = await flow.ask('discover');
      assert.equal(error.code, 'SSC_NO_DEVICE');
      assert.match(errors[0].message, /list them in hosts/);
      await until(() => flow.status('discover').text === 'status.noDevice');
    });
  }

  it('fails a waiting message with SSC_CLOSED when it is stopped', async () => {
    const absent = await simulate('mcr4');
    absent.powerOff();
    const flow = await startFlow([discover([absent])]);
    flow.send('discover');
    await flow.deploy([discover([absent], { name: 'changed' })], 'nodes');
    assert.equal((await flow.caught.next()).error.code, 'SSC_CLOSED');
  });

  it('names a bad hosts entry, and searches the others', async () => {
    const { port } = await simulate('mcr4');
    const flow = await startFlow([discover([], { hosts: ['127.0.0.0/8', `127.000.000.001:${port}`] })]);
    assert.equal((await announcements(flow)).length, 1);
    assert.match(flow.log.map(({ msg }) => msg).join(), /"127\.0\.0\.0\/8".*limit is 4096/);
    await until(() => flow.status('discover').text === 'status.badHosts');
  });

  for (const [settings, reason] of [
    [{ hosts: '127.0.0.9-1' }, /"127\.0\.0\.9-1"/],
    [{ hosts: '${SPEECHLINE_UNSET}' }, /SPEECHLINE_UNSET.*not set/],
    [{ family: 'speakers' }, /"family".*"speakers"/],
  ]) {
    it(`answers SSC_INVALID with ${JSON.stringify(settings)}`, async () => {
      const flow = await startFlow([discover([], settings)]);
      const { error } = await flow.ask('discover');
      assert.equal(error.code, 'SSC_INVALID');
      assert.match(error.message, reason);
    });
  }

  it('announces once for each deploy, of whatever kind', async () => {
    const node = discover([await simulate('mcr4')]);
    const flow = await startFlow([node]);
    assert.equal((await announcements(flow)).length, 1);
    for (const [index, mode] of ['nodes', 'flows', 'full', 'nodes'].entries()) {
      await flow.deploy([node, { id: 'other', type: 'join', name: `${index}` }], mode);
      assert.equal((await announcements(flow)).length, index + 2, mode);
    }
  });

  it('shares one listener among many nodes, and leaves none', async () => {
    const node = discover([await simulate('mcr4')]);
    const before = events.listenerCount('flows:started');
    const flow = await startFlow([
      node,
      ...Array.from({ length: 20 }, (_, n) => ({ ...node, id: `twin${n}` })),
    ]);
    await flow.output('discover').next();
    // The package's sites have a listener of their own.
    assert.equal(events.listenerCount('flows:started'), before + 2);
    await flow.deploy([node], 'nodes');
    await flow.output('discover').next();
    await stopFlow();
    assert.equal(events.listenerCount('flows:started'), before);
  });

  describe('feeding a watcher', () => {
    const watching = (simulators, settings) => [
      discover(simulators, { wires: [['watcher']] }),
      {
        id: 'watcher',
        type: 'ssc-microphone',
        deviceFrom: 'msg',
        channel: '1',
        events: ['initial', 'muted'],
        ...settings,
      },
    ];

    it('still works after a deploy that restarts only the watcher', async () => {
      const [receiver, charger] = [await simulate('mcr4'), await simulate('chg4')];
      receiver.link(1);
      const flow = await startFlow(watching([receiver, charger]));
      const node = flow.node('discover');
      assert.equal((await flow.output('watcher').next()).event, 'initial');
      await flow.deploy(watching([receiver, charger], { lowBattery: 30 }), 'nodes');
      assert.equal(flow.node('discover'), node);
      assert.equal((await flow.output('watcher').next()).event, 'initial');
      receiver.set(MUTE, true);
      assert.equal((await flow.output('watcher').next()).event, 'muted');
      assert.deepEqual(flow.caught.all, []);
    });

    it('follows a device to a new address', async function () {
      this.timeout(60_000);
      const [before, after] = [
        await simulate('mcr4', { serial: '77' }),
        await simulate('mcr4', { serial: '77' }),
      ];
      before.link(1);
      after.powerOff();
      const flow = await startFlow(watching([before, after]));
      assert.equal((await flow.output('watcher').next()).event, 'initial');
      before.powerOff();
      after.powerOn();
      after.link(1);
      after.set(MUTE, true);
      const { event, late, topic, device } = await flow.output('watcher').next(40_000);
      assert.deepEqual([event, late, topic, device.port], ['muted', true, '77/rx1', after.port]);
    });
  });
});
