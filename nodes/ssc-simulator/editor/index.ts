import {
  parseBind,
  parseListenPort,
  parseMicrophones,
  parseModel,
  SIMULATED_MODELS,
} from '../../../lib/simulator/options';
import { notOneOf, parsedBy } from '../../shared/editor/checks';
import { field, formHandlers, savedText, shown } from '../../shared/editor/form';
import { unlessNamed } from '../../shared/editor/labels';
import { t } from '../../shared/editor/text';

const SIMULATED: Readonly<Record<string, string>> = {
  rack: 'Rack',
  mcr2: 'MCR 2',
  mcr4: 'MCR 4',
  chg2: 'CHG 2N',
  chg4: 'CHG 4N',
  room: 'MCR 4 + CHG 4N',
};

export const form = formHandlers((node) => {
  const model = field(node, 'model');
  const showRoomRows = () => void $('.ssc-room-only').toggle(shown(model).trim().toLowerCase() === 'room');
  model.on('change', showRoomRows);
  showRoomRows();
  return undefined;
});

export const label = unlessNamed((node) => {
  const model = savedText(node, 'model');
  return t('label.simulator', { model: SIMULATED[model] ?? model });
});

export const validate = {
  model: parsedBy(parseModel, () => notOneOf('field.model', SIMULATED_MODELS)),
  port: parsedBy(parseListenPort, () => t('invalid.port', { min: 0 })),
  bind: parsedBy(parseBind, () => t('invalid.bind')),
  taken: parsedBy(parseMicrophones, () => t('invalid.simulatedTaken')),
};
