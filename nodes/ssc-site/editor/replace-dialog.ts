// Replacing a device, within the site's form: choose the new one, see what will change, and confirm.
import { messageOf } from '../../../lib/protocol/errors';
import { siteRoute } from '../../shared/admin/api';
import type {
  LeftRow,
  PreviewReply,
  ReplaceReply,
  ReplaceRequest,
  Successor,
  SuccessorsReply,
  Unit,
} from '../admin/replace-api';
import { get, post } from '../../shared/editor/api';
import { shown } from '../../shared/editor/form';
import { differencesView, leftView, settingText } from './replace-tables';
import { element, note, t } from '../../shared/editor/text';

const button = (key: string) => $('<button type="button" class="red-ui-button">').text(t(key));

function unitText({ name, label, serial, address }: Unit): string {
  return [...new Set([name, label, serial, address])].filter(Boolean).join(' · ');
}

const placedText = (unit: Unit) => [unit.room, unitText(unit)].filter(Boolean).join(': ');

function labelled(id: string, key: string, options: readonly HTMLOptionElement[]) {
  const select = $('<select>')
    .attr('id', id)
    .append([...options]);
  const row = element('form-row').append($('<label>').attr('for', id).text(t(key)), select);
  return { select, row };
}

function saveOptions(saves: readonly string[]): HTMLOptionElement[] {
  const dated = saves.map((savedAt, index) => {
    const time = new Date(savedAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
    return new Option(index === 0 ? `${time} (${t('replace.latest')})` : time, savedAt);
  });
  return [...dated, new Option(t('replace.withoutSettings'), '')];
}

/** What stays behind. Channels that the new receiver lacks are named once, not with each of their settings. */
function remainderView(old: Unit, { channels }: Unit, left: readonly LeftRow[]): JQuery[] {
  return [
    channels < old.channels
      ? note('warning', t('replace.fewerChannels', { channels, before: old.channels }))
      : [],
    leftView(left.filter(({ channel }) => (channel ?? 0) <= channels)),
    channels > 0 ? note('warning', t('replace.pairAgain')) : [],
    note('info', t('replace.network')),
  ].flat();
}

/** What the user has chosen. */
interface Choice {
  readonly old: Unit;
  readonly successor: Successor;
  readonly request: ReplaceRequest;
}

class ReplaceDialog {
  private readonly body = element('');
  private readonly output = element('').attr('aria-live', 'polite');
  private readonly confirm = button('replace.confirm').addClass('primary').attr('id', 'ssc-replace-confirm');
  private readonly again = button('replace.lookAgain').on('click', () => void this.load());
  private readonly close = button('replace.cancel').attr('id', 'ssc-replace-close');
  /** Counts the requests, so that the answer to an outdated one is dropped. */
  private asked = 0;

  constructor(
    private readonly siteId: string,
    private readonly deviceId: string,
    container: JQuery,
    done: () => void,
  ) {
    const buttons = element('ssc-replace-buttons').append(this.close, this.again, this.confirm);
    const dialog = element('ssc-replace').append(this.body, this.output, buttons);
    container.empty().append(dialog);
    this.close.on('click', () => {
      dialog.remove();
      done();
    });
  }

  async load(): Promise<void> {
    this.body.empty();
    const url = `${this.route('successors')}?old=${encodeURIComponent(this.deviceId)}`;
    const reply = await this.ask(get<SuccessorsReply>(url), 'replace.looking');
    if (!reply) return;
    const { old, successors } = reply;
    this.body.append(
      element('ssc-replace-title', t('replace.title')),
      element('ssc-replace-old', placedText(old)),
    );
    if (successors.length > 0) this.offer(reply);
    else this.output.append(note('warning', t('replace.noSuccessor'), t('replace.noSuccessorAdvice')));
  }

  private offer({ old, successors, saves }: SuccessorsReply): void {
    const options = successors.map((unit) => {
      const mark = unit.inService ? 'replace.optionInService' : 'replace.optionInUse';
      const text = unit.looksSpare ? placedText(unit) : t(mark, { unit: placedText(unit) });
      return new Option(text, unit.id);
    });
    const hasSpare = successors[0]?.looksSpare === true;
    if (!hasSpare) options.unshift(new Option(t('replace.choose'), ''));
    const device = labelled('ssc-replace-device', 'replace.newDevice', options);
    const save = labelled('ssc-replace-save', 'replace.settings', saveOptions(saves));
    const chosen = () => {
      const successor = successors.find(({ id }) => id === shown(device.select));
      if (!successor) {
        save.row.prop('hidden', true);
        this.show(note('warning', t('replace.noSpare'), t('replace.noSuccessorAdvice')));
        return;
      }
      const canRestore = saves.length > 0 && successor.sameFamily;
      save.row.prop('hidden', !canRestore);
      const request = {
        old: this.deviceId,
        successor: successor.id,
        savedAt: canRestore ? shown(save.select) : '',
      };
      const whyNone =
        saves.length === 0 ? 'replace.neverSaved' : canRestore ? 'replace.noneChosen' : 'replace.otherFamily';
      void this.preview({ old, successor, request }, whyNone);
    };
    this.body.append(device.row, save.row);
    device.select.add(save.select).on('change', chosen);
    device.select.trigger('focus');
    chosen();
  }

  private async preview(choice: Choice, whyNone: string): Promise<void> {
    const { old, successor, request } = choice;
    const reply = await this.ask(
      post<PreviewReply>(this.route('replace-preview'), request),
      'replace.comparing',
    );
    if (!reply) return;
    const agreement = $('<input type="checkbox" id="ssc-replace-agree">');
    const isAgreed = () => agreement.is(':checked');
    if (!successor.looksSpare) {
      const [from, to] = [successor.room, old.room];
      const detail = from !== null && to !== null && from !== to ? t('replace.leavesRoom', { from, to }) : '';
      this.output.append(
        note('warning', t(successor.inService ? 'replace.inService' : 'replace.inUse'), detail),
      );
    }
    if (successor.inService) {
      agreement.on('change', () => this.confirm.prop('disabled', !isAgreed()));
      const words = document.createTextNode(t('replace.agree', { name: successor.name }));
      this.output.append($('<label class="ssc-replace-agree">').append(agreement, words));
    }
    this.output.append(
      request.savedAt === '' ? note('warning', t(whyNone)) : differencesView(reply.differences),
      remainderView(old, successor, reply.left),
      note('info', t('replace.consequence')),
    );
    this.confirm
      .prop('disabled', successor.inService)
      .off('click')
      .on('click', () => void this.replace({ ...choice, request: { ...request, confirmed: isAgreed() } }));
  }

  private async replace(choice: Choice): Promise<void> {
    const controls = this.body.find('select').add(this.close).add(this.again).prop('disabled', true);
    const reply = await this.ask(
      post<ReplaceReply>(this.route('replace'), choice.request),
      'replace.replacing',
    );
    controls.prop('disabled', false);
    if (reply?.failures.length === 0) {
      this.finish(reply, choice);
      return;
    }
    if (reply) {
      this.output.append(
        note('error', t('replace.failed'), t('replace.failedAdvice')),
        reply.failures.map((failure) => note('error', settingText(failure), failure.message)),
      );
    }
    this.confirm.prop('disabled', false);
  }

  private finish({ written, left }: ReplaceReply, { old, successor }: Choice): void {
    this.body.find('.form-row').remove();
    this.confirm.add(this.again).remove();
    this.output.append(
      note('success', t('replace.done', { count: written }), unitText(successor)),
      remainderView(old, successor, left),
    );
    this.close.text(t('replace.close')).trigger('focus');
  }

  /** Shows only this, and outdates any request and what could be confirmed. */
  private show(content: JQuery): void {
    this.asked++;
    this.confirm.prop('disabled', true);
    this.output.empty().append(content);
  }

  /** Shows that it is waiting. Gives nothing if the request fails, which it shows too, or is outdated. */
  private async ask<Reply>(request: Promise<Reply>, busyKey: string): Promise<Reply | undefined> {
    this.show(note('busy', t(busyKey)));
    const ticket = this.asked;
    try {
      const reply = await request;
      if (ticket !== this.asked) return undefined;
      this.output.empty();
      return reply;
    } catch (error) {
      if (ticket === this.asked) this.output.empty().append(note('error', messageOf(error)));
      return undefined;
    }
  }

  private route(name: string): string {
    return siteRoute(encodeURIComponent(this.siteId), name);
  }
}

/** Fills the container. `done` is called when the user closes the dialog, whether or not a device was replaced. */
export function openReplace(siteId: string, deviceId: string, container: JQuery, done: () => void): void {
  void new ReplaceDialog(siteId, deviceId, container, done).load();
}
