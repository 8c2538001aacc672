import { MICROPHONE_EVENTS } from '../../../lib/watch/microphone';
import { oneOf, someOf } from '../../shared/editor/checks';
import { prepareDeviceSource } from '../../shared/editor/device-source';
import { prepareEventsField } from '../../shared/editor/events-field';
import { formHandlers } from '../../shared/editor/form';
import { unlessNamed, watcherLabel } from '../../shared/editor/labels';
import { prepareUnitField } from '../../shared/editor/unit-field';
import { SLOTS } from '../../shared/editor/validators';

export const form = formHandlers(
  prepareDeviceSource,
  (node) => prepareUnitField(node, 'channel'),
  prepareEventsField,
);

export const label = unlessNamed((node) =>
  watcherLabel(node, 'channel', 'label.microphones', 'label.microphone'),
);

export const validate = {
  channel: oneOf('field.channel', ...SLOTS),
  events: someOf('field.events', MICROPHONE_EVENTS, ['read']),
};
