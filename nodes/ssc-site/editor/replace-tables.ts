// The lists of settings in the Replace dialog.
import type { LeftRow, SettingRow, ShownValue } from '../admin/replace-api';
import { element, note, t, translateCatalogue } from '../../shared/editor/text';

const REASONS: Record<LeftRow['reason'], string> = {
  pending: 'replace.pending',
  'no-setting': 'replace.noSetting',
  unread: 'replace.unread',
  lacking: 'replace.lacking',
  unusable: 'replace.unusable',
  'custom-curve': 'replace.customCurve',
  'read-only': 'replace.readOnly',
  muted: 'replace.muted',
};

export function settingText({ description, channel }: SettingRow): string {
  const setting = translateCatalogue('description', description).replace(/\.$/, '');
  return channel === null ? setting : `${t('replace.channel', { channel })}: ${setting}`;
}

function valueText(value: ShownValue | undefined): string {
  if (!value) return '?';
  if (value.kind === 'flag') return t(value.text === 'true' ? 'replace.on' : 'replace.off');
  return value.kind === 'option' ? translateCatalogue('option', value.text) : value.text || '–';
}

/** The first cell of each row names the setting. */
function table(headings: readonly string[], rows: readonly (readonly [SettingRow, ...string[]])[]): JQuery {
  const head = $('<tr>').append(headings.map((key) => $('<th scope="col">').text(t(key))));
  const byChannel = [...rows].sort(([a], [b]) => (a.channel ?? 0) - (b.channel ?? 0));
  const body = byChannel.map(([setting, ...cells]) =>
    $('<tr>').append(
      $('<td>').text(settingText(setting)).attr('title', setting.address),
      cells.map((text) => $('<td>').text(text)),
    ),
  );
  return element('ssc-replace-table')
    .attr('tabindex', 0)
    .append($('<table>').append($('<thead>').append(head), $('<tbody>').append(body)));
}

export function differencesView(differences: readonly SettingRow[]): JQuery[] {
  if (differences.length === 0) return [note('info', t('replace.noDifferences'))];
  return [
    note('info', t('replace.differences', { count: differences.length })),
    table(
      ['replace.setting', 'replace.found', 'replace.saved'],
      differences.map((row) => [row, valueText(row.found), valueText(row.saved)]),
    ),
  ];
}

export function leftView(left: readonly LeftRow[]): JQuery[] {
  if (left.length === 0) return [];
  return [
    note('warning', t('replace.left')),
    table(
      ['replace.setting', 'replace.saved', 'replace.why'],
      left.map((row) => [row, valueText(row.saved), t(REASONS[row.reason])]),
    ),
  ];
}
