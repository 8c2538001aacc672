const assert = require('node:assert/strict');
const { GET, LOCATION, MIC, MUTE, SET } = require('../../../support/field');
const { events, payloads, subscribed, useField, watching } = require('../../../support/field');

const BATTERY = '/mates/tx1/bat_gauge';

describe('firmware that needs handling', () => {
  const { room, time } = useField();

  /** Collects the replies that match, from now on. */
  function replies(device, pattern) {
    const found = [];
    device.network.drop = (text, direction) => {
      if (direction === 'out' && pattern.test(text)) found.push(text);
      return false;
    };
    return found;
  }

  for (const [what, quirks] of [
    ['29 tokens', { tokenLimit: 29 }],
    ['24 tokens', { tokenLimit: 24, tokenLimitCode: 450 }],
    ['one address in a subscription', { oneAddressPerSubscription: true }],
  ]) {
    it(`is not sent too much again once it has shown a limit of ${what}`, async () => {
      const { device, flow } = await room('mcr4', [{ ...MIC, channel: 'all' }, GET], { quirks });
      await time.advance(30_000);
      const errors = replies(device, /"error"/);
      await time.advance(120_000);
      assert.equal((await flow.ask('get', { topic: '/rx*/name,/audio' })).errors, undefined);
      assert.deepEqual(errors, []);
    });
  }

  it('is asked alone for the address that once spoilt a batch', async () => {
    const { device, flow } = await room('mcr2', [GET], { quirks: { batchFails: true, missing: [LOCATION] } });
    const topic = [MUTE, LOCATION, '/device/name'];
    await flow.ask('get', { topic });
    const batchErrors = replies(device, /\[400/);
    const { payload, errors } = await flow.ask('get', { topic });
    assert.deepEqual(
      [payload.rx1.mute_state, errors[0].address, errors[0].code],
      [false, LOCATION, 'SSC_404'],
    );
    assert.deepEqual(batchErrors, []);
  });

  for (const [what, refuseSubscriptions, refusal] of [
    ['one subscription', [MUTE], 403],
    ['every subscription', true, 503],
    ['every subscription in silence', true, 'silent'],
  ]) {
    it(`is polled, with a status that says so, for as long as it refuses ${what}`, async () => {
      const { device, flow } = await room('mcr2', [MIC], { quirks: { refuseSubscriptions, refusal } });
      await time.within(5000, () => flow.output('mic').all.length > 0);
      await time.within(30_000, () => /poll/.test(flow.status('mic').text));
      assert.equal(flow.status('mic').fill, 'yellow');
      for (const name of ['One', 'Two', 'Three', 'Four', 'Five', 'Six']) {
        device.set(MUTE, !device.get(MUTE));
        if (refuseSubscriptions === true) device.set('/rx1/name', name);
        const last = () => payloads(flow.output('mic')).at(-1);
        await time.within(
          5000,
          () => last().muted === device.get(MUTE) && last().name === device.get('/rx1/name'),
        );
      }
      assert.deepEqual(payloads(flow.output('mic', 2)), [true]);

      device.quirks = {};
      await time.within(
        60_000,
        () => subscribed(device).includes(MUTE) && flow.status('mic').fill === 'green',
      );
    });
  }

  it('is not pestered when it ends every subscription at once', async () => {
    const { device } = await room('mcr2', [watching(MUTE)], { quirks: { maxCount: 1 } });
    await time.advance(60_000);
    assert.ok(device.received.length < 120, `${device.received.length} datagrams in a minute`);
  });

  for (const model of ['rack', 'mcr2']) {
    it(`is subscribed to transmitter values again at each link-up of a ${model}`, async () => {
      const { device, flow } = await room(model, [watching(BATTERY)]);
      for (const battery of [70, 50, 30]) {
        device.unlink(1);
        await time.advance(1000);
        device.link(1, { battery });
        await time.settle();
        device.set(BATTERY, battery - 1);
        await time.settle();
      }
      assert.deepEqual(payloads(flow.output('watch')), [90, 70, 69, 50, 49, 30, 29]);
      assert.deepEqual(flow.caught.all, []);
    });
  }

  it('is subscribed to them again after a break in the link that nobody was told of', async () => {
    const { device, flow } = await room('mcr2', [watching(BATTERY)]);
    device.network.loss = 1;
    device.unlink(1);
    device.link(1, { battery: 40 });
    device.network.loss = 0;
    await time.within(30_000, () => subscribed(device).includes(BATTERY));
    assert.deepEqual(payloads(flow.output('watch')), [90, 40]);
  });

  it('is known by a product string with a suffix', async () => {
    const { flow } = await room('mcr4', [MIC], { quirks: { product: 'SLDW4CH-US Dante' } });
    const [{ device }] = flow.output('mic').all;
    assert.deepEqual([device.model, device.product], ['mcr4', 'SLDW4CH-US Dante']);
  });

  it('may lack a method, which costs that value alone', async () => {
    const missing = ['/mates/tx1/bat_health', '/rx1/warnings'];
    const { device, flow } = await room('mcr2', [MIC, watching('/rx1')], { quirks: { missing } });
    device.set(BATTERY, 10);
    await time.advance(1000);
    assert.deepEqual(events(flow.output('mic')), ['initial', 'battery-low']);
    await time.advance(60_000);
    assert.equal(payloads(flow.output('mic')).at(-1).health, null);
    assert.deepEqual([flow.status('mic').fill, flow.caught.all, flow.log], ['green', [], []]);
  });

  it('may be an unknown product with addresses of its own', async () => {
    const quirks = { product: 'Fogger 9', extra: { '/fog/level': 1, '/fog/fan/on': false } };
    const { device, flow } = await room('mcr2', [GET, SET, watching('/fog')], { quirks });
    const read = await flow.ask('get', { topic: '/fog' });
    assert.deepEqual(
      [read.payload, read.device.model],
      [{ fog: { level: 1, fan: { on: false } } }, 'unknown'],
    );
    assert.equal((await flow.ask('set', { topic: '/fog/level', payload: 3 })).payload, 3);
    device.set('/fog/fan/on', true);
    await time.settle();
    assert.deepEqual(payloads(flow.output('watch')), [false, 1, 3, true]);
  });

  for (const noXid of [false, true]) {
    const xids = noXid ? 'without xids' : 'with xids';

    it(`fails a mute that it answers but does not carry out, ${xids}`, async () => {
      const { flow } = await room('mcr2', [SET], { quirks: { stuck: [MUTE], noXid } });
      assert.equal((await flow.ask('set', { topic: MUTE, payload: true })).error.code, 'SSC_NOT_APPLIED');
    });

    it(`has the last word on what is writable, ${xids}`, async () => {
      const { flow } = await room('mcr2', [SET], { quirks: { notAllowed: [MUTE], noXid } });
      assert.equal((await flow.ask('set', { topic: MUTE, payload: true })).error.code, 'SSC_405');
    });

    it(`toggles twice in a row though it reads stale values, ${xids}`, async () => {
      const { device, flow } = await room('mcr2', [SET, watching(MUTE)], {
        quirks: { staleReadMs: 200, noXid },
      });
      flow.send('set', { topic: MUTE, payload: 'toggle' });
      flow.send('set', { topic: MUTE, payload: 'toggle' });
      await time.advance(5000);
      assert.deepEqual(payloads(flow.output('set')), [true, false]);
      assert.deepEqual(payloads(flow.output('watch')), [false, true, false]);
      assert.equal(device.get(MUTE), false);
    });
  }

  it('may answer in Latin-1', async () => {
    const { device, flow } = await room('mcr2', [watching(LOCATION)], { quirks: { latin1: true } });
    device.set(LOCATION, 'Hörsaal');
    await time.settle();
    assert.equal(payloads(flow.output('watch')).at(-1), 'Hörsaal');
  });
});
