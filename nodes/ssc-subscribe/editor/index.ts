import { prepareAddressField } from '../../shared/editor/address-field';
import { number } from '../../shared/editor/checks';
import { prepareDeviceSource } from '../../shared/editor/device-source';
import { formHandlers } from '../../shared/editor/form';
import { addressOf, unlessNamed } from '../../shared/editor/labels';
import { t } from '../../shared/editor/text';

export const form = formHandlers(prepareDeviceSource, (node) => prepareAddressField(node, 'read'));

export const label = unlessNamed((node) => t('label.subscribe', { address: addressOf(node) }));

export const validate = { interval: number('field.interval', 0, 86_400_000) };
