// What nodes and their ports are called on the canvas.
import { savedEvents } from './events-field';
import { linesOf, linesText, listText, saved, savedText } from './form';
import { entriesOf } from './suggestions';
import { t } from './text';

export function addressOf(node: EditorNode): string {
  const [first = 'msg.topic', ...others] = entriesOf(listText(saved(node, 'address')));
  return others.length === 0 ? first : `${first} +${others.length}`;
}

/** What a site node acts on, such as "Hall", "Hall +2" or "all rooms". */
export function scopeOf(node: EditorNode): string {
  const [first = t('label.allRooms'), ...others] = linesOf(linesText(saved(node, 'rooms')));
  return others.length === 0 ? first : `${first} +${others.length}`;
}

/** Puts the rooms before a label, if the node works on rooms. */
export function inRooms(node: EditorNode, label: string): string {
  return savedText(node, 'deviceFrom') === 'site' ? `${scopeOf(node)}: ${label}` : label;
}

/** Gives a label such as "Hall: microphone 2 (battery-low)". */
export function watcherLabel(node: EditorNode, property: string, allKey: string, oneKey: string): string {
  const number = savedText(node, property);
  const isFromConfig = !['msg', 'site'].includes(savedText(node, 'deviceFrom'));
  const device = isFromConfig ? RED.nodes.node(savedText(node, 'device')) : null;
  const deviceName = device ? savedText(device, 'name') : '';
  const events = savedEvents(node);
  return [
    deviceName === '' ? inRooms(node, '') : `${deviceName}: `,
    ['', 'all'].includes(number) ? t(allKey) : t(oneKey, { number }),
    [1, 2].includes(events.length) ? ` (${events.join(', ')})` : '',
  ].join('');
}

export function unlessNamed(describe: (node: EditorNode) => string) {
  return function (this: EditorNode): string {
    return savedText(this, 'name') || describe(this);
  };
}

export function labelStyle(this: EditorNode): string {
  return savedText(this, 'name') === '' ? '' : 'node_label_italic';
}

/** Labels ports by number, from the keys of their texts. */
export function ports(...keys: string[]): (index?: number) => string {
  return (index = 0) => t(keys[index] ?? '');
}

/** Some labels hold their device's name, and Node-RED does not redraw them when that changes. */
export function redrawUsers(changed: EditorNode): void {
  if (!['ssc-device', 'ssc-site'].includes(changed.type)) return;
  for (const user of changed.users ?? []) Object.assign(user, { dirty: true, resize: true });
}
