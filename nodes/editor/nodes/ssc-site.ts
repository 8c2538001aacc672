import { readDeviceList } from '../../../lib/site/browser';
import { number, oneOf, validator } from '../checks';
import { current, formHandlers, linesText, listText } from '../form';
import { unlessNamed } from '../labels';
import { prepareOverview } from '../site/overview';
import { prepareReadings, tooManyText } from '../site/readings';
import { t } from '../text';
import { hostsProblem } from '../validators';

export const form = formHandlers(prepareReadings, prepareOverview);

export const label = unlessNamed(() => t('site.unnamed'));

function hostsReason(text: string, node: EditorNode): string | undefined {
  if (text !== '') return hostsProblem(text) && t('invalid.siteHosts');
  const looksNowhere = current(node, 'mdns') === 'false' && current(node, 'devices') === '';
  return looksNowhere ? t('invalid.siteNowhere') : undefined;
}

export const validate = {
  hosts: validator(hostsReason, listText),
  // A bad line costs only itself, so it does not mark the site and all its nodes as invalid.
  devices: validator((text) => (readDeviceList(text).tooMany ? tooManyText() : undefined), linesText),
  wornBattery: number('site.wornBattery', 0, 100),
  returnHours: number('site.returnHours', 0, 100_000),
  language: oneOf('site.language', 'en', 'de'),
};
