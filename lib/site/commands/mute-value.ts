import { catalogueFor } from '../../catalogue';
import { convertValue } from '../../catalogue/convert';
import { TOGGLE } from '../../client';

const MUTE = catalogueFor('mcr4').control('mute', 1);

/** What a value asks for, in every spelling that `ssc-set` takes. `address` is named in the error for any other. */
export function muteActionFor(given: unknown, address = MUTE?.address ?? ''): 'mute' | 'unmute' | 'toggle' {
  const text = Buffer.isBuffer(given) ? given.toString('utf8', 0, 1000) : given;
  if (given === TOGGLE || (typeof text === 'string' && /^\s*toggle\s*$/i.test(text))) return 'toggle';
  return convertValue(MUTE?.method, address, given) === true ? 'mute' : 'unmute';
}
