// What a device's refusal means for the method that was refused.
import type { SscError } from '../protocol/errors';
import { NAME_RULE } from './names';
import { preconditionOf } from './preconditions';
import type { Catalogue } from './types';

type Refusal = Pick<SscError, 'code' | 'address'>;

/** Whether a missing link is the only explanation. Some methods also get 424 while their transmitter is on. */
export function isTransmitterOff(catalogue: Catalogue, { code, address }: Refusal): boolean {
  const method = code === 'SSC_424' && address !== null ? catalogue.find(address) : undefined;
  return method?.needsLink !== undefined && !preconditionOf(catalogue, method.address);
}

/** A sentence that is more exact than the general advice on the status code, if the catalogue has one. */
export function explainRefusal(catalogue: Catalogue, refusal: Refusal, isWrite: boolean): string | undefined {
  if (isTransmitterOff(catalogue, refusal)) return 'The transmitter is off, in a charger or out of range.';
  const method = catalogue.find(refusal.address ?? '');
  if (!method) return undefined;
  if (refusal.code === 'SSC_406' && isWrite && method.maxLength !== undefined) {
    return `It takes up to ${method.maxLength} characters.${method.isName ? ` ${NAME_RULE}` : ''}`;
  }
  const precondition = preconditionOf(catalogue, method.address);
  if (refusal.code !== 'SSC_424' || !precondition) return undefined;
  return `This method ${method.needsLink === undefined ? 'needs' : 'also needs'} ${precondition.needs}.`;
}
