import { messageOf } from '../../../lib/protocol/errors';
import { maySendTraffic } from './api';
import { note, t } from './text';

/** Runs `work` at each click, with the button disabled meanwhile, and shows its outcome. */
export function onPress(
  button: JQuery,
  output: JQuery,
  busyText: string,
  work: () => Promise<JQuery[]>,
): void {
  if (!maySendTraffic()) button.prop('disabled', true).attr('title', t('request.forbidden'));
  button.on('click', () => {
    button.prop('disabled', true);
    output.empty().append(note('busy', busyText));
    void work()
      .catch((error: unknown) => [note('error', messageOf(error))])
      .then((outcome) => {
        output.empty().append(outcome);
        button.prop('disabled', false);
      });
  });
}

/** Runs `act` at Enter, but not with Ctrl or Cmd, which is Node-RED's shortcut for closing the form. */
export function onEnter(input: JQuery, act: () => unknown): void {
  input.on('keydown', (event) => {
    if (event.key !== 'Enter' || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    act();
  });
}
