import { parseMicrophones } from '../../../lib/simulator/options';
import { parsedBy } from '../../shared/editor/checks';
import { field, formHandlers, shown } from '../../shared/editor/form';
import { t } from '../../shared/editor/text';

export const form = formHandlers((node) => {
  const model = field(node, 'model');
  const showRoomRows = () => void $('.ssc-room-only').toggle(shown(model).trim().toLowerCase() === 'room');
  model.on('change', showRoomRows);
  showRoomRows();
  return undefined;
});

export const validate = { taken: parsedBy(parseMicrophones, () => t('invalid.simulatedTaken')) };
