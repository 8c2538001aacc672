import { defaultPrefix, parseBrokerUrl, parsePrefix } from '../../../lib/bridges/mqtt/settings';
import { parsedBy } from '../checks';
import { current, field, formHandlers, savedText } from '../form';
import { scopeOf, unlessNamed } from '../labels';
import { prepareSiteFields } from '../site-fields';
import { t } from '../text';

export const form = formHandlers(prepareSiteFields, (node) => {
  const showDefaultPrefix = () => {
    const site = RED.nodes.node(current(node, 'site'));
    field(node, 'prefix').attr('placeholder', defaultPrefix(site ? savedText(site, 'name') : ''));
  };
  field(node, 'site').on('change', showDefaultPrefix);
  showDefaultPrefix();
  return undefined;
});

export const label = unlessNamed((node) => t('label.mqtt', { rooms: scopeOf(node) }));

export const validate = {
  url: parsedBy(parseBrokerUrl, () => t('invalid.broker')),
  prefix: parsedBy(parsePrefix, () => t('invalid.topicPrefix')),
};
