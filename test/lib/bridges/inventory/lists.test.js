const assert = require('node:assert/strict');
const { parse } = require('papaparse');
const { takeInventory } = require('../../../../lib/bridges/inventory/inventory');

const since = '2026-01-05T12:00:00.000Z';
const device = (model, room, more) => ({
  ...{ id: '1', name: model, host: '127.0.0.1', port: 45, model, product: null, serial: '1', firmware: null },
  ...{ room, online: true, since, ...more },
});
const DEVICES = [
  device('mcr4', 'Hall'),
  device('chg4', 'Hall'),
  device('rack', 'Foyer'),
  device('chg2', 'Lab'),
];
const transmitter = (state, room, chargerRoom, more) => ({
  ...{
    ipei: '0123e45678',
    name: 'Lectern',
    room,
    type: 'handheld',
    state,
    since,
    docked: state === 'docked',
  },
  ...{ battery: 40, health: null, cycles: null, serial: null, firmware: null },
  receiver: { device: device('mcr4', room), channel: 2 },
  charger: chargerRoom ? { device: device('chg4', chargerRoom), bay: 3 } : null,
  ...more,
});
const problem = (kind, text, more) => ({
  ...{ kind, text, what: text, room: 'Hall', since, device: null, channel: null, bay: null, ipei: null },
  ...more,
});
const siteWith = ({ devices = DEVICES, transmitters = [], problems = [], language = 'en' }) => ({
  ...{ siteName: 'Campus', language },
  ...{ devices: () => devices, transmitters: () => transmitters, problems: () => problems },
});

const inStandby = (devices) => devices.map((each) => ({ ...each, standby: !each.online }));

describe('the list of what is not docked', () => {
  for (const [name, one, line] of [
    ['in its own charger', transmitter('docked', 'Hall', 'Hall')],
    ['elsewhere, as its room has no charger', transmitter('docked', 'Foyer', 'Hall')],
    [
      'elsewhere, although its room has a small charger',
      transmitter('docked', 'Lab', 'Hall'),
      /another room: Hall/,
    ],
    ['a table stand', transmitter('in-use', 'Hall', null, { type: 'table-stand' })],
    ['a boundary microphone', transmitter('away', 'Hall', null, { type: 'boundary' })],
    ['in the wrong room', transmitter('docked', 'Hall', 'Attic'), /in bay 3 of chg4, in another room: Attic/],
    [
      'in use',
      transmitter('in-use', 'Hall'),
      /Lectern \(channel 2, IPEI 0123e45678\): switched on .*battery 40 %/,
    ],
    ['away', transmitter('away', 'Foyer'), /switched off or out of range .*last seen at 40 %/],
    ['last seen in a charger that is silent', transmitter('unknown', 'Hall', 'Hall'), /whereabouts unknown/],
    [
      'unpaired, of no known type',
      transmitter('away', 'Hall', null, { type: null, receiver: null }),
      /Unpaired/,
    ],
  ]) {
    it(`${line ? 'has' : 'leaves out'} one that is ${name}`, () => {
      const { count, payload } = takeInventory(siteWith({ transmitters: [one] }), 'not-docked', 'text');
      assert.equal(count, line ? 1 : 0);
      if (line) assert.match(payload, line);
    });
  }
});

describe('an empty list as text', () => {
  const transmitters = [transmitter('docked', 'Hall', 'Hall'), transmitter('docked', 'Hall', 'Hall')];
  const devices = [...DEVICES, device('chg2', 'Foyer', { online: false })];
  for (const [list, site, expected] of [
    ['not-docked', { transmitters }, 'All 2 transmitters are in a charger.'],
    ['not-docked', { transmitters, language: 'de' }, 'Alle 2 Sender stehen im Ladegerät.'],
    [
      'not-docked',
      { transmitters, devices },
      'Not confirmed: 1 device does not answer.\n\nThese devices do not answer, so the list may be incomplete:\n- Foyer: chg2',
    ],
    ['not-docked', { transmitters, devices: inStandby(devices) }, 'All 2 transmitters are in a charger.'],
    ['not-docked', {}, 'No transmitter that fits a charger is known in these rooms.'],
    ['problems', {}, 'No problems.'],
    ['problems', { devices }, 'Not confirmed: 1 device does not answer.'],
    ['problems', { devices: [] }, 'No device is known in these rooms.'],
  ]) {
    it(`of ${list} may say "${expected.split('\n')[0]}"`, () => {
      assert.equal(takeInventory(siteWith(site), list, 'text').payload, expected);
    });
  }
});

describe('a list as text', () => {
  const silent = (count) => Array.from({ length: count }, () => device('chg2', 'Lab', { online: false }));
  const away = transmitter('away', 'Hall', null, { battery: null, receiver: null });
  const awayLines = 'Hall\n- Unpaired transmitter (IPEI 0123e45678): switched off or out of range since T.';
  const fault = problem('bay-fault', 'Bay 3 is too hot.');
  const incomplete = 'These devices do not answer, so the list may be incomplete:';
  const bare = device('rack', 'Hall', { name: '127.0.0.1', serial: null });

  for (const [what, list, site, ...paragraphs] of [
    [
      'devices',
      'devices',
      { devices: [device('mcr4', 'Hall', { product: 'SLDW4CH' }), bare, ...silent(1)] },
      '3 devices; 1 device does not answer.',
      'Hall\n- mcr4 (SLDW4CH, serial 1, 127.0.0.1): online.\n- 127.0.0.1: online.',
      'Lab\n- chg2 (serial 1, 127.0.0.1): has not answered since T.',
    ],
    [
      'a device in standby',
      'devices',
      { devices: inStandby(silent(1)) },
      '1 device.',
      'Lab\n- chg2 (serial 1, 127.0.0.1): in standby.',
    ],
    [
      'transmitters',
      'transmitters',
      { transmitters: [away, transmitter('docked', 'Lab', 'Lab')] },
      '2 transmitters.',
      awayLines,
      'Lab\n- Lectern (channel 2, IPEI 0123e45678): in bay 3 of chg4, battery 40 %.',
    ],
    ['no transmitters', 'transmitters', {}, 'No transmitter is known in these rooms.'],
    [
      'a dozen silent devices by name, and the number of the others',
      'not-docked',
      { transmitters: [away], devices: silent(14) },
      '1 transmitter to check; 14 devices do not answer.',
      awayLines,
      `${incomplete}${'\n- Lab: chg2'.repeat(12)}\nand 2 more`,
    ],
    [
      'a faulty bay, although all are docked',
      'not-docked',
      {
        transmitters: [transmitter('docked', 'Hall', 'Hall'), { ...away, type: 'boundary' }],
        problems: [fault, problem('setup', 'Something else.')],
      },
      'The one transmitter is in a charger; 1 bay fault.',
      '1 bay fault:',
      'Hall\n- Bay 3 is too hot.',
    ],
    [
      'problems',
      'problems',
      { problems: [fault] },
      'Hall: Bay 3 is too hot.',
      'Hall\n- Bay 3 is too hot. Since T.',
    ],
  ]) {
    it(`gives ${what}`, () => {
      const { payload } = takeInventory(siteWith(site), list, 'text');
      assert.deepEqual(payload.replace(/\d+ \w+, \d\d:\d\d/g, 'T').split('\n\n'), paragraphs);
    });
  }

  it('is not made for those who ask for objects', () => {
    assert.deepEqual(takeInventory(siteWith({}), 'devices', 'objects'), {
      payload: DEVICES,
      count: 4,
      offline: 0,
    });
  });
});

describe('a list as CSV', () => {
  const csvOf = (site, list = 'devices') => takeInventory(siteWith(site), list, 'csv').payload;
  const rowOf = (csv) => parse(csv, { header: true, skipEmptyLines: true }).data[0];

  for (const [field, value, cell = value] of [
    ['name', 'Hörsaal "Süd", links; oben'],
    ['name', '=1+1', "'=1+1"],
    ['name', '="1"', '\'="1"'],
    ['name', '\t +1', "'+1"],
    ['name', '-1', "'-1"],
    ['name', '@SUM(A1)', "'@SUM(A1)"],
    ['name', 'a\n=1', 'a =1'],
    ['name', 'a;=1,=2', "a;'=1,'=2"],
    ['name', '1"&A1&"'],
    ['room', '101'],
    ['room', '1.10', '="1.10"'],
    ['room', '3-4', '="3-4"'],
    ['serial', '0012345678', '="0012345678"'],
    ['firmware', '2.1.3', '="2.1.3"'],
    ['host', '192.168.100.200', '="192.168.100.200"'],
    ['serial', null, ''],
  ]) {
    it(`writes the ${field} ${JSON.stringify(value)} as ${cell}`, () => {
      assert.equal(rowOf(csvOf({ devices: [device('rack', 'Hall', { [field]: value })] }))[field], cell);
    });
  }

  it('keeps an IPEI from becoming a power of ten', () => {
    const row = rowOf(csvOf({ transmitters: [transmitter('docked', 'Hall', 'Attic')] }, 'transmitters'));
    assert.deepEqual(
      [row.ipei, row.battery, row.chargerRoom, row.bay],
      ['="0123e45678"', '40', 'Attic', '3'],
    );
  });

  it("marks its encoding, has the separator of the site's language, and a header even if it is empty", () => {
    assert.match(csvOf({}), /^\ufeffroom,name,/);
    assert.match(csvOf({ language: 'de' }, 'problems'), /^\ufeffroom;kind;[\w;]+\r\n$/);
  });

  it('has all that is known of a transmitter, and empty cells for the rest', () => {
    const known = transmitter('docked', 'Hall', 'Attic', {
      health: 90,
      cycles: 7,
      serial: 's',
      firmware: 'f',
    });
    const transmitters = [known, { ...known, receiver: null, charger: null }];
    const own = `Hall,Lectern,handheld,"=""0123e45678""",s,f,docked,${since},40,90,7`;
    assert.deepEqual(csvOf({ transmitters }, 'transmitters').split('\r\n'), [
      '\ufeffroom,name,type,ipei,serial,firmware,state,since,battery,health,cycles,receiver,receiverSerial,channel,charger,chargerSerial,chargerRoom,bay',
      `${own},mcr4,1,2,chg4,1,Attic,3`,
      `${own},,,,,,,`,
      '',
    ]);
  });

  it('has the place of a problem, and quotes a cell that holds the other separator', () => {
    const place = { device: device('chg4', 'Hall', { host: 'charger' }), channel: 2, bay: 3, ipei: 'abc' };
    const problems = [problem('bay-fault', 'Hot; wet', place), problem('setup', 'Empty')];
    assert.deepEqual(csvOf({ problems }, 'problems').split('\r\n'), [
      '\ufeffroom,kind,text,since,device,serial,host,channel,bay,ipei',
      `Hall,bay-fault,"Hot; wet",${since},chg4,1,charger,2,3,abc`,
      `Hall,setup,Empty,${since},,,,,,`,
      '',
    ]);
  });
});
