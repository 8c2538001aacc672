// What validators are built from. Each gives the reason why a setting is bad.
import { SscError } from '../../../lib/protocol/errors';
import { numberIn } from '../runtime/number-syntax';
import { hasVariable } from '../runtime/variable-syntax';
import { listText, textOf } from './form';
import { entriesOf } from './suggestions';
import { t } from './text';

type Check = (text: string, node: EditorNode) => string | undefined;

/**
 * A missing property takes its default, so it is valid. Node-RED shows the reasons of a config node
 * as HTML, so those must not quote what was typed.
 */
export function validator(check: Check, asText: (value: unknown) => string = textOf) {
  // Node-RED accepts a reason only from a function that declares two parameters.
  return function (this: EditorNode, value: unknown, options?: object): boolean | string {
    const text = asText(value).trim();
    const reason = hasVariable(text) ? undefined : check(text, this);
    return reason === undefined || (options !== undefined && reason);
  };
}

export function attempt<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof SscError) return undefined;
    throw error;
  }
}

export function number(labelKey: string, min: number, max: number) {
  return validator((text) =>
    text === '' || (numberIn(text) >= min && numberIn(text) <= max)
      ? undefined
      : t('invalid.number', { field: t(labelKey), min, max }),
  );
}

export function notOneOf(labelKey: string, choices: readonly string[]): string {
  return t('invalid.choice', { field: t(labelKey), choices: choices.join(', ') });
}

export function oneOf(labelKey: string, ...choices: string[]) {
  return validator((text) =>
    text === '' || choices.includes(text.toLowerCase()) ? undefined : notOneOf(labelKey, choices),
  );
}

export function someOf(labelKey: string, names: readonly string[], alsoAllowed: readonly string[] = []) {
  const isKnown = (name: string) => [...names, ...alsoAllowed].includes(name.toLowerCase());
  return validator(
    (list) => (entriesOf(list).every(isKnown) ? undefined : notOneOf(labelKey, names)),
    listText,
  );
}

export function parsedBy(parse: (text: string) => unknown, reason: () => string) {
  return validator((text) =>
    text === '' || attempt(() => parse(text)) !== undefined ? undefined : reason(),
  );
}

/** Gives the reason if a required config node is missing or invalid. */
export function configProblem(id: string, missingKey: string, invalidKey: string): string | undefined {
  const config = RED.nodes.node(id);
  if (!config) return t(missingKey);
  return config.valid === false ? t(invalidKey) : undefined;
}
