import { BAY_EVENTS } from '../../../lib/watch/bay';
import { oneOf, someOf } from '../../shared/editor/checks';
import { prepareDeviceSource } from '../../shared/editor/device-source';
import { prepareEventsField } from '../../shared/editor/events-field';
import { formHandlers } from '../../shared/editor/form';
import { unlessNamed, watcherLabel } from '../../shared/editor/labels';
import { prepareUnitField } from '../../shared/editor/unit-field';
import { SLOTS } from '../../shared/editor/validators';

export const form = formHandlers(
  prepareDeviceSource,
  (node) => prepareUnitField(node, 'bay'),
  prepareEventsField,
);

export const label = unlessNamed((node) => watcherLabel(node, 'bay', 'label.bays', 'label.bay'));

export const validate = {
  bay: oneOf('field.bay', ...SLOTS),
  events: someOf('field.events', BAY_EVENTS, ['read']),
};
