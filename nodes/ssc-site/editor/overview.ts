// The live part of a site's form: its state, its holds, and the tabs with its lists.
import { messageOf } from '../../../lib/protocol/errors';
import { siteRoute } from '../../shared/admin/api';
import type { SiteOverview } from '../admin/api';
import { get } from '../../shared/editor/api';
import { shown } from '../../shared/editor/form';
import { onEnter } from '../../shared/editor/on-press';
import { note, t, translateAdvice } from '../../shared/editor/text';
import { Actions } from './actions';
import { deviceItems, holdItem, problemItems, roomItems, transmitterItem } from './items';
import { LiveList } from './live-list';
import { prepareTabs } from './tabs';

const REFRESH_MS = 2000;
const NOTHING: SiteOverview = {
  state: 'absent',
  rooms: [],
  devices: [],
  transmitters: [],
  holds: [],
  problems: [],
};
const LISTS = ['rooms', 'devices', 'transmitters', 'problems'] as const;

function summaryOf({ state, reason = '', rooms, devices, problems }: SiteOverview): JQuery {
  const online = devices.filter((device) => device.state === 'online').length;
  const paused = problems.filter((problem) => problem.paused).length;
  const counts = { online, total: devices.length, count: problems.length - paused };
  const ready = rooms.filter((room) => room.state === 'ready').length;
  const details = [
    rooms.length > 0 && t('site.roomsReady', { ready, total: rooms.length }),
    paused > 0 && t('site.pausedProblems', { count: paused }),
  ]
    .filter(Boolean)
    .join(' ');
  switch (state) {
    case 'absent':
      return note('info', t('site.absent'), t('site.absentHint'));
    case 'invalid':
      return note('error', t('site.invalid'), translateAdvice('siteSettings', { reason }) ?? reason);
    case 'unused':
      return note('warning', t('site.unused'), t('site.unusedHint'));
    case 'starting':
      return note('busy', t('site.starting', counts));
    case 'ready':
      if (counts.count > 0) return note('warning', t('site.troubled', counts), details);
      return paused > 0
        ? note('info', t('site.onlyPaused', counts), details)
        : note('success', t('site.allWell', counts), details);
  }
}

function emptyText(list: string, { state }: SiteOverview): string {
  if (state !== 'ready') return t('site.nothingKnown');
  return t(list === 'problems' ? 'site.noProblems' : 'site.noneFound');
}

export function prepareOverview(node: EditorNode): () => void {
  const filter = $('#ssc-site-filter');
  const status = $('#ssc-site-status');
  const actions = new Actions(node.id, $('#ssc-site-outcome'), () => void refresh());
  const holds = new LiveList($('#ssc-site-holds'));
  const listIn = (name: string) => new LiveList($(`#ssc-site-${name}`), $('#ssc-site-count'));
  const lists = new Map(LISTS.map((name) => [name as string, listIn(name)]));
  let overview = NOTHING;
  let tab = '';
  let timer: ReturnType<typeof setTimeout> | undefined;
  /** Only the answer to the latest request counts. */
  let asked = 0;

  const drawList = () => lists.get(tab)?.draw(shown(filter), emptyText(tab, overview));

  function show(latest: SiteOverview, summary: JQuery): void {
    overview = latest;
    const { state, devices, transmitters, problems } = overview;
    // A screen reader reads the line out whenever it is replaced.
    if (summary.text() !== status.text()) status.empty().append(summary);
    holds.set(overview.holds.map((hold) => holdItem(hold, actions)));
    holds.draw();
    lists.get('rooms')?.set(roomItems(overview.rooms, actions));
    lists.get('devices')?.set(deviceItems(devices, state !== 'unused', actions));
    lists.get('transmitters')?.set(transmitters.map((each) => transmitterItem(each, actions)));
    lists.get('problems')?.set(problemItems(problems, actions));
    for (const name of LISTS) $(`#ssc-tab-${name} .ssc-count`).text(overview[name].length || '');
    drawList();
  }

  async function refresh(): Promise<void> {
    clearTimeout(timer);
    const ticket = ++asked;
    const url = `${siteRoute(encodeURIComponent(node.id), 'overview')}?language=${t('site.languageCode')}`;
    // Without an answer nothing is known, so no old green dot may stay.
    const [latest, summary] = await get<SiteOverview>(url).then(
      (reply) => [reply, summaryOf(reply)] as const,
      (error: unknown) => [NOTHING, note('error', messageOf(error))] as const,
    );
    if (ticket !== asked) return;
    show(latest, summary);
    timer = setTimeout(() => void refresh(), REFRESH_MS);
  }

  filter.on('input', drawList);
  onEnter(filter, drawList);
  prepareTabs((chosen) => {
    tab = chosen;
    $('#ssc-site-settings').prop('hidden', lists.has(tab));
    $('#ssc-site-lists').prop('hidden', !lists.has(tab)).attr('aria-labelledby', `ssc-tab-${tab}`);
    for (const name of LISTS) $(`#ssc-site-${name}`).prop('hidden', name !== tab);
    drawList();
  });
  void refresh();
  return () => {
    asked++;
    clearTimeout(timer);
  };
}
