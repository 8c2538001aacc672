import { validator } from '../../shared/editor/checks';
import { prepareDeviceSource } from '../../shared/editor/device-source';
import { formHandlers, listText, savedText } from '../../shared/editor/form';
import { addressOf, inRooms, unlessNamed } from '../../shared/editor/labels';
import { t } from '../../shared/editor/text';
import { addressProblem } from '../../shared/editor/validators';
import { prepareSetForm } from './form';

const MAX_VALUE_LENGTH = 16;

function setLabel(node: EditorNode): string {
  const address = addressOf(node);
  const type = savedText(node, 'valueType');
  const value = savedText(node, 'value');
  if (type === 'toggle') return t('label.toggle', { address });
  const isConstant =
    ['str', 'num', 'bool'].includes(type) && value !== '' && value.length <= MAX_VALUE_LENGTH;
  return isConstant ? t('label.setTo', { address, value }) : t('label.set', { address });
}

export const form = formHandlers(prepareDeviceSource, prepareSetForm);

export const label = unlessNamed((node) => inRooms(node, setLabel(node)));

export const validate = { address: validator((list) => addressProblem(list, true), listText) };
