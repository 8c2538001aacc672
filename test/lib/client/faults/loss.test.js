const assert = require('node:assert/strict');
const { BAD_NETWORK, BAY, GET, LOCATION, MIC, MUTE, SET } = require('../../../support/field');
const { events, loseNext, node, payloads, requests, useField, watching } = require('../../../support/field');

const numbers = (count) => Array.from({ length: count }, (_, index) => index);

describe('a network that loses, doubles and reorders datagrams', () => {
  const { room, time } = useField();

  for (const [firmware, quirks] of [
    ['with xids', {}],
    ['without xids', { noXid: true }],
  ]) {
    for (const [pace, pauseMs] of [
      ['in one burst', 0],
      ['one after another', 400],
    ]) {
      it(`confirms 99 % of commands ${pace}, none falsely, and ends on the last, ${firmware}`, async () => {
        const { device, flow } = await room('mcr2', [SET, watching(LOCATION)], { quirks });
        device.network = { ...BAD_NETWORK, seed: 7 };
        const sent = numbers(300);
        for (const number of sent) {
          flow.send('set', { topic: LOCATION, payload: `v${number}`, number });
          if (pauseMs > 0) await time.advance(pauseMs);
        }
        const confirmed = flow.output('set').all;
        await time.within(300_000, () => confirmed.length + flow.caught.all.length >= sent.length);
        await time.advance(30_000);

        assert.ok(confirmed.length >= 297, `only ${confirmed.length} of 300 were confirmed`);
        const written = new Set(device.writes.map(({ value }) => value));
        for (const { number, payload } of confirmed) {
          assert.equal(payload, `v${number}`);
          assert.ok(written.has(payload), `${payload} was confirmed but never arrived`);
        }
        const ended = [...flow.completed.all, ...flow.caught.all].map(({ number }) => number);
        assert.deepEqual(
          ended.sort((a, b) => a - b),
          sent,
        );
        assert.equal(device.get(LOCATION), 'v299');
        assert.equal(payloads(flow.output('watch')).at(-1), 'v299');
      });
    }

    it(`toggles once for each press, however often the datagrams go, ${firmware}`, async () => {
      const toggle = node('toggle', 'set', { address: MUTE, valueType: 'toggle' });
      const { device, flow } = await room('mcr2', [toggle], { quirks });
      device.network = { ...BAD_NETWORK, seed: 3 };
      for (const press of numbers(40)) {
        assert.equal((await flow.ask('toggle')).payload, press % 2 === 0, `press ${press}`);
        await time.advance(500);
      }
    });

    it(`does not take a notification for the answer to a lost write, ${firmware}`, async () => {
      const { device, flow } = await room('mcr2', [SET, watching(LOCATION)], { quirks });
      loseNext(device, 'in', /Ours/);
      flow.send('set', { topic: LOCATION, payload: 'Ours' });
      await time.settle();
      device.set(LOCATION, 'Theirs');
      await time.advance(2000);
      assert.deepEqual(payloads(flow.output('set')), ['Ours']);
      assert.equal(device.get(LOCATION), 'Ours');
    });

    it(`does not confirm a write with a repeated reply to an earlier one, ${firmware}`, async () => {
      const { device, flow } = await room('mcr2', [SET], { quirks });
      const lost = loseNext(device, 'out', /First/);
      await flow.ask('set', { topic: LOCATION, payload: 'First' });
      device.network.drop = (text) => text.includes('Second');
      flow.send('set', { topic: LOCATION, payload: 'Second' });
      await time.settle();
      device.sendRaw(lost[0]);
      await time.advance(5000);
      assert.deepEqual(payloads(flow.output('set')), ['First']);
      assert.equal(flow.caught.all[0].error.code, 'SSC_TIMEOUT');
    });

    for (const heldMs of [50, 1000]) {
      it(`mutes again when a copy of the unmute before arrives ${heldMs} ms late, ${firmware}`, async () => {
        const { device, flow } = await room('mcr2', [SET], { quirks });
        const held = loseNext(device, 'in', /mute_state":false/);
        await flow.ask('set', { topic: MUTE, payload: false });
        await flow.ask('set', { topic: MUTE, payload: true });
        await time.advance(heldMs);
        const [client] = [...time.sockets].find(([, port]) => port !== device.port);
        client.send(held[0]);
        await time.advance(2000);
        assert.deepEqual(
          device.writes.map(({ value }) => value),
          [false, true, false, true],
        );
        assert.deepEqual(payloads(flow.output('set')), [false, true]);
      });
    }
  }

  for (const [what, direction] of [
    ['the request', 'in'],
    ['the reply', 'out'],
  ]) {
    it(`sends a restart once when ${what} is lost`, async () => {
      const { device, flow } = await room('mcr2', [{ ...SET, allowDisruptive: true }, MIC]);
      loseNext(device, direction, /restart/);
      const { error } = await flow.ask('set', { topic: '/device/restart', payload: true });
      await time.advance(30_000);
      assert.equal(error.code, 'SSC_TIMEOUT');
      assert.match(error.message, /may or may not/);
      assert.equal(requests(device).filter(({ values }) => values.has('/device/restart')).length, 1);
    });
  }

  it('sends a write to an address that no catalogue knows once', async () => {
    const { device, flow } = await room('mcr2', [SET], { quirks: { extra: { '/fog/burst': 0 } } });
    loseNext(device, 'in', /burst/);
    assert.equal((await flow.ask('set', { topic: '/fog/burst', payload: 1 })).error.code, 'SSC_TIMEOUT');
    await time.advance(10_000);
    assert.deepEqual(device.writes, []);
  });

  it('gets the answer to a read whose reply is lost', async () => {
    const { device, flow } = await room('rack', [GET]);
    const lost = loseNext(device, 'out', /mute_state/);
    assert.equal((await flow.ask('get', { topic: MUTE })).payload, false);
    assert.equal(lost.length, 1);
  });

  it('tells a change once when every datagram comes twice', async () => {
    const { device, flow } = await room('mcr2', [watching(MUTE), MIC]);
    device.network = { duplicate: 1, reorder: 0.5, jitterMs: 150 };
    for (const muted of [true, false, true, false]) {
      device.set(MUTE, muted);
      await time.advance(1000);
    }
    assert.deepEqual(payloads(flow.output('watch')), [false, true, false, true, false]);
    assert.deepEqual(events(flow.output('mic')), ['initial', 'muted', 'unmuted', 'muted', 'unmuted']);
  });

  for (const [renewalWithoutValues, reads] of [
    [false, [0]],
    [true, [4, 5]],
  ]) {
    it(`reads a quiet value ${reads.join(' or ')} times in two minutes if renewals bring ${renewalWithoutValues ? 'nothing' : 'it'}`, async () => {
      const { device } = await room('mcr2', [watching(LOCATION)], { quirks: { renewalWithoutValues } });
      device.received.length = 0;
      await time.advance(120_000);
      const count = requests(device).filter(({ values }) => values.has(LOCATION)).length;
      assert.ok(reads.includes(count), `${count} reads`);
    });
  }

  describe('a lost notification', () => {
    const cases = [
      ['a mute on a rack', 'rack', MIC, 5000, (device) => device.set(MUTE, true), 'muted'],
      ['a mute on an MCR', 'mcr4', MIC, 5000, (device) => device.set(MUTE, true), 'muted'],
      ['a lost link on a rack', 'rack', MIC, 5000, (device) => device.unlink(1), 'unlinked'],
      ['a lost link on an MCR', 'mcr4', MIC, 5000, (device) => device.unlink(1), 'unlinked'],
      ['an emptied bay', 'chg4', BAY, 5000, (device) => device.remove(1), 'removed'],
      ['a new name', 'mcr4', MIC, 30_000, (device) => device.set('/rx1/name', 'Lectern'), 'update'],
    ];
    for (const [what, model, watcher, limitMs, change, event] of cases) {
      it(`of ${what} is made up for within ${limitMs / 1000} s`, async () => {
        const { device, flow } = await room(model, [watcher], { quirks: { renewalWithoutValues: true } });
        device.network.loss = 1;
        change(device);
        device.network.loss = 0;
        const output = flow.output(watcher.id);
        await time.within(limitMs, () => output.all.length > 1);
        await time.advance(60_000);
        assert.deepEqual(events(output), ['initial', event]);
      });
    }
  });
});
