// The bundle's entry. Each node's page registers its type with what `SscEditor` offers.
import { prepareAddressField } from './address-field';
import { prepareDeviceForm } from './device-form';
import styles from './editor.css';
import { prepareEventsField } from './events-field';
import { current, field, formHandlers } from './form';
import { label, labelStyle, ports, redrawUsers } from './labels';
import { prepareSetForm } from './set-form';
import { validate } from './validators';

function prepareDeviceSource(node: EditorNode): undefined {
  field(node, 'deviceFrom').on('change', () => {
    const isFromMessage = current(node, 'deviceFrom') === 'msg';
    $('#ssc-device-row').prop('hidden', isFromMessage);
    $('#ssc-device-hint').prop('hidden', !isFromMessage);
  });
}

const forms = {
  plain: formHandlers(),
  device: formHandlers(prepareDeviceForm),
  reader: formHandlers(prepareDeviceSource, (node) => prepareAddressField(node, 'read')),
  writer: formHandlers(prepareDeviceSource, prepareSetForm),
  watcher: formHandlers(prepareDeviceSource, prepareEventsField),
};

// Every node's page loads this script, because Node-RED may load any of them first.
if (!('SscEditor' in window)) {
  Object.assign(window, { SscEditor: { forms, label, labelStyle, ports, validate } });
  $('<style>').text(styles).appendTo(document.head);
  RED.events.on('nodes:change', redrawUsers);
}
