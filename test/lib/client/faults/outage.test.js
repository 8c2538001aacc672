const assert = require('node:assert/strict');
const { BAD_NETWORK, BAY, GET, LOCATION, MIC, MUTE, SET } = require('../../../support/field');
const { deviceFor, events, payloads, subscribed, useField, watching } = require('../../../support/field');

const lateEvents = (inbox) => inbox.all.map(({ event, late }) => (late ? `late ${event}` : event));

describe('a device that goes away', () => {
  const { room, simulate, start, time } = useField();
  const shows = (flow, id, text) => () => flow.status(id).text === `status.${text}`;

  it('is shown offline within 5 s and back within 5 s, whenever it happens', async () => {
    const { device, flow } = await room('mcr4', [MIC, SET]);
    const connection = flow.output('mic', 2);
    for (let round = 0; round < 25; round++) {
      await time.advance(3000 + round * 97);
      device.powerOff();
      await time.within(5000, () => payloads(connection).at(-1) === false);
      assert.deepEqual([flow.status('mic').text, flow.status('set').text], Array(2).fill('status.offline'));
      await time.advance(round * 53);
      device.powerOn();
      await time.within(5000, () => payloads(connection).at(-1) === true);
      assert.ok(subscribed(device).includes(MUTE));
    }
    assert.equal(connection.all.length, 51);
    assert.deepEqual(events(flow.output('mic')), ['initial']);
  });

  it('is shown offline within 5 s by a flow that only sends commands', async () => {
    const { device, flow } = await room('rack', [SET]);
    device.powerOff();
    await time.within(5000, shows(flow, 'set', 'offline'));
  });

  for (const [where, network] of [
    ['on a good network', {}],
    ['at 20 % loss each way', BAD_NETWORK],
    ['when it takes 300 ms to answer', { answerMs: 300 }],
  ]) {
    it(`is not what a quiet device looks like ${where}`, async () => {
      const { flow } = await room('mcr4', [MIC], { network });
      await time.advance(20 * 60_000);
      assert.deepEqual(payloads(flow.output('mic', 2)), [true]);
      assert.deepEqual(events(flow.output('mic')), ['initial']);
      assert.deepEqual(flow.log, []);
    });
  }

  it('gets one probe a second at most, and one line in the log', async () => {
    const { device, flow } = await room('mcr4', [MIC, GET, watching(LOCATION)]);
    device.powerOff();
    await time.within(5000, shows(flow, 'mic', 'offline'));
    device.received.length = 0;
    await time.advance(10 * 60_000);
    const pauses = device.received.slice(1).map(({ at }, index) => at - device.received[index].at);
    assert.ok(pauses.length > 100 && Math.min(...pauses) >= 1000, `pauses from ${Math.min(...pauses)} ms`);
    assert.equal(new Set(device.received.map(({ from }) => from)).size, 1);
    assert.equal(flow.log.length, 1);
    assert.match(flow.log[0].msg, /127\.0\.0\.1.* is not answering\. Check/);
  });

  it('tells what changed meanwhile, marked late, and nothing else', async () => {
    const { device, flow } = await room('mcr4', [MIC, watching(`${MUTE},/rx2/mute_state`)]);
    device.powerOff();
    await time.advance(90_000);
    device.set(MUTE, true);
    device.unlink(1);
    device.powerOn();
    await time.advance(5000);
    assert.deepEqual(lateEvents(flow.output('mic')), ['initial', 'late unlinked', 'late muted']);
    device.set(MUTE, false);
    await time.settle();
    assert.deepEqual(
      flow.output('watch').all.map(({ topic, payload, late }) => [topic, payload, late]),
      [
        [MUTE, false, false],
        ['/rx2/mute_state', false, false],
        [MUTE, true, true],
        [MUTE, false, false],
      ],
    );
  });

  it('marks a microphone taken during an outage as late, so that no rule unmutes', async () => {
    const { device, flow } = await room('chg2', [BAY]);
    device.network.loss = 1;
    await time.advance(1000);
    device.remove(1);
    await time.advance(10_000);
    device.network.loss = 0;
    await time.advance(5000);
    assert.deepEqual(lateEvents(flow.output('bay')), ['initial', 'late removed']);
  });

  it('is found when Node-RED starts first', async () => {
    const device = await simulate('rack');
    device.powerOff();
    const flow = await start([deviceFor(device), MIC, watching('/rx*/mute_state')]);
    await time.within(5000, shows(flow, 'mic', 'offline'));
    await time.advance(60_000);
    assert.equal(flow.log.length, 1);
    device.powerOn();
    await time.advance(5000);
    assert.deepEqual(payloads(flow.output('mic', 2)), [false, true]);
    assert.deepEqual(events(flow.output('mic')), ['initial']);
    assert.deepEqual(payloads(flow.output('watch')), [false]);
    assert.ok(subscribed(device).includes(MUTE));
  });

  for (const [when, pauseMs] of [
    ['after an outage', 10_000],
    ['between two heartbeats', 0],
  ]) {
    it(`is replaced by another model ${when}`, async () => {
      const nodes = [{ ...MIC, channel: 'all' }, watching('/rx*/mute_state'), SET];
      const { device, flow } = await room('rack', nodes, { settings: { name: 'Hall' } });
      await device.stop();
      await time.advance(pauseMs);
      const successor = await simulate('mcr2', { port: device.port, quirks: { noXid: true } });
      successor.set(MUTE, true);
      await time.advance(5000);
      const last = (channel) => flow.output('mic').all.findLast((msg) => msg.channel === channel);
      assert.deepEqual([last(1).payload.muted, last(1).late, last(1).device.model], [true, true, 'mcr2']);
      assert.deepEqual([last(1).payload.linked, last(2).payload.linked], [true, true]);
      assert.ok(subscribed(successor).includes('/rx2/mute_state'));
      await flow.ask('set', { topic: '/rx*/mute_state', payload: true });
      assert.equal(successor.get('/rx2/mute_state'), true);
      assert.deepEqual(flow.caught.all, []);
    });
  }

  it('is replaced by a charger, and later put back', async () => {
    const { device, flow } = await room('mcr2', [MIC]);
    await device.stop();
    await time.advance(6000);
    const charger = await simulate('chg2', { port: device.port });
    await time.within(5000, shows(flow, 'mic', 'wrongDevice'));
    assert.equal(flow.caught.all[0].error.code, 'SSC_INVALID');
    await charger.stop();
    await time.advance(6000);
    await device.start();
    await time.within(5000, () => flow.status('mic').fill === 'green' && subscribed(device).includes(MUTE));
    assert.equal(flow.caught.all.length, 1);
  });

  for (const [what, mishap, limitMs] of [
    ['forgets its subscriptions without a word', (device) => device.forgetSubscriptions(), 30_000],
    ['restarts between two heartbeats', (device) => device.reboot(1), 30_000],
    ['sends an unprompted close', (device) => device.sendClose(), 1000],
  ]) {
    it(`is subscribed again when it ${what}`, async () => {
      const { device, flow } = await room('mcr2', [MIC]);
      const before = subscribed(device).sort();
      mishap(device);
      assert.deepEqual(subscribed(device), []);
      await time.advance(limitMs);
      assert.deepEqual(subscribed(device).sort(), before);
      device.set(MUTE, true);
      await time.settle();
      assert.deepEqual(lateEvents(flow.output('mic')), ['initial', 'muted']);
      assert.deepEqual(payloads(flow.output('mic', 2)), [true]);
    });
  }

  it('is subscribed again as soon as a mute shows that it has forgotten', async () => {
    const { device, flow } = await room('mcr2', [MIC]);
    device.forgetSubscriptions();
    device.set(MUTE, true);
    await time.within(5000, () => subscribed(device).includes(MUTE));
    assert.deepEqual(events(flow.output('mic')), ['initial', 'muted']);
  });
});
