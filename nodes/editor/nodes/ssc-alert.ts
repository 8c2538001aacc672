import { PROBLEM_KINDS } from '../../../lib/site/browser';
import { number, someOf } from '../checks';
import { prepareEventsField } from '../events-field';
import { formHandlers } from '../form';
import { scopeOf, unlessNamed } from '../labels';
import { prepareSiteFields } from '../site-fields';
import { t } from '../text';

export const form = formHandlers(prepareSiteFields, (node) => prepareEventsField(node, 'kinds'));

export const label = unlessNamed((node) => t('label.alerts', { rooms: scopeOf(node) }));

export const validate = {
  kinds: someOf('field.alertKinds', PROBLEM_KINDS),
  offlineMinutes: number('field.offlineMinutes', 0, 100_000),
  gather: number('field.gather', 0, 86_400),
};
