const assert = require('node:assert/strict');
const dgram = require('node:dgram');
const { once } = require('node:events');
const { startExample } = require('../../support/examples');

describe('the examples with rooms and controls', function () {
  this.timeout(120_000);
  let example;

  afterEach(() => example?.stop());

  it('sets the low cut in Physics alone, on both families', async () => {
    example = await startExample('Low cut in many rooms');
    const law = example.device('Simulated Law 1');
    await example.waitForStatus('Low cut in Physics', 'ssc-set', /3 of 3 online/);
    await law.set('/audio/rx1/low_cut', false);
    await example.click('Low cut on');
    assert.deepEqual((await example.waitForShown('Confirmed', 2)).sort(), ['1: on', '1: on, 2: on, 3: on, 4: on']);
    assert.equal(await law.get('/audio/rx1/low_cut'), false);
    await example.click('Unplug Physics 2');
    await example.click('Low cut off');
    assert.match((await example.waitForShown('Failed', 1))[0], /No answer/);
    await example.waitForStatus('Low cut in Physics', 'ssc-set', /1 of 2 done/);
  });

  it('tells the camera who is speaking', async () => {
    example = await startExample('The camera follows the speaker');
    await example.waitForStatus('Who is speaking', 'ssc-microphone', /1 of 1 online/);
    await example.click('Speak into microphone 2');
    assert.match((await example.waitForShown('Camera', 1))[0], /^Hall, microphone 2 .*is being spoken into/);
  });

  it('puts the idle room in standby, spares the other, and wakes it', async () => {
    const listener = dgram.createSocket('udp4').bind(0, '127.0.0.1').unref();
    await once(listener, 'listening');
    const wakeUp = once(listener, 'message').finally(() => listener.close());
    example = await startExample('Standby at night', {
      nodeArgs: ['--require', require.resolve('../../support/redirect-wake')],
      env: { WAKE_PORT: listener.address().port },
    });
    await example.waitForStatus('Standby', 'ssc-set', /4 of 4 online/);
    await example.click('At 22:00');
    assert.deepEqual(await example.waitForShown('In standby', 1), ['on']);
    assert.match((await example.waitForShown('Not done', 1))[0], /A microphone in its room is switched on/);
    await example.click('At 07:00');
    await wakeUp;
    await example.click('Hear the wake-up');
    assert.deepEqual(await example.waitForShown('In standby', 3), ['on', 'off', 'off']);
  });
});
