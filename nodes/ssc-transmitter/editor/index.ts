import { someOf } from '../../shared/editor/checks';
import { prepareEventsField, savedEvents } from '../../shared/editor/events-field';
import { formHandlers } from '../../shared/editor/form';
import { scopeOf, unlessNamed } from '../../shared/editor/labels';
import { prepareSiteFields } from '../../shared/editor/site-fields';
import { t } from '../../shared/editor/text';

const EVENTS = ['initial', 'docked', 'taken', 'paired', 'update'];

export const form = formHandlers(prepareSiteFields, prepareEventsField);

export const label = unlessNamed((node) => {
  const events = savedEvents(node);
  const chosen = [1, 2].includes(events.length) ? ` (${events.join(', ')})` : '';
  return t('label.transmitters', { rooms: scopeOf(node) }) + chosen;
});

export const validate = { events: someOf('field.events', EVENTS) };
