import { number, oneOf, validator } from '../checks';
import { current, formHandlers, linesText, listText } from '../form';
import { unlessNamed } from '../labels';
import { t } from '../text';
import { hostsProblem } from '../validators';

export const form = formHandlers();

export const label = unlessNamed(() => t('site.unnamed'));

function hostsReason(text: string, node: EditorNode): string | undefined {
  if (text !== '') return hostsProblem(text) && t('invalid.siteHosts');
  const looksNowhere = current(node, 'mdns') === 'false' && current(node, 'devices') === '';
  return looksNowhere ? t('invalid.siteNowhere') : undefined;
}

export const validate = {
  hosts: validator(hostsReason, listText),
  devices: validator(() => undefined, linesText),
  wornBattery: number('site.wornBattery', 0, 100),
  returnHours: number('site.returnHours', 0, 100_000),
  language: oneOf('site.language', 'en', 'de'),
};
