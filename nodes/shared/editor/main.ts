// What the bundle starts with. Each node's page registers its type with what `SscEditor` offers.
import { prepareAddressField } from './address-field';
import { prepareDeviceForm } from '../../ssc-device/editor/form';
import { prepareDeviceSource } from './device-source';
import styles from './style.css';
import { prepareEventsField } from './events-field';
import { field, formHandlers, hasSite } from './form';
import { label, labelStyle, ports, redrawUsers } from './labels';
import { paletteLabel, sortPalette } from './palette';
import { prepareSetForm } from '../../ssc-set/editor/form';
import { prepareSiteFields } from './site-fields';
import { validate } from './validators';

function prepareOwnSearch(node: EditorNode): undefined {
  field(node, 'site').on('change', () => $('.ssc-own-search').prop('hidden', hasSite(node)));
}

const forms = {
  plain: formHandlers(),
  device: formHandlers(prepareDeviceForm),
  discover: formHandlers(prepareOwnSearch),
  reader: formHandlers(prepareDeviceSource, (node) => prepareAddressField(node, 'read')),
  writer: formHandlers(prepareDeviceSource, prepareSetForm),
  site: formHandlers(prepareSiteFields),
  watcher: formHandlers(prepareDeviceSource, prepareEventsField),
};

/** Takes each node's editor module by type, and their style sheets. The build calls it. */
export function install(nodes: Readonly<Record<string, object>>, nodeStyles: readonly string[]): void {
  // Every node's page loads this script, because Node-RED may load any of them first.
  if ('SscEditor' in window) return;
  Object.assign(window, { SscEditor: { forms, label, labelStyle, nodes, paletteLabel, ports, validate } });
  $('<style>')
    .text([styles, ...nodeStyles].join('\n'))
    .appendTo(document.head);
  RED.events.on('nodes:change', redrawUsers);
  RED.events.on('registry:node-type-added', sortPalette);
}
