import { prepareAddressField } from '../../shared/editor/address-field';
import { oneOf } from '../../shared/editor/checks';
import { prepareDeviceSource } from '../../shared/editor/device-source';
import { formHandlers, savedText } from '../../shared/editor/form';
import { addressOf, inRooms, unlessNamed } from '../../shared/editor/labels';
import { t } from '../../shared/editor/text';

const READS: Readonly<Record<string, string>> = { limits: 'label.getLimits', schema: 'label.getSchema' };

export const form = formHandlers(prepareDeviceSource, (node) => prepareAddressField(node, 'read'));

export const label = unlessNamed((node) =>
  inRooms(node, t(READS[savedText(node, 'read')] ?? 'label.get', { address: addressOf(node) })),
);

export const validate = { read: oneOf('field.read', 'value', 'limits', 'schema') };
