import { PROBLEM_KINDS } from '../../../lib/site/browser';
import { number, someOf } from '../../shared/editor/checks';
import { prepareEventsField } from '../../shared/editor/events-field';
import { formHandlers } from '../../shared/editor/form';
import { scopeOf, unlessNamed } from '../../shared/editor/labels';
import { prepareSiteFields } from '../../shared/editor/site-fields';
import { t } from '../../shared/editor/text';

export const form = formHandlers(prepareSiteFields, (node) => prepareEventsField(node, 'kinds'));

export const label = unlessNamed((node) => t('label.alerts', { rooms: scopeOf(node) }));

export const validate = {
  kinds: someOf('field.alertKinds', PROBLEM_KINDS),
  offlineMinutes: number('field.offlineMinutes', 0, 100_000),
  gather: number('field.gather', 0, 86_400),
};
