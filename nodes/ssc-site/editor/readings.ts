// Shows under each list of a site's form what the runtime will make of it, while it is typed.
import { formatEndpoint } from '../../../lib/protocol/endpoint';
import { printable } from '../../../lib/protocol/errors';
import { longName, MAX_LISTED, parseIgnoreList, readDeviceList, roomId } from '../../../lib/site/browser';
import type { Column, FaultReason, LineFault, ListedDevice } from '../../../lib/site/browser';
import { hasVariable } from '../../shared/runtime/variable-syntax';
import { current, field, shown } from '../../shared/editor/form';
import { element, note, t } from '../../shared/editor/text';
import { hostsProblem } from '../../shared/editor/validators';

const MAX_SHOWN = 500;
const REASONS: Record<FaultReason, string> = {
  variable: 'pasted.variable',
  rounded: 'pasted.rounded',
  digits: 'pasted.digits',
  range: 'pasted.range',
  noHost: 'pasted.noHost',
  placeholder: 'pasted.placeholder',
  total: 'pasted.total',
  quote: 'pasted.quote',
  noName: 'pasted.noName',
  word: 'pasted.word',
  columns: 'pasted.columns',
  header: 'pasted.header',
  skipped: 'pasted.skipped',
  longRoom: 'pasted.longRoom',
  conflict: 'pasted.conflict',
};

/** A column whose use has no text here is shown as skipped. */
const USES: Partial<Record<Column['use'], string>> = {
  device: 'pasted.asDevice',
  port: 'pasted.asPort',
  room: 'pasted.asRoom',
  building: 'pasted.asBuilding',
};

export const tooManyText = () => t('pasted.tooMany', { limit: MAX_LISTED.toLocaleString() });

function selectLine(input: JQuery, line: number): void {
  const [area] = input as JQuery<HTMLTextAreaElement>;
  if (!area) return;
  const lines = area.value.split('\n');
  const start = lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, 0);
  area.focus();
  area.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  area.scrollTop = ((line - 2) * area.scrollHeight) / lines.length;
}

/** A textarea has no line numbers, so the number is a button that selects the line. */
function lineNote(input: JQuery, line: number, made: JQuery): JQuery {
  const goThere = $('<button type="button" class="ssc-line-link">')
    .text(t('pasted.line', { line }))
    .on('click', () => selectLine(input, line));
  made.children('div').prepend(goThere, ' ');
  return made;
}

function faultNote(input: JQuery, { line, reason, text, earlier = 0 }: LineFault): JQuery {
  const why = t(REASONS[reason], { text: printable(text, 60), earlier });
  return lineNote(input, line, note(reason === 'variable' ? 'info' : 'error', why));
}

function unusedNote(input: JQuery, { line, text }: { line: number; text: string }): JQuery {
  return lineNote(input, line, note('info', t('pasted.unusedCell', { text: printable(text, 60) })));
}

/** A list that is only devices and rooms, without a header, needs no word about its columns. */
function columnsNote(columns: readonly Column[], withBuildings: boolean): JQuery | false {
  const used = new Set<string>();
  const skipped = new Set<string>();
  for (const { number, heading, use } of columns) {
    const column = heading === null ? t('pasted.column', { number }) : printable(heading, 40);
    const text = use === 'building' && !withBuildings ? undefined : USES[use];
    if (text) used.add(t(text, { column }));
    else skipped.add(column);
  }
  if (skipped.size === 0 && columns.every(({ heading }) => heading === null)) return false;
  const sentence = (key: string, names: Set<string>) =>
    names.size === 0 ? '' : t(key, { columns: [...names].join(', ') });
  return note('info', sentence('pasted.usedColumns', used), sentence('pasted.skippedColumns', skipped));
}

const nameOf = ({ serial, endpoint }: Pick<ListedDevice, 'serial' | 'endpoint'>) =>
  endpoint ? formatEndpoint(endpoint).replace(/:45$/, '') : `S/N ${serial ?? ''}`;

function tableOf(devices: readonly ListedDevice[]): JQuery {
  const rows = devices.slice(0, MAX_SHOWN).flatMap((device) => {
    const { line, aliases, room, building } = device;
    const name = [...new Set([device, ...aliases].map(nameOf))].join(' · ');
    const place =
      room === null ? element('ssc-muted', t('pasted.ownRoom')) : element('', longName({ room, building }));
    return [element('ssc-muted', String(line)), element('ssc-address', name), place];
  });
  const count = devices.length - MAX_SHOWN;
  if (count > 0) rows.push(element(''), element('ssc-muted', t('address.more', { count })));
  return element('ssc-pasted-table').attr('tabindex', 0).append(rows);
}

function buildingsOffer(checkbox: JQuery): JQuery {
  const accept = $('<button type="button" class="ssc-line-link">')
    .text(t('pasted.useBuildings'))
    .on('click', () => checkbox.prop('checked', true).trigger('input').trigger('focus'));
  const made = note('warning', t('pasted.offerBuildings'), t('pasted.offerBuildingsWhy'));
  made.children('div').append(' ', accept);
  return made;
}

function devicesReading(node: EditorNode, input: JQuery): JQuery[] {
  const withBuildings = current(node, 'buildings') === 'true';
  const reading = readDeviceList(shown(input), withBuildings);
  const { faults, unusedCells, withoutRoom, headings, columns, hasBuildings, tooMany } = reading;
  const devices = reading.devices.map((device) => (withBuildings ? device : { ...device, building: null }));
  if (tooMany) return [note('error', tooManyText())];
  const rooms = new Set(
    devices.flatMap(({ room, building }) => (room === null ? [] : roomId({ room, building }))),
  );
  const unusable = faults.filter(({ reason }) => reason !== 'variable').length;
  const summary = [
    t('pasted.devices', { count: devices.length }),
    t('pasted.rooms', { count: rooms.size }),
    ...(unusable > 0 ? [t('pasted.unusable', { count: unusable })] : []),
  ].join(' · ');
  const lines = headings.slice(0, 20).join(', ');
  const skipped = lines && t('pasted.headings', { count: headings.length, lines });
  const isSearched =
    current(node, 'mdns') === 'true' ||
    current(node, 'hosts') !== '' ||
    devices.every(({ endpoint, aliases }) => endpoint ?? aliases.some((alias) => 'endpoint' in alias));
  const notes = [
    ...faults.slice(0, MAX_SHOWN).map((fault) => faultNote(input, fault)),
    ...unusedCells.slice(0, MAX_SHOWN).map((cell) => unusedNote(input, cell)),
  ];
  return [
    devices.length + unusable + headings.length > 0 &&
      note(unusable > 0 ? 'warning' : 'success', summary, skipped),
    columnsNote(columns, withBuildings),
    hasBuildings && !withBuildings && buildingsOffer(field(node, 'buildings')),
    withoutRoom.length > 0 &&
      note(
        'warning',
        t('pasted.withoutRoom', {
          lines: withoutRoom.slice(0, 20).join(', ') + (withoutRoom.length > 20 ? ', …' : ''),
        }),
        t('pasted.withoutRoomWhy'),
      ),
    !isSearched && note('warning', t('pasted.unsearched')),
    notes.length > 0 && element('ssc-pasted-faults').append(notes),
    devices.length > 0 && tableOf(devices),
  ].filter((part) => part !== false);
}

function hostsReading(text: string): JQuery[] {
  const problem = hostsProblem(text);
  return problem === undefined ? [] : [note('error', problem)];
}

function ignoreReading(text: string): JQuery[] {
  const unused = parseIgnoreList(text).unused.filter((entry) => !hasVariable(entry));
  return unused.map((entry) => note('error', t('pasted.notIgnored', { text: printable(entry, 60) })));
}

export function prepareReadings(node: EditorNode): undefined {
  function follow(property: string, read: (input: JQuery) => JQuery[], others = $()): void {
    const input = field(node, property);
    const update = () => void $(`#ssc-${property}-read`).empty().append(read(input));
    // Not on change: leaving the field would replace the button that is being clicked.
    input.add(others).on('input', update);
    update();
  }

  follow('hosts', (input) => hostsReading(shown(input)));
  follow(
    'devices',
    (input) => devicesReading(node, input),
    field(node, 'mdns').add(field(node, 'hosts')).add(field(node, 'buildings')),
  );
  follow('ignore', (input) => ignoreReading(shown(input)));
}
