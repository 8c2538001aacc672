const assert = require('node:assert/strict');
const fc = require('fast-check');
const { formatEndpoint } = require('../../../../lib/protocol/endpoint');
const { parseDeviceList } = require('../../../../lib/site/config/device-list');
const { parseIgnoreList } = require('../../../../lib/site/config/ignore-list');
const { readDeviceList } = require('../../../../lib/site/config/pasted/table');

const nameOf = ({ serial, endpoint }) => serial ?? formatEndpoint(endpoint).replace(/:45$/, '');
const pairsOf = (devices) => devices.map((device) => [nameOf(device), device.room]);
const numbered = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

describe('a pasted device list', () => {
  const TWO = [
    ['10.0.8.21', 'Hörsaal 1'],
    ['1454100930', 'Foyer'],
  ];
  const SPELLINGS = {
    tabs: '10.0.8.21\tHörsaal 1\r\n1454100930\tFoyer\r\n',
    commas: '10.0.8.21, Hörsaal 1\n1454100930,Foyer',
    semicolons: '10.0.8.21;Hörsaal 1;\r1454100930;Foyer;',
    'a delimiter for each line': '10.0.8.21\tHörsaal 1\n1454100930; Foyer',
    'spaces alone': '10.0.8.21   Hörsaal 1\n1454100930 - Foyer',
    quotes: '"10.0.8.21", "Hörsaal 1" \n "1454100930";"Foyer"',
    'a BOM and odd spaces': '\uFEFF10.0.8.21\u00a0\tHörsaal\u00a01\n\u200b1454100930\u202f\tFoyer',
    'empty rows': '\n\t\t\n10.0.8.21\tHörsaal 1\n;;\n \n"",""\n1454100930\tFoyer',
    'further columns': '10.0.8.21\tHörsaal 1\tMCR 4, new\n1454100930\tFoyer\t"two\nlines"\t7',
    'leading empty columns': 'Our microphones\n\t\t10.0.8.21\tHörsaal 1\n\t\t1454100930\tFoyer',
    'a header': 'Host or serial,Room\n10.0.8.21,Hörsaal 1\n1454100930,Foyer',
    'a German header': 'IP-Adresse / Seriennr.;Raum\n10.0.8.21;Hörsaal 1\n1454100930;Foyer',
    'a title word': 'Microphones\n10.0.8.21,Hörsaal 1\n1454100930,Foyer',
    'titles and a header': 'sep=;\nCampus\nStand;Mai\n\nGerät;Ort\n10.0.8.21;Hörsaal 1\n1454100930;Foyer',
    'a repeated header': 'Host\tRoom\n10.0.8.21\tHörsaal 1\nSerial\tRoom\n1454100930\tFoyer',
    'columns in another order': 'Room,Name,IP,S/N\nHörsaal 1,Left,10.0.8.21,\nFoyer,Right,,1454100930',
    'a line typed below a wider table': 'Room\tModel\tIP\nHörsaal 1\tMCR\t10.0.8.21\n1454100930, Foyer',
    'a padded address and a link': 'http://010.000.008.021/,Hörsaal 1\n1454100930,Foyer',
    'a repeated line': '10.0.8.21\n10.0.8.21:45,Hörsaal 1\n1454100930,Foyer\n1454100930,FOYER\n1454100930',
  };
  for (const [name, text] of Object.entries(SPELLINGS)) {
    it(`reads the same with ${name}`, () => {
      const { devices, problems } = parseDeviceList(text);
      assert.deepEqual([pairsOf(devices), problems], [TWO, []]);
    });
  }

  it('undoes what a spreadsheet adds to a serial', () => {
    const cells = ['1,050,000,115', '1.050.000.115', '1 050 000 115', '1’050’000’115', '1050000115.00'];
    for (const cell of [...cells, "'1050000115", '="1050000115"', '"1,050,000,115"'])
      for (const delimiter of '\t;,')
        assert.deepEqual(pairsOf(parseDeviceList(`${cell}${delimiter}Aula`).devices), [
          ['1050000115', 'Aula'],
        ]);
  });

  for (const [text, pair] of [
    ['host, Aula', ['host', 'Aula']],
    ['Microphones\tConference room', ['microphones', 'Conference room']],
    ['rack-1', ['rack-1', null]],
    ['aula:45', ['aula', null]],
    ['rack.local:4545 Room 1', ['rack.local:4545', 'Room 1']],
    ['[fe80::1]:46;Aula', ['[fe80::1]:46', 'Aula']],
    ['0054100930,Aula', ['0054100930', 'Aula']],
    ['S/N A-77,Aula', ['A-77', 'Aula']],
    ['10.0.8.21;Hall, east', ['10.0.8.21', 'Hall, east']],
    ['10.0.8.21,"Hall; ""east"", 2"', ['10.0.8.21', 'Hall; "east", 2']],
    ['10.0.8.21\t"Lincoln" room', ['10.0.8.21', '"Lincoln" room']],
    ['10.0.8.21,101', ['10.0.8.21', '101']],
    ['Host,Model\n10.0.8.21,MCR 4', ['10.0.8.21', null]],
  ]) {
    it(`takes ${JSON.stringify(text)} as a device`, () => {
      const { devices, problems } = parseDeviceList(text);
      assert.deepEqual([pairsOf(devices), problems], [[pair], []]);
    });
  }

  for (const [line, why] of [
    ['1.45E+09\tAula', /"1.45E\+09" is a number that a spreadsheet has rounded/],
    ['1,45E+09;Aula', /"1,45E\+09" is a number that a spreadsheet has rounded/],
    ['54100930,Aula', /ten digits.*zeros/],
    ['192168100120,Aula', /ten digits/],
    ['10.0.8.256,Aula', /neither a host nor a serial/],
    ['10.0.8.256', /neither a host nor a serial/],
    ['10.0.8.x,Aula', /neither a host nor a serial/],
    ['rack 1,Aula', /neither a host nor a serial/],
    ['10.0.8.20-40,Aula', /is a range/],
    ['10.0.8.20 - 10.0.8.40', /is a range/],
    ['${RACK},Aula', /variable that is not set/],
    ['${DEVICES}', /variable that is not set/],
    ['10.0.8.9,${ROOM}', /variable that is not set/],
    ['10.0.8.9,"Aula', /never closed/],
    ['\tAula\tspare', /"Aula" has no host or serial/],
    ['Basement', /a title or a host/],
    ['Aula\t10.0.8.9', /where the room should/],
    ['10.0.8.8, 10.0.8.9', /where the room should/],
    [`10.0.8.9,${'x'.repeat(201)}`, /too long/],
  ]) {
    it(`names ${JSON.stringify(line.slice(0, 30))} at the top or in the middle, and uses the rest`, () => {
      for (const above of ['', '10.0.8.1\tFoyer\t"two\r\nlines"\n\n']) {
        const { devices, problems } = parseDeviceList(`${above}${line}\n10.0.8.2,Hall 19"\nrack-3,Studio`);
        const at = above ? 4 : 1;
        assert.deepEqual(
          devices.map((device) => device.line),
          [...(above ? [1] : []), at + 1, at + 2],
        );
        assert.equal(problems.length, 1);
        assert.match(problems[0], new RegExp(`^Line ${at} of the devices is left out`));
        assert.match(problems[0], why);
      }
    });
  }

  it('keeps the first of two rooms, and names both lines', () => {
    const { devices, problems } = parseDeviceList('RACK-1,Aula\n\nrack-1:45,Foyer');
    assert.deepEqual(pairsOf(devices), [['rack-1', 'Aula']]);
    assert.match(problems.join(), /^Line 3 .* already has another room, in line 1\.$/);
  });

  it('takes no device above a header for a title, and no text for a title if nothing follows', () => {
    assert.deepEqual(readDeviceList('Campus list\nrack-1,Aula\nHost,Room\nrack-2,Foyer').headings, [1, 3]);
    assert.equal(parseDeviceList('aula left\nfoyer right').problems.length, 2);
  });

  it('explains ten bad lines, and numbers the others', () => {
    const { problems } = parseDeviceList(numbered(13, (index) => `${index},Aula`));
    assert.equal(problems.length, 11);
    assert.match(problems[10], /left out: 11, 12, 13\./);
  });

  it('takes 4,096 devices, and refuses a longer list whole', () => {
    const listOf = (count) =>
      parseDeviceList(`Host,Room\n${numbered(count, (index) => `rack-${index},Aula`)}`);
    assert.equal(listOf(4096).devices.length, 4096);
    for (const { devices, problems } of [listOf(4097), listOf(300_000)]) {
      assert.deepEqual(devices, []);
      assert.match(problems.join(), /not used.*4096 devices at most/);
    }
  });
});

describe('the ignore list', () => {
  for (const [text, names] of [
    ['\uFEFF"1454100930";\u00a0 10.0.8.21\r\n', ['1454100930', '10.0.8.21:45']],
    ["1,454,100,930, 1.050.000.115 '1454100931", ['1454100930', '1050000115', '1454100931']],
    ['02 8A 11 22 33 10.0.8.1 - 2', ['028a112233', '10.0.8.1:45', '10.0.8.2:45']],
    ['02:8A:11:22:33\tS/N 77', ['028a112233', '77']],
    ['10.100.20.101', ['10.100.20.101:45']],
  ]) {
    it(`reads ${JSON.stringify(text)}`, () => {
      const list = parseIgnoreList(text);
      assert.deepEqual([[...list.names], list.problems], [names, []]);
    });
  }

  it('names what it cannot use, and keeps the rest', () => {
    const { names, unused, problems } = parseIgnoreList('1,45E+09 54100930 ${LOAN} 10.0.8.256 1454100930');
    assert.deepEqual([...names], ['1454100930']);
    assert.deepEqual(unused, ['1,45E+09', '54100930', '${LOAN}', '10.0.8.256']);
    assert.match(problems.join('\n'), /rounded.*\n.*ten digits.*\n.*not set/);
  });

  it('stops at a limit, however many blocks it is given', () => {
    const { names, problems } = parseIgnoreList(numbered(250, (index) => `10.${index}.0.0/20`));
    assert.ok(names.size < 70_000);
    assert.match(problems.join(), /too long/);
  });
});

describe('both lists, given any text', () => {
  const pieces = ['\n', '\n', '\r\n', '\t', ',', ';', '"', ' ', '\uFEFF', '.', '-', ':', '${', '1', 'E+09'];
  const words = ['Host', 'Raum', '10.0.8.21', '1454100930', 'rack-1', 'Aula', '[', '::', '/24', 'S/N'];
  const piece = fc.oneof(fc.constantFrom(...pieces, ...words), fc.string({ unit: 'binary', maxLength: 2 }));
  const texts = fc.array(piece, { maxLength: 40, size: 'max' }).map((parts) => parts.join(''));

  it('never throw, and never lose a sound line below the text', () => {
    const check = (text) => {
      parseIgnoreList(text);
      const whole = `${text}\nHost;Room\n10.9.9.9;Last`;
      const { devices, faults } = readDeviceList(whole);
      const line = whole.split(/\r\n|\r|\n/).length;
      const endpoint = { host: '10.9.9.9', port: 45 };
      assert.deepEqual(devices.at(-1), { line, endpoint, aliases: [], room: 'Last', building: null });
      const lines = [...devices, ...faults].map((each) => each.line);
      assert.equal(new Set(lines).size, lines.length);
    };
    fc.assert(fc.property(texts, check), { seed: 10, numRuns: 1000 });
  });

  it('come to an end with long runs of one character', function () {
    this.timeout(30_000);
    for (const run of ['"', ' ', '\t', ',', '1', '1.', '1 ', '-', '"\n', ', "', '(', '\n']) {
      const text = `${run.repeat(100_000)}x`;
      assert.ok(parseDeviceList(text).devices.length <= 1, run);
      assert.ok(parseIgnoreList(text).names.size <= 2, run);
    }
  });
});
