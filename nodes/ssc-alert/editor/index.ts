import { parseQuietHours } from '../../../lib/bridges/alerts/quiet-hours';
import { PROBLEM_KINDS } from '../../../lib/site/browser';
import { number, parsedBy, someOf } from '../../shared/editor/checks';
import { prepareEventsField } from '../../shared/editor/events-field';
import { formHandlers } from '../../shared/editor/form';
import { scopeOf, unlessNamed } from '../../shared/editor/labels';
import { prepareSiteFields } from '../../shared/editor/site-fields';
import { t } from '../../shared/editor/text';
import { prepareUrgentField } from './urgent-field';

export const form = formHandlers(
  prepareSiteFields,
  (node) => prepareEventsField(node, 'kinds'),
  prepareUrgentField,
);

export const label = unlessNamed((node) => t('label.alerts', { rooms: scopeOf(node) }));

export const validate = {
  kinds: someOf('field.alertKinds', PROBLEM_KINDS),
  offlineMinutes: number('field.offlineMinutes', 0, 100_000),
  gather: number('field.gather', 0, 86_400),
  quiet: parsedBy(parseQuietHours, () => t('invalid.quiet')),
  urgent: someOf('field.urgent', PROBLEM_KINDS),
};
