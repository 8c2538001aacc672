const assert = require('node:assert/strict');
const fc = require('fast-check');
const { subscribed } = require('../../../support/field');
const { LIVE, MUTED, mutesOf, onSite, siteOf } = require('../../../support/campus');
const { listing, useRoomControl } = require('./control-room');

const codes = (answers) => answers.map((answer) => answer.split(' ', 2).join(' '));

describe('ssc-room-control', () => {
  const { time, room, simulate, start, control, connect } = useRoomControl();

  async function inAula(more = [], options = {}) {
    const aula = await room('Aula', options);
    const flow = await start([siteOf([aula]), control({ rooms: 'aula' }), ...more]);
    return { aula, flow, panel: await connect() };
  }

  async function inTwoRooms() {
    const [aula, hall] = [await room('Aula'), await room('Hörsaal 1')];
    const flow = await start([siteOf([hall, aula]), control()]);
    return { aula, hall, flow, panel: await connect() };
  }

  it('holds the session of its page line for line, on a rack, whose gain is an index', async () => {
    const rack = await simulate('rack');
    rack.set('/mates/tx1/bat_gauge', 80);
    await start([listing([rack]), control({ rooms: 'Aula' })]);
    const panel = await connect();
    await time.advance(500);
    await panel.send('STATUS\rmute 1 on\rGAIN 1 -5\rGAIN 1 UP\r', 4);
    await panel.hears(() => rack.unlink(1), 'BATTERY 1 UNKNOWN');
    assert.deepEqual(panel.lines, [
      ...['ONLINE ON', 'BATTERY 1 80', 'DOCKED 1 OFF', 'GAIN 1 0', 'HELD 1 OFF', 'LINK 1 ON', 'MUTE 1 OFF'],
      ...['OK STATUS', 'MUTE 1 ON', 'OK MUTE 1 ON', 'ERROR RANGE The gain is one of -24 -18 -12 -6 0 6 12.'],
      ...['GAIN 1 6', 'OK GAIN 1 6', 'LINK 1 OFF', 'BATTERY 1 UNKNOWN'],
    ]);
    for (const [step, decibels] of [-24, -18, -12, -6, 0, 6, 12].entries()) {
      assert.equal(await panel.ask(`GAIN 1 ${decibels}`), `OK GAIN 1 ${decibels}`);
      assert.equal(rack.get('/audio/out1/gain_db'), step);
    }
    assert.deepEqual(codes(await panel.send('GAIN 2 0\rMUTE 2 ON\r', 2)), ['ERROR REFUSED', 'ERROR REFUSED']);
  });

  it('mutes, unmutes and toggles, and reports each command with its room and client', async () => {
    const { aula, flow, panel } = await inAula();
    const answers = await panel.send('MUTE 1 1\rmute 03 toggle\rMUTE ALL TOGGLE\rMUTE 2 FALSE\r', 4);
    assert.deepEqual(answers, ['OK MUTE 1 ON', 'OK MUTE 3 ON', 'OK MUTE ALL ON', 'OK MUTE 2 OFF']);
    assert.deepEqual(mutesOf(aula), [true, false, true, true]);
    assert.deepEqual(await panel.send('MUTE ALL ON\rMUTE ALL TOGGLE\r', 2), [
      'OK MUTE ALL ON',
      'OK MUTE ALL OFF',
    ]);
    assert.deepEqual(mutesOf(aula), LIVE);
    await panel.ask('nonsense');
    const reports = flow.output('control').all;
    const { topic, payload, answer, ok, room: name, client } = reports[1];
    assert.deepEqual(
      [topic, payload, answer, ok, name],
      ['MUTE', 'mute 03 toggle', 'OK MUTE 3 ON', true, 'Aula'],
    );
    assert.deepEqual(client, { address: '127.0.0.1', port: panel.socket.localPort });
    assert.deepEqual([reports.length, reports[6].topic, reports[6].ok], [7, '', false]);
  });

  it('sets gains however they are written, steps them, and stops at the ends', async () => {
    const { aula, panel } = await inAula();
    const steps = [
      ['+6', 6],
      ['UP', 12],
      ['up', 12],
      ['-12.0', -12],
      ['-18dB', -18],
      ['DOWN', -24],
      ['DOWN', -24],
      ['-0 db', 0],
    ];
    for (const [text, decibels] of steps) {
      assert.equal(await panel.ask(`GAIN 2 ${text}`), `OK GAIN 2 ${decibels}`);
      assert.equal(aula.receiver.get('/audio/rx2/gain'), decibels);
    }
    const feedback = panel.lines.filter((line) => line.startsWith('GAIN'));
    assert.deepEqual(
      feedback,
      [6, 12, -12, -18, -24, 0].map((decibels) => `GAIN 2 ${decibels}`),
    );
  });

  it('refuses bad commands with the released codes', async () => {
    const { panel } = await inAula();
    const bad = [
      'MUTE',
      'MUTE 1',
      'MUTE 0 ON',
      'MUTE 5 ON',
      'MUTE * ON',
      'MUTE 1 ON NOW',
      'MUTE 1 LOUD',
      'GET 1',
    ];
    for (const line of [...bad, 'GAIN 1', 'GAIN ALL 0', 'GAIN 1 LOUD', 'GAIN 5 0', 'STATUS 1', '\xff\x1b[A'])
      assert.match(await panel.ask(line), /^ERROR SYNTAX [ -~]+$/, line);
    assert.equal(
      await panel.ask('nonsense'),
      'ERROR SYNTAX The commands are MUTE, GAIN, IDENTIFY, SPEAKING, DETAILS and STATUS.',
    );
    assert.equal(await panel.ask(`MUTE 1 ON${' '.repeat(2000)}X`), 'ERROR SYNTAX The line is too long.');
  });

  it('gives exactly one answer to each command of a random script', async () => {
    const { panel } = await inTwoRooms();
    const part = (...words) => fc.constantFrom(...words, '', '?');
    const line = fc.oneof(
      fc.tuple(
        part('MUTE', 'GAIN'),
        part('1', '4', '9', 'ALL'),
        part('ON', 'OFF', 'TOGGLE', 'UP', '-6', '7'),
      ),
      fc.tuple(part('ROOM', 'ROOMS', 'STATUS'), part('aula', 'HÖRSAAL 1', 'x'.repeat(300))),
    );
    const lines = fc
      .sample(line, { seed: 4590, numRuns: 300 })
      .map((words) => words.join(' ').trim())
      .filter(Boolean);
    const answers = await panel.send(`${lines.join('\r')}\r`, lines.length);
    await time.advance(3000);
    assert.equal(panel.lines.filter((each) => /^(OK|ERROR)/.test(each)).length, lines.length);
    const confirmed = answers.flatMap((answer, index) =>
      answer.startsWith('OK') ? [[answer, lines[index]]] : [],
    );
    assert.ok(confirmed.length > 10);
    for (const [answer, sent] of confirmed) assert.equal(answer.split(' ')[1], sent.split(' ')[0]);
  });

  it("tells every client of a room what changes, and nobody else's", async () => {
    const { aula, hall, panel } = await inTwoRooms();
    const [second, stranger] = [await connect(), await connect()];
    for (const each of [panel, second]) await each.ask('ROOM Aula');
    await stranger.ask('ROOM Hörsaal 1');
    await second.hears(() => panel.ask('MUTE 2 ON'), 'MUTE 2 ON');
    await second.hears(() => aula.receiver.set('/audio/rx3/gain', -24), 'GAIN 3 -24');
    await second.hears(() => aula.putBack(1), 'LINK 1 OFF', 'BATTERY 1 UNKNOWN', 'DOCKED 1 ON');
    await second.hears(() => aula.take(1), 'DOCKED 1 OFF', 'LINK 1 ON');
    await time.advance(500);
    assert.deepEqual(
      panel.lines.filter((line) => line !== 'OK MUTE 2 ON'),
      second.lines,
    );
    assert.deepEqual([stranger.lines, mutesOf(hall)], [['OK ROOM Hörsaal 1'], LIVE]);
  });

  it('lists rooms, and takes their names in any case and either encoding', async () => {
    const { hall, panel } = await inTwoRooms();
    assert.deepEqual(await panel.hears(() => panel.ask('rooms')), [
      'ROOM Aula',
      'ROOM Hörsaal 1',
      'OK ROOMS',
    ]);
    assert.equal(await panel.ask('room "HÖRSAAL1"'), 'OK ROOM Hörsaal 1');
    await panel.send(Buffer.from('ROOM hÖrsaal  1\rMUTE ALL ON\r', 'latin1'), 2);
    assert.ok(panel.bytes.includes(Buffer.from('OK ROOM Hörsaal 1\r\n', 'latin1')));
    assert.deepEqual(mutesOf(hall), MUTED);
  });

  it('has no room before a choice, or after one that failed', async () => {
    const { aula, panel } = await inTwoRooms();
    assert.deepEqual(codes(await panel.send('STATUS\rMUTE 1 ON\r', 2)), ['ERROR ROOM', 'ERROR ROOM']);
    for (const choice of ['ROOM Attic', 'ROOM', `ROOM ${'x'.repeat(300)}`]) {
      const answers = await panel.send(`ROOM Aula\rMUTE 1 ON\r${choice}\rMUTE 1 OFF\r`, 4);
      assert.deepEqual(codes(answers), ['OK ROOM', 'OK MUTE', 'ERROR ROOM', 'ERROR ROOM']);
    }
    assert.equal(mutesOf(aula)[0], true);
  });

  it('serves only its own rooms', async () => {
    const rooms = [await room('Hall 1'), await room('Foyer')];
    await start([siteOf(rooms), control({ rooms: 'Hall *' })]);
    const panel = await connect();
    assert.deepEqual(await panel.hears(() => panel.ask('ROOMS')), ['ROOM Hall 1', 'OK ROOMS']);
    assert.deepEqual(codes(await panel.send('STATUS\rROOM Foyer\r', 2)), ['ERROR ROOM', 'ERROR ROOM']);
  });

  it('shows a hold, and refuses to unmute what it holds', async () => {
    const { aula, flow, panel } = await inAula([onSite('alarm', 'mute')]);
    await panel.hears(() => flow.ask('alarm', { payload: true }), 'HELD 1 ON', 'MUTE 1 ON');
    const answers = await panel.send('MUTE 1 OFF\rMUTE 2 TOGGLE\rMUTE ALL OFF\rMUTE 1 ON\r', 4);
    assert.deepEqual(codes(answers), ['ERROR HELD', 'ERROR HELD', 'ERROR HELD', 'OK MUTE']);
    assert.deepEqual(mutesOf(aula), MUTED);
    await panel.hears(() => flow.ask('alarm', { payload: false }), 'HELD 1 OFF', 'MUTE 2 OFF');
    assert.deepEqual(mutesOf(aula), [true, false, false, false]);
  });

  it('fails a backlog while the receiver is away, and never runs it later', async () => {
    const { aula, panel } = await inAula();
    await panel.ask('MUTE ALL ON');
    aula.receiver.powerOff();
    setTimeout(() => aula.receiver.powerOn(), 2500);
    const answers = await panel.send(`${'MUTE 1 OFF\rGAIN 1 12\r'.repeat(25)}STATUS\r`, 51);
    assert.deepEqual(new Set(codes(answers)), new Set(['ERROR TIMEOUT']));
    await time.advance(15_000);
    assert.equal(await panel.ask('GAIN 1 UP'), 'OK GAIN 1 6');
    assert.deepEqual(mutesOf(aula), MUTED);
  });

  it("lets a mute for another room follow a dead receiver's, but no unmute", async () => {
    const { aula, hall, panel } = await inTwoRooms();
    hall.receiver.set('/rx2/mute_state', true);
    aula.receiver.powerOff();
    const answers = await panel.send('ROOM Aula\rMUTE ALL ON\rROOM Hörsaal 1\rMUTE 1 ON\rMUTE 2 OFF\r', 5);
    assert.deepEqual(codes(answers), ['OK ROOM', 'ERROR TIMEOUT', 'OK ROOM', 'OK MUTE', 'ERROR TIMEOUT']);
    assert.deepEqual(mutesOf(hall), [true, true, false, false]);
  });

  it('says ONLINE OFF in an outage, keeps the last values, and tells what changed in it', async () => {
    const { aula, panel } = await inAula();
    const [, ...before] = await panel.status();
    assert.deepEqual(await panel.hears(() => aula.receiver.powerOff(), 'ONLINE OFF'), ['ONLINE OFF']);
    assert.deepEqual(await panel.status(), ['ONLINE OFF', ...before]);
    aula.receiver.set('/rx4/mute_state', true);
    aula.receiver.set('/audio/rx4/gain', 6);
    const news = await panel.hears(() => aula.receiver.powerOn(), 'ONLINE ON', 'MUTE 4 ON', 'GAIN 4 6');
    assert.equal(news.length, 3);
  });

  it('drops what waits at a deploy', async () => {
    const { aula, flow, panel } = await inAula();
    await panel.ask('MUTE ALL ON');
    aula.receiver.powerOff();
    panel.socket.write('MUTE 1 OFF\rMUTE 2 OFF\r');
    await time.advance(100);
    await flow.deploy([siteOf([aula]), control({ rooms: 'aula' })]);
    aula.receiver.powerOn();
    await panel.closed();
    await time.advance(15_000);
    assert.deepEqual(mutesOf(aula), MUTED);
  });

  it('lets a client that connects at the very start wait for the devices', async () => {
    const aula = await room('Aula', { network: { delayMs: 50, answerMs: 20 } });
    await start([siteOf([aula]), control()], { wait: false });
    await time.settle();
    const panel = await connect();
    assert.deepEqual(codes(await panel.send('ROOM Aula\rSTATUS\r', 2)), ['OK ROOM', 'OK STATUS']);
    assert.equal(panel.lines[1], 'ONLINE ON');
    assert.deepEqual(
      panel.lines.filter((line) => /^(MUTE|GAIN).*UNKNOWN/.test(line)),
      [],
    );
  });

  it('watches gains only while a room has a client', async () => {
    const { aula, hall, panel } = await inTwoRooms();
    const watched = () =>
      [aula, hall].map(({ receiver }) => subscribed(receiver).includes('/audio/rx1/gain'));
    assert.deepEqual(watched(), [false, false]);
    await panel.send('ROOM Aula\rSTATUS\r', 2);
    assert.deepEqual(watched(), [true, false]);
    panel.socket.destroy();
    await time.within(30_000, () => !watched()[0]);
  });
});
