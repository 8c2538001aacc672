const assert = require('node:assert/strict');
const { onSite, siteOf } = require('../../../support/campus');
const { MAX_VIEWERS } = require('../../../../lib/bridges/board/board');
const { BOARD, useWeb } = require('./web');

describe("the board's stream", () => {
  const { time, room, start, begin, watch } = useWeb();
  const namesIn = (stream) => stream.all('room').map(({ name }) => name);
  const channelsIn = (stream) => stream.all('room')[0].devices[0].channels;

  it('tells everything once, then only what has changed, and otherwise only the time', async () => {
    const [aula, studio] = [await room('Aula'), await room('Studio')];
    await start([siteOf([aula, studio]), BOARD]);
    const stream = await watch();
    assert.deepEqual(namesIn(stream), ['Aula', 'Studio']);
    aula.receiver.set('/rx2/mute_state', true);
    aula.receiver.set('/mates/tx1/bat_lifetime', 1234);
    await time.within(250, () => channelsIn(stream)[1].muted);
    studio.receiver.set('/mates/tx1/bat_lifetime', 1234);
    await time.advance(10_000);
    const later = stream.updates().slice(1);
    assert.deepEqual(
      later.map(({ facts }) => Object.keys(facts)),
      [['en room aula'], [], [], []],
    );
    assert.ok(Date.now() - later.at(-1).now <= 3000);
  });

  it('gives a docked pack one battery level, in its channel and its bay', async () => {
    const aula = await room('Aula', { taken: [] });
    await start([siteOf([aula]), BOARD]);
    const stream = await watch();
    const levelsAfter = async (ms) => {
      await time.advance(ms);
      return {
        channel: channelsIn(stream)[0].battery,
        bay: stream.all('room')[0].devices[1].bays[0].battery,
      };
    };
    aula.setBattery(1, 0);
    assert.deepEqual(await levelsAfter(2000), { channel: 90, bay: 90 });
    assert.deepEqual(await levelsAfter(6000), { channel: 0, bay: 0 });
  });

  it("gives each viewer its own rooms and language, within the node's rooms", async () => {
    const rooms = [await room('Aula'), await room('Hall 1'), await room('Hall 2')];
    await start([siteOf(rooms), { ...BOARD, rooms: 'Hall *' }]);
    const [german, english] = [
      await watch('?language=de&room=hall+1&room=Aula'),
      await watch('?language=en'),
    ];
    for (const each of rooms) each.setBattery(1, 10);
    await time.advance(1000);
    assert.deepEqual([namesIn(german), namesIn(english)], [['Hall 1'], ['Hall 1', 'Hall 2']]);
    const levels = (stream) =>
      stream.all('problem').map(({ text }) => /\d+ % Akku|battery at \d+ %/.exec(text)[0]);
    assert.deepEqual(levels(german), ['10 % Akku']);
    assert.deepEqual(levels(english), ['battery at 10 %', 'battery at 10 %']);

    rooms[1].setBattery(1, 9);
    await time.within(1000, () => levels(german)[0] === '9 % Akku');
    rooms[1].receiver.set('/device/location', 'Hall 2');
    rooms[1].charger.set('/device/location', 'Hall 2');
    await time.within(60_000, () => namesIn(german).length + levels(german).length === 0);
    await time.within(1000, () => namesIn(english).join() === 'Hall 2');
  });

  it('gives a viewer the present readiness in a language that nobody has watched meanwhile', async () => {
    const aula = await room('Aula', { taken: [1] });
    await start([siteOf([aula]), BOARD]);
    await watch();
    (await watch('?language=de')).leave();
    await time.advance(5000);
    aula.setBattery(1, 40);
    await time.advance(1000);
    const [{ readiness }] = (await watch('?language=de')).all('room');
    assert.equal(readiness.state, 'not-ready');
    assert.match(readiness.reasons[0].text, /^Mikrofon 1 hat .*40 %/);
  });

  it('keeps rooms of one name apart by their buildings', async () => {
    const rooms = [await room('2.14'), await room('2.14')];
    const lines = ['Law', 'Physics'].map((name, i) => `${name}, 2.14, 127.0.0.1:${rooms[i].port}`);
    const devices = ['Building, Room, Host', ...lines].join('\n');
    await start([siteOf([], { buildings: true, devices }), BOARD]);
    const [all, round] = [await watch(), await watch('?room=Physics/*')];
    for (const { receiver } of rooms) receiver.powerOff();
    await time.within(60_000, () => all.all('problem').length === 2);
    const seen = (stream) =>
      ['room', 'problem'].map((type) =>
        stream
          .all(type)
          .map(({ building }) => building)
          .sort(),
      );
    assert.deepEqual(
      { all: seen(all), round: seen(round) },
      {
        all: [
          ['Law', 'Physics'],
          ['Law', 'Physics'],
        ],
        round: [['Physics'], ['Physics']],
      },
    );
  });

  it('claims nothing of a device that has fallen silent', async () => {
    const aula = await room('Aula', { taken: [1] });
    await start([siteOf([aula]), BOARD]);
    const stream = await watch();
    aula.receiver.powerOff();
    aula.charger.powerOff();
    await time.within(60_000, () => stream.all('problem').length === 2);
    const [receiver, charger] = stream.all('room')[0].devices;
    assert.deepEqual(
      new Set(receiver.channels.flatMap(({ muted, linked }) => [muted, linked])),
      new Set([null]),
    );
    assert.deepEqual(new Set(charger.bays.map(({ occupied }) => occupied)), new Set([null]));
    assert.deepEqual(
      stream
        .all('problem')
        .map(({ family }) => family)
        .sort(),
      ['charger', 'receiver'],
    );
  });

  it('never says ready without the problems that the site has by then', async () => {
    const aula = await room('Aula');
    aula.charger.powerOff();
    await start([siteOf([aula]), BOARD], { wait: false });
    const stream = await watch();
    assert.equal(stream.all('site')[0].ready, false);
    await time.within(20_000, () => stream.all('site')[0].ready);
    assert.equal(stream.all('problem').length, 1);
  });

  it('tells of a hold on channels that were muted anyway, and that it misses an unknown device', async () => {
    const aula = await room('Aula');
    aula.charger.powerOff();
    for (const channel of [1, 2, 3, 4]) aula.receiver.set(`/rx${channel}/mute_state`, true);
    const flow = await start([siteOf([aula]), BOARD, onSite('alarm', 'mute')]);
    const stream = await watch();
    flow.send('alarm', { payload: true });
    await time.within(250, () => channelsIn(stream)[0].heldBy[0] === 'alarm');
    await time.within(10_000, () => stream.all('site')[0].holds[0].ok === false);
    flow.send('alarm', { payload: false });
    await time.within(250, () => channelsIn(stream)[0].heldBy.length === 0);
  });

  it('turns away a viewer too many, until another has left', async () => {
    await start([siteOf([]), BOARD]);
    const viewers = Array.from({ length: MAX_VIEWERS }, () => begin('/microphones/events'));
    await time.within(600_000, () => viewers.every(({ text }) => text));
    assert.match((await watch()).text, /^event: full\n/);
    viewers[0].leave();
    await time.advance(10_000);
    assert.equal((await watch()).all('site').length, 1);
  });
});
