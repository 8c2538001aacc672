import { defaultPrefix, parseBrokerUrl, parsePrefix } from '../../../lib/bridges/mqtt/settings';
import { parsedBy } from '../../shared/editor/checks';
import { current, field, formHandlers, savedText, shown, type Prepare } from '../../shared/editor/form';
import { scopeOf, unlessNamed } from '../../shared/editor/labels';
import { prepareSiteFields } from '../../shared/editor/site-fields';
import { t } from '../../shared/editor/text';

const showDefaultPrefix: Prepare = (node) => {
  const show = () => {
    const site = RED.nodes.node(current(node, 'site'));
    field(node, 'prefix').attr('placeholder', defaultPrefix(site ? savedText(site, 'name') : ''));
  };
  field(node, 'site').on('change', show);
  show();
  return undefined;
};

/** Node-RED counts an empty, untouched credential as a change. Without its id, the field is not looked at. */
const leaveUntouchedLogin: Prepare = (node) => {
  const inputs = ['user', 'password'].map((name) => field(node, name));
  const atFirst = inputs.map(shown).join('\n');
  return () => {
    if (inputs.map(shown).join('\n') === atFirst) for (const input of inputs) input.removeAttr('id');
  };
};

export const form = formHandlers(prepareSiteFields, showDefaultPrefix, leaveUntouchedLogin);

export const label = unlessNamed((node) => t('label.mqtt', { rooms: scopeOf(node) }));

export const validate = {
  url: parsedBy(parseBrokerUrl, () => t('invalid.broker')),
  prefix: parsedBy(parsePrefix, () => t('invalid.topicPrefix')),
};
