// The value of ssc-set: its typed input, the method's options by label, and warnings.
import { controlsCovering } from '../../../lib/catalogue/control-address';
import { booleanIn } from '../../../lib/catalogue/convert-scalar';
import type { ListedMethod, ListedOption } from '../../shared/admin/api';
import { hasVariable } from '../../shared/runtime/variable-syntax';
import { prepareAddressField } from '../../shared/editor/address-field';
import { usesRooms } from '../../shared/editor/device-source';
import { current, field } from '../../shared/editor/form';
import type { Suggestion } from '../../shared/editor/suggestions';
import { note, t } from '../../shared/editor/text';
import { adviceOn, adviceOnToggle, canStep } from './value-advice';

const VALUE_TYPES = ['msg', 'flow', 'global', 'str', 'num', 'bool', 'json', 'env', 'jsonata'] as const;
const CONSTANT_TYPES = ['str', 'num', 'bool'];

interface Choice {
  readonly label: string;
  readonly type: string;
  readonly value: string;
  /** The number that stands for the same choice. */
  readonly step?: string;
}

function optionChoice({ value, label, shown = label }: ListedOption, { gainIndex }: ListedMethod): Choice {
  // Decibels mean the same on every family, and read better on the canvas than a step.
  if (gainIndex) return { label, type: 'str', value: label, step: String(value) };
  return { label: shown, type: typeof value === 'number' ? 'num' : 'str', value: String(value) };
}

function choicesOf(method: ListedMethod): Choice[] {
  if (method.access === 'r' || method.dimensions > 0) return [];
  if (method.type !== 'boolean') {
    const options = method.options?.map((option) => optionChoice(option, method)) ?? [];
    const up = { label: t('set.up'), type: 'str', value: 'up' };
    const down = { label: t('set.down'), type: 'str', value: 'down' };
    return canStep(method) ? [...options, up, down] : options;
  }
  const on = { label: t('set.on'), type: 'bool', value: 'true' };
  const off = { label: t('set.off'), type: 'bool', value: 'false' };
  return method.oneShot ? [on, off] : [on, off, { label: t('set.toggle'), type: 'toggle', value: '' }];
}

/** The choices that every one of the methods takes. */
function sharedChoices(methods: readonly ListedMethod[]): Choice[] {
  const [first = [], ...others] = methods.map(choicesOf);
  return first.filter(({ label, value }) =>
    others.every((choices) => choices.some((other) => other.label === label && other.value === value)),
  );
}

function fixedValue(node: EditorNode): string | undefined {
  const text = current(node, 'value');
  const isConstant = CONSTANT_TYPES.includes(current(node, 'valueType'));
  return isConstant && text !== '' && !hasVariable(text) ? text : undefined;
}

function warningsAbout(node: EditorNode, entries: readonly Suggestion[]): JQuery[] {
  const text = fixedValue(node);
  const isToggle = current(node, 'valueType') === 'toggle';
  const isIndexFree = /db$|^up$|^down$/i.test(current(node, 'value'));
  const isAllowed = current(node, 'allowDisruptive') === 'true';
  return entries.flatMap(({ address, kind, methods }) => {
    const warn = (key: string, values = {}) => [note('warning', t(key, { ...values, address }))];
    if (kind === 'container') return warn('set.container');
    if (methods.every(({ access }) => access === 'r')) return warn('set.readOnly');
    const isStandby = controlsCovering(address).includes('@standby') || methods[0].address === '@standby';
    if (isStandby && text !== undefined && booleanIn(text) === false) return [];
    if (isStandby && isAllowed && usesRooms(node)) return [note('info', t('set.standbyInRooms'))];
    if (!isStandby && usesRooms(node) && methods.some(({ disruptive }) => disruptive))
      return warn('set.notInRooms');
    if (methods.some(({ disruptive }) => disruptive))
      return warn(isAllowed ? 'set.disruptive' : 'set.blocked');
    const toggleAdvice = isToggle ? adviceOnToggle(methods[0]) : undefined;
    if (toggleAdvice) return warn(...toggleAdvice);
    const advice = text === undefined ? undefined : adviceOn(methods[0], text);
    const isIndex = methods.some(({ gainIndex }) => gainIndex) && !isIndexFree;
    return [...(advice ? warn(...advice) : []), ...(isIndex ? warn('set.gainIndex') : [])];
  });
}

export function prepareSetForm(node: EditorNode): () => void {
  const value = field(node, 'value');
  const picker = $('#ssc-choice');
  let entries: readonly Suggestion[] = [];
  let choices: Choice[] = [];

  value.typedInput({
    types: [...VALUE_TYPES, { value: 'toggle', label: t('set.toggle'), hasValue: false }],
    typeField: field(node, 'valueType'),
  });

  function refresh(): void {
    const type = current(node, 'valueType');
    const text = current(node, 'value');
    const isConstant = CONSTANT_TYPES.includes(type);
    const isChosen = (choice: Choice) =>
      choice.type === 'toggle' ? type === 'toggle' : isConstant && [choice.value, choice.step].includes(text);
    picker.val(String(choices.findIndex(isChosen)));
    $('#ssc-set-warnings').empty().append(warningsAbout(node, entries));
  }

  picker.on('change', () => {
    const choice = choices[Number(picker.val())];
    if (!choice) return;
    value.typedInput('type', choice.type);
    value.typedInput('value', choice.value);
  });
  value.add(field(node, 'allowDisruptive')).on('change keyup', refresh);

  return prepareAddressField(node, 'write', (known) => {
    entries = known;
    choices = sharedChoices(known.flatMap(({ methods }) => methods));
    picker.empty().append(
      new Option(t('set.choose'), '-1'),
      choices.map(({ label }, index) => new Option(label, String(index))),
    );
    picker.closest('.form-row').prop('hidden', choices.length === 0);
    refresh();
  });
}
