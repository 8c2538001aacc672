import { parseAllowed, parseListenAddress } from '../../../lib/bridges/room-control/addresses';
import { attempt, parsedBy, validator } from '../../shared/editor/checks';
import { formHandlers, listText, savedText } from '../../shared/editor/form';
import { scopeOf, unlessNamed } from '../../shared/editor/labels';
import { prepareSiteFields } from '../../shared/editor/site-fields';
import { t } from '../../shared/editor/text';

export const form = formHandlers(prepareSiteFields);

export const label = unlessNamed((node) =>
  t('label.roomControl', { port: savedText(node, 'port') || '4590', rooms: scopeOf(node) }),
);

export const validate = {
  bind: parsedBy(parseListenAddress, () => t('invalid.bind')),
  allow: validator(
    (text) => (attempt(() => parseAllowed(text)) ? undefined : t('invalid.allowedClients')),
    listText,
  ),
};
