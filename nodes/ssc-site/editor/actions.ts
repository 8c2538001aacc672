// The buttons in a site's lists. They act on the deployed site at once.
import { messageOf } from '../../../lib/protocol/errors';
import { siteRoute } from '../../shared/admin/api';
import type { HoldRow, LetGoReply, ProblemRow, RoomRow, SiteAction } from '../admin/api';
import { maySendTraffic, post } from '../../shared/editor/api';
import { askForRemark } from './remark-form';
import { openReplace } from './replace-dialog';
import { element, note, t } from '../../shared/editor/text';

/** The second click of a double click is ignored: it would repeat the action, or hit what has moved under the pointer. */
function smallButton(text: string, press: () => void): JQuery {
  return $('<button type="button" class="red-ui-button red-ui-button-small">')
    .text(text)
    .on('click', ({ detail = 0 }) => {
      if (detail <= 1) press();
    });
}

function button(text: string, subject: string, press: () => void): JQuery {
  const made = smallButton(text, press).attr('aria-label', `${text}: ${subject}`);
  return maySendTraffic() ? made : made.prop('disabled', true).attr('title', t('request.forbidden'));
}

/** The focus goes to Cancel, so that a second press of a key confirms nothing. */
function ask(below: JQuery, question: string, answer: string, act: () => void): void {
  const cancel = smallButton(t('site.cancel'), () => below.empty());
  const confirm = smallButton(answer, () => {
    below.empty();
    act();
  }).addClass('ssc-confirm');
  below.empty().append(note('warning', question), element('ssc-buttons').append(confirm, cancel));
  cancel.trigger('focus');
}

export class Actions {
  constructor(
    private readonly siteId: string,
    /** An action that removes its own row shows its outcome here. */
    private readonly outcome: JQuery,
    private readonly refresh: () => void,
  ) {}

  identify(name: string, target: { device: string; unit?: number }, below: JQuery): JQuery {
    return button(t('site.identify'), name, () =>
      this.run('identify', target, below, t('site.notIdentified'), () =>
        below.append(note('success', t('site.identified'))),
      ),
    );
  }

  forget(name: string, target: { device: string } | { ipei: string }, below: JQuery): JQuery {
    const key = 'ipei' in target ? 'site.askForgetTransmitter' : 'site.askForgetDevice';
    const question = t(key, { name });
    const act = () =>
      this.run('forget', target, below, t('site.notForgotten'), () =>
        this.showOutcome(note('success', t('site.forgotten', { name }))),
      );
    return button(t('site.forget'), name, () => ask(below, question, t('site.yesForget'), act));
  }

  /** The dialog takes the place of everything below the site's name. */
  replace(name: string, device: string): JQuery {
    const rest = $('#ssc-site-main');
    return button(t('site.replace'), name, () => {
      rest.prop('hidden', true);
      openReplace(this.siteId, device, $('#ssc-site-replace'), () => {
        rest.prop('hidden', false);
        $('#ssc-site-filter').trigger('focus');
        this.refresh();
      });
    });
  }

  endHold({ id, name }: HoldRow, below: JQuery): JQuery {
    const ended = ({ ok, confirmed, text }: LetGoReply) => {
      const summary = t('site.holdEnded', { name, count: confirmed });
      this.showOutcome(ok ? note('success', summary) : note('warning', summary, text));
    };
    const act = () => this.run('let-go', { hold: id }, this.outcome, t('site.holdNotEnded'), ended);
    return button(t('site.endHold'), name, () => ask(below, t('site.askEndHold'), t('site.yesEndHold'), act));
  }

  acknowledge({ id, text, acknowledged }: ProblemRow, below: JQuery): JQuery {
    const send = (action: SiteAction, details: object) =>
      this.change(action, { problem: id, ...details }, below);
    if (acknowledged) return button(t('site.unacknowledge'), text, () => send('unacknowledge', {}));
    return button(t('site.acknowledge'), text, () =>
      askForRemark(below, 'acknowledge', (details) => send('acknowledge', details)),
    );
  }

  pause({ id, room, state }: RoomRow, below: JQuery): JQuery {
    const send = (action: SiteAction, details: object) =>
      this.change(action, { room: id, ...details }, below);
    if (state === 'paused') return button(t('site.resume'), room, () => send('resume', {}));
    return button(t('site.pause'), room, () =>
      askForRemark(below, 'pause', (details) => send('pause', details)),
    );
  }

  /** What was typed stays in place until the site has taken it, so that a mistake costs nothing. */
  private change(action: SiteAction, body: object, below: JQuery): void {
    const outcome = element('');
    below.children().not('.ssc-remark').remove();
    this.run(action, body, outcome.appendTo(below), t('site.notChanged'), () => below.empty());
  }

  private showOutcome(outcome: JQuery): void {
    this.outcome.empty().append(outcome);
  }

  private run(
    action: SiteAction,
    body: object,
    place: JQuery,
    failedText: string,
    succeeded: (reply: LetGoReply) => unknown,
  ): void {
    place.empty().append(note('busy', t('site.busy')));
    void post<LetGoReply>(siteRoute(encodeURIComponent(this.siteId), action), body)
      .finally(() => place.empty())
      .then(succeeded, (error: unknown) => place.append(note('error', failedText, messageOf(error))))
      .then(this.refresh);
  }
}
