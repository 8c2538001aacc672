const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { createInterface } = require('node:readline');
const { catalogueFor } = require('../../../lib/catalogue');
const { runCheck } = require('../../../lib/cli/check');
const { RawConnection } = require('../../../lib/cli/check/raw-connection');
const { guide } = require('../../../lib/cli/guided/guide');
const { CheckedDevice } = require('../../../lib/cli/guided/checked-device');
const { SimulatedRoom, Simulator } = require('../../../lib/simulator');

const MUTE = '/rx2/mute_state';
/** Spares the comparison its wait for a subscription to expire. */
const QUICK = { refuseSubscriptions: ['/device/name'] };

/** Does at each question what a careful owner would, with microphone 2. */
function ownerOf(room, question) {
  const audible = room.receiver.get('/mates/tx2/active') && !room.receiver.get(MUTE);
  if (/Which channel/.test(question)) return ' 2 ';
  if (/May I/.test(question)) return 'Y';
  if (/hear it/.test(question)) return audible ? ' Ja ' : 'NO.';
  if (/Switch off/.test(question)) room.switchOff(2);
  else if (/empty bay/.test(question)) room.putBack(2);
  else if (room.isDocked(2)) room.take(2);
  else room.switchOn(2);
  return '';
}

describe('speechline check --guided', () => {
  const opened = [];
  afterEach(() => Promise.all(opened.splice(0).map((each) => each.stop())));

  async function startRoom(options) {
    const room = new SimulatedRoom({ record: true, linkMs: 0, ...options });
    opened.push(room);
    await room.start();
    return room;
  }

  /** `instead(question, usual, terminal)` gives the line typed; `onText` sees all that is said. */
  function terminalFor(room, instead = (_question, usual) => usual(), onText) {
    const terminal = {
      said: [],
      printed: [],
      out: (text) => terminal.printed.push(text),
      err(text) {
        terminal.said.push(text);
        onText?.(text);
      },
      async readLine() {
        const question = terminal.said.at(-1);
        return instead(question, () => ownerOf(room, question), terminal);
      },
      catchSignals(handler) {
        terminal.interrupt = handler;
      },
    };
    return terminal;
  }

  /** The guided part alone, which is quick. */
  async function walk(room, instead, { onText, devices = [room.receiver, room.charger] } = {}) {
    const units = [];
    for (const { model, port } of devices) {
      const connection = await RawConnection.open(
        { host: '127.0.0.1', port },
        { timeout: 20, gap: 0, budget: 0 },
      );
      opened.push({ stop: () => connection.close() });
      units.push(new CheckedDevice(units.length + 1, `127.0.0.1:${port}`, catalogueFor(model), connection));
    }
    const terminal = terminalFor(room, instead, onText);
    const report = await guide(units, terminal);
    const by = (key) => Object.fromEntries(report.results.map((result) => [result.question, result[key]]));
    return { ...report, verdicts: by('verdict'), details: by('detail'), said: terminal.said.join('\n') };
  }

  const answering = (pattern, answer) => (question, usual, terminal) =>
    pattern.test(question) ? answer(terminal) : usual();

  it('confirms a room that behaves as assumed, in a report without identities', async () => {
    const room = await startRoom({ quirks: QUICK });
    room.receiver.set(MUTE, true);
    const terminal = terminalFor(room);
    const hosts = [room.charger, room.receiver].map(({ port }) => `127.0.0.1:${port}`);
    await runCheck([...hosts, '--guided', '--gap=0', '--timeout=100'], terminal);
    const report = terminal.printed.join('\n');
    assert.equal(report.match(/device 2, channel 2 .* confirmed /g).length, 7);
    assert.match(report, /mute without a link +confirmed +reply true, read true, once linked true; silent/);
    assert.doesNotMatch(
      report,
      new RegExp(`127\\.0|${room.ipei(2)}|${room.receiver.serial}|PUT BACK|incomplete`),
    );
    assert.equal(room.receiver.get(MUTE), true);
    assert.deepEqual(
      [...new Set(room.receiver.writes.map(({ address }) => address)), ...room.charger.writes],
      [MUTE],
    );
  });

  for (const typed of [[''], ['  '], ['Nein'], ['maybe', 'yes and no', 'n']]) {
    it(`writes nothing after ${JSON.stringify(typed)}, and still tries docking`, async () => {
      const room = await startRoom();
      const { verdicts } = await walk(
        room,
        answering(/May I/, () => typed.shift()),
      );
      assert.deepEqual(
        [room.receiver.writes, typed, verdicts.mute, verdicts['IPEIs match']],
        [[], [], 'open', 'confirmed'],
      );
    });
  }

  it('takes neither a blank for an observation nor a channel that is not there', async () => {
    const typed = { channel: ['5', 'two', 'Channel 2'], hear: ['', 'no', 'YES', 'n', 'j'] };
    const { verdicts } = await walk(await startRoom(), (question, usual) => {
      const [topic] = /channel(?= is free)|hear/.exec(question) ?? [];
      return topic ? typed[topic].shift() : usual();
    });
    assert.deepEqual(
      [typed, new Set(Object.values(verdicts))],
      [{ channel: [], hear: [] }, new Set(['confirmed'])],
    );
  });

  for (const [heard, mute, unmute] of [
    ['yes', 'differs', 'confirmed'],
    ['no', 'open', 'open'],
    ['skip', 'open', 'open'],
  ]) {
    it(`does not confirm the mute if "Can you hear it?" always gets ${heard}`, async () => {
      const { verdicts } = await walk(
        await startRoom(),
        answering(/hear it/, () => heard),
      );
      assert.deepEqual([verdicts.mute, verdicts.unmute], [mute, unmute]);
    });
  }

  for (const [muteWithoutLink, detail] of [
    ['refused', 'reply error 424, read false, once linked false; audible'],
    ['ignored', 'reply true, read false, once linked false; audible'],
    ['forgotten', 'reply true, read true, once linked false; audible'],
  ]) {
    it(`reports a mute without a link that is ${muteWithoutLink}, and puts it back`, async () => {
      const room = await startRoom({ quirks: { muteWithoutLink } });
      const { verdicts, details, notPutBack } = await walk(room);
      assert.deepEqual(
        [verdicts['mute without a link'], verdicts['unmute without a link'], details['mute without a link']],
        ['differs', 'differs', detail],
      );
      assert.deepEqual([notPutBack, room.receiver.get(MUTE)], [[], false]);
    });
  }

  for (const [reason, prepare] of [
    [/mute_state gives error 404/, ({ quirks }) => (quirks.missing = [MUTE])],
    [/location-based/, (receiver) => receiver.set('/rx2/mute_mode', 'ROOM_MUTE')],
  ]) {
    it(`writes nothing that it could not put back: ${reason.source}`, async () => {
      const room = await startRoom();
      prepare(room.receiver);
      assert.match((await walk(room)).details.mute, reason);
      assert.deepEqual(room.receiver.writes, []);
    });
  }

  const upper = (ipei) => ipei.toUpperCase().replace(/..\B/g, '$&:');
  for (const [name, ipeiOf, verdict] of [
    ['spelt otherwise', upper, 'confirmed'],
    ['another', () => '0123456789', 'differs'],
    ['all zeros on both', () => '0000000000', 'differs'],
  ]) {
    it(`reports an IPEI that is ${name}, and a link that stays`, async () => {
      const room = await startRoom();
      const dock = () => {
        if (name.includes('both')) room.receiver.set('/rx2/last_paired_ipei', ipeiOf());
        room.charger.insert(2, { ipei: ipeiOf(room.ipei(2)) });
        return '';
      };
      const { verdicts } = await walk(room, (question, usual) =>
        /May I/.test(question) ? 'no' : /empty bay/.test(question) ? dock() : usual(),
      );
      assert.deepEqual([verdicts['IPEIs match'], verdicts['link drops in a bay']], [verdict, 'differs']);
    });
  }

  it('leaves the IPEIs open without a charger, and says that it needs a receiver', async () => {
    const room = await startRoom();
    const { verdicts } = await walk(room, undefined, { devices: [room.receiver] });
    assert.deepEqual([verdicts['link drops in a bay'], verdicts['IPEIs match']], ['confirmed', 'open']);
    assert.match((await walk(room, undefined, { devices: [room.charger] })).incomplete[0], /No receiver/);
  });

  const endings = {
    'Ctrl-C': (terminal) => new Promise(() => terminal.interrupt()),
    'the end of input': () => undefined,
    quit: () => 'Quit',
    'an error': () => Promise.reject(new Error('read EIO')),
  };
  for (const [name, end] of Object.entries(endings)) {
    it(`puts the mute back after ${name}, at whichever question`, async () => {
      const tryAt = async (last, original) => {
        const room = await startRoom({ taken: [2], quirks: { muteWithoutLink: 'forgotten' } });
        room.receiver.set(MUTE, original);
        let asked = 0;
        const { incomplete, notPutBack } = await walk(
          room,
          (_question, usual, terminal) => (asked++ === last ? end(terminal) : usual()),
          { onText: (text) => /Switch its microphone on/.test(text) && room.switchOn(2) },
        );
        room.switchOn(2);
        assert.deepEqual(
          [room.receiver.get(MUTE), notPutBack, incomplete.length],
          [original, [], 1],
          `question ${last}`,
        );
      };
      await Promise.all([...Array(11).keys()].flatMap((last) => [tryAt(last, true), tryAt(last, false)]));
    });
  }

  it('does not claim to have put back a channel that stays without a link', async () => {
    const room = await startRoom({ taken: [2], quirks: { muteWithoutLink: 'forgotten' } });
    room.receiver.set(MUTE, true);
    const { notPutBack, said } = await walk(
      room,
      answering(/Switch on/, () => undefined),
    );
    assert.match(notPutBack[0], /Channel 2 of device 1 was muted, and may not be now: it has no link/);
    assert.match(said, /NOT PUT BACK/);
    assert.doesNotMatch(said, /has been put back/);
  });

  it('does not undo a mute that someone sets once the channel is as it was found', async () => {
    const room = await startRoom({ taken: [2] });
    const muteAndEndInput = () => void room.receiver.set(MUTE, true);
    await walk(room, answering(/Switch off/, muteAndEndInput));
    assert.equal(room.receiver.get(MUTE), true);
  });

  it('says so if the receiver is gone, and writes to no unit that takes its address', async () => {
    for (const [change, reason] of [
      [(room) => room.receiver.powerOff(), /gave no answer/],
      [(room, other) => room.receiver.swapWith(other), /another unit has the address/],
    ]) {
      const [room, other] = [await startRoom(), new Simulator({ model: 'mcr4', record: true })];
      opened.push(other);
      await other.start();
      const { notPutBack } = await walk(
        room,
        answering(/hear it/, async () => (await change(room, other)) ?? 'no'),
      );
      assert.match(notPutBack[0], reason);
      assert.deepEqual(other.writes, []);
    }
  });

  it('as a process, puts the mute back after two SIGINTs, prints its report and exits with 3', async () => {
    const room = await startRoom({ taken: [2], quirks: QUICK });
    const main = require.resolve('../../../dist/lib/cli/main.js');
    const args = ['check', `127.0.0.1:${room.port}`, '--guided', '--json', '--gap=0'];
    const child = spawn(process.execPath, [main, ...args]);
    opened.push({ stop: () => child.kill('SIGKILL') });
    room.receiver.network.drop = (text, direction) => {
      if (direction === 'in' && text.includes('"mute_state":false')) child.kill('SIGINT');
      return false;
    };
    let out = '';
    child.stdout.on('data', (data) => (out += data));
    createInterface(child.stderr).on('line', (line) => {
      if (/hear it\?/.test(line)) child.kill('SIGINT');
      else if (line.startsWith('?')) child.stdin.write(`${ownerOf(room, line)}\r\n`);
    });
    assert.deepEqual(await once(child, 'close'), [3, null]);
    assert.deepEqual(
      room.receiver.writes.map(({ value }) => value),
      [true, false],
    );
    const { incomplete, notPutBack } = JSON.parse(out).guided;
    assert.deepEqual([incomplete, notPutBack], [['Stopped early: it was interrupted'], []]);
  });
});
