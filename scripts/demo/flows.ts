import { join } from 'node:path';

export interface FlowNode {
  id: string;
  type: string;
  [setting: string]: unknown;
}

export const ROOT = join(__dirname, '..', '..');
export const BOARD_PATH = '/microphones';
export const HOSTS_VARIABLE = 'DEMO_HOSTS';

/** The flows name their ports by variable, so that saved edits survive a run on other ports. */
export const ROOMS = [
  { name: 'Aula', building: 'Main building', taken: '2' },
  { name: 'Boardroom', building: 'Main building', taken: '' },
  { name: 'Council chamber', building: 'Main building', taken: '1, 2, 3' },
  { name: 'Lecture hall', building: 'Physics', taken: '1' },
  { name: 'Library', building: 'Physics', taken: '1' },
  { name: 'Studio', building: 'Physics', taken: '' },
].map((room, index) => ({ ...room, variable: `DEMO_PORT_${index + 1}`, preferredPort: 4760 + 2 * index }));

/** It lists the receivers. Each charger joins the room that its own location names. */
const DEVICES = [
  'Building, Room, Host',
  ...ROOMS.map(({ building, name, variable }) => `${building}, ${name}, 127.0.0.1:\${${variable}}`),
].join('\n');

type Message = Record<string, string | number | boolean>;

/** The id of a named node. The demo's page presses the Inject nodes by it. */
export const idOf = (name: string) => `demo-${name.toLowerCase().replace(/\W+/g, '-')}`;

/** `wires` has the names of each output's targets. */
function node(
  type: string,
  name: string,
  [x, y]: number[],
  settings: object,
  ...wires: string[][]
): FlowNode {
  return { id: idOf(name), type, z: 'demo', name, ...settings, x, y, wires: wires.map((to) => to.map(idOf)) };
}

function inject(name: string, place: number[], message: Message, to: string[]): FlowNode {
  const { payload, topic = '', ...others } = message;
  const props = [
    ...['payload', 'topic'].filter((p) => p in message).map((p) => ({ p, vt: 'str' })),
    ...Object.entries(others).map(([p, value]) => ({ p, v: JSON.stringify(value), vt: 'json' })),
  ];
  const timing = { repeat: '', crontab: '', once: false, onceDelay: 0.1 };
  const value = { payload: JSON.stringify(payload ?? ''), payloadType: 'json', topic };
  return node('inject', name, place, { props, ...timing, ...value }, to);
}

function group(name: string, fill: string, [x, y, w, h]: number[], members: FlowNode[]): FlowNode[] {
  const id = idOf(name);
  const style = { label: true, color: '#444444', stroke: '#c8c8c8', fill, 'fill-opacity': '0.5' };
  const nodes = members.map((member) => member.id);
  return [
    { id, type: 'group', z: 'demo', name, style, nodes, x, y, w, h },
    ...members.map((each) => ({ ...each, g: id })),
  ];
}

function campus(): FlowNode[] {
  const site = { site: 'demo-site', rooms: '' };
  const mute = {
    ...site,
    value: 'payload',
    valueType: 'msg',
    target: 'rooms',
    hold: true,
    restore: true,
    limit: 0,
  };
  const docking = { ...mute, value: 'payload.docked', target: 'msg', hold: false };
  const debug = (complete: string) => ({ active: true, tosidebar: true, complete, targetType: 'msg' });
  return [
    node(
      'ssc-board',
      'Campus board',
      [150, 80],
      { ...site, path: BOARD_PATH, control: true, service: true },
      [],
    ),
    node(
      'ssc-alert',
      'Something broke',
      [420, 80],
      { ...site, kinds: [], offlineMinutes: 0.25, gather: 2 },
      ['Alerts'],
      ['Alerts'],
    ),
    node('debug', 'Alerts', [690, 80], debug('payload')),
    node(
      'ssc-transmitter',
      'Docked or taken',
      [160, 160],
      { ...site, events: ['initial', 'docked', 'taken', 'paired'] },
      ['Mute in the charger'],
    ),
    node('ssc-mute', 'Mute in the charger', [430, 160], docking, [], []),
    inject('Sound the alarm', [180, 230], { payload: true }, ['Fire alarm']),
    inject('All clear', [150, 270], { payload: false }, ['Fire alarm']),
    node('ssc-mute', 'Fire alarm', [400, 250], mute, ['Report'], ['Report']),
    node('debug', 'Report', [690, 250], debug('text')),
  ];
}

function simulation(): FlowNode[] {
  const simulators = ROOMS.map(({ name, taken, variable }, index) => {
    const settings = { model: 'room', port: `\${${variable}}`, bind: '127.0.0.1', location: name, taken };
    return node('ssc-simulator', name, [460, 380 + 55 * index], { ...settings, stayOn: true }, []);
  });
  return [
    inject('Take out', [160, 380], { action: 'take', channel: 1 }, ['Aula']),
    inject('Put back', [160, 420], { action: 'put-back', channel: 1 }, ['Aula']),
    inject('Run a battery down', [200, 540], { action: 'battery', channel: 1, payload: 12 }, ['Library']),
    inject('Leave it lying', [180, 580], { action: 'switch-off', channel: 1 }, ['Library']),
    inject('Unplug', [150, 635], { action: 'power-off', unit: 'receiver' }, ['Studio']),
    inject('Plug in', [150, 675], { action: 'power-on', unit: 'receiver' }, ['Studio']),
    ...simulators,
  ];
}

/** A small campus: the board, an alarm, alerts and "mute in the charger", on simulated rooms. */
export function demoFlows(): FlowNode[] {
  return [
    { id: 'demo', type: 'tab', label: 'Demo' },
    {
      id: 'demo-site',
      type: 'ssc-site',
      z: 'demo',
      name: 'Demo',
      mdns: false,
      hosts: `\${${HOSTS_VARIABLE}}`,
      buildings: true,
      devices: DEVICES,
    },
    ...group('All that a campus needs', '#eef4fa', [34, 39, 772, 272], campus()),
    ...group('Simulated rooms', '#fbf6e9', [34, 339, 772, 377], simulation()),
  ];
}
