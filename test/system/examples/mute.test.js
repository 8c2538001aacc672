const assert = require('node:assert/strict');
const { isDeepStrictEqual } = require('node:util');
const { eventually, nodeNamed, startExample } = require('../../support/examples');
const { rangeOf, startRooms, stopRooms, whenReady } = require('../../support/many-rooms');

const CHANNELS = [1, 2, 3, 4];
const MUTED = [true, true, true, true];
const sitesOf = (flows) => flows.filter(({ type }) => type === 'ssc-site');
const mutesOf = (device) => Promise.all(CHANNELS.map((channel) => device.get(`/rx${channel}/mute_state`)));

async function becomes(device, expected) {
  let found;
  await eventually(
    async () => isDeepStrictEqual((found = await mutesOf(device)), expected),
    () => `the mutes ${expected}, not ${found}`,
  );
}

const ready = (example, check) =>
  Promise.all(sitesOf(example.flows).map(({ id }) => whenReady(example.nodeRed, check, id)));

describe('the example "Mute on event"', function () {
  this.timeout(120_000);
  let example, aula, foyer;

  before(async () => {
    example = await startExample('Mute on event');
    [aula, foyer] = [example.device('Simulated Aula'), example.device('Simulated Foyer')];
  });
  after(() => example?.stop());

  it('mutes even right after the first deploy, and keeps muted through an unmute and a deploy', async () => {
    await example.click('Mute microphone 2 by hand');
    await example.click('Alarm');
    assert.deepEqual(await example.waitForShown('Confirmed', 1), ['All 8 channels are muted.']);
    assert.deepEqual([await mutesOf(aula), await mutesOf(foyer)], [MUTED, MUTED]);
    await example.redeploy({ keepSimulators: true });
    await example.waitForStatus('Alarm mute', 'ssc-mute', /held muted: 8/);
    await example.click('Unmute microphone 1 by hand');
    await becomes(aula, MUTED);
  });

  it('puts everything back at the all-clear', async () => {
    await example.click('All clear');
    await eventually(() => example.shown('Confirmed').includes('7 channels are unmuted.'));
    assert.deepEqual(await mutesOf(aula), [false, true, false, false]);
    assert.deepEqual(example.complaints, []);
  });

  it('names a receiver that is off, and mutes it when it returns', async () => {
    await example.redeploy();
    await ready(example);
    await example.click('Unplug the Foyer');
    await example.click('Alarm');
    const [report] = await example.waitForShown('NOT CONFIRMED', 1);
    assert.match(report, /^NOT MUTED: Foyer: .* Channels confirmed: 4\.$/);
    await example.click('Plug it in again');
    assert.deepEqual(await example.waitForShown('Confirmed', 1), ['All 8 channels are muted.']);
    assert.deepEqual(await mutesOf(foyer), MUTED);
  });
});

describe('the example "Mute in the charger"', function () {
  this.timeout(120_000);
  let example, aula;
  const first = ({ transmitters }) => transmitters[0].state;

  before(async () => {
    example = await startExample('Mute in the charger');
    aula = example.device('Simulated Aula');
  });
  after(() => example?.stop());

  it('mutes what is docked, and follows a microphone out and back', async () => {
    await becomes(aula, [true, false, true, true]);
    await example.click('Take microphone 1');
    await becomes(aula, [false, false, true, true]);
    await example.click('Put it back');
    await becomes(aula, [true, false, true, true]);
    assert.deepEqual([example.shown('NOT CONFIRMED'), example.complaints], [[], []]);
  });

  it('unmutes neither for a removal that it did not see, nor at a deploy', async () => {
    await example.click('Unplug the charger');
    await ready(example, (site) => first(site) === 'unknown');
    await example.click('Take microphone 1');
    await ready(example, (site) => first(site) === 'in-use');
    await example.click('Plug it in again');
    await ready(example, ({ problems }) => problems.length === 0);
    await aula.set('/rx2/mute_state', true);
    await example.redeploy({ keepSimulators: true });
    await ready(example);
    await example.waitForShown('Confirmed', 2);
    assert.deepEqual(await mutesOf(aula), MUTED);
  });
});

describe('both mute examples, moved to the same 240 devices', function () {
  this.timeout(240_000);
  let example, rooms, aula;

  before(async () => {
    rooms = [...(await startRooms(1, { quirks: { muteWithoutLink: 'refused' } })), ...(await startRooms(119))];
    [aula] = rooms;
    const names = ['Mute on event', 'Mute in the charger'];
    example = await startExample(names, {
      prepare(flows) {
        const kept = flows.filter(({ type, g }) => type !== 'group' && !g);
        flows.splice(0, Infinity, ...kept);
        const [campus, oneRoom] = sitesOf(flows);
        Object.assign(campus, { devices: '', hosts: rooms.map(rangeOf).join('\n') });
        Object.assign(oneRoom, { devices: '', hosts: rangeOf(aula) });
        for (const debug of flows.filter(({ type }) => type === 'debug'))
          debug.name += debug.z === campus.z ? ' alarm' : ' charger';
      },
    });
    await ready(example);
  });
  after(() => Promise.all([example?.stop(), stopRooms(rooms)]));

  const isMuted = (channel) => aula.receiver.get(`/rx${channel}/mute_state`);
  const campus = (check) => whenReady(example.nodeRed, check, nodeNamed(example.flows, 'Alarm mute').site);

  it('makes a microphone live once it links, on a receiver that refuses a mute without a link', async () => {
    aula.receiver.set('/rx3/mute_state', true);
    aula.take(3);
    await eventually(() => isMuted(3) === false);
    assert.deepEqual(example.shown('NOT CONFIRMED charger'), []);
  });

  it('keeps a microphone muted that is taken from its bay during an alarm', async () => {
    await example.click('Alarm');
    await example.waitForShown('Confirmed alarm', 1);
    aula.take(4);
    const [report] = await example.waitForShown('NOT CONFIRMED charger', 1);
    assert.match(report, /^Not unmuted: /);
    await eventually(() => aula.receiver.get('/mates/tx4/active') && isMuted(4));
    await example.click('All clear');
    const [, allClear] = await example.waitForShown('Confirmed alarm', 2);
    assert.deepEqual([isMuted(1), isMuted(4)], [false, true]);
    assert.match(allClear, /Still muted, because an unmute was refused/);
  });

  it('still misses three dead receivers and a flat microphone after a full deploy', async () => {
    rooms[1].setBattery(1, 5);
    await campus(({ problems }) => problems.some(({ kind }) => kind === 'battery-low'));
    rooms[1].switchOff(1);
    for (const { receiver } of rooms.slice(-3)) receiver.powerOff();
    await example.redeploy();
    await example.click('Alarm');
    const [report] = await example.waitForShown('NOT CONFIRMED alarm', 1);
    assert.match(report, /Room 117: .*Room 118: .*Room 119: /);
    const { problems } = await campus(({ holds }) => holds[0].confirmed === 468);
    assert.equal(problems.filter(({ kind }) => kind === 'offline').length, 3);
    assert.match(problems.find(({ kind }) => kind === 'battery-low').text, /battery at 5 %/);
    assert.deepEqual(example.shown('Confirmed alarm'), []);
  });
});
