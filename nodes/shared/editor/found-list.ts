// The devices that Search has found, by room, with a filter.
import { formatEndpoint } from '../../../lib/protocol/endpoint';
import type { SearchedDevice } from '../admin/api';
import { shown } from './form';
import { onEnter } from './on-press';
import { element, t } from './text';
import { fold } from './vocabulary';

const MAX_WITHOUT_FILTER = 6;
const collator = new Intl.Collator(undefined, { numeric: true });

/** Devices that name no room come last. */
function byRoom(a: SearchedDevice, b: SearchedDevice): number {
  return (
    Number(a.room === '') - Number(b.room === '') ||
    collator.compare(a.room, b.room) ||
    collator.compare(a.name, b.name)
  );
}

function rowFor(device: SearchedDevice) {
  const { room, name, label, serial } = device;
  const address = formatEndpoint(device);
  const facts = [room, name, label, address, serial].filter(Boolean).join(' · ');
  const view = $('<button type="button" class="ssc-found" aria-pressed="false">')
    .attr('title', facts)
    .append(
      element('', room),
      element('', name),
      element('ssc-muted', label),
      element('ssc-address', address),
    );
  return { device, view, text: fold(facts) };
}

/** The whole phrase is tried before its single words, so that "room 2" does not find every address with a 2. */
export function matching<Row extends { text: string }>(rows: readonly Row[], typed: string): Row[] {
  const words = fold(typed).trim().split(/\s+/);
  const whole = rows.filter(({ text }) => text.includes(words.join(' ')));
  return whole.length > 0 ? whole : rows.filter(({ text }) => words.every((word) => text.includes(word)));
}

export function foundList(
  devices: readonly SearchedDevice[],
  onPick: (device: SearchedDevice) => void,
): JQuery {
  const rows = [...devices].sort(byRoom).map(rowFor);
  for (const { device, view } of rows) {
    view.on('click', () => {
      view.attr('aria-pressed', 'true').siblings('button').attr('aria-pressed', 'false');
      onPick(device);
    });
  }
  const headings = ['device.room', 'field.name', 'field.model', 'field.host'].map((key) =>
    element('', t(key)),
  );
  const list = element('ssc-found-list').append(
    element('ssc-found-head').append(headings),
    rows.map(({ view }) => view),
  );
  if (rows.length <= MAX_WITHOUT_FILTER) return list;

  const filter = $('<input type="text" spellcheck="false">').attr({
    placeholder: t('device.filter'),
    'aria-label': t('device.filter'),
  });
  const count = element('ssc-muted');
  let matches = rows;
  filter.on('input', () => {
    matches = matching(rows, shown(filter));
    for (const row of rows) row.view.prop('hidden', !matches.includes(row));
    count.text(t('device.matches', { matches: matches.length, total: rows.length }));
  });
  onEnter(filter, () => matches.length === 1 && matches[0]?.view.trigger('click'));
  return element('').append(element('ssc-field ssc-found-filter').append(filter, count), list);
}
