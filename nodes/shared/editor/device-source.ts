// Where a node gets its devices from: the rooms of a site, one config node, or each message.
import { current, field, isChosen, savedText } from './form';
import { prepareSiteFields } from './site-fields';

export const usesRooms = (node: EditorNode) => current(node, 'deviceFrom').toLowerCase() === 'site';

export function prepareDeviceSource(node: EditorNode): undefined {
  field(node, 'deviceFrom').on('change', () => {
    const isFromMessage = current(node, 'deviceFrom') === 'msg';
    $('#ssc-device-row').prop('hidden', isFromMessage || usesRooms(node));
    $('#ssc-device-hint').prop('hidden', !isFromMessage);
    $('#ssc-rooms-rows').prop('hidden', !usesRooms(node));
  });
  prepareSiteFields(node);
}

/**
 * Where there is a site, a new node starts with rooms. Node-RED calls this for imported nodes too, so it chooses no
 * site: the node stays invalid until somebody has seen its form.
 */
export function preferRooms(this: EditorNode): void {
  const isBlank = ['device', 'site'].every((property) => !isChosen(savedText(this, property)));
  if (!isBlank || savedText(this, 'deviceFrom') !== 'config') return;
  RED.nodes.eachConfig(({ type }) => {
    if (type === 'ssc-site') this.deviceFrom = 'site';
  });
}
