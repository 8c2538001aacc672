// How a method is shown, in the completion list and under the address field.
import { isControlAddress } from '../../../lib/catalogue/control-address';
import type { ListedMethod } from '../admin/api';
import type { ChosenDevice } from './chosen-device';
import type { Suggestion } from './suggestions';
import { suits } from './suggestions';
import { element, t } from './text';

const MAX_OPTIONS_SHOWN = 4;
const MAX_VALUES_PER_ROW = 4;

const TYPES = {
  boolean: 'method.boolean',
  number: 'method.number',
  string: 'method.string',
  object: 'method.object',
  unknown: 'method.unknownType',
};
const ACCESS = { r: 'method.readOnly', w: 'method.writeOnly', rw: 'method.readWrite' };
const FAMILIES = { rack: 'Rack', mcr: 'MCR', chg: 'CHG' };
const KINDS = { 'every-channel': 'method.everyChannel', 'message-channel': 'method.messageChannel' };

function rangeOf({ options, min, max, unit = '', maxLength }: ListedMethod): string {
  if (options) {
    const labels = options.map(({ value, label, shown = label }) =>
      typeof value === 'number' ? `${value}: ${shown}` : shown,
    );
    return labels.length > MAX_OPTIONS_SHOWN
      ? `${labels[0] ?? ''} … ${labels.at(-1) ?? ''}`
      : labels.join(', ');
  }
  if (min !== undefined && max !== undefined) return `${min} … ${max} ${unit}`.trim();
  return maxLength === undefined ? unit : t('method.maxLength', { count: maxLength });
}

function factsOfControl(kind: Exclude<Suggestion['kind'], 'container'>, control: ListedMethod): string {
  const [onlyFamily, another] = control.families ?? [];
  const facts = [
    kind === 'method' ? '' : t(KINDS[kind]),
    control.type === 'boolean' ? t('method.onOrOff') : rangeOf(control),
    control.access === 'r' ? t(ACCESS.r) : '',
    control.disruptive ? t('method.disruptive') : '',
    onlyFamily && !another ? FAMILIES[onlyFamily] : '',
  ];
  return facts.filter(Boolean).join(' · ');
}

function factsOf({ kind, methods: [method] }: Suggestion): string {
  if (kind === 'container') return '';
  if (isControlAddress(method.address)) return factsOfControl(kind, method);
  const type = t(TYPES[method.type]);
  const facts = [
    kind === 'method' ? '' : t(KINDS[kind]),
    method.dimensions > 0 ? t('method.array', { type }) : type,
    rangeOf(method),
    t(ACCESS[method.access]),
    method.disruptive ? t('method.disruptive') : '',
    method.families?.map((family) => FAMILIES[family]).join(', '),
  ];
  return facts.filter(Boolean).join(' · ');
}

export interface MethodRow {
  readonly view: JQuery;
  /** The addresses whose live values the row has room for. */
  readonly live: readonly string[];
  readonly options: ListedMethod['options'];
}

export function methodRow(suggestion: Suggestion): MethodRow {
  const { address, kind, methods } = suggestion;
  if (isControlAddress(address)) {
    const head = element('ssc-method-head').append(
      element('ssc-control-name', methods[0].description),
      element('ssc-address ssc-muted', address),
    );
    const view = element('ssc-method ssc-control').append(head, element('ssc-muted', factsOf(suggestion)));
    return { view, live: [], options: undefined };
  }
  const description =
    kind === 'container' ? t('method.container', { count: methods.length }) : methods[0].description;
  const view = element('ssc-method').append(
    element('ssc-method-head').append(element('ssc-address', address), element('ssc-value')),
    element('', description),
    element('ssc-muted', factsOf(suggestion)),
  );
  const hasValues = kind !== 'container' && methods.length <= MAX_VALUES_PER_ROW;
  const live = hasValues ? methods.filter((method) => suits(method, 'read')) : [];
  return { view, live: live.map((method) => method.address), options: methods[0].options };
}

/** The runtime describes a value by the English labels of its options, so each label is translated here. */
function translated(text: string, options: ListedMethod['options'] = []): string {
  return text
    .split(', ')
    .map((part) => options.find(({ label }) => label === part)?.shown ?? part)
    .join(', ');
}

export async function showLiveValues(rows: readonly MethodRow[], device: ChosenDevice): Promise<void> {
  const values = await device.values(rows.flatMap(({ live }) => live));
  for (const { view, live, options } of rows) {
    if (!live.some((address) => address in values)) continue;
    const text = live.map((address) => translated(values[address] ?? '–', options)).join(' | ');
    view.find('.ssc-value').text(text).attr('title', t('method.liveValue', { text }));
  }
}
