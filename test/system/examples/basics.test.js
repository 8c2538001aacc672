const assert = require('node:assert/strict');
const dgram = require('node:dgram');
const { once } = require('node:events');
const { startExample } = require('../../support/examples');

describe('the Basics examples', function () {
  this.timeout(120_000);
  let example;

  afterEach(() => example?.stop());

  /** Clicks a button, and gives the next value that the Debug node shows. */
  async function shownAfter(button, debug) {
    const { length } = example.shown(debug);
    await example.click(button);
    return (await example.waitForShown(debug, length + 1))[length];
  }

  it('gets a value, a control and a container', async () => {
    example = await startExample('Basics/Get a value');
    await example.click('Drain battery 1 to 15 %');
    assert.match(await shownAfter('Read the battery', 'Battery'), /^1[45] %$/);
    await example.device('Simulated receiver').set('/rx3/mute_state', true);
    const mutes = await shownAfter('Read every mute', 'Mutes');
    assert.equal(mutes, '1: live, 2: live, 3: muted, 4: live');
    assert.match((await shownAfter('Read the identity', 'Identity')).device.identity.product, /^SLDW/);
    assert.deepEqual(example.complaints, []);
  });

  it('sets values, and shows a refusal and a timeout', async () => {
    example = await startExample('Basics/Set a value');
    const receiver = example.device('Simulated receiver');
    for (const [button, muted] of Object.entries({ Mute: true, Unmute: false, Toggle: true })) {
      assert.equal(await shownAfter(button, 'Confirmed'), String(muted));
      assert.equal(await receiver.get('/rx1/mute_state'), muted);
    }
    assert.equal(await shownAfter('-6 dB', 'Confirmed'), '-6 dB');
    assert.match(await shownAfter('-99 dB', 'Failed'), /406/);
    assert.equal(await receiver.get('/audio/rx1/gain'), -6);
    await example.click('Unplug the receiver');
    assert.match(await shownAfter('Mute', 'Failed'), /No answer/);
  });

  it('steps the gain, and stays at the end', async () => {
    example = await startExample('Basics/Step the gain');
    const shown = [];
    for (const button of ['Louder', 'Louder', 'Louder', 'Quieter']) shown.push(await shownAfter(button, 'Confirmed'));
    assert.deepEqual(shown, ['+6 dB', '+12 dB', '+12 dB', '+6 dB']);
  });

  it('puts a receiver in standby, and confirms only once it has woken', async () => {
    const listener = dgram.createSocket('udp4').bind(0, '127.0.0.1').unref();
    await once(listener, 'listening');
    const wakeUp = once(listener, 'message').finally(() => listener.close());
    example = await startExample('Basics/Wake a receiver', {
      nodeArgs: ['--require', require.resolve('../../support/redirect-wake')],
      env: { WAKE_PORT: listener.address().port },
    });
    assert.equal(await shownAfter('Sleep', 'In standby'), 'on');
    await example.click('Wake');
    assert.equal((await wakeUp)[0].length, 102);
    await example.waitForStatus('Wake up', 'ssc-set', /standby/);
    assert.deepEqual(example.shown('In standby'), ['on']);
    assert.equal(await shownAfter('Hear the wake-up', 'In standby'), 'off');
    assert.deepEqual(example.shown('Failed'), []);
  });

  it('subscribes to changes and to the connection', async () => {
    example = await startExample('Basics/Subscribe to changes');
    assert.deepEqual(await example.waitForShown('Changes', 4), ['live', 'live', 'live', 'live']);
    assert.equal(await shownAfter('Mute transmitter 1', 'Changes'), 'muted');
    assert.equal(await shownAfter('Unmute transmitter 1', 'Changes'), 'live');
    assert.equal(await shownAfter('Unplug the receiver', 'Online'), false);
    assert.equal(await shownAfter('Plug the receiver in', 'Online'), true);
  });

  it('watches a charger bay', async () => {
    example = await startExample('Basics/Watch a charger bay');
    assert.match((await example.waitForShown('Events', 1))[0], /bay 1 (is charging|holds) a transmitter/);
    assert.match(await shownAfter('Take microphone 1 out', 'Events'), /taken out/);
    assert.match(await shownAfter('Read now', 'Events'), /is empty/);
    assert.match(await shownAfter('Put microphone 1 back', 'Events'), /put in/);
    assert.deepEqual(example.shown('Online'), [true]);
  });

  it('watches a microphone', async () => {
    example = await startExample('Basics/Watch a microphone');
    assert.match((await example.waitForShown('Events', 1))[0], /microphone 1 .*is live/);
    for (const [button, sentence] of Object.entries({
      'Read now': /is live/,
      'Switch transmitter 1 off': /has been switched off/,
      'Switch transmitter 1 on': /has been switched on/,
      'Mute transmitter 1': /has been muted/,
      'Unmute transmitter 1': /has been unmuted/,
      'Drain battery 1 to 15 %': /has a low battery/,
    })) {
      assert.match(await shownAfter(button, 'Events'), sentence);
    }
  });

  it('discovers devices and asks each of them', async () => {
    example = await startExample('Basics/Discover devices');
    const found = await example.waitForShown('Found', 3);
    assert.deepEqual(found.map(({ model }) => model).sort(), ['chg2', 'mcr2', 'rack']);
    await example.click('Ask every device');
    assert.deepEqual(
      (await example.waitForShown('Answers', 3)).sort(),
      found.map(({ product, firmware }) => `${product} at 127.0.0.1: ${firmware}`).sort(),
    );
  });
});
