// What nodes and their ports are called on the canvas.
import { DEFAULT_PORT } from '../../../lib/protocol/osc';
import { savedEvents } from './events-field';
import { linesOf, linesText, listText, saved, savedText } from './form';
import { entriesOf } from './suggestions';
import { t } from './text';

const MAX_VALUE_LENGTH = 16;
const SIMULATED: Readonly<Record<string, string>> = {
  rack: 'Rack',
  mcr2: 'MCR 2',
  mcr4: 'MCR 4',
  chg2: 'CHG 2N',
  chg4: 'CHG 4N',
  room: 'MCR 4 + CHG 4N',
};
const READS: Readonly<Record<string, string>> = { limits: 'label.getLimits', schema: 'label.getSchema' };
const FAMILIES: Readonly<Record<string, string>> = {
  receivers: 'label.discoverReceivers',
  chargers: 'label.discoverChargers',
};

function addressOf(node: EditorNode): string {
  const [first = 'msg.topic', ...others] = entriesOf(listText(saved(node, 'address')));
  return others.length === 0 ? first : `${first} +${others.length}`;
}

function endpointOf(device: EditorNode): string {
  const host = savedText(device, 'host');
  const port = savedText(device, 'port');
  const isPortImplied = host.includes(':') || ['', String(DEFAULT_PORT)].includes(port);
  return host === '' || isPortImplied ? host : `${host}:${port}`;
}

/** What a site node acts on, such as "Hall", "Hall +2" or "all rooms". */
export function scopeOf(node: EditorNode): string {
  const [first = t('label.allRooms'), ...others] = linesOf(linesText(saved(node, 'rooms')));
  return others.length === 0 ? first : `${first} +${others.length}`;
}

function setLabel(node: EditorNode): string {
  const address = addressOf(node);
  const type = savedText(node, 'valueType');
  const value = savedText(node, 'value');
  if (type === 'toggle') return t('label.toggle', { address });
  const isConstant =
    ['str', 'num', 'bool'].includes(type) && value !== '' && value.length <= MAX_VALUE_LENGTH;
  return isConstant ? t('label.setTo', { address, value }) : t('label.set', { address });
}

/** Such as "Hall: microphone 2 (battery-low)". */
function watcherLabel(node: EditorNode, property: string, allKey: string, oneKey: string): string {
  const number = savedText(node, property);
  const device = savedText(node, 'deviceFrom') === 'msg' ? null : RED.nodes.node(savedText(node, 'device'));
  const deviceName = device ? savedText(device, 'name') : '';
  const events = savedEvents(node);
  return [
    deviceName === '' ? '' : `${deviceName}: `,
    ['', 'all'].includes(number) ? t(allKey) : t(oneKey, { number }),
    [1, 2].includes(events.length) ? ` (${events.join(', ')})` : '',
  ].join('');
}

export function unlessNamed(describe: (node: EditorNode) => string) {
  return function (this: EditorNode): string {
    return savedText(this, 'name') || describe(this);
  };
}

export const label = {
  device: unlessNamed((node) => endpointOf(node) || savedText(node, 'serial') || t('label.device')),
  get: unlessNamed((node) => t(READS[savedText(node, 'read')] ?? 'label.get', { address: addressOf(node) })),
  set: unlessNamed(setLabel),
  subscribe: unlessNamed((node) => t('label.subscribe', { address: addressOf(node) })),
  microphone: unlessNamed((node) => watcherLabel(node, 'channel', 'label.microphones', 'label.microphone')),
  chargerBay: unlessNamed((node) => watcherLabel(node, 'bay', 'label.bays', 'label.bay')),
  discover: unlessNamed((node) => t(FAMILIES[savedText(node, 'family')] ?? 'label.discover')),
  simulator: unlessNamed((node) => {
    const model = savedText(node, 'model');
    return t('label.simulator', { model: SIMULATED[model] ?? model });
  }),
};

export function labelStyle(this: EditorNode): string {
  return savedText(this, 'name') === '' ? '' : 'node_label_italic';
}

/** Labels ports by number, from catalogue keys. */
export function ports(...keys: string[]): (index?: number) => string {
  return (index = 0) => t(keys[index] ?? '');
}

/** Some labels hold their device's name, and Node-RED does not redraw them when that changes. */
export function redrawUsers(changed: EditorNode): void {
  if (!['ssc-device', 'ssc-site'].includes(changed.type)) return;
  for (const user of changed.users ?? []) Object.assign(user, { dirty: true, resize: true });
}
