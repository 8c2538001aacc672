import { KNOWN_MODELS } from '../../../lib/catalogue/types';
import { parseMac } from '../../../lib/protocol/mac';
import { DEFAULT_PORT } from '../../../lib/protocol/osc';
import { oneOf, parsedBy, validator } from '../../shared/editor/checks';
import { current, formHandlers, savedText } from '../../shared/editor/form';
import { unlessNamed } from '../../shared/editor/labels';
import { t } from '../../shared/editor/text';
import { hostProblem } from '../../shared/editor/validators';
import { prepareDeviceForm } from './form';

const MAX_SERIAL_LENGTH = 100;

function endpointOf(device: EditorNode): string {
  const host = savedText(device, 'host');
  const port = savedText(device, 'port');
  const isPortImplied = host.includes(':') || ['', String(DEFAULT_PORT)].includes(port);
  return host === '' || isPortImplied ? host : `${host}:${port}`;
}

export const form = formHandlers(prepareDeviceForm);

export const label = unlessNamed(
  (node) => endpointOf(node) || savedText(node, 'serial') || t('label.device'),
);

export const validate = {
  host: validator((text, node) =>
    text === '' && current(node, 'serial') !== '' ? undefined : hostProblem(text),
  ),
  serial: validator((text) => (text.length > MAX_SERIAL_LENGTH ? t('invalid.serial') : undefined)),
  mac: parsedBy(parseMac, () => t('invalid.mac')),
  model: oneOf('field.model', 'auto', ...KNOWN_MODELS),
};
