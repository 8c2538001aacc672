const assert = require('node:assert/strict');
const { createSocket } = require('node:dgram');
const { once } = require('node:events');
const context = require('@node-red/runtime/lib/nodes/context');
const { decode } = require('../../../lib/protocol/decode');
const { encodeRequest } = require('../../../lib/protocol/encode');
const { SimulatedRoom } = require('../../../lib/simulator');
const { delay, until, useFlows } = require('../../support/flow');

describe('ssc-simulator', () => {
  const { simulate, startFlow, stopFlow } = useFlows({ fakeTime: true });
  const node = (settings) => ({ id: 'sim', type: 'ssc-simulator', ...settings });
  const shows = (flow, text) => until(() => flow.status('sim').text === text, `the status ${text}`);
  let socket;
  let port;

  beforeEach(async () => {
    const probe = new SimulatedRoom();
    await probe.start();
    ({ port } = probe);
    socket = createSocket('udp4');
    await once(socket.bind(0, '127.0.0.1'), 'listening');
    await probe.stop();
  });

  afterEach(() => socket.close());

  async function start(settings) {
    const flow = await startFlow([node({ port: String(port), ...settings })]);
    await until(() => flow.status('sim').fill === 'green');
    return flow;
  }

  /** The value at an address, or the status with which it is refused. */
  async function read(address, at = port) {
    socket.send(encodeRequest([[address, null]]), at, '127.0.0.1');
    const { values, statuses } = decode((await once(socket, 'message'))[0]);
    return statuses[0]?.code ?? values.get(address);
  }

  describe('with stayOn', () => {
    const ROOM = { model: 'room', taken: '2', stayOn: true };
    const seen = async () => ({
      links: [await read('/mates/tx1/active'), await read('/mates/tx2/active')],
      bays: await read('/bays/active', port + 1),
      muted: await read('/rx1/mute_state'),
    });
    const PLAYED = { links: [true, false], bays: [false, true, true, true], muted: true };
    const FRESH = { links: [false, true], bays: [true, false, true, true], muted: false };
    let flow;

    async function deploy(settings) {
      await flow.deploy([node({ port, ...ROOM, ...settings })]);
      assert.equal((await flow.ask('sim', { action: 'power-on' })).error, undefined);
    }

    beforeEach(async () => {
      flow = await start(ROOM);
      await flow.ask('sim', { action: 'take', channel: 1 });
      await flow.ask('sim', { action: 'put-back', channel: 2 });
      await flow.ask('sim', { topic: '/rx1/mute_state', payload: true });
      await delay(2500);
    });
    afterEach(() => flow.deploy([]));

    it('keeps its state and its subscribers through a deploy', async () => {
      const heard = [];
      socket.on('message', (datagram) => heard.push(decode(datagram).values.get('/rx1/name')));
      socket.send('{"osc":{"state":{"subscribe":[{"rx1":{"name":null}}]}}}', port, '127.0.0.1');
      await until(() => heard.includes('rx1'));
      await deploy({ name: 'Renamed' });
      await flow.ask('sim', { topic: '/rx1/name', payload: 'Lectern' });
      await until(() => heard.includes('Lectern'), 'a notification');
      assert.deepEqual(await seen(), PLAYED);
    });

    for (const settings of [{ location: 'Elsewhere' }, { stayOn: false }]) {
      it(`starts afresh with ${JSON.stringify(settings)}`, async () => {
        await deploy(settings);
        assert.deepEqual(await seen(), FRESH);
      });
    }

    it('frees its ports when it is deleted', async () => {
      await flow.deploy([]);
      assert.equal((await simulate('rack', { port })).port, port);
    });

    /** Invalid settings keep the node from taking its simulation over, as a restart does. */
    async function interrupt() {
      // Without a store of its own, Node-RED drops the context of a node that closes.
      context.init({ contextStorage: { default: { module: 'memory' } } });
      await context.load();
      await flow.deploy([node({ port, model: 'none' })]);
      await delay(25_000);
      await (await simulate('rack', { port })).stop();
    }

    it('goes on from its context once it has been stopped', async () => {
      await interrupt();
      await deploy();
      assert.deepEqual(await seen(), PLAYED);
      await flow.ask('sim', { action: 'put-back', channel: 1 });
      assert.deepEqual(await read('/bays/active', port + 1), [true, true, true, true]);
    });

    it('starts afresh from a damaged context, and says so', async () => {
      await interrupt();
      flow.node('sim').context().get('state').snapshot.charger = 7;
      await deploy();
      assert.deepEqual(await seen(), FRESH);
      assert.match(flow.log.at(-1).msg, /starts afresh.*7 is not the state of a device/);
    });
  });

  it('is an MCR 4 by default, and the same unit after each deploy', async () => {
    const flow = await start();
    assert.equal(await read('/device/identity/product'), 'SLDW4CH');
    const serial = await read('/device/identity/serial');
    for (const mode of ['full', 'flows', 'nodes']) {
      await flow.deploy([node({ port, name: mode })], mode);
      assert.equal((await flow.ask('sim', { action: 'power-on' })).error, undefined);
      assert.equal(await read('/device/identity/serial'), serial);
    }
    await stopFlow();
    assert.equal((await simulate('rack', { port })).port, port);
  });

  it('changes a read-only value, given as people type it, and passes the message on', async () => {
    const flow = await start({ model: 'MCR2' });
    const given = { topic: ' Mates.TX{channel}.bat_gauge ', channel: 2, payload: '15 %', room: 'A' };
    const { _msgid, asked, ...passed } = await flow.ask('sim', { ...given, text: 'left over' });
    assert.deepEqual(passed, given);
    assert.equal(await read('/mates/tx2/bat_gauge'), 15);
    const completed = await flow.completed.next();
    assert.deepEqual([completed._msgid, completed.asked], [_msgid, asked]);
  });

  it('changes every match of a wildcard, and empties a list', async () => {
    const flow = await start({ model: 'mcr2' });
    await flow.ask('sim', { topic: '/rx*/mute_state', payload: 'ON' });
    assert.deepEqual([await read('/rx1/mute_state'), await read('/rx2/mute_state')], [true, true]);
    await flow.ask('sim', { topic: '/rx1/warnings', payload: ['Bad Link', 'HW Failure'] });
    assert.deepEqual(await read('/rx1/warnings'), ['Bad Link', 'HW Failure']);
    await flow.ask('sim', { topic: '/rx1/warnings', payload: [] });
    assert.deepEqual(await read('/rx1/warnings'), []);
  });

  it('links and unlinks, ignoring the topic and consuming the action', async () => {
    const flow = await start({ model: 'rack' });
    const passed = await flow.ask('sim', { action: 'unlink', topic: '/rx1/mute_state', payload: true });
    assert.deepEqual([passed.error, 'action' in passed], [undefined, false]);
    assert.deepEqual([await read('/mates/tx1/device_type'), await read('/rx1/mute_state')], [424, false]);
    await flow.ask('sim', { action: ' Link ', channel: '1', payload: { type: 'Table stand', ipei: 'abc' } });
    assert.deepEqual([await read('/mates/tx1/device_type'), await read('/rx1/last_paired_ipei')], [2, 'abc']);
  });

  it('removes and inserts, and changes single bays of an array', async () => {
    const flow = await start({ model: 'chg2' });
    await flow.ask('sim', { action: 'remove', bay: 2 });
    assert.deepEqual(await read('/bays/active'), [true, false]);
    await flow.ask('sim', { action: 'insert', bay: '2', payload: { type: 'bodypack', battery: null } });
    assert.deepEqual(await read('/bays/device_type'), [1, 2]);
    await flow.ask('sim', {
      topic: '/bays/state',
      payload: [
        [null, 2],
        [null, 4],
      ],
    });
    assert.deepEqual(await read('/bays/state'), [
      [0, 2],
      [0, 4],
    ]);
  });

  it('charges its batteries', async () => {
    await start({ model: 'chg2' });
    const subscribe = { '#': { lifetime: 60 }, bays: { bat_gauge: null } };
    const levels = [];
    socket.on('message', (datagram) => levels.push(decode(datagram).values.get('/bays/bat_gauge')?.[0]));
    socket.send(encodeRequest([['/osc/state/subscribe', [subscribe]]]), port, '127.0.0.1');
    await until(() => levels.length >= 3);
    assert.equal(levels[2], levels[1] + 1);
  });

  it('shows its power, also when a client restarts it', async () => {
    const flow = await start();
    for (const action of ['power-off', 'reboot']) {
      await flow.ask('sim', { action });
      await shows(flow, 'status.poweredOff');
      await flow.ask('sim', { action: 'power-on' });
      await shows(flow, 'status.running');
    }
    socket.send(encodeRequest([['/device/restart', true]]), port, '127.0.0.1');
    await shows(flow, 'status.poweredOff');
  });

  it('plays the presenter in a room', async () => {
    const flow = await start({ model: 'room', location: ' Aula ', taken: '1; 3' });
    const both = async (address) => [await read(address), await read(address, port + 1)];
    assert.deepEqual(await both('/device/location'), ['Aula', 'Aula']);
    assert.deepEqual(await read('/bays/active', port + 1), [false, true, false, true]);
    await flow.ask('sim', { action: 'switch-off', channel: 3 });
    assert.deepEqual([await read('/mates/tx1/active'), await read('/mates/tx3/active')], [true, false]);
    await flow.ask('sim', { action: 'health', channel: '1', payload: '60 %' });
    await flow.ask('sim', { action: 'put-back', channel: 'All' });
    await shows(flow, 'status.simulatedAllDocked');
    assert.equal(await read('/mates/tx1/active'), false);
    await flow.ask('sim', { topic: '/bays/bat_health', payload: [null, 50, null, null] });
    await flow.ask('sim', { action: 'take', bay: 4 });
    assert.deepEqual(await read('/bays/bat_health', port + 1), [60, 50, 100, 0]);
    assert.match(flow.status('sim').text, /taken/i);
  });

  it('switches either device of a room off, or both', async () => {
    const flow = await start({ model: 'room' });
    for (const [unit, text] of [
      ['receiver', 'status.simulatedReceiverOff'],
      [' Charger', 'status.simulatedChargerOff'],
      [undefined, 'status.poweredOff'],
    ]) {
      await flow.ask('sim', { action: 'power-off', unit });
      await shows(flow, text);
      await flow.ask('sim', { action: 'power-on' });
    }
  });

  for (const [model, msg, message] of [
    ['room', { action: 'take' }, /Name the microphone by its channel/],
    ['room', { action: 'link', channel: 1 }, /msg.action must be one of take, /],
    ['room', { action: 'reboot', unit: 'rack' }, /unit must be receiver or charger/],
    ['mcr2', {}, /Set msg.action, or an address/],
    ['mcr2', { action: 'explode' }, /msg.action must be one of link, /],
    ['mcr2', { action: 'link' }, /channel must be from 1 to 2/],
    ['mcr2', { action: 'insert', bay: 1 }, /has no bays/],
    ['mcr2', { action: 'link', channel: 1, payload: { battery: 'full' } }, /battery must be from 0 to 100/],
    ['mcr2', { topic: '/rx3/mute_state', payload: true }, /\/rx3\/mute_state: .* has no such value/],
    ['mcr2', { topic: '/osc/xid', payload: 1 }, /has no such value/],
    ['mcr2', { topic: '/rx1/mute_state', payload: 'loud' }, /neither true nor false/],
    ['chg4', { topic: '/bays/bat_gauge', payload: 50 }, /Give 4 elements, not 1/],
  ]) {
    it(`refuses ${JSON.stringify(msg)} on ${model}`, async () => {
      const flow = await start({ model });
      const { error } = await flow.ask('sim', msg);
      assert.equal(error.code, 'SSC_INVALID');
      assert.match(error.message, message);
      await shows(flow, 'status.invalid');
      assert.deepEqual(flow.output('sim').all, []);
    });
  }

  it('reports a taken port in the log, in the status and to each message', async () => {
    await simulate('rack', { port });
    const flow = await startFlow([node({ port })]);
    const { error } = await flow.ask('sim', { action: 'reboot' });
    assert.equal(error.code, 'SSC_INVALID');
    assert.match(error.message, new RegExp(`${port}: the port is in use`));
    await shows(flow, 'status.portInUse');
    assert.equal(flow.log.filter(({ msg }) => /port is in use/.test(msg)).length, 1);
  });

  for (const [settings, message] of [
    [{ model: 'mcr8' }, /model must be one of/],
    [{ port: '45.5' }, /port must be from 1 to 65535/],
    [{ port: '${UNSET_PORT}' }, /environment variable .*is not set/],
    [{ bind: 'office' }, /must be an IP address/],
  ]) {
    it(`does not start with ${JSON.stringify(settings)}`, async () => {
      const flow = await startFlow([node({ port, ...settings })]);
      assert.match((await flow.ask('sim', { action: 'reboot' })).error.message, message);
      await until(() => flow.status('sim').text === 'status.badSettings');
      assert.equal(flow.status('sim').fill, 'red');
    });
  }
});
