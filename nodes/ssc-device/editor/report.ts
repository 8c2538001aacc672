// The button that makes the report of `speechline check`, and the way to copy it.
import { ROUTES, type ReportReply, type ReportRequest } from '../../shared/admin/api';
import { post, requestFor } from '../../shared/editor/api';
import { current } from '../../shared/editor/form';
import { onPress } from '../../shared/editor/on-press';
import { element, note, t } from '../../shared/editor/text';
import { connectionProblem } from './connection';

/** The text stays selected, so that the keyboard can copy it if the browser refuses. */
function copy(area: JQuery): boolean {
  area.trigger('focus').trigger('select');
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- navigator.clipboard is missing on plain http.
  return document.execCommand('copy');
}

/** Copying has a button of its own, since a browser allows it only just after a click, and the check takes longer. */
function reportView(report: string): JQuery[] {
  const area = $('<textarea class="ssc-report ssc-address" rows="10" wrap="off" readonly>')
    .attr('aria-label', t('field.report'))
    .val(report);
  const outcome = element('');
  const button = $('<button type="button" class="red-ui-button ssc-action">')
    .text(t('device.copy'))
    .on('click', () => {
      const said = copy(area) ? note('success', t('device.copied')) : note('warning', t('device.notCopied'));
      outcome.empty().append(said);
    });
  return [element('ssc-field ssc-report-copy').append(button, outcome), area];
}

async function makeReport(node: EditorNode): Promise<JQuery[]> {
  const problem = connectionProblem(node);
  if (problem !== undefined) return [note('error', problem)];
  const request: ReportRequest = { ...requestFor(node), model: current(node, 'model') };
  const { report } = await post<ReportReply>(ROUTES.report, request);
  return report === null
    ? [note('error', t('device.noAnswer'), t('device.testForReason'))]
    : reportView(report);
}

export function prepareReport(node: EditorNode): void {
  onPress($('#ssc-report'), $('#ssc-report-result'), t('device.reporting'), () => makeReport(node));
}
