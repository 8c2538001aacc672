import { someOf } from '../checks';
import { prepareEventsField, savedEvents } from '../events-field';
import { formHandlers } from '../form';
import { scopeOf, unlessNamed } from '../labels';
import { prepareSiteFields } from '../site-fields';
import { t } from '../text';

const EVENTS = ['initial', 'docked', 'taken', 'paired', 'update'];

export const form = formHandlers(prepareSiteFields, prepareEventsField);

export const label = unlessNamed((node) => {
  const events = savedEvents(node);
  const chosen = [1, 2].includes(events.length) ? ` (${events.join(', ')})` : '';
  return t('label.transmitters', { rooms: scopeOf(node) }) + chosen;
});

export const validate = { events: someOf('field.events', EVENTS) };
