import { normaliseLimits } from '../../catalogue/normalise';
import type { Method } from '../../catalogue/types';
import { OSC } from '../../protocol/osc';
import { flattenAll } from '../../protocol/tree';
import { isTree, type Tree, type Value } from '../../protocol/value';
import { limits } from './requests';
import type { Survey } from './survey';

function sortedOptions(options: Value | undefined): Value | undefined {
  return Array.isArray(options)
    ? options
        .map((option) => JSON.stringify(option))
        .sort()
        .join(' ')
    : options;
}

function compareLimits(survey: Survey, method: Method, stated: Tree): void {
  const compare = (name: string, theirs: Value | undefined, ours: Value | undefined) => {
    if (theirs === undefined || theirs === ours) return;
    const show = (value: Value) => (typeof value === 'string' ? value : JSON.stringify(value));
    if (ours === undefined) survey.adds('limits', method.address, `${name} ${show(theirs)}`);
    else
      survey.differs(
        'limits',
        method.address,
        `${name} ${show(theirs)}, where the catalogue has ${show(ours)}`,
      );
  };
  const type = typeof stated.type === 'string' ? stated.type.toLowerCase() : stated.type;
  compare('type', type, method.type === 'unknown' ? undefined : method.type);
  compare('min', stated.min, method.min);
  compare('max', stated.max, method.max);
  compare('inc', stated.inc, method.step);
  compare('options', sortedOptions(stated.option), sortedOptions(method.options?.map(({ value }) => value)));
  compare('writeable', stated.writeable, method.access !== 'r');
}

export async function readLimits(survey: Survey): Promise<void> {
  const methods = [...survey.catalogue.methods.values()].filter(({ protocol }) => !protocol);
  let described = 0;
  for (const method of methods) {
    if (await survey.connection.isIgnored()) break;
    const answer = await survey.connection.ask(limits(method.address));
    const stated = normaliseLimits(flattenAll(answer?.values.get(OSC.limits)).get(method.address) ?? null);
    if (!isTree(stated)) continue;
    described++;
    compareLimits(survey, method, stated);
  }
  if (methods.length > 0) survey.behaviour.limits = `given for ${described} of ${methods.length} methods`;
}
