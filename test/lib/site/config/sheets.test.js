const assert = require('node:assert/strict');
const { DEVICE_COLUMNS, toCsv } = require('../../../../lib/bridges/inventory/csv');
const { formatEndpoint } = require('../../../../lib/protocol/endpoint');
const { readDeviceList } = require('../../../../lib/site/config/pasted/table');
const { readConfig } = require('../../../../lib/site/config/site-config');
const { table } = require('../../../support/table');

const nameOf = ({ serial, endpoint }) => serial ?? formatEndpoint(endpoint).replace(/:45$/, '');
const configOf = (devices, ignore = '') => readConfig({ hosts: '', devices, ignore });

/** Each device as "name = alias in room", then each fault and each unused cell. */
function readingOf(text) {
  const { devices, faults, unusedCells } = readDeviceList(text);
  return [
    ...devices.map((device) => `${[device, ...device.aliases].map(nameOf).join(' = ')} in ${device.room}`),
    ...faults.map(({ reason, text }) => `${reason}: ${text}`),
    ...unusedCells.map(({ text }) => `unused: ${text}`),
  ];
}

const S = '1454100930';
const [R, C] = ['10.0.8.21', '10.0.8.22'];
const BOTH = [`${R} in Aula`, `${C} in Aula`];

table('the devices in a row of a sheet', readingOf, [
  [`Serial,Location,IP address\n${S},Aula,${R}`, [`${S} = ${R} in Aula`]],
  [`Hostname,IP,S/N,Room\nrack-1,${R},${S},Aula`, [`rack-1 = ${R} = ${S} in Aula`]],
  [`Serial,Receiver IP,Room\n${S},${R},Aula`, [`${S} = ${R} in Aula`]],
  [`Serial,Charger IP,Room\n${S},${C},Aula`, [`${S} = ${C} in Aula`]],
  [`Room,Receiver IP,Microphone serial\nAula,${R},${S}`, [`${R} in Aula`]],
  [`Room,Receiver IP,Charger IP\nAula,${R},${C}`, BOTH],
  [`Raum;IP Empfänger;IP Ladegerät\nAula;${R};${C}`, BOTH],
  [`Room,IP (receiver),IP (charger)\nAula,${R},${C}`, BOTH],
  [`Room,IP,Charger IP\nAula,${R},${C}`, BOTH],
  [`Room,Receiver,Charger\nAula,${R},${C}`, BOTH],
  [`Room,Receiver 1 IP,Receiver 2 IP\nAula,${R},${C}`, BOTH],
  [`Room,RX IP,CHG IP,Serial\nAula,${R},${C},${S}`, [`${R} in Aula`, `${C} = ${S} in Aula`]],
  [`Room,Serial,IP,Charger IP\nAula,${S},${R},${C}`, [`${S} = ${R} in Aula`, `${C} in Aula`]],
  [`Room,Receiver IP,Charger IP\nAula,${R},-\nFoyer,,${C}`, [`${R} in Aula`, `${C} in Foyer`]],
  [`Room,Receiver IP,Charger IP\nAula,TBD,${C}`, [`${C} in Aula`, 'placeholder: TBD']],
]);

const [S2, X] = ['1454100931', '10.0.8.23'];
const APART = [`${R} in Aula`, `${C} in Foyer`];

table('ditto marks', readingOf, [
  ...[...'\t;,'].flatMap((by) =>
    [
      [`Room|IP\nAula|${R}\n"|${C}\nFoyer|${X}\n"|rack-4`, [...BOTH, `${X} in Foyer`, 'rack-4 in Foyer']],
      ['rack-1|Aula\nrack-2|"\nrack-3|"', ['rack-1 in Aula', 'rack-2 in Aula', 'rack-3 in Aula']],
      [`Room|Type|IP\nAula|MCR|${R}\n"|"|${C}`, BOTH],
      [`Room|IP\nAula|${R}\n""""|${C}`, BOTH],
      [`Room|IP\n"|${R}\nFoyer|${C}`, [`${C} in Foyer`, 'quote: "']],
      [`Room|IP\n"Aula|${R}\nFoyer|${C}\nLab 19"|${X}`, [`${C} in Foyer`, `${X} in Lab 19"`, 'quote: "Aula']],
      [`IP|Room|Note\n${R}|Aula|"\nnew, from May; ask"\n${C}|Aula`, BOTH],
    ].map(([text, reading]) => [text.replaceAll('|', by), reading]),
  ),
  [`Raum;IP\nAula;${R}\ndito;${C}`, BOTH],
]);

table('several addresses or serials in a row', readingOf, [
  [`Room,IP,,Room,IP\nAula,${R},,Foyer,${C}`, APART],
  [`Host,Room,Host,Room\nrack-1,Aula,rack-2,Foyer`, ['rack-1 in Aula', 'rack-2 in Foyer']],
  [`Room,IP,Room,IP\nAula,${R},Foyer,\nLab,${X},,`, [`${R} in Aula`, `${X} in Lab`, 'noName: Foyer']],
  [`Room,IP,Port,Room,IP,Port\nAula,${R},46,Foyer,${R},47`, [`${R}:46 in Aula`, `${R}:47 in Foyer`]],
  [
    `,Receiver,,Charger,\nRoom,IP,Serial,IP,Serial\nAula,${R},${S},${C},${S2}`,
    [`${R} = ${S} in Aula`, `${C} = ${S2} in Aula`],
  ],
  [`Room,IP,IP,Serial\nAula,${R},${C},${S}`, [...BOTH, `${S} in Aula`]],
  [`Room,IP 1,IP 2\nAula,${R},${C}`, BOTH],
  [`Room,Host,IP\nAula,${R},${C}`, BOTH],
  [`Room,Host,Serial\nAula,${S},${S2}`, [`${S} in Aula`, `${S2} in Aula`]],
  [`Room,IP (control),IP (Dante)\nAula,${R},${C}`, [`${R} in Aula`]],
  [`Room,Control IP,Dante IP,Gateway\nAula,${R},${C},${X}`, [`${R} in Aula`]],
  [`Room,IP,Receiver Dante IP,Projector\nAula,${R},${C},${X}`, [`${R} in Aula`]],
  [`Room,Receiver,IP\nAula,${S},${R}`, [`${R} in Aula`]],
  [`Room,Receiver,Charger IP\nAula,${S},${C}`, [`${C} in Aula`, `skipped: ${S}`]],
  [`Room,Receiver A,Charger\nAula,${R},${C}`, [`${C} in Aula`, `skipped: ${R}`]],
  [`${R},Aula,${C},Foyer`, [`${R} in Aula`, `skipped: ${C}`]],
  [`${R},Aula,${S},255.255.255.0`, [`${R} in Aula`]],
]);

table('the header of a sheet', readingOf, [
  [`Raum;IP\nHaus A, 1.01;${R}`, [`${R} in Haus A, 1.01`]],
  [`Room,IP\nHall; east,${R}\n${C};Hall, west`, [`${R} in Hall; east`, `${C} in Hall, west`]],
  [`Room,Old IP,New IP\nAula,${R},${C}`, ['header: Old IP', `columns: ${R}`]],
]);

table('the lines with an empty room below a filled one', (text) => readDeviceList(text).withoutRoom, [
  [`Room,IP\nAula,${R}\n,${C}\n,${X}`, [3, 4]],
  [`Room,IP\n,${R}\nAula,${C}`, []],
  [`${R},Aula\n${C},`, [2]],
]);

table('a column of ports', readingOf, [
  [`IP,Port,Room\n${R},4501,Aula\n${R},4502,Foyer`, [`${R}:4501 in Aula`, `${R}:4502 in Foyer`]],
  [`IP,UDP port,Room\n${R},"4,501",Aula\n${C},4502.0,Aula`, [`${R}:4501 in Aula`, `${C}:4502 in Aula`]],
  [`IP,Port,Room\n${R}:46,47,Aula\n${C},,Aula`, [`${R}:46 in Aula`, `${C} in Aula`]],
  [`IP,Port,Room\n${R},Gi1/0/12,Aula`, [`${R} in Aula`, 'unused: Gi1/0/12']],
  [`IP,Room,Switch,Port\n${R},Aula,sw-1,12`, [`${R} in Aula`]],
  [`Room,Receiver IP,Port,Charger IP,Port\nAula,${R},46,${R},47`, [`${R}:46 in Aula`, `${R}:47 in Aula`]],
]);

table('what is no device', readingOf, [
  ['TBD,Aula\nDHCP,Foyer\nTotal,2', ['placeholder: TBD', 'placeholder: DHCP', 'total: Total']],
  [`Room,IP\nAula,${R}\nSumme:,1`, [`${R} in Aula`, 'total: Summe:']],
  [`IP,Serial,Room\nDHCP,${S},Aula`, [`${S} in Aula`, 'unused: DHCP']],
  [`IP,Serial,Room\nreserved,${S},Aula`, [`${S} in Aula`, 'unused: reserved']],
  [`Serial,IP,Room\n1.45E+09,${R},Aula`, [`${R} in Aula`, 'unused: 1.45E+09']],
  [`IP, Lecture theatre\n${R}, Aula`, [`${R} in Aula`]],
  [`Lecture theatre, Host\nAula, ${R}`, [`${R} in Aula`]],
  [`Seriennummer;Bereich\n${S};Aula`, [`${S} in Aula`]],
  ['dhcp:45,Aula\ntotal-1,Aula\nrack-1,Aula,IP', ['dhcp in Aula', 'total-1 in Aula', 'rack-1 in Aula']],
  [`Building,Room,Serial\nLaw,Aula,${S}\nTotal,,4362302793`, [`${S} in Aula`, 'total: Total']],
  [`Room,Serial\nCount,${S}`, [`${S} in Count`]],
  ['```\nIP,Room\n---,---\n１０.０.８.２１,Aula\n```', [`${R} in Aula`]],
  ['Room,Host\nCount,rack-1', ['rack-1 in Count']],
]);

table(
  'the rooms in which a line that is left out may mean a receiver',
  (text) => readDeviceList(text).unread.map(({ room }) => room),
  [
    ['TBD,Aula', ['Aula']],
    [`TBD\n${R},Aula`, [null]],
    ['rack 1,Count Basie Hall', ['Count Basie Hall']],
    ['Room,IP\nCount Basie Hall,', ['Count Basie Hall']],
    [`${R},Aula\nBasement\nTotal,1\nTotal devices: 1`, []],
    [`Building,Room,IP\nPhysics,,\n,Aula,${R}`, []],
    [`Room,Receiver IP,Charger IP\nAula,${R},TBD`, []],
    [`Room,Receiver IP,Charger IP\nAula,TBD,${C}`, ['Aula']],
    ['Room,Charger IP,Receiver IP\nAula,,', ['Aula']],
    ['Room,Model,IP\nAula,CHG 4N,TBD\nFoyer,MCR 4,TBD', ['Foyer']],
    ['Room,IP,Note\nAula,TBD,charger missing', ['Aula']],
    ['charger 2,Aula', []],
    [`Room,Receiver A,Receiver B,Charger\nAula,${R},${X},${C}`, ['Aula']],
    [`Room,IP,Charger B\nAula,${R},${C}`, []],
    [`${R},Aula,${C},Foyer`, [null]],
    ['Room,IP,Room,IP\nAula,TBD,Foyer,TBD', ['Aula', 'Foyer']],
  ],
);

table(
  'the columns of a sheet',
  (text) => readDeviceList(text).columns.map(({ number, heading, use }) => `${heading ?? number}: ${use}`),
  [
    [`${R},Aula,MCR 4`, ['1: device', '2: room', '3: skipped']],
    [
      `Gebäude;Raum;IP;Port;Dante IP\nPhysik;Aula;${R};45;${C};new`,
      ['Gebäude: building', 'Raum: room', 'IP: device', 'Port: port', 'Dante IP: skipped', '6: skipped'],
    ],
  ],
);

describe('a sheet as the settings of a site', () => {
  it('searches every address of a row, and expects one device', () => {
    const { searched, expected } = configOf(`Serial,Room,IP,Host name\n${S},Aula,${R},rack-1`, 'rack-1');
    assert.deepEqual(
      { searched: [...searched.keys()], expected: [...expected.keys()] },
      { searched: [`${R}:45`], expected: [S] },
    );
  });

  it('says that a line is only partly left out if it gives another device', () => {
    const { problems } = configOf(`Room,Receiver IP,Charger IP\nAula,${R},TBD`);
    assert.match(problems.join(), /^Line 2 of the devices is partly left out. "TBD" is no host/);
  });

  it('knows buildings only by their heading', () => {
    const buildingsIn = (text) => {
      const { hasBuildings } = readDeviceList(text);
      const { expected } = readConfig({ hosts: '', devices: text, ignore: '', buildings: true });
      return { hasBuildings, buildings: [...expected.values()].map(({ building }) => building) };
    };
    assert.deepEqual(buildingsIn(`IP,Building,Room\n${R},Physics,Aula\n${C},,Aula`), {
      hasBuildings: true,
      buildings: ['Physics', null],
    });
    assert.deepEqual(buildingsIn(`${R},Aula,Physics`), { hasBuildings: false, buildings: [null] });
  });

  for (const language of ['en', 'de']) {
    it(`takes back the CSV of the devices (${language})`, () => {
      const devices = [
        { room: '1.10', name: 'Receiver', model: 'mcr4', serial: '0054100930', host: R, port: 4501 },
        { room: '-1, east; "A"', name: 'Room', serial: S, host: 'fe80::1', port: 45 },
        { room: 'Total', name: 'Port', serial: null, host: 'aula', port: 45 },
        { room: null, serial: null, host: 'foyer', port: 46 },
        { room: 'Hörsaal', serial: '1454100931', host: null, port: null },
      ];
      assert.deepEqual(readingOf(toCsv(devices, DEVICE_COLUMNS, language)), [
        `0054100930 = ${R}:4501 in 1.10`,
        `${S} = [fe80::1] in -1, east; "A"`,
        'aula in Total',
        'foyer:46 in null',
        '1454100931 in Hörsaal',
      ]);
    });
  }
});
