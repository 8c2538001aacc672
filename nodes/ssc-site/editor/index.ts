import { readDeviceList } from '../../../lib/site/browser';
import { number, oneOf, validator } from '../../shared/editor/checks';
import { current, formHandlers, linesText, listText } from '../../shared/editor/form';
import { unlessNamed } from '../../shared/editor/labels';
import { prepareOverview } from './overview';
import { prepareReadings, tooManyText } from './readings';
import { t } from '../../shared/editor/text';
import { hostsProblem } from '../../shared/editor/validators';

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
  readyBattery: number('site.readyBattery', 0, 100),
  wornBattery: number('site.wornBattery', 0, 100),
  returnHours: number('site.returnHours', 0, 100_000),
  language: oneOf('site.language', 'en', 'de'),
};
