import { oneOf } from '../../shared/editor/checks';
import { formHandlers, savedText } from '../../shared/editor/form';
import { scopeOf, unlessNamed } from '../../shared/editor/labels';
import { prepareSiteFields } from '../../shared/editor/site-fields';
import { t } from '../../shared/editor/text';

const LABELS: Readonly<Record<string, string>> = {
  devices: 'label.listDevices',
  transmitters: 'label.listTransmitters',
  'not-docked': 'label.listNotDocked',
  problems: 'label.listProblems',
  rooms: 'label.listRooms',
  'not-ready': 'label.listNotReady',
};

export const form = formHandlers(prepareSiteFields);

export const label = unlessNamed((node) =>
  t(LABELS[savedText(node, 'list').toLowerCase()] ?? 'label.listDevices', { rooms: scopeOf(node) }),
);

export const validate = {
  list: oneOf('field.inventoryList', ...Object.keys(LABELS)),
  format: oneOf('field.inventoryFormat', 'objects', 'csv', 'text'),
};
