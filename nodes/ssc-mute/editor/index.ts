import { number, oneOf, validator } from '../../shared/editor/checks';
import { current, field, formHandlers, linesText, saved, savedText } from '../../shared/editor/form';
import { scopeOf, unlessNamed } from '../../shared/editor/labels';
import { prepareSiteFields } from '../../shared/editor/site-fields';
import { note, t } from '../../shared/editor/text';

const VALUE_TYPES = ['msg', 'flow', 'global', 'bool', 'env', 'jsonata'];
const MAX_LIMIT_MINUTES = 525_600;

const holds = (node: EditorNode) => current(node, 'hold') === 'true';

/** An alarm needs both true and false at the same node, which a fixed value cannot give. */
function adviceOn(node: EditorNode): string | undefined {
  const type = current(node, 'valueType');
  if (!holds(node)) return undefined;
  if (type === 'toggle') return t('mute.noToggle');
  if (type !== 'bool') return undefined;
  return current(node, 'value') === 'true' ? t('mute.neverEnds') : t('mute.neverBegins');
}

function prepareValue(node: EditorNode): undefined {
  const savedType = savedText(node, 'valueType');
  // A flow may have been written with a type that is of little use here, and must keep it.
  const others = ['str', 'num', 'json'].filter((type) => type === savedType);
  field(node, 'value').typedInput({
    types: [...VALUE_TYPES, ...others, { value: 'toggle', label: t('set.toggle'), hasValue: false }],
    typeField: field(node, 'valueType'),
  });
}

/** Two radio buttons stand for the hidden checkbox `hold`, so that the flow keeps a boolean. */
function prepareJob(node: EditorNode): undefined {
  const jobs = $('#ssc-jobs input');
  function refresh(): void {
    const advice = adviceOn(node);
    $('#ssc-hold-rows').prop('hidden', !holds(node));
    $('#ssc-target-hint').prop('hidden', current(node, 'target') !== 'msg');
    $('#ssc-mute-advice')
      .empty()
      .append(advice === undefined ? [] : note('warning', advice));
  }

  jobs.val([holds(node) ? 'hold' : 'once']).on('change', () => {
    field(node, 'hold').prop('checked', jobs.filter(':checked').val() === 'hold');
    refresh();
  });
  field(node, 'value').add(field(node, 'target')).on('change', refresh);
  refresh();
}

export const form = formHandlers(prepareSiteFields, prepareValue, prepareJob);

export const label = unlessNamed((node) => {
  const isByMessage = savedText(node, 'target') === 'msg' && linesText(saved(node, 'rooms')).trim() === '';
  const rooms = isByMessage ? t('label.byMessage') : scopeOf(node);
  return t(savedText(node, 'hold') === 'false' ? 'label.muteOnce' : 'label.alarmMute', { rooms });
});

export const validate = {
  valueType: validator((type, node) => (type === 'toggle' && holds(node) ? t('mute.noToggle') : undefined)),
  target: oneOf('mute.target', 'rooms', 'msg'),
  limit: number('mute.limit', 0, MAX_LIMIT_MINUTES),
};
