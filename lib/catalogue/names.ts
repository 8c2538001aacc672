// The rule for the names of channels, groups and the MCR itself. The guide gives none for a rack's or a charger's name.
import type { Details } from './define';

export const NAME_RULE = 'Letters, digits, - and _; begin with a letter and end with a letter or digit.';
export const NAME: Details = { isName: true, caveat: NAME_RULE };

export function followsNameRule(text: string): boolean {
  return /^[a-z](?:[\w-]*[a-z\d])?$/i.test(text);
}
