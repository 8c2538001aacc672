const { searchFor } = require('../../../../lib/bridges/board/page/search');
const { table } = require('../../../support/table');

const transmitter = { ipei: '049d5faea2', serial: '2150000055' };
const DEVICES = [
  {
    name: 'SLDW4CH',
    address: '10.0.5.15',
    serial: '1455512345',
    channels: [{ name: 'Lectern', transmitter }, { name: 'Panel 5' }, { name: 'Audience' }],
    bays: [],
  },
  { name: 'CHG4N', channels: [], bays: [{ bay: 1 }, { bay: 2, transmitter }] },
];
const roomNamed = (name) => ({ type: 'room', name, devices: DEVICES });

table("the board's search", (typed, name) => searchFor(typed).finds(roomNamed(name)), [
  ['grosser', 'Großer Saal', true],
  ['großer', 'GROẞER SAAL', true],
  ['hoersaal1', 'Hörsaal 1', true],
  ['kleiner', 'Großer Saal', false],
  ['physics 5', 'Physics Hall 5', true],
  ['physics 5', 'Physics 1.05', true],
  ['5 physics', 'Physics 5', true],
  ['physics 5', 'Physics Hall 4', false],
  ['physics 5', 'Physics Hall 15', false],
  ['hall a', 'Hall B', false],
  ['saal physik', 'Physik, Hörsaal 2', true],
  ['Aula Lectern', 'Aula', true],
  ['lectern, aula', 'Aula', true],
  ['Aula Lectern', 'Foyer', false],
  ['aula panel 5', 'Aula', true],
  ['aula panel 4', 'Aula', false],
  ['lectern 101', '101', true],
  ['IPEI 049d5faea2', 'Aula', true],
  ['ipei: 04 9D 5F AE A2', 'Aula', true],
  ['aula 04-9d-5f-ae-a2', 'Aula', true],
  ['IPEI 049d5faea3', 'Aula', false],
  ['Seriennr. 1455512345', 'Aula', true],
  ['aula 10.0.5.15', 'Aula', true],
  ['IPEI', 'Aula', true],
]);

table(
  "the board's search by building",
  (typed) => searchFor(typed).finds({ ...roomNamed('2.14'), building: 'Physics' }),
  [
    ['physics', true],
    ['Physics/2.14', true],
    ['2.14 physics', true],
    ['law 2.14', false],
  ],
);

table(
  "the board's search for a problem",
  (typed) =>
    searchFor(typed).finds({ type: 'problem', kind: 'x', room: 'Physics 2', text: 'Lectern has 5 %.' }),
  [
    ['physics lectern', true],
    ['physics 5', false],
  ],
);

function marked(typed) {
  const [room, { marks }] = [roomNamed('Aula'), searchFor(typed)];
  return DEVICES.flatMap((device) => [
    ...(marks(room, device) ? [device] : []),
    ...[...device.channels, ...device.bays].filter((unit) => marks(room, device, unit)),
  ]).map(({ name, bay }) => name ?? `Bay ${bay}`);
}

table("what the board's search marks", marked, [
  ['', []],
  ['aula', []],
  ['Aula Lectern', ['Lectern']],
  ['IPEI 049d5faea2', ['Lectern', 'Bay 2']],
  ['10.0.5.15', ['SLDW4CH']],
]);
