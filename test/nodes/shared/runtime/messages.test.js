const assert = require('node:assert/strict');
const sinon = require('sinon');
const { until } = require('../../../support/flow');
const { answer, assertHas, failure, node, online, useDevice } = require('../../../support/one-device');

const MUTE = '/rx1/mute_state';
const STALE = { errors: ['old'], text: 'old', requested: 'old', adapted: 'old' };

/** As 100 kB of JSON from an HTTP request can be. */
const nested = () => JSON.parse(`${'['.repeat(50_000)}${']'.repeat(50_000)}`);

describe('messages', () => {
  const { start } = useDevice();

  it('are passed on with their other fields, and complete once', async () => {
    const { flow } = await start('rack', [node('get'), node('set')]);
    const fields = {
      _msgid: 'first',
      room: { floor: 2 },
      channel: 1,
      parts: { id: 'p' },
      action: 'for later',
    };
    for (const id of ['get', 'set']) {
      assertHas(await answer(flow, id, { topic: MUTE, payload: true, ...fields }), fields);
      assert.equal((await flow.completed.next())._msgid, 'first');
    }
    assert.deepEqual([flow.completed.unread, flow.caught.all], [[], []]);
  });

  for (const [title, topic] of [
    ['a second wire', MUTE],
    ['a Catch node', '/no/such'],
  ]) {
    it(`that are nested too deeply to be copied for ${title} are logged, and the next is answered`, async () => {
      const { flow } = await start('rack', [node('get', { wires: [['get-2']] })]);
      flow.send('get', { topic, other: nested() });
      await until(
        () => flow.log.some(({ msg }) => /could not be passed on/.test(msg)),
        'an error in the log',
      );
      await answer(flow, 'get', { topic: MUTE });
    });
  }

  it('that ask for a read are answered however they are nested, and their payload is not copied', async () => {
    const { flow } = await start('mcr4', [node('microphone', { events: [] })]);
    const copied = sinon.spy();
    const payload = Object.defineProperty({}, 'large', { enumerable: true, get: copied });
    flow.send('microphone', { payload, other: nested() });
    await until(() => flow.output('microphone').all.some(({ event }) => event === 'read'), 'the answer');
    assert.equal(copied.callCount, 1, 'Only the Complete node gets a copy, and none of the four answers');
  });

  it('lose what an earlier node left in them, and the action that was consumed', async () => {
    const nodes = [node('get'), node('set'), node('subscribe', { address: MUTE }), node('microphone')];
    const { flow } = await start('rack', nodes);
    const leftovers = (msg) => ['action', ...Object.keys(STALE)].filter((key) => key in msg);
    const many = { ...STALE, topic: '/rx*/mute_state', payload: false };
    assert.deepEqual(leftovers(await answer(flow, 'get', many)), []);
    assert.deepEqual(leftovers(await answer(flow, 'set', many)), ['requested', 'adapted']);
    assert.deepEqual(leftovers(await answer(flow, 'subscribe', { ...STALE, action: 'read' })), ['text']);
    const microphone = await answer(flow, 'microphone', { ...STALE, action: 'read' });
    assert.deepEqual(leftovers(microphone), ['text']);
    assert.match(microphone.text, /microphone 1 is live/);
    assert.deepEqual(leftovers(await failure(flow, 'set', { ...STALE }, 'SSC_INVALID')), ['errors']);
    flow.send('microphone', { action: 'subscribe', last: true });
    assert.deepEqual(leftovers(await until(() => flow.completed.all.find(({ last }) => last))), []);
  });

  it('can give ssc-set its value from a field that an earlier node left', async () => {
    const address = '/device/location';
    const { flow } = await start('mcr2', [
      node('set', { id: 'text', address, valueType: 'msg', value: 'text' }),
      node('set', { id: 'requested', address, valueType: 'msg', value: 'requested' }),
      node('set', { id: 'errors', address, valueType: 'jsonata', value: 'errors[0] & " " & adapted' }),
    ]);
    for (const [id, expected] of Object.entries({ text: 'old', requested: 'old', errors: 'old old' })) {
      assertHas(await answer(flow, id, STALE), { payload: expected, errors: undefined, adapted: false });
    }
  });

  it("with another node's action get an error that says how to remove it", async () => {
    const { flow } = await start('rack', node('microphone'));
    await failure(
      flow,
      'microphone',
      { action: 'single' },
      'SSC_INVALID',
      /"single".*Change node.*Delete msg\.action/,
    );
  });

  it('that are events are fresh, with nothing of the message that asked for them', async () => {
    const { flow, sim } = await start('rack', node('subscribe'));
    flow.send('subscribe', { _msgid: 'first', action: 'subscribe', topic: MUTE, res: 'kept' });
    const initial = await flow.output('subscribe').next();
    sim.set(MUTE, true);
    const change = await flow.output('subscribe').next();
    assert.deepEqual([initial.res, change.res, change.action], [undefined, undefined, undefined]);
    assert.equal(new Set(['first', initial._msgid, change._msgid]).size, 3);
  });

  it('hold copies, so a flow that edits them changes nothing that comes later', async () => {
    const address = '/bays/bat_gauge';
    const { flow, sim } = await start('chg2', [
      node('get', { address }),
      node('subscribe', { address }),
      node('charger-bay', { bay: '1' }),
    ]);
    await online(flow, 'charger-bay');
    const [values, bay] = [await flow.output('subscribe').next(), await flow.output('charger-bay').next()];
    const read = await answer(flow, 'get');
    for (const msg of [values, bay, read]) msg.device.serial = 'edited';
    values.payload[0] = read.payload[0] = bay.payload.battery = -1;
    bay.payload.errors.push('edited');

    sim.set(address, [91, 85]);
    const [nextValues, nextBay] = [
      await flow.output('subscribe').next(),
      await flow.output('charger-bay').next(),
    ];
    assertHas(nextValues, { previous: [90, 85], payload: [91, 85] });
    assertHas(nextBay.previous, { battery: 90, errors: [] });
    assert.equal(nextBay.device.serial, sim.get('/device/identity/serial'));
  });

  it('never hand out or change the value saved in ssc-set', async () => {
    const value = '{"device":{"language":["en_GB"]}}';
    const { flow } = await start('rack', node('set', { valueType: 'json', value }));
    const first = await answer(flow, 'set');
    first.requested.device.language[0] = 'edited';
    assert.deepEqual(first.payload, JSON.parse(value));
    assert.deepEqual((await answer(flow, 'set')).requested, JSON.parse(value));
  });
});
