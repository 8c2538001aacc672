// The editor imports this file too, so that a form accepts exactly the numbers that the runtime does.
import { parseQuantity } from '../../../lib/catalogue/convert-scalar';

/** A number with a decimal point or comma. Anything else is NaN, as is "1,000", whose meaning is unclear. */
export function numberIn(text: string): number {
  const quantity = parseQuantity(text);
  return quantity?.unit === '' ? quantity.amount : Number(text);
}
