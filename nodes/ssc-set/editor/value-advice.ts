// Why a fixed value will not suit a method. It is only advice: the device has the last word. Needs no browser.
import { isControlAddress } from '../../../lib/catalogue/control-address';
import { findOption } from '../../../lib/catalogue/control-codecs';
import { convertScalar } from '../../../lib/catalogue/convert-scalar';
import { describeValue } from '../../../lib/catalogue/describe';
import { followsNameRule } from '../../../lib/catalogue/names';
import { SscError } from '../../../lib/protocol/errors';
import type { ListedMethod } from '../../shared/admin/api';

/** A text's key, and its values. */
export type Advice = readonly [key: string, values: Readonly<Record<string, string | number>>];

export function canStep({ address, type, min, max }: ListedMethod): boolean {
  if (isControlAddress(address)) return address === '@gain';
  return type === 'number' && min !== undefined && max !== undefined;
}

function converted(method: ListedMethod, text: string): boolean | number | string | undefined {
  try {
    return convertScalar(method, method.address, text);
  } catch (error) {
    if (error instanceof SscError) return undefined;
    throw error;
  }
}

function numberAdvice(method: ListedMethod, value: unknown): Advice | undefined {
  const { min, max, step } = method;
  const say = (number: number) => describeValue(method, number);
  if (min === undefined || max === undefined) return value === undefined ? ['set.notNumber', {}] : undefined;
  if (typeof value !== 'number' || value < min || value > max)
    return ['set.range', { min: say(min), max: say(max) }];
  if (step === undefined || Number.isInteger((value - min) / step)) return undefined;
  const below = min + Math.floor((value - min) / step) * step;
  return ['set.step', { step, below: say(below), above: say(below + step) }];
}

/** For the value type `toggle`. A method whose type depends on the device may well be on or off. */
export function adviceOnToggle(method: ListedMethod): Advice | undefined {
  if (method.type === 'unknown' || (method.type === 'boolean' && method.dimensions === 0)) return undefined;
  return [canStep(method) ? 'set.stepInstead' : 'set.noToggle', {}];
}

export function adviceOn(method: ListedMethod, text: string): Advice | undefined {
  const { type, options, maxLength } = method;
  if (method.dimensions > 0 || type === 'object' || type === 'unknown') return undefined;
  const word = text.toLowerCase();
  if (word === 'toggle' && type === 'boolean' && !method.oneShot) return undefined;
  if (['up', 'down'].includes(word) && (canStep(method) || (type === 'number' && options))) return undefined;
  if (options && isControlAddress(method.address)) {
    const labels = options.map(({ label }) => label).join(', ');
    return findOption(options, text) ? undefined : ['set.notOption', { options: labels }];
  }
  const value = converted(method, text);
  if (options) {
    if (options.some((option) => option.value === value)) return undefined;
    const listed = options.map(({ label, shown = label, value }) => `${value} (${shown})`);
    return ['set.notOption', { options: listed.join(', ') }];
  }
  if (type === 'boolean') return value === undefined ? ['set.notBoolean', {}] : undefined;
  if (type === 'number') return numberAdvice(method, value);
  if (maxLength === undefined) return undefined;
  if (method.isName && !followsNameRule(text)) return ['set.nameRule', { maxLength }];
  return text.length > maxLength ? ['set.tooLong', { maxLength }] : undefined;
}
