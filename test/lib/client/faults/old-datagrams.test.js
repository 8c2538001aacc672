const assert = require('node:assert/strict');
const { guardWrites } = require('../../../../lib/client');
const { SscError } = require('../../../../lib/protocol/errors');
const {
  GET,
  LOCATION,
  MIC,
  MUTE,
  SET,
  loseNext,
  payloads,
  useField,
  watching,
} = require('../../../support/field');

describe('a client that meets old datagrams', () => {
  const { room, time } = useField();

  it('writes again when a late copy undoes a write unanswered, on a network that had only lost a read', async () => {
    const { device, flow } = await room('mcr2', [GET, SET]);
    loseNext(device, 'in', /mute_state/);
    await flow.ask('get', { topic: MUTE });
    for (const payload of ['First', 'Second']) await flow.ask('set', { topic: LOCATION, payload });
    loseNext(device, 'out', /First/);
    const [client] = [...time.sockets].find(([, port]) => port !== device.port);
    client.send(device.received.find(({ text }) => text.includes('First')).text);
    await time.advance(2000);
    assert.deepEqual(
      device.writes.map(({ value }) => value),
      ['First', 'Second', 'First', 'Second'],
    );
  });

  it('leaves alone a value that somebody else set just after a resent write', async () => {
    const { device, flow } = await room('mcr2', [SET]);
    loseNext(device, 'in', /First/);
    await flow.ask('set', { topic: LOCATION, payload: 'First' });
    await flow.ask('set', { topic: LOCATION, payload: 'Second' });
    device.set(LOCATION, 'Theirs');
    await time.advance(15_000);
    assert.equal(device.get(LOCATION), 'Theirs');
  });

  it('never unmutes a presenter who mutes just after a mute and an unmute from the flow', async () => {
    const { device, flow } = await room('mcr2', [SET, MIC]);
    loseNext(device, 'in', /mute_state":true/);
    await flow.ask('set', { topic: MUTE, payload: true });
    await flow.ask('set', { topic: MUTE, payload: false });
    await time.advance(1000);
    device.set(MUTE, true);
    await time.advance(15_000);
    assert.equal(device.get(MUTE), true);
  });

  for (const pressedMs of [600, 4000]) {
    it(`never unmutes a presenter who mutes after ${pressedMs} ms, when a copy of an old reply follows`, async () => {
      const { device, flow } = await room('mcr2', [SET]);
      const reply = loseNext(device, 'out', /mute_state":true/);
      await flow.ask('set', { topic: MUTE, payload: true });
      await flow.ask('set', { topic: MUTE, payload: false });
      await time.advance(pressedMs);
      device.set(MUTE, true);
      device.sendRaw(reply[0]);
      await time.advance(15_000);
      assert.equal(device.get(MUTE), true);
    });
  }

  it('never unmutes a presenter who mutes while the check of an unmute is held up', async () => {
    const { device, flow } = await room('mcr2', [SET]);
    loseNext(device, 'in', /mute_state":true/);
    await flow.ask('set', { topic: MUTE, payload: true });
    await flow.ask('set', { topic: MUTE, payload: false });
    device.network.drop = () => true;
    await time.advance(1000);
    device.set(MUTE, true);
    device.network.drop = undefined;
    await time.advance(15_000);
    assert.equal(device.get(MUTE), true);
  });

  for (const [what, guard, muted] of [
    ['unmutes again', () => undefined, false],
    ['does not unmute past a guard', () => new SscError('SSC_HELD', 'Held.'), true],
  ]) {
    it(`${what} when a copy of the mute before arrives straight after an unmute`, async () => {
      const { device, flow } = await room('mcr2', [SET]);
      const held = loseNext(device, 'in', /mute_state":true/);
      await flow.ask('set', { topic: MUTE, payload: true });
      await flow.ask('set', { topic: MUTE, payload: false });
      const unguard = guardWrites(guard);
      const [client] = [...time.sockets].find(([, port]) => port !== device.port);
      client.send(held[0]);
      await time.advance(2000).finally(unguard);
      assert.equal(device.get(MUTE), muted);
    });
  }

  it('does not go back to an old notification once the network has doubled a reply', async () => {
    const { device, flow } = await room('mcr2', [GET, watching(MUTE)]);
    device.network = { duplicate: 1 };
    await flow.ask('get', { topic: LOCATION });
    device.network = {};
    device.set(MUTE, true);
    await time.advance(100);
    device.sendRaw('{"rx1":{"mute_state":false}}');
    await time.advance(100);
    assert.deepEqual(payloads(flow.output('watch')), [false, true]);
  });

  it('does not replay its own writes when their notifications come late', async () => {
    const { device, flow } = await room('mcr2', [SET, watching(MUTE)]);
    const held = [];
    device.network.drop = (text, way) => way === 'out' && !text.includes('xid') && held.push(text) > 0;
    for (const payload of [true, false, true]) await flow.ask('set', { topic: MUTE, payload });
    device.network.drop = undefined;
    for (const text of held) device.sendRaw(text);
    await time.advance(500);
    assert.deepEqual([held.length, payloads(flow.output('watch'))], [3, [false, true, false, true]]);
  });

  it('does not go back to the answer to a read that a notification has overtaken', async () => {
    const { device, flow } = await room('mcr2', [GET, watching(MUTE)]);
    const reply = loseNext(device, 'out', /xid.*mute_state|mute_state.*xid/);
    flow.send('get', { topic: MUTE });
    await time.settle();
    device.set(MUTE, true);
    await time.settle();
    device.sendRaw(reply[0]);
    await time.advance(100);
    assert.deepEqual(payloads(flow.output('watch')), [false, true]);
  });

  it('does not show a repeated reply to an earlier write as its own reply, without xids', async () => {
    const { device, flow } = await room('mcr2', [SET, watching(LOCATION)], { quirks: { noXid: true } });
    for (const payload of ['First', 'Second']) await flow.ask('set', { topic: LOCATION, payload });
    loseNext(device, 'in', /Third/);
    flow.send('set', { topic: LOCATION, payload: 'Third' });
    await time.settle();
    device.sendRaw('{"device":{"location":"First"}}');
    await time.advance(2000);
    assert.deepEqual(payloads(flow.output('watch')).slice(1), ['First', 'Second', 'Third']);
  });

  it('does not refuse a write with a copy of the error before, which has no xid', async () => {
    const { device, flow } = await room('mcr2', [SET]);
    const error = '{"osc":{"error":[400]}}';
    for (const payload of ['First', 'Second']) {
      loseNext(device, 'in', /location/);
      flow.send('set', { topic: LOCATION, payload });
      await time.settle();
      device.sendRaw(error);
      await time.advance(500);
    }
    assert.deepEqual([payloads(flow.caught), payloads(flow.output('set'))], [['First'], ['Second']]);
  });
});
