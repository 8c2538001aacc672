// The list under the address field that chooses the channel of a control.
import type { ListedControl } from '../admin/api';
import { channelsOf, controlNamed, controlSuggestion, splitControl } from './control-suggestions';
import { entriesOf } from './suggestions';
import { t } from './text';

function labelOf(channel: string): string {
  if (channel === '') return t('choice.allChannels');
  return /^\d+$/.test(channel) ? channel : t('method.messageChannel');
}

/** Gives the function that shows the list, if the field holds one control of a channel. */
export function prepareControlChannel(input: JQuery): (controls: readonly ListedControl[]) => void {
  const picker = $('#ssc-control-channel');
  let control: ListedControl | undefined;
  picker.on('change', () => {
    if (control) input.val(controlSuggestion(control, String(picker.val())).address).trigger('change');
  });
  return (controls) => {
    const [entry = '', other] = entriesOf(String(input.val()));
    control = entry.startsWith('@') && other === undefined ? controlNamed(entry, controls) : undefined;
    const channels = control ? channelsOf(control) : [];
    picker.empty().append(['', ...channels].map((channel) => new Option(labelOf(channel), channel)));
    picker.val(splitControl(entry).channel);
    picker.closest('.form-row').prop('hidden', channels.length === 0);
  };
}
