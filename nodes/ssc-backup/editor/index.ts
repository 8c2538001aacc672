import { oneOf } from '../../shared/editor/checks';
import { prepareDeviceSource } from '../../shared/editor/device-source';
import { current, field, formHandlers, savedText } from '../../shared/editor/form';
import { inRooms, unlessNamed } from '../../shared/editor/labels';
import { t } from '../../shared/editor/text';

const LABELS: Readonly<Record<string, string>> = {
  save: 'label.saveSettings',
  compare: 'label.compareSettings',
  restore: 'label.restoreSettings',
};

function prepareOperation(node: EditorNode): undefined {
  field(node, 'operation').on('change', () => {
    $('#ssc-own-row').prop('hidden', current(node, 'operation') === 'save');
  });
}

export const form = formHandlers(prepareDeviceSource, prepareOperation);
export const label = unlessNamed((node) =>
  inRooms(node, t(LABELS[savedText(node, 'operation')] ?? 'label.saveSettings')),
);
export const validate = { operation: oneOf('field.operation', ...Object.keys(LABELS)) };
