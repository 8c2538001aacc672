import { parseMicrophones } from '../../../lib/simulator/options';
import { parsedBy } from '../checks';
import { field, formHandlers, shown } from '../form';
import { t } from '../text';

export const form = formHandlers((node) => {
  const model = field(node, 'model');
  const showRoomRows = () => void $('.ssc-room-only').toggle(shown(model).trim().toLowerCase() === 'room');
  model.on('change', showRoomRows);
  showRoomRows();
  return undefined;
});

export const validate = { taken: parsedBy(parseMicrophones, () => t('invalid.simulatedTaken')) };
