const assert = require('node:assert/strict');
const { siteOf } = require('../../../support/campus');
const { subscribed } = require('../../../support/field');
const { listing, useRoomControl } = require('./control-room');

const metersOf = (device) => subscribed(device).filter((address) => address.includes('level'));

describe('ssc-room-control, on request', () => {
  const { connect, control, room, simulate, start, time } = useRoomControl();

  /** The lines up to and including the answer. */
  const linesFor = (panel, command) => panel.hears(() => panel.ask(command));

  async function twoReceivers(settings) {
    const [mcr, rack] = [await simulate('mcr2'), await simulate('rack')];
    await start([listing([mcr, rack]), control({ rooms: 'Aula', ...settings })]);
    return { mcr, rack, panel: await connect(), old: await connect() };
  }

  it('tells who is speaking by the numbers of the room, and only those who have asked', async () => {
    const { mcr, rack, panel, old } = await twoReceivers();
    const status = await old.status();
    assert.deepEqual(await linesFor(panel, 'speaking on'), [
      'SPEAKING 1 OFF',
      'SPEAKING 2 OFF',
      'SPEAKING 3 OFF',
      'OK SPEAKING ON',
    ]);
    assert.deepEqual(await panel.hears(() => rack.speak(1, 1), 'SPEAKING 3 OFF'), [
      'SPEAKING 3 ON',
      'SPEAKING 3 OFF',
    ]);
    await panel.hears(() => mcr.speak(2, true), 'SPEAKING 2 ON');
    assert.ok((await panel.status()).includes('SPEAKING 2 ON'));
    assert.deepEqual(await old.status(), status);
    assert.deepEqual(await linesFor(panel, 'MUTE 2 ON'), ['SPEAKING 2 OFF', 'MUTE 2 ON', 'OK MUTE 2 ON']);
    await old.status();
    assert.deepEqual(
      old.lines.filter((line) => /^(SPEAKING|NAME|READY)/.test(line)),
      [],
    );
  });

  it('subscribes the meters only while a connection asks', async () => {
    const { rack, panel, old } = await twoReceivers();
    const metersAfter = async (step) => {
      await step;
      await time.advance(1000);
      return metersOf(rack).length;
    };
    assert.deepEqual(
      {
        atFirst: await metersAfter(panel.status()),
        asked: await metersAfter(Promise.all([panel.ask('SPEAKING ON'), old.ask('SPEAKING ON')])),
        oneLeft: await metersAfter(panel.ask('SPEAKING OFF')),
        hungUp: await metersAfter(old.socket.end() && old.closed()),
      },
      { atFirst: 0, asked: 1, oneLeft: 1, hungUp: 0 },
    );
  });

  it('takes the request along to another room, at the level of the node', async () => {
    const [aula, foyer] = [await room('Aula'), await room('Foyer')];
    await start([siteOf([aula, foyer]), control({ speakingLevel: -50 })]);
    const panel = await connect();
    assert.match(await panel.ask('SPEAKING ON'), /^ERROR ROOM/);
    await panel.send('ROOM Aula\rSPEAKING ON\rROOM Foyer\r', 3);
    await panel.hears(() => foyer.receiver.set('/m/rx4/level', -45), 'SPEAKING 4 ON');
    assert.deepEqual(metersOf(aula.receiver), []);
  });

  it('gives the names of the channels, each on one line', async () => {
    const { mcr, rack, panel } = await twoReceivers();
    await panel.status();
    const names = (await linesFor(panel, 'DETAILS ON')).filter((line) => line.startsWith('NAME'));
    assert.deepEqual(names, [
      `NAME 1 ${mcr.get('/rx1/name')}`,
      `NAME 2 ${mcr.get('/rx2/name')}`,
      `NAME 3 ${rack.get('/device/name')}`,
    ]);
    await panel.hears(() => mcr.set('/rx1/name', 'A\r\nMUTE'), 'NAME 1 A MUTE');
    assert.deepEqual(await linesFor(panel, 'DETAILS OFF'), ['OK DETAILS OFF']);
    mcr.set('/rx1/name', 'Lectern');
    await time.advance(2000);
    await panel.status();
    assert.ok(!panel.lines.includes('NAME 1 Lectern'));
  });

  it('tells whether the room is ready, and calls a paused room not ready', async () => {
    const aula = await room('Aula');
    const flow = await start([siteOf([aula]), control({ rooms: 'Aula' })]);
    const panel = await connect();
    await time.advance(3000);
    assert.deepEqual((await linesFor(panel, 'DETAILS ON')).slice(-2), ['READY ON', 'OK DETAILS ON']);
    await panel.hears(() => aula.setBattery(1, 30), 'READY OFF');
    await panel.hears(() => aula.setBattery(1, 90), 'READY ON');
    aula.putBack(1);
    await time.advance(3000);
    await panel.hears(() => aula.charger.powerOff(), 'READY UNKNOWN');
    await panel.hears(() => aula.charger.powerOn(), 'READY ON');
    const until = Date.now() + 60_000;
    await panel.hears(() => flow.command('pause', { room: 'Aula' }, { until }), 'READY OFF');
  });

  it('does not call a room ready that it cannot judge', async () => {
    await start([siteOf([await room('Aula')]), control({ rooms: 'Attic' })]);
    assert.deepEqual(await linesFor(await connect(), 'DETAILS ON'), ['READY UNKNOWN', 'OK DETAILS ON']);
  });

  it('blinks a microphone, and refuses what it does not understand', async () => {
    const { mcr, rack, panel } = await twoReceivers();
    assert.deepEqual(await panel.send('identify 2\rIDENTIFY 3\r', 2), ['OK IDENTIFY 2', 'OK IDENTIFY 3']);
    assert.deepEqual(
      [...mcr.writes, ...rack.writes],
      [
        { address: '/rx2/identification/visual', value: true },
        { address: '/rx1/identify', value: true },
      ],
    );
    assert.match(await panel.ask('IDENTIFY 4'), /^ERROR REFUSED/);
    for (const line of ['IDENTIFY', 'IDENTIFY ALL', 'SPEAKING', 'SPEAKING 1 ON', 'DETAILS TOGGLE'])
      assert.match(await panel.ask(line), /^ERROR SYNTAX Use /, line);
  });
});
