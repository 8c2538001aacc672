// The few fields below a row with which a person acknowledges a problem or pauses a room.
import { MAX_NOTE_LENGTH, MAX_PERSON_LENGTH } from '../../../lib/site/browser';
import { shown } from '../../shared/editor/form';
import { onEnter } from '../../shared/editor/on-press';
import { element, t } from '../../shared/editor/text';

export interface Remark {
  name: string;
  note: string;
  /** Milliseconds since 1970, so that the browser's time zone counts and not the server's. */
  until?: number;
}

/** It is offered again for as long as the editor is open. */
let lastName = '';

const labelled = (key: string, input: JQuery) => $('<label>').append($('<span>').text(t(key)), input);
const textInput = (maxlength: number) => $('<input type="text">').attr({ maxlength });
const formButton = (key: string) =>
  $('<button type="button" class="red-ui-button red-ui-button-small">').text(t(key));

function tomorrowMorning(): string {
  const now = new Date();
  const asIfLocal = Date.UTC(now.getFullYear(), now.getMonth(), now.getDate() + 1, 7);
  return new Date(asIfLocal).toISOString().slice(0, 16);
}

export function askForRemark(
  below: JQuery,
  action: 'acknowledge' | 'pause',
  send: (remark: Remark) => void,
): void {
  const isPause = action === 'pause';
  const until = $('<input type="datetime-local">').val(tomorrowMorning());
  const name = textInput(MAX_PERSON_LENGTH).val(lastName);
  const note = textInput(MAX_NOTE_LENGTH);
  const hint = element('ssc-muted').attr('role', 'alert');
  const isLoggedIn = Boolean(RED.settings.user?.username);

  function submit(): void {
    const time = new Date(shown(until)).getTime();
    lastName = shown(name);
    hint.text(Number.isNaN(time) ? t('site.needsDate') : '');
    if (!Number.isNaN(time)) send({ name: lastName, note: shown(note), ...(isPause && { until: time }) });
  }

  const confirm = formButton(isPause ? 'site.yesPause' : 'site.acknowledge')
    .addClass('ssc-confirm')
    .on('click', submit);
  const cancel = formButton('site.dismiss').on('click', () => below.empty());
  const form = element('ssc-remark').append(
    isPause ? labelled('site.until', until) : [],
    isLoggedIn ? [] : labelled('site.person', name),
    labelled(isPause ? 'site.reason' : 'site.note', note).addClass('ssc-remark-note'),
    element('ssc-buttons').append(confirm, cancel, hint),
  );
  below.empty().append(form);
  onEnter(form.find('input'), submit);
  form.find('input').first().trigger('focus');
}
