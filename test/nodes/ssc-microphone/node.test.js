const assert = require('node:assert/strict');
const { delay, deviceFor } = require('../../support/flow');
const { assertHas, failure, node, online, sent, silence, useDevice } = require('../../support/one-device');

const ID = 'microphone';
const GAUGE = '/mates/tx1/bat_gauge';
const ON_AIR = {
  channel: 1,
  name: 'Lectern',
  linked: true,
  muted: false,
  type: 'handheld',
  ipei: '0281a00001',
  battery: 90,
  minutesLeft: 810,
  charging: false,
  health: 100,
  rfQuality: null,
  warnings: [],
};
const SWITCHED_OFF = {
  ...ON_AIR,
  linked: false,
  type: null,
  battery: null,
  minutesLeft: null,
  charging: null,
  health: null,
  warnings: ['No Link'],
};
const eventsOf = (messages) => messages.map(({ event }) => event);

describe('ssc-microphone', () => {
  const { simulate, start, startFlow } = useDevice({ fakeTime: true });

  /** Plays a story on a rack and an MCR at once, each with both ways of answering for a missing transmitter. */
  async function onEveryReceiver(story, { settings, prepare } = {}) {
    const variants = ['rack', 'mcr4'].flatMap((model) =>
      [424, 'zeros'].map((unlinked) => ({ model, unlinked })),
    );
    const nodes = [];
    for (const [index, variant] of variants.entries()) {
      const sim = await simulate(variant.model, { name: 'Lectern', quirks: { unlinked: variant.unlinked } });
      if (variant.model !== 'rack') sim.set('/rx1/name', 'Lectern');
      prepare?.(sim);
      Object.assign(variant, { sim, id: `${variant.model}-${variant.unlinked}` });
      nodes.push(deviceFor(sim, { id: `device${index}`, name: 'Room' }));
      nodes.push(node(ID, { id: variant.id, device: `device${index}`, channel: '1', ...settings }));
    }
    const flow = await startFlow(nodes);
    const play = async ({ sim, id }) => {
      await online(flow, id);
      await story(sim, flow.output(id));
      await silence(flow.output(id), flow.caught);
    };
    await Promise.all(variants.map(play));
  }

  it('gives the same events and payloads on a rack and an MCR', () =>
    onEveryReceiver(async (sim, output) => {
      let previous = null;
      async function expect(events, payload) {
        for (const event of events) {
          assertHas(await output.next(), {
            event,
            channel: 1,
            topic: 'Room/rx1',
            payload,
            previous,
            late: false,
          });
        }
        previous = payload;
      }
      await expect(['initial'], ON_AIR);
      sim.set('/rx1/mute_state', true);
      await expect(['muted'], { ...ON_AIR, muted: true });
      sim.set('/rx1/mute_state', false);
      await expect(['unmuted'], ON_AIR);
      sim.set(GAUGE, 89);
      await expect(['update'], { ...ON_AIR, battery: 89 });
      sim.unlink(1);
      await expect(['unlinked'], SWITCHED_OFF);
      const other = { type: 'table-stand', ipei: '0281a0ffff', battery: 5 };
      sim.link(1, other);
      await expect(['linked', 'battery-low', 'warning'], {
        ...ON_AIR,
        ...other,
        minutesLeft: 45,
        warnings: ['Low Bat'],
      });
    }));

  it('describes a channel without a transmitter, and each type once it links', () =>
    onEveryReceiver(
      async (sim, output) => {
        assertHas(await output.next(), { event: 'initial', payload: SWITCHED_OFF });
        for (const type of ['bodypack', 'boundary']) {
          sim.link(1, { type });
          assertHas(await output.next(), { event: 'linked', payload: { ...ON_AIR, type } });
          sim.unlink(1);
          assertHas(await output.next(), { event: 'unlinked', payload: SWITCHED_OFF });
        }
      },
      { prepare: (sim) => sim.unlink(1) },
    ));

  it('gives no battery-low when the gauge drops to 0 just before the link does', () =>
    onEveryReceiver(async (sim, output) => {
      await output.next();
      sim.set(GAUGE, 0);
      await delay(150);
      sim.unlink(1);
      assertHas(await output.next(), { event: 'unlinked', payload: SWITCHED_OFF, previous: ON_AIR });
    }));

  it('alerts once for a gauge that wobbles, and again after it has risen five points', () =>
    onEveryReceiver(async (sim, output) => {
      await output.next();
      const alerts = [];
      for (const battery of [21, 20, 21, 19, 24, 20, 26, 20]) {
        sim.set(GAUGE, battery);
        const { event, payload } = await output.next();
        assert.equal(payload.battery, battery);
        alerts.push(event === 'battery-low');
      }
      assert.deepEqual(alerts, [false, true, false, false, false, false, false, true]);
    }));

  it('alerts for a battery found low, not again when it relinks, but for another transmitter', () =>
    onEveryReceiver(
      async (sim, output) => {
        assert.deepEqual(eventsOf(await output.take(2)), ['initial', 'battery-low']);
        for (const [details, events] of [
          [{}, ['linked']],
          [{ ipei: '0281a0ffff' }, ['linked', 'battery-low']],
        ]) {
          sim.unlink(1);
          assert.equal((await output.next()).event, 'unlinked');
          sim.link(1, details);
          assert.deepEqual(eventsOf(await output.take(events.length)), events);
        }
      },
      { settings: { lowBattery: 90 } },
    ));

  it('gives a message for each new warning, and update when one ends', () =>
    onEveryReceiver(async (sim, output) => {
      await output.next();
      sim.set('/rx1/warnings', ['Bad Link', 'HW Failure']);
      for (const warning of ['Bad Link', 'HW Failure'])
        assertHas(await output.next(), { event: 'warning', warning });
      sim.set('/rx1/warnings', ['HW Failure']);
      assertHas(await output.next(), { event: 'update', payload: { ...ON_AIR, warnings: ['HW Failure'] } });
    }));

  it('misses no mute or link of a quick run', () =>
    onEveryReceiver(
      async (sim, output) => {
        for (const muted of [true, false, true]) sim.set('/rx1/mute_state', muted);
        assert.deepEqual(eventsOf(await output.take(3)), ['muted', 'unmuted', 'muted']);
        sim.unlink(1);
        sim.link(1);
        const [unlinked, linked] = await output.take(2);
        assertHas(unlinked, { event: 'unlinked', payload: { ...SWITCHED_OFF, muted: true } });
        assertHas(linked, { event: 'linked', payload: { ...ON_AIR, muted: true } });
      },
      { settings: { events: ['linked', 'unlinked', 'muted', 'unmuted', 'battery-low', 'warning'] } },
    ));

  it('does not turn an event that is filtered out into update', async () => {
    const { flow, sim } = await start('rack', node(ID, { events: ['update'] }));
    await online(flow, ID);
    sim.set('/rx1/mute_state', true);
    await silence(flow.output(ID));
    sim.set(GAUGE, 50);
    const { event, previous } = await flow.output(ID).next();
    assert.deepEqual([event, previous.muted], ['update', true]);
  });

  it('has a message for each channel, whose ipei matches a bay', async () => {
    const charger = await simulate('chg4');
    const bays = [deviceFor(charger, { id: 'charger' }), node('charger-bay', { device: 'charger' })];
    const { flow } = await start('mcr4', [node(ID, { events: [] }), ...bays], {
      prepare: (sim) => sim.unlink(3),
    });
    for (const { bay, payload } of await flow.output('charger-bay').take(4)) {
      const msg = await flow.output(ID).next();
      assertHas(msg, { channel: bay, topic: `${msg.device.serial}/rx${bay}` });
      assertHas(msg.payload, { channel: bay, name: `rx${bay}`, ipei: payload.ipei, linked: bay !== 3 });
    }
  });

  it('asks for RF quality only with rf', async () => {
    const { flow, sim } = await start('rack', node(ID));
    await online(flow, ID);
    assert.deepEqual(sent(sim, 'rf_quality'), []);
    await flow.deploy([deviceFor(sim), node(ID, { id: 'rf', device: 'device', rf: true })]);
    assert.equal((await flow.output('rf').next()).payload.rfQuality, 95);
    sim.set('/rx1/rf_quality', 40);
    assertHas(await flow.output('rf').next(), {
      event: 'update',
      payload: { ...ON_AIR, name: 'SLDW', rfQuality: 40 },
    });
  });

  it('reports a channel that the receiver does not have', async () => {
    const { flow } = await start('mcr2', node(ID, { channel: '3' }));
    assert.match((await flow.caught.next()).error.message, /MCR 2 DW has no channel 3/);
  });

  for (const [model, channel, msg, addresses] of [
    ['rack', 'all', {}, ['/rx1/identify']],
    ['mcr2', 'all', { channel: '2' }, ['/rx2/identification/visual']],
    ['mcr2', '1', { channel: 2 }, ['/rx1/identification/visual']],
    ['mcr2', 'all', {}, ['/rx1/identification/visual', '/rx2/identification/visual']],
  ]) {
    it(`blinks ${addresses} on a ${model} for channel ${channel} and ${JSON.stringify(msg)}`, async () => {
      const { flow, sim } = await start(model, node(ID, { channel }));
      flow.send(ID, { action: 'identify', ...msg });
      await flow.completed.next();
      assert.deepEqual(
        sim.writes,
        addresses.map((address) => ({ address, value: true })),
      );
      if (channel === 'all')
        await failure(flow, ID, { action: 'identify', channel: 3 }, 'SSC_INVALID', /channel 3/);
    });
  }
});
