const assert = require('node:assert/strict');
const { deviceFor, until } = require('../../support/flow');
const { assertHas, failure, hostOf, node, online, silence, useDevice } = require('../../support/one-device');

const ID = 'charger-bay';
const EMPTY = {
  occupied: false,
  type: null,
  serial: null,
  ipei: null,
  firmware: null,
  charging: null,
  battery: null,
  minutesToFull: null,
  health: null,
  cycles: null,
  state: 'normal',
  errors: [],
};
const BODYPACK = { type: 'bodypack', serial: '4299999999', ipei: '0281a0ffff', battery: 40 };
const BODYPACK_IN_BAY = {
  ...EMPTY,
  ...BODYPACK,
  occupied: true,
  firmware: '2.6.2',
  charging: true,
  minutesToFull: 96,
  health: 100,
  cycles: 12,
};
const eventsOf = (messages) => messages.map(({ event }) => event);

describe('ssc-charger-bay', () => {
  const { simulate, start, startFlow } = useDevice({ fakeTime: true });

  it('tells the first state of each bay, with nulls for an empty one', async () => {
    const prepare = (sim) => [sim.insert(1, BODYPACK), sim.remove(2)];
    const { flow } = await start('chg4', node(ID), { prepare, device: { name: 'Lobby' } });
    const messages = await flow.output(ID).take(4);
    for (const [index, msg] of messages.entries()) {
      assertHas(msg, { event: 'initial', bay: index + 1, topic: `Lobby/bay${index + 1}`, previous: null });
    }
    assert.deepEqual(messages[0].payload, { bay: 1, ...BODYPACK_IN_BAY });
    assert.deepEqual(messages[1].payload, { bay: 2, ...EMPTY });
    assert.equal(messages[2].payload.type, 'handheld');
  });

  it('gives null for what the firmware does not tell', async () => {
    const quirks = { missing: ['/bays/ipei', '/bays/bat_health', '/bays/state'] };
    const { flow, sim } = await start('chg2', node(ID, { bay: '1' }), {
      quirks,
      prepare: (each) => each.remove(1),
    });
    await flow.output(ID).next();
    sim.insert(1, BODYPACK);
    const expected = { bay: 1, ...BODYPACK_IN_BAY, ipei: null, health: null, state: null };
    assertHas(await flow.output(ID).next(), { event: 'inserted', payload: expected });
    assert.deepEqual(flow.caught.all, []);
  });

  it('keeps to its bay and its events, but answers read', async () => {
    const { flow, sim } = await start('chg4', node(ID, { bay: '3', events: ['inserted'] }));
    await online(flow, ID);
    for (const bay of [2, 3]) sim.remove(bay);
    for (const bay of [2, 3]) sim.insert(bay);
    assertHas(await flow.output(ID).next(), { event: 'inserted', bay: 3 });
    flow.send(ID, { bay: 1 });
    assertHas(await flow.output(ID).next(), { event: 'read', bay: 3 });
    assert.deepEqual(flow.output(ID).unread, []);
  });

  it('reports a bay that the charger does not have', async () => {
    const { flow } = await start('chg2', node(ID, { bay: '3' }));
    assert.match((await flow.caught.next()).error.message, /CHG 2N has no bay 3/);
  });

  const ORDERS = [
    undefined,
    'active-last',
    ['bat_gauge', 'charging', 'active'],
    ['charging', 'ipei', 'bat_health', 'serial'],
    ['device_type', 'serial', 'bat_gauge', 'active', 'linkdate', 'bat_bars', 'last_paired_rfpi'],
  ];
  // At 70 ms, three arrays that the node does not watch make a pause longer than its quiet time.
  for (const bayDelayMs of [0, 20, 70]) {
    it(`tells one removed and one complete inserted, with arrays in any order ${bayDelayMs} ms apart`, async () => {
      const sims = await Promise.all(ORDERS.map((bayOrder) => simulate('chg2', { quirks: { bayOrder } })));
      const ids = sims.map((_, index) => `order${index}`);
      // Nearly full, so that the end of charging could be taken for `charged`.
      for (const sim of sims) sim.insert(2, { battery: 98 });
      const flow = await startFlow(
        sims.flatMap((sim, index) => [
          deviceFor(sim, { id: `device${index}` }),
          node(ID, { id: ids[index], device: `device${index}`, bay: '2' }),
        ]),
      );
      const swap = async (sim, index) => {
        const output = flow.output(ids[index]);
        const { payload: before } = await output.next();
        const empty = { bay: 2, ...EMPTY };
        sim.quirks.bayDelayMs = bayDelayMs;
        sim.remove(2);
        assertHas(await output.next(), { event: 'removed', payload: empty, previous: before, late: false });
        sim.insert(2, BODYPACK);
        const payload = { bay: 2, ...BODYPACK_IN_BAY };
        assertHas(await output.next(), { event: 'inserted', payload, previous: empty, late: false });
        await silence(output);
      };
      await Promise.all(sims.map(swap));
    });
  }

  it('tells which transmitter left even if the charger takes longer than the node waits', async () => {
    const { flow, sim } = await start('chg2', node(ID, { bay: '1', events: ['initial', 'removed'] }));
    const { serial, ipei, type } = (await flow.output(ID).next()).payload;
    Object.assign(sim.quirks, { bayDelayMs: 150, bayOrder: 'active-last' });
    sim.remove(1);
    assertHas((await flow.output(ID).next()).previous, { serial, ipei, type });
  });

  it('tells of a transmitter that was put in and taken out at once', async () => {
    const { flow, sim } = await start('chg2', node(ID, { bay: '1' }), { prepare: (each) => each.remove(1) });
    await flow.output(ID).next();
    sim.insert(1, BODYPACK);
    sim.remove(1);
    const [inserted, removed] = await flow.output(ID).take(2);
    assertHas(inserted, { event: 'inserted', payload: { bay: 1, ...BODYPACK_IN_BAY } });
    assertHas(removed, { event: 'removed', previous: inserted.payload });
  });

  it('tells a swap that it did not see as removed and inserted, both late', async () => {
    const { flow, sim } = await start('chg2', node(ID, { bay: '1' }));
    const { payload: before } = await flow.output(ID).next();
    sim.insert(1, BODYPACK);
    const [removed, inserted] = await flow.output(ID).take(2);
    assertHas(removed, { event: 'removed', previous: before, payload: { bay: 1, ...EMPTY }, late: true });
    assertHas(inserted, { event: 'inserted', payload: { bay: 1, ...BODYPACK_IN_BAY }, late: true });
  });

  it('tells charged when charging ends at 95 % or more, and update below that', async () => {
    const { flow, sim } = await start('chg4', node(ID));
    await flow.output(ID).take(4);
    sim.set('/bays/charging', [false, false, false, true]);
    sim.set('/bays/bat_gauge', [100, 95, 94, 100]);
    const messages = (await flow.output(ID).take(4)).sort((a, b) => a.bay - b.bay);
    assert.deepEqual(eventsOf(messages), ['charged', 'charged', 'update', 'update']);
    assertHas(messages[0].previous, { battery: 90, charging: true });
    await silence(flow.output(ID));
  });

  it('tells the state and the faults of a bay', async () => {
    const prepare = (sim) =>
      sim.set('/bays/state', [
        [2, 1],
        [5, 0],
      ]);
    const { flow } = await start('chg2', node(ID), { prepare });
    const messages = await flow.output(ID).take(3);
    assert.deepEqual(eventsOf(messages), ['initial', 'error', 'initial']);
    assertHas(messages[1].payload, {
      bay: 1,
      state: 'error',
      errors: ['communication fault', 'overcurrent'],
    });
    assertHas(messages[2].payload, { bay: 2, state: 'updating', errors: [] });
  });

  it("blinks the node's bay, else msg.bay, else all", async () => {
    const named = node(ID, { id: 'named', deviceFrom: 'msg' });
    const { flow, sim } = await start('chg2', [node(ID), node(ID, { id: 'second', bay: '2' }), named]);
    for (const [id, bay, blinking] of [
      ['second', 1, [false, true]],
      [ID, 1, [true, false]],
      [ID, ' 2 ', [false, true]],
      [ID, undefined, [true, true]],
      ['named', 1, [true, false]],
    ]) {
      sim.set('/bays/identify', [false, false]);
      flow.send(id, { action: 'identify', bay, device: hostOf(sim) });
      await flow.completed.next();
      assert.deepEqual(sim.get('/bays/identify'), blinking);
    }
    for (const bay of [3, 0, 'left'])
      await failure(flow, ID, { action: 'identify', bay }, 'SSC_INVALID', /bay/);
    await until(() => flow.status(ID).fill === 'red');
  });
});
