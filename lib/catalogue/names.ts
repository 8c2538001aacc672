// The rule for the names of channels, groups and the MCR itself. The guide gives none for a rack's or a charger's name.
import type { Details } from './define';

export const NAME_RULE = 'Letters, digits, - and _; begin with a letter and end with a letter or digit.';
export const NAME: Details = { isName: true, caveat: NAME_RULE };

export function followsNameRule(text: string): boolean {
  return /^[a-z](?:[\w-]*[a-z\d])?$/i.test(text);
}

/** Whether a device or channel still has a name such as SLDW4CH, CHG4N or rx2, which tells people nothing. */
export function isFactoryName(name: string): boolean {
  return /^(?:SLDW(?:[24]CH)?|CHG[24]N|rx\d)$/i.test(name);
}
