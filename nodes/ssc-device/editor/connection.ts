import { current } from '../../shared/editor/form';
import { hostProblem, validate } from '../../shared/editor/validators';

/** Why the form's fields do not suffice to contact the device. The runtime would give the reason in English only. */
export function connectionProblem(node: EditorNode): string | undefined {
  const verdicts = (['port', 'timeout', 'gap'] as const).map((property) =>
    validate[property].call(node, current(node, property), {}),
  );
  return hostProblem(current(node, 'host')) ?? verdicts.find((verdict) => typeof verdict === 'string');
}
