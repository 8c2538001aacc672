const assert = require('node:assert/strict');
const fc = require('fast-check');
const {
  parseAllowed,
  parseListenAddress,
  plainAddress,
} = require('../../../../lib/bridges/room-control/addresses');
const { parseCommand } = require('../../../../lib/bridges/room-control/commands');
const {
  AllowList,
  MAX_CLIENTS,
  MAX_CLIENTS_PER_ADDRESS,
} = require('../../../../lib/bridges/room-control/allow-list');
const { LineReader } = require('../../../../lib/bridges/room-control/lines');

const SEEDED = { seed: 4590, numRuns: 300 };
const bytes = (text) => Buffer.from(text, 'latin1');
const PUTTY = '\xff\xfb\x1f\xff\xfb\x20\xff\xfb\x18\xff\xfb\x27\xff\xfd\x01\xff\xfb\x03\xff\xfd\x03';
const WINDOW_SIZE = '\xff\xfa\x1f\x00\x50\x00\x0d\xff\xf0';

function linesIn(...chunks) {
  const reader = new LineReader();
  return [...chunks.flatMap((chunk) => reader.read(chunk)), ...reader.finish()];
}

function cutAt(data, cuts) {
  const ends = [...cuts.map((cut) => cut % (data.length + 1)).sort((a, b) => a - b), data.length];
  return ends.map((end, index) => data.subarray(ends[index - 1] ?? 0, end));
}

describe("room control's lines", () => {
  for (const [sender, data, expected] of [
    ['Crestron, Extron and AMX', 'MUTE 1 ON\rSTATUS\r', ['MUTE 1 ON', 'STATUS']],
    ['Q-SYS', 'MUTE 1 ON\r\nSTATUS\0', ['MUTE 1 ON', 'STATUS']],
    ['nc', '\n  \nMUTE 1 ON\nSTATUS', ['MUTE 1 ON', 'STATUS']],
    ['PuTTY', `${PUTTY}MUTE 1 ON\r\n`, ['MUTE 1 ON']],
    ['Telnet', `MU${WINDOW_SIZE}TE 1\xff\xf1 ON\r\0`, ['MUTE 1 ON']],
    ['a terminal, key by key', '\bMUTE 1 OFX\b\x7fN\rROOM A\xc3\xb6\bula\r', ['MUTE 1 ON', 'ROOM Aula']],
    ['a file with a byte order mark', '\xef\xbb\xbfSTATUS\r\n', ['STATUS']],
    ['Latin-1', "ROOM H\xf6rsaal\rROOM L'Ha\xff-les-Roses\r", ['ROOM Hörsaal', "ROOM L'Haÿ-les-Roses"]],
    ['UTF-8', 'ROOM H\xc3\xb6rsaal\r', ['ROOM Hörsaal']],
    ['a stray Telnet code', `\xff\xfa${'\r'.repeat(300)}STATUS\r`, ['STATUS']],
  ]) {
    it(`are read as sent by ${sender}`, () => {
      assert.deepEqual(
        linesIn(bytes(data)).map(({ text }) => text),
        expected,
      );
    });
  }

  it('may have 200 characters, however many bytes those take', () => {
    const tooLong = (text) => linesIn(Buffer.from(text))[0].tooLong;
    assert.deepEqual(['x'.repeat(200), '€'.repeat(200), 'x'.repeat(201)].map(tooLong), [false, false, true]);
    assert.equal(tooLong(`MUTE 1 OFF${' '.repeat(5000)}X${'\b'.repeat(795)}`), true);
  });

  const spaces = fc.constantFrom(' ', '  ', '\t');
  const word = fc.constantFrom(
    ...'MUTE mute GAIN ROOM ROOMS STATUS ALL 1 01 4 5 0 ON off TOGGLE -6 +6 6.0 dB UP down 1e1 Hörsaal'.split(
      ' ',
    ),
  );
  const command = fc
    .array(fc.tuple(word, spaces), { minLength: 1, maxLength: 4 })
    .map((words) => words.flat().join(''));
  const ending = fc.constantFrom('\r', '\n', '\r\n', '\r\0', '\0', `\r${PUTTY}`, `${WINDOW_SIZE}\n\n`);
  const cuts = fc.array(fc.nat(), { maxLength: 20 });

  it('are one for each command, wherever the packets are cut', () => {
    const script = fc.array(fc.tuple(command, fc.constantFrom('utf8', 'latin1'), ending), { maxLength: 10 });
    const property = fc.property(script, cuts, (lines, at) => {
      const data = Buffer.concat(
        lines.flatMap(([text, encoding, end]) => [Buffer.from(text, encoding), bytes(end)]),
      );
      assert.deepEqual(
        linesIn(...cutAt(data, at)).map(({ text }) => text),
        lines.map(([text]) => text.trim()),
      );
    });
    fc.assert(property, SEEDED);
  });

  it('survive any bytes, and a command is understood again soon after them', () => {
    const telling = fc.constantFrom(255, 250, 240, 253, 13, 10, 0, 8, 32, 195);
    const noise = fc.array(fc.oneof(fc.nat(255), telling), { maxLength: 1500, size: 'max' });
    const property = fc.property(noise, cuts, (junk, at) => {
      const data = Buffer.concat([Buffer.from(junk), bytes(`${'\r'.repeat(210)}STATUS\r`)]);
      const lines = linesIn(...cutAt(data, at));
      assert.deepEqual(lines, linesIn(data));
      const commands = lines.map((line) => parseCommand(line, true));
      assert.deepEqual(commands.at(-1), { name: 'STATUS' });
      for (const { name, answer } of commands)
        if (name === 'INVALID') assert.match(answer, /^ERROR (SYNTAX|RANGE) [ -~]+$/);
    });
    fc.assert(property, { ...SEEDED, numRuns: 100 });
  });

  it('unmute only in the documented words', () => {
    const property = fc.property(fc.tuple(fc.constantFrom('', 'MUTE ', 'MUTE 1 '), command), (parts) => {
      const text = parts.join('').trim();
      const { name, value } = parseCommand({ text, tooLong: false }, true);
      const unmutes = /^MUTE\s+(ALL|0*[1-9])\s+(OFF|0|TOGGLE)$/i.test(text);
      assert.equal(name === 'MUTE' && value !== true, unmutes, text);
    });
    fc.assert(property, { ...SEEDED, numRuns: 1000 });
  });
});

describe("room control's allowed clients", () => {
  const admits = (allow, remote, local = '192.0.2.1') =>
    new AllowList(parseAllowed(allow)).admit(plainAddress(remote), plainAddress(local)) === undefined;

  for (const [allow, yes, no] of [
    [
      '',
      ['127.0.0.1', '::ffff:127.0.0.2', '::1', '::ffff:192.0.2.1'],
      ['192.0.2.7', '::ffff:192.0.2.7', 'fe80::1%eth0'],
    ],
    ['192.0.2.7', ['192.0.2.7', '::ffff:192.0.2.7'], ['192.0.2.70', '127.0.0.1', '192.0.2.1']],
    ['192.000.002.010; localhost', ['192.0.2.10', '127.0.0.1', '::1'], ['192.0.2.8']],
    [
      '192.0.2.77 / 25,\n2001:DB8::/32',
      ['::ffff:192.0.2.127', '2001:db8::5'],
      ['192.0.2.128', '2001:db9::5'],
    ],
    ['::ffff:192.0.2.0/120 [fe80::1]', ['192.0.2.9', 'fe80::1%eth0'], ['192.0.3.9']],
  ]) {
    it(`are judged rightly with ${JSON.stringify(allow)}`, () => {
      assert.deepEqual(
        [...yes, ...no].filter((address) => admits(allow, address)),
        yes,
      );
    });
  }

  it('must be addresses or blocks, so that a typing error never opens the port', () => {
    for (const entry of ['panel.local', '192.0.2', '192.0.2.0/', '192.0.2.0/33', '192.0.2.0/8/8', '*', '/0'])
      assert.throws(() => parseAllowed(`192.0.2.1,${entry}`), { message: /"allow" is neither/ }, entry);
    assert.throws(() => parseListenAddress('eth0'), { message: /"bind"/ });
  });

  it('are limited by address and in all, and a place is free again when one leaves', () => {
    const door = new AllowList(parseAllowed('192.0.2.0/24'));
    const fill = (address) => {
      for (let count = 0; count < MAX_CLIENTS_PER_ADDRESS; count++)
        assert.equal(door.admit(address, ''), undefined);
    };
    fill('192.0.2.1');
    assert.match(door.admit('192.0.2.1', ''), /already has 1000/);
    for (let host = 2; host <= MAX_CLIENTS / MAX_CLIENTS_PER_ADDRESS; host++) fill(`192.0.2.${host}`);
    assert.match(door.admit('192.0.2.99', ''), /4000 clients/);
    door.left('192.0.2.1');
    assert.equal(door.admit('192.0.2.1', ''), undefined);
  });
});
