import { usesChannel } from '../../../lib/protocol/address';
import { prepareAddressField } from '../../shared/editor/address-field';
import { number, validator } from '../../shared/editor/checks';
import { prepareDeviceSource, usesRooms } from '../../shared/editor/device-source';
import { formHandlers, listText } from '../../shared/editor/form';
import { addressOf, inRooms, unlessNamed } from '../../shared/editor/labels';
import { t } from '../../shared/editor/text';
import { addressProblem } from '../../shared/editor/validators';

function watchedProblem(list: string, node: EditorNode): string | undefined {
  const needsMessage = list === '' || usesChannel(list);
  return needsMessage && usesRooms(node) ? t('invalid.watchInRooms') : addressProblem(list);
}

export const form = formHandlers(prepareDeviceSource, (node) => prepareAddressField(node, 'read'));

export const label = unlessNamed((node) => inRooms(node, t('label.subscribe', { address: addressOf(node) })));

export const validate = {
  address: validator(watchedProblem, listText),
  interval: number('field.interval', 0, 86_400_000),
};
