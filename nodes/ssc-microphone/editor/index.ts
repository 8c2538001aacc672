import { MICROPHONE_EVENTS } from '../../../lib/watch/microphone';
import { oneOf, someOf } from '../../shared/editor/checks';
import { prepareDeviceSource } from '../../shared/editor/device-source';
import { prepareEventsField } from '../../shared/editor/events-field';
import { current, field, formHandlers } from '../../shared/editor/form';
import { unlessNamed, watcherLabel } from '../../shared/editor/labels';
import { prepareUnitField } from '../../shared/editor/unit-field';
import { SLOTS } from '../../shared/editor/validators';

/** The level and the events of speech are offered only with the tick that brings them about. */
function prepareSpeaking(node: EditorNode): undefined {
  const show = () => {
    const isOff = current(node, 'speaking') !== 'true';
    $('.ssc-speech').prop('hidden', isOff);
    $('#ssc-events .ssc-speech input').prop('disabled', isOff).trigger('change');
  };
  field(node, 'speaking').on('change', show);
  show();
}

export const form = formHandlers(
  prepareDeviceSource,
  (node) => prepareUnitField(node, 'channel'),
  prepareEventsField,
  prepareSpeaking,
);

export const label = unlessNamed((node) =>
  watcherLabel(node, 'channel', 'label.microphones', 'label.microphone'),
);

export const validate = {
  channel: oneOf('field.channel', ...SLOTS),
  events: someOf('field.events', MICROPHONE_EVENTS, ['read']),
};
