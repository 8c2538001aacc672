const assert = require('node:assert/strict');
const { deviceFor, until } = require('../../../support/flow');
const checks = require('../../../support/one-device');

const { answer, assertHas, failure, hostOf, node, online, silence, subscribed, useDevice } = checks;
const FROM_MSG = { deviceFrom: 'msg', device: '' };

/** Each watching node, on a device where it has two things to tell of, and a change to the second. */
const WATCHERS = [
  {
    id: 'subscribe',
    settings: { address: '/rx*/mute_state' },
    model: 'mcr2',
    wrong: 'chg2',
    change: (sim) => sim.set('/rx2/mute_state', true),
  },
  { id: 'microphone', model: 'mcr2', wrong: 'chg2', change: (sim) => sim.set('/rx2/mute_state', true) },
  { id: 'charger-bay', model: 'chg2', wrong: 'rack', change: (sim) => sim.remove(2) },
];

describe('watching nodes', () => {
  const { simulate, start, startFlow } = useDevice({ fakeTime: true });

  for (const { id, settings, model, wrong, change } of WATCHERS) {
    describe(`ssc-${id}`, () => {
      const fromMessages = () => startFlow([node(id, { ...settings, ...FROM_MSG })]);

      it('tells the connection on output 2, and answers read with clones that a Join node gathers', async () => {
        const join = { id: 'join', type: 'join', mode: 'auto' };
        const { flow } = await start(model, node(id, settings), { device: { name: 'Room 1' } });
        assertHas(await flow.output(id, 2).next(), { topic: 'Room 1/online', payload: true });
        const initial = await flow.output(id).take(2);
        for (const action of [undefined, '', 'read', ' READ\n']) {
          flow.send(id, { action, room: { floor: 2 } });
          const answers = await flow.output(id).take(2);
          for (const [index, msg] of answers.entries()) {
            const { topic, payload } = initial[index];
            assertHas(msg, { topic, payload, online: true, room: { floor: 2 }, action: undefined });
            assertHas(msg.parts, { id: answers[0].parts.id, index, count: 2 });
          }
          assert.notEqual(answers[0].room, answers[1].room);
        }
        assert.deepEqual([flow.output(id, 2).unread, (await flow.completed.take(4)).length], [[], 4]);

        const sim = await simulate(model);
        await flow.deploy([node(id, { ...settings, ...FROM_MSG, wires: [['join']] }), join]);
        flow.send(id, { device: hostOf(sim) });
        assert.equal((await flow.output('join').next()).payload.length, 2);
      });

      it('stops at unsubscribe, still answers read, and starts again at subscribe', async () => {
        const { flow, sim } = await start(model, node(id, settings));
        const output = flow.output(id);
        const [, before] = await output.take(2);
        flow.send(id, { action: 'unsubscribe' });
        await until(() => subscribed(sim).length === 0);
        change(sim);
        flow.send(id, { action: 'read' });
        const [, now] = await output.take(2);
        assert.equal(now.online, true);
        assert.notDeepEqual(now.payload, before.payload);
        await until(() => subscribed(sim).length === 0);

        flow.send(id, { action: 'Subscribe' });
        assert.deepEqual((await output.take(2))[1].payload, now.payload);
        assert.deepEqual([output.all.length, flow.caught.all], [6, []]);
      });

      it('lists its actions when given another', async () => {
        const { flow } = await start(model, node(id, settings));
        for (const action of ['mute', 1, {}]) {
          await failure(flow, id, { action }, 'SSC_INVALID', /read, subscribe, unsubscribe/);
        }
      });

      it('watches each device that a message names, once, until unsubscribe', async () => {
        const sims = [await simulate(model), await simulate(model)];
        const flow = await fromMessages();
        const output = flow.output(id);
        const found = { event: 'found', device: { host: '127.0.0.1', port: sims[0].port } };
        for (const msg of [found, found, { action: 'subscribe', device: hostOf(sims[1]) }])
          flow.send(id, { ...msg });
        const [first] = await output.take(4);
        for (const device of [first.device, ...sims.map(hostOf)]) flow.send(id, { event: 'found', device });
        flow.send(id, { action: 'unsubscribe', device: hostOf(sims[0]) });
        await until(() => subscribed(sims[0]).length === 0);
        sims.forEach(change);
        assertHas((await output.next()).device, { port: sims[1].port });
        assert.deepEqual(
          flow
            .output(id, 2)
            .all.map(({ topic }) => topic)
            .sort(),
          sims.map((sim) => `${sim.get('/device/identity/serial')}/online`).sort(),
        );
        assert.deepEqual([output.unread, flow.caught.all], [[], []]);
      });

      it('follows a serial to a new address, and tells only what differs there', async () => {
        const serial = '1234567890';
        const [old, moved] = [await simulate(model, { serial }), await simulate(model, { serial })];
        const flow = await fromMessages();
        const found = ({ port }) =>
          flow.send(id, { event: 'found', device: { host: '127.0.0.1', port, serial } });
        found(old);
        const [, second] = await flow.output(id).take(2);
        change(moved);
        found(moved);
        const msg = await flow.output(id).next();
        assertHas(msg, { topic: second.topic, previous: second.payload, late: true });
        assertHas(msg.device, { id: serial, port: moved.port });
        assert.deepEqual(
          [flow.output(id).unread, flow.output(id, 2).all.length, subscribed(old)],
          [[], 1, []],
        );
      });

      it('skips in silence a device of the wrong family that a message names', async () => {
        const sim = await simulate(wrong);
        const flow = await fromMessages();
        flow.send(id, { event: 'found', device: hostOf(sim) });
        flow.send(id, { action: 'read', device: hostOf(sim) });
        await flow.completed.take(2);
        assert.deepEqual(
          [flow.output(id).all, flow.output(id, 2).all, flow.caught.all, flow.log],
          [[], [], [], []],
        );
        assert.deepEqual(subscribed(sim), []);
      });

      it('reports a config node of the wrong family', async () => {
        const { flow } = await start(wrong, node(id, settings), { device: { name: 'Room 1' } });
        const { error, device } = await flow.caught.next();
        assert.deepEqual([error.code, device.model], ['SSC_INVALID', wrong]);
        assert.match(error.message, /Room 1.*(CHG 2N|Rack Receiver)/);
        await failure(flow, id, {}, 'SSC_INVALID');
        await until(() => flow.status(id).fill === 'red');
        assert.deepEqual(flow.output(id).all, []);
      });
    });
  }

  it('give the last known state during an outage, then only what changed, marked late', async () => {
    const [receiver, charger] = [await simulate('mcr2'), await simulate('chg4')];
    const flow = await startFlow([
      deviceFor(receiver, { name: 'Room', timeout: 50 }),
      deviceFor(charger, { id: 'charger', name: 'Lobby', timeout: 50 }),
      node('subscribe', { device: 'device', address: '/rx*/mute_state' }),
      node('microphone', { device: 'device' }),
      node('charger-bay', { device: 'charger' }),
      ...['device', 'charger'].map((device) =>
        node('get', { id: `poke-${device}`, device, address: '/device/name' }),
      ),
    ]);
    const counts = { subscribe: 2, microphone: 2, 'charger-bay': 4 };
    const ids = Object.keys(counts);
    const known = {};
    for (const id of ids) known[id] = await flow.output(id).take(counts[id]);

    for (const sim of [receiver, charger]) sim.powerOff();
    // A request shows the silence sooner than the next heartbeat would.
    for (const device of ['device', 'charger']) flow.send(`poke-${device}`);
    receiver.set('/rx1/mute_state', true);
    receiver.set('/mates/tx1/bat_gauge', 10);
    receiver.set('/rx1/warnings', ['Bad Link']);
    charger.remove(1);
    charger.insert(2, { ipei: '0281a0ffff' });
    for (const id of ids) {
      await until(() => flow.output(id, 2).all.length === 2, `${id} offline`);
      flow.send(id);
      for (const { payload } of known[id])
        assertHas(await flow.output(id).next(), { payload, online: false });
    }

    for (const sim of [receiver, charger]) sim.powerOn();
    assertHas(await flow.output('subscribe').next(), {
      topic: '/rx1/mute_state',
      payload: true,
      previous: false,
      initial: false,
      late: true,
    });
    const told = async (id, count) =>
      (await flow.output(id).take(count)).map(({ topic, event, late }) => `${topic} ${event} ${late}`);
    assert.deepEqual(await told('microphone', 3), [
      'Room/rx1 muted true',
      'Room/rx1 battery-low true',
      'Room/rx1 warning true',
    ]);
    assert.deepEqual(await told('charger-bay', 3), [
      'Lobby/bay1 removed true',
      'Lobby/bay2 removed true',
      'Lobby/bay2 inserted true',
    ]);
    await silence(...ids.map((id) => flow.output(id)));
    for (const id of ids)
      assert.deepEqual(
        flow.output(id, 2).all.map(({ payload }) => payload),
        [true, false, true],
      );

    receiver.set('/rx1/mute_state', false);
    assertHas(await flow.output('microphone').next(), { event: 'unmuted', late: false });
  });

  it('answer a read that comes right after deploy', async () => {
    const { flow } = await start('rack', node('microphone'), { network: { answerMs: 10 } });
    assertHas(await answer(flow, 'microphone'), { event: 'read', online: true });
    await online(flow, 'microphone');
  });
});
