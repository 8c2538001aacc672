const assert = require('node:assert/strict');
const { BAY, GET, MIC, MUTE, SET, useField, watching } = require('../../../support/field');

const MUTING = { topic: MUTE, payload: true };
const UNKNOWN = { fill: 'grey', shape: 'ring', text: 'status.unknown' };

// The test helper has no texts, so these show their keys.
describe('a status that claims no more than is known', () => {
  const { room, time } = useField();
  const shown = (flow, id) => {
    const { fill, shape, text } = flow.status(id);
    return { fill, shape, text };
  };
  const green = (text) => ({ fill: 'green', shape: 'dot', text });

  it("keeps a command's failure when the device returns, until a message succeeds", async () => {
    const { device, flow } = await room('mcr2', [SET]);
    await flow.ask('set', MUTING);
    device.set(MUTE, false);
    device.powerOff();
    await flow.ask('set', MUTING);
    await time.advance(5000);
    assert.equal(flow.status('set').text, 'status.offline');
    device.powerOn();
    await time.advance(5000);
    assert.deepEqual(shown(flow, 'set'), { fill: 'red', shape: 'dot', text: 'status.timeout' });
    await flow.ask('set', MUTING);
    await time.advance(1000);
    assert.deepEqual(shown(flow, 'set'), green('status.muted'));
  });

  it('keeps a refusal through an outage, during which it shows the outage', async () => {
    const { device, flow } = await room('mcr2', [SET], { quirks: { stuck: [MUTE] } });
    await flow.ask('set', MUTING);
    device.powerOff();
    await time.advance(6000);
    assert.equal(flow.status('set').text, 'status.offline');
    device.powerOn();
    await time.advance(5000);
    assert.equal(flow.status('set').text, 'status.notApplied');
  });

  for (const [id, msg] of [
    ['set', MUTING],
    ['get', { topic: MUTE }],
  ]) {
    it(`gives the past value of ssc-${id} a time`, async () => {
      const { flow } = await room('mcr2', [SET, GET]);
      await flow.ask(id, msg);
      await time.advance(6000);
      assert.deepEqual(shown(flow, id), green('status.valueAt'));
    });
  }

  it('counts the channels that a read did not get', async () => {
    const { flow } = await room('mcr2', [GET], { quirks: { missing: ['/rx2/mute_state'] } });
    await flow.ask('get', { topic: '/rx*/mute_state' });
    await time.advance(1000);
    assert.deepEqual(shown(flow, 'get'), { ...UNKNOWN, text: '1 status.live, 1 status.unknown' });
  });

  for (const unlinked of [424, 'zeros']) {
    it(`shows a battery as unknown while its transmitter is off, where the device answers ${unlinked}`, async () => {
      const { device, flow } = await room('mcr2', [watching('/mates/tx1/bat_gauge')], {
        quirks: { unlinked },
      });
      device.set('/mates/tx1/bat_gauge', 90);
      await time.advance(1000);
      assert.deepEqual(shown(flow, 'watch'), green('90 %'));
      device.unlink(1);
      await time.advance(1000);
      assert.deepEqual(shown(flow, 'watch'), UNKNOWN);
      device.link(1, { battery: 90 });
      await time.advance(1000);
      assert.deepEqual(shown(flow, 'watch'), green('90 %'));
    });
  }

  for (const [model, watcher, pattern, text] of [
    ['mcr2', watching(MUTE), /mute_state/, /^status\.unknown$/],
    ['mcr2', MIC, /mute_state/, /^status\.muteUnknown/],
    ['chg2', BAY, /"active"/, /^status\.unknown$/],
  ]) {
    it(`shows under ${watcher.type} that a value cannot be read, until it can`, async () => {
      const { device, flow } = await room(model, [watcher]);
      const before = shown(flow, watcher.id);
      device.network.drop = (datagram) => pattern.test(datagram);
      await time.within(30_000, () => flow.status(watcher.id).fill === 'grey', 'a grey status');
      assert.match(flow.status(watcher.id).text, text);
      device.network.drop = undefined;
      await time.advance(25_000);
      assert.deepEqual(shown(flow, watcher.id), before);
    });
  }

  it('does not show a value from before an outage when the device returns', async () => {
    const { device, flow } = await room('mcr2', [watching(MUTE), MIC]);
    device.set(MUTE, true);
    await time.advance(1000);
    device.powerOff();
    await time.advance(6000);
    const before = { watch: flow.statuses('watch').length, mic: flow.statuses('mic').length };
    device.set(MUTE, false);
    device.powerOn();
    await time.advance(6000);
    for (const [id, count] of Object.entries(before)) {
      const texts = flow
        .statuses(id)
        .slice(count)
        .map(({ text }) => text)
        .join('; ');
      assert.doesNotMatch(texts, /status\.muted/, id);
      assert.match(texts, /status\.live/, id);
    }
  });
});
