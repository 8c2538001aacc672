const assert = require('node:assert/strict');
const { describeRooms, directory, guardWrites, pool } = require('../../../../lib/client');
const { Call } = require('../../../../lib/client/requests/call');
const { SscError } = require('../../../../lib/protocol/errors');
const { startResponder } = require('../../../support/identity-responder');
const {
  BAY,
  GET,
  MIC,
  MUTE,
  SET,
  deviceFor,
  node,
  payloads,
  requests,
  subscribed,
  useField,
} = require('../../../support/field');

const FROM_MSG = { deviceFrom: 'msg', device: '' };
const UNMUTE = { topic: MUTE, payload: false };
const at = ({ port }) => ({ host: '127.0.0.1', port });
const discovering = (devices, wires = []) =>
  node('discover', 'discover', { mdns: false, hosts: devices.map(({ port }) => `127.0.0.1:${port}`), wires });
const codeOf = (msg) => msg.errors?.[0].code;

describe('a unit is its serial', () => {
  const cleanUps = [];
  afterEach(() => time.during(Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp()))));
  const { room, simulate, start, time } = useField();

  /** Two receivers with the same name, as they come from the factory. */
  const twins = async () => [
    await simulate('mcr2', { serial: 'A', name: 'SLDW' }),
    await simulate('mcr2', { serial: 'B', name: 'SLDW' }),
  ];

  function acquire(endpoint, options) {
    const lease = pool.acquire(endpoint, { timeout: 2000, ...options });
    cleanUps.push(() => lease.release());
    return lease;
  }

  /** Tells the directory where a simulator is, as a search would. */
  function hear({ port, serial }) {
    const reporter = {};
    directory.answered(reporter, at({ port }), serial);
    cleanUps.push(() => directory.withdraw(reporter, `127.0.0.1:${port}`));
  }

  const write = (lease, value) => new Promise((resolve) => lease.write([[MUTE, value]], false, resolve));
  const failureOf = (result) => (result.error ?? result.value.failures[0])?.code;

  describe('in a flow', () => {
    it('gets the command of an earlier msg.device after two receivers have swapped addresses', async () => {
      const [a, b] = await twins();
      const flow = await start([
        discovering([a, b], [['mic']]),
        { ...MIC, ...FROM_MSG },
        { ...SET, ...FROM_MSG },
      ]);
      await time.advance(2000);
      const { device } = flow.output('discover').all.find(({ payload }) => payload.serial === 'A');
      await a.swapWith(b);
      b.set(MUTE, true);
      await time.advance(2500);
      const answer = await flow.ask('set', { ...UNMUTE, device });
      assert.deepEqual([answer.device.serial, answer.device.port], ['A', a.port]);
      assert.deepEqual([a.writes.length, b.writes], [1, []]);
      await time.advance(15_000);
      const changes = flow.output('mic').all.filter(({ event }) => event !== 'initial');
      assert.deepEqual(
        changes.map(({ event, late, device: { serial, port } }) => [event, late, serial, port]),
        [['muted', true, 'B', b.port]],
      );
    });

    it('is not mistaken for the unit that has taken its address, on a fresh connection either', async () => {
      const [, b] = await twins();
      const flow = await start([{ ...SET, ...FROM_MSG }]);
      const answer = await flow.ask('set', { ...UNMUTE, device: { ...at(b), serial: ' A ' } });
      assert.deepEqual([codeOf(answer), answer.device.serial, b.writes], ['SSC_WRONG_DEVICE', 'A', []]);
      assert.match(answer.errors[0].message, /serial A .*Nothing was sent/);
    });

    it('is offline for an ssc-device with its serial while another unit has the address', async () => {
      const [a, b] = await twins();
      const flow = await start([deviceFor(a, { serial: 'A' }), MIC, SET]);
      await time.advance(1000);
      b.set(MUTE, true);
      const { port } = a;
      await a.swapWith(b);
      await time.within(2500, () => payloads(flow.output('mic', 2)).at(-1) === false);
      assert.equal(codeOf(await flow.ask('set', UNMUTE)), 'SSC_WRONG_DEVICE');
      await time.advance(30_000);
      assert.deepEqual([b.port, b.writes, subscribed(b), flow.output('mic').all.length], [port, [], [], 1]);
      assert.equal(flow.log.filter(({ msg }) => /another unit \(serial B\)/.test(msg)).length, 1);
      await a.swapWith(b);
      await time.within(5000, () => payloads(flow.output('mic', 2)).at(-1) === true);
      assert.equal((await flow.ask('set', UNMUTE)).payload, false);
    });

    it('is followed by an ssc-device with its serial when a search finds it elsewhere', async () => {
      const [a, spare] = await twins();
      await spare.stop();
      const flow = await start([deviceFor(a, { serial: 'A' }), discovering([a, spare]), MIC, SET]);
      await time.advance(5000);
      await a.moveTo(spare.port);
      await time.within(8000, () => subscribed(a).includes(MUTE));
      assert.equal((await flow.ask('set', { topic: MUTE, payload: true })).device.port, spare.port);
    });

    it('is not what a message means that came from an ssc-device without a serial', async () => {
      const [a, b] = await twins();
      const flow = await start([deviceFor(a), SET, node('next', 'set', FROM_MSG)]);
      const { device } = await flow.ask('set', UNMUTE);
      await a.swapWith(b);
      await time.advance(3000);
      assert.equal((await flow.ask('next', { ...UNMUTE, device })).device.serial, 'B');
      const edited = { ...device, port: a.port };
      assert.equal((await flow.ask('next', { ...UNMUTE, device: edited })).device.serial, 'A');
    });

    it('keeps its watch when an old message names its old address', async () => {
      const [a, b] = await twins();
      const flow = await start([{ ...MIC, ...FROM_MSG }]);
      const name = (where) =>
        flow.send('mic', { action: 'subscribe', device: { ...at(where), serial: 'A' } });
      name(a);
      await time.advance(1000);
      name(b);
      await time.advance(15_000);
      assert.deepEqual([subscribed(a).includes(MUTE), subscribed(b), pool.size], [true, [], 1]);
      assert.deepEqual(payloads(flow.output('mic', 2)), [true]);
    });

    it('has one watch, whether messages name it by address or by serial', async () => {
      const [a, b] = await twins();
      const flow = await start([{ ...MIC, ...FROM_MSG }]);
      const subscribe = (device) => flow.send('mic', { action: 'subscribe', device });
      subscribe(at(a));
      await time.advance(1000);
      for (const device of [{ ...at(a), serial: 'A' }, at(a), { serial: 'A' }, { ...at(a), serial: 'B' }]) {
        subscribe(device);
      }
      await time.advance(3000);
      a.set(MUTE, true);
      await time.advance(1000);
      assert.deepEqual(
        flow.output('mic').all.map(({ event }) => event),
        ['initial', 'muted'],
      );
      assert.deepEqual([flow.status('mic').fill, b.received], ['yellow', []]);
    });

    it('is watched alone from the first message that gives its serial', async () => {
      const [a, b] = await twins();
      const flow = await start([{ ...MIC, ...FROM_MSG }]);
      for (const device of [at(a), { ...at(a), serial: 'A' }])
        flow.send('mic', { action: 'subscribe', device });
      await time.advance(1000);
      await a.swapWith(b);
      await time.advance(5000);
      assert.deepEqual(new Set(flow.output('mic').all.map(({ device }) => device.serial)), new Set(['A']));
    });

    it('shows no values after a break until the device has told its serial', async () => {
      const [a, b] = await twins();
      const flow = await start([deviceFor(a, { serial: 'A' }), MIC]);
      await time.advance(1000);
      b.set(MUTE, true);
      for (const unit of [a, b]) unit.network.drop = (text) => text.includes('serial');
      a.sendClose();
      await a.swapWith(b);
      await time.advance(6000);
      assert.equal(flow.output('mic').all.length, 1);
    });

    it('is not skipped for good when it withholds its product at first', async () => {
      const device = await simulate('mcr2', { quirks: { missing: ['/device/identity/product'] } });
      const flow = await start([{ ...MIC, ...FROM_MSG }]);
      flow.send('mic', { action: 'subscribe', device: at(device) });
      await time.advance(3000);
      device.quirks.missing = [];
      await time.within(10_000, () => subscribed(device).includes(MUTE));
    });

    it('has the room that a site gives it', async () => {
      const { device, flow } = await room('mcr2', [SET]);
      const stop = describeRooms((serial) => (serial === device.serial ? { room: 'Aula' } : undefined));
      const inSite = await flow.ask('set', UNMUTE).finally(stop);
      assert.deepEqual([inSite.device.room, (await flow.ask('set', UNMUTE)).device.room], ['Aula', null]);
    });
  });

  describe('in the moments after a swap', () => {
    /** A watched receiver that has just changed places with its muted twin, between two heartbeats. */
    async function watched() {
      const [a, b] = await twins();
      b.set(MUTE, true);
      const flow = await start([deviceFor(a, { serial: 'A' }), MIC, SET, GET]);
      await time.advance(1000);
      const seen = a.received.length;
      await time.within(3000, () => a.received.length > seen);
      await time.advance(500);
      await a.swapWith(b);
      const events = async () => {
        await time.advance(5000);
        return flow.output('mic').all.map(({ event }) => event);
      };
      return { a, b, flow, events, values: acquire(at(b)).connection.values };
    }

    it('loses no unmute to the other unit', async () => {
      const { b, flow } = await watched();
      assert.deepEqual([codeOf(await flow.ask('set', UNMUTE)), b.writes], ['SSC_WRONG_DEVICE', []]);
    });

    it('takes no value of the other unit from a renewed subscription', async () => {
      const { events, values } = await watched();
      values.renew();
      assert.deepEqual(await events(), ['initial']);
    });

    it('takes no value of the other unit from a second look', async () => {
      const { events, values } = await watched();
      values.store.verify(values.store.entries.get(MUTE));
      values.store.flush();
      assert.deepEqual(await events(), ['initial']);
    });

    it('takes no value of the other unit from a read by another node', async () => {
      const { events, flow } = await watched();
      await flow.ask('get', { topic: MUTE });
      assert.deepEqual(await events(), ['initial']);
    });
  });

  describe('that answers 503', () => {
    for (const unavailable of [true, 'unaddressed']) {
      it(`stays known to a search (${unavailable})`, async () => {
        const [a] = await twins();
        const flow = await start([discovering([a], [[], ['set']]), { ...SET, ...FROM_MSG }]);
        await time.advance(9000);
        a.quirks.unavailable = unavailable;
        await time.advance(5000);
        a.quirks.unavailable = false;
        await time.advance(30_000);
        flow.send('discover', { topic: MUTE, payload: true });
        await time.within(1000, () => a.get(MUTE));
      });

      it(`is watched again when it has finished starting (${unavailable})`, async () => {
        const [a] = await twins();
        const flow = await start([{ ...MIC, ...FROM_MSG }]);
        flow.send('mic', { action: 'subscribe', device: at(a) });
        await time.advance(1000);
        a.powerOff();
        await time.advance(10_000);
        a.quirks.unavailable = unavailable;
        a.powerOn();
        await time.advance(1500);
        a.quirks.unavailable = false;
        await time.within(5000, () => subscribed(a).includes(MUTE));
        await time.advance(1000);
        assert.deepEqual(payloads(flow.output('mic', 2)), [true, false, true]);
      });
    }

    it('counts as offline, is asked at a calm pace, and says why', async () => {
      const { device, flow } = await room('mcr2', [MIC, SET], { serial: 'A', settings: { serial: 'A' } });
      device.quirks.unavailable = true;
      await time.within(5000, () => payloads(flow.output('mic', 2)).at(-1) === false);
      device.received.length = 0;
      await time.advance(60_000);
      assert.ok(device.received.length < 400, `${device.received.length} datagrams`);
      assert.match(flow.log[0].msg, /503/);
      assert.equal(codeOf(await flow.ask('set', UNMUTE)), 'SSC_503');
    });
  });

  describe('after a partial deploy', () => {
    it('has the new model, though a node that messages direct still uses the device', async () => {
      const device = await simulate('mcr4');
      const nodes = (model) => [
        deviceFor(device, { name: 'Hall', model }),
        SET,
        node('next', 'set', FROM_MSG),
      ];
      const flow = await start(nodes('mcr2'));
      const muteAll = { topic: '/rx*/mute_state', payload: true };
      const earlier = await flow.ask('set', muteAll);
      await flow.ask('next', { ...muteAll, device: earlier.device });
      await flow.deploy(nodes('mcr4'), 'nodes');
      for (const id of ['set', 'next']) {
        const { payload } = await flow.ask(id, { ...muteAll, device: earlier.device });
        assert.deepEqual(Object.keys(payload), ['rx1', 'rx2', 'rx3', 'rx4']);
      }
    });

    for (const mode of ['nodes', 'flows']) {
      it(`is the new one in a subflow that gets its device from a variable (${mode})`, async () => {
        const [a, b] = await twins();
        const inside = { z: 'sub', device: '${DEVICE}', x: 0, y: 0, wires: [] };
        const nodes = (...devices) => [
          ...devices.map((device) => deviceFor(device)),
          { id: 'sub', type: 'subflow', name: 'Room', in: [{ wires: [{ id: 'set' }] }], out: [] },
          { ...SET, ...inside },
          { ...MIC, ...inside },
          { id: 'hall', type: 'subflow:sub', env: [{ name: 'DEVICE', type: 'str', value: 'device' }] },
        ];
        const flow = await start(nodes(a));
        await time.advance(1000);
        await flow.deploy(nodes(b), mode);
        flow.send('hall', { topic: MUTE, payload: true });
        await time.advance(1000);
        assert.deepEqual([a.writes, b.writes.length], [[], 1]);
        assert.deepEqual([subscribed(a), subscribed(b).includes(MUTE)], [[], true]);
        await flow.deploy(nodes(), mode);
        flow.send('hall', UNMUTE);
        await time.advance(1000);
        assert.deepEqual([b.writes.length, subscribed(b)], [1, []]);
      });
    }
  });

  describe('in a lease', () => {
    it('gets a warm write at once, in one datagram', async () => {
      const [a] = await twins();
      const lease = acquire(at(a), { serial: 'A' });
      cleanUps.push(guardWrites(() => undefined));
      await time.advance(100);
      a.received.length = 0;
      await time.during(write(lease, true), 1);
      assert.deepEqual(
        requests(a).map(({ values }) => [...values]),
        [[[MUTE, true]]],
      );
    });

    it('costs no datagram of its own to check the serial before a renewal', async () => {
      const { device } = await room('mcr2', [MIC]);
      device.received.length = 0;
      await time.advance(120_000);
      const alone = requests(device).filter(
        ({ values }) => values.size === 1 && values.has('/device/identity/serial'),
      );
      assert.deepEqual([alone, subscribed(device).includes(MUTE)], [[], true]);
    });

    it('is offline without an address, until somebody hears it', async () => {
      const [a] = await twins();
      const lease = acquire(undefined, { serial: 'A' });
      let changes = 0;
      lease.onChange = () => changes++;
      const { epoch } = lease;
      assert.deepEqual([lease.state, lease.info().host], ['offline', '']);
      assert.equal(failureOf(await write(lease, true)), 'SSC_WRONG_DEVICE');
      acquire(at(a));
      await time.within(100, () => lease.state === 'online');
      assert.deepEqual([lease.info().port, lease.epoch > epoch, changes > 0], [a.port, true, true]);
    });

    it('takes its waiting writes along to a new address, in order', async () => {
      const [a, b] = await twins();
      const lease = acquire(at(b), { serial: 'A' });
      b.powerOff();
      const read = new Promise((resolve) => lease.read([MUTE], 'read', resolve));
      const written = Promise.all([true, false, true].map((value) => write(lease, value)));
      await time.advance(500);
      acquire(at(a));
      assert.deepEqual((await time.during(written)).map(failureOf), [undefined, undefined, undefined]);
      assert.deepEqual([a.writes.map(({ value }) => value), b.writes], [[true, false, true], []]);
      assert.equal((await read).value.values.get(MUTE), false);
    });

    it('gets neither a resend nor a queued write through to the unit that answers after an outage', async () => {
      const [a, b] = await twins();
      const lease = acquire(at(a), { serial: 'A', timeout: 30_000 });
      await time.advance(100);
      a.powerOff();
      const written = Promise.all([write(lease, false), write(lease, false)]);
      await time.advance(4000);
      await a.swapWith(b);
      assert.deepEqual((await time.during(written)).map(failureOf), ['SSC_TIMEOUT', 'SSC_WRONG_DEVICE']);
      assert.deepEqual(b.writes, []);
    });

    it('gets no queued write through once a search has seen another unit at the address', async () => {
      const [a, b] = await twins();
      const lease = acquire(at(a), { serial: 'A', gap: 500 });
      await time.advance(600);
      const written = Promise.all([write(lease, true), write(lease, false)]);
      await time.settle();
      await a.swapWith(b);
      hear(b);
      assert.equal(failureOf((await time.during(written))[1]), 'SSC_WRONG_DEVICE');
      assert.deepEqual(b.writes, []);
    });

    it('is not taken for another when it refuses its serial for once', async () => {
      const responder = await startResponder({ serial: 'A' });
      const lease = acquire(at(responder));
      cleanUps.push(() => responder.close());
      const serials = new Set();
      lease.onChange = () => serials.add(lease.serial);
      await time.advance(100);
      responder.silent = true;
      await time.advance(6000);
      responder.silent = false;
      responder.override = ({ addresses, xid }) =>
        addresses.includes('/device/identity/serial')
          ? [`{"osc":{"xid":${xid},"error":[[400]]}}`]
          : undefined;
      await time.advance(1500);
      responder.override = () => undefined;
      await time.within(3000, () => lease.state === 'online');
      assert.deepEqual([...serials], ['A']);
    });

    for (const found of [false, true])
      it(`stops resending a write once another unit is known there${found ? ', and does not repeat it at its new address' : ''}`, async () => {
        const [a, b] = await twins();
        const lease = acquire(at(a), { serial: 'A' });
        await time.advance(100);
        a.network.loss = 1;
        const written = write(lease, false);
        await time.settle();
        await a.swapWith(b);
        a.network.loss = 0;
        hear(b);
        if (found) hear(a);
        const { error } = await time.during(written);
        assert.deepEqual([error.code, a.writes, b.writes], ['SSC_WRONG_DEVICE', [], []]);
        assert.match(error.message, /may or may not have arrived/);
      });

    it('gets no write lost at an old address when it has just been heard at a new one', async () => {
      const [a] = await twins();
      const lease = acquire(at(a), { serial: 'A', timeout: 5000 });
      await time.advance(100);
      await a.moveTo();
      hear(a);
      await time.settle();
      assert.deepEqual([failureOf(await time.during(write(lease, true))), a.get(MUTE)], [undefined, true]);
    });

    it('does not go to its second address on old news when it is switched off', async () => {
      const [a, second] = await twins();
      await second.stop();
      const lease = acquire(at(a), { serial: 'A' });
      await time.advance(100);
      hear({ port: second.port, serial: 'A' });
      await time.advance(10_000);
      a.powerOff();
      await time.advance(10_000);
      assert.deepEqual([lease.state, lease.info().port], ['offline', a.port]);
    });

    it('does not come online when it goes away while a write waits for its identity', async () => {
      const [a] = await twins();
      a.powerOff();
      const lease = acquire(at(a), { serial: 'A', timeout: 5000 });
      const other = acquire(at(a));
      assert.equal(failureOf(await time.during(write(lease, true))), 'SSC_TIMEOUT');
      assert.deepEqual([lease.state, lease.displaced, other.state], ['offline', false, 'offline']);
    });

    it('does not give its chosen model to another unit', async () => {
      const other = await simulate('mcr4', { serial: 'B' });
      acquire(at(other), { serial: 'A', model: 'mcr2' });
      const lease = acquire(at(other));
      await time.advance(100);
      assert.equal(lease.info().model, 'mcr4');
    });

    it('cannot slip a guard with a write that comes before the identity', async () => {
      const [a] = await twins();
      cleanUps.push(
        guardWrites(({ serial }) => (serial === 'A' ? new SscError('SSC_HELD', 'Held.') : undefined)),
      );
      const lease = acquire(at(a), { model: 'mcr2' });
      assert.deepEqual([failureOf(await time.during(write(lease, false))), a.writes], ['SSC_HELD', []]);
    });

    it('cannot slip a guard with a repair', async () => {
      const [a] = await twins();
      const lease = acquire(at(a), { serial: 'A' });
      await time.advance(100);
      const repair = function* () {
        yield [new Call('write', MUTE, false)];
      };
      lease.connection.repair(repair());
      await time.advance(100);
      cleanUps.push(guardWrites(() => new SscError('SSC_HELD', 'Held.')));
      lease.connection.repair(repair());
      await time.advance(100);
      assert.equal(a.writes.length, 1);
    });
  });

  it('asks again what a wildcard stands for when another unknown product has the address', async () => {
    const quirks = { missing: ['/device/identity/product'] };
    const { device, flow } = await room('mcr2', [SET], { quirks });
    const muteAll = async () =>
      Object.keys((await flow.ask('set', { topic: '/rx*/mute_state', payload: true })).payload);
    assert.deepEqual(await muteAll(), ['rx1', 'rx2']);
    await device.swapWith(await simulate('mcr4', { quirks }));
    await time.advance(3000);
    assert.deepEqual(await muteAll(), ['rx1', 'rx2', 'rx3', 'rx4']);
  });

  it('marks a removal in a break that is too short to count as an outage as late', async () => {
    const { device, flow } = await room('chg2', [BAY]);
    const asked = device.received.length;
    device.network.drop = (_text, way) => way === 'out';
    await time.within(3000, () => device.received.length > asked);
    device.remove(1);
    await time.advance(1500);
    device.network.drop = undefined;
    await time.advance(5000);
    assert.deepEqual(payloads(flow.output('bay', 2)), [true]);
    assert.deepEqual(
      flow.output('bay').all.map(({ event, late }) => [event, late]),
      [
        ['initial', false],
        ['removed', true],
      ],
    );
  });
});
