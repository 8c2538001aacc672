/** One entry of `/osc/error`. */
export interface Status {
  /** Where the device put it, which may be a parent of what was asked. Empty when it named no address. */
  readonly address: string;
  readonly code: number;
  readonly detail?: string;
}

export const PARTIAL_SUCCESS = 210;
export const SUBSCRIPTION_ENDED = 310;
export const NOT_FOUND = 404;
export const REQUEST_TIMEOUT = 408;
const NOT_IMPLEMENTED = 501;

const TOO_LARGE = new Set([413, 414, 450]);

const MEANINGS: Record<number, readonly [name: string, advice: string]> = {
  210: ['Partial Success', 'Ask for the addresses one by one.'],
  400: ['Bad Request', 'Check the address and the value.'],
  401: ['Unauthorized', "Check the device's access settings."],
  403: ['Forbidden', 'The device does not allow this in its present state.'],
  404: ['Not Found', 'Check the address: this model or firmware does not have it.'],
  405: ['Method Not Allowed', 'The method is probably read-only.'],
  406: ['Not Acceptable', 'Check that the method is writable and the value is within its range or options.'],
  408: ['Request Timeout', 'Try again.'],
  409: ['Conflict', 'Wait for pairing, a walk test or an update to end.'],
  410: ['Gone', 'Check the address: this firmware no longer has it.'],
  413: ['Request Entity Too Large', 'Send a shorter value.'],
  414: ['Request Too Complex', 'Send a shorter value.'],
  422: ['Unprocessable Entity', 'Check the value.'],
  423: ['Locked', 'Unlock the setting on the device.'],
  424: ['Failed Dependency', 'Check that a transmitter is switched on and linked.'],
  450: ['Answer Too Long', 'Ask for less at a time.'],
  454: ['Parameter Address Not Found', 'Check the address: this model or firmware does not have it.'],
  500: ['Internal Server Error', 'Try again, and restart the device if it persists.'],
  501: ['Not Implemented', 'This firmware lacks the function.'],
  503: ['Service Unavailable', 'Try again later; the device may have no client slot free.'],
};

const NOT_READABLE = 'The method may be write-only, or have no value in the present state of the device.';
const ASK_FOR_LESS = 'Ask for less at a time.';
const CHECK_ADDRESS = 'Check the address.';

/** Replaces the advice above where that is about a value to write. */
const ADVICE_ON_READING: Record<number, string> = {
  400: CHECK_ADDRESS,
  405: NOT_READABLE,
  406: NOT_READABLE,
  413: ASK_FOR_LESS,
  414: ASK_FOR_LESS,
  422: CHECK_ADDRESS,
  423: 'The device has locked it. Try again later.',
};

/** Whether a request, or part of it, was not carried out. */
export function isRefusal({ code }: Status): boolean {
  return code === PARTIAL_SUCCESS || (code >= 300 && code !== SUBSCRIPTION_ENDED);
}

export function isTooLarge({ code }: Status): boolean {
  return TOO_LARGE.has(code);
}

export function isMissing({ code }: Status): boolean {
  return code === NOT_FOUND || code === 454;
}

/** Whether a refusal is about the device's condition rather than the address, so that it is worth asking again. */
export function isTemporary({ code }: Pick<Status, 'code'>): boolean {
  return code === REQUEST_TIMEOUT || (code >= 500 && code !== NOT_IMPLEMENTED);
}

export function explainStatus({ code, detail }: Status, request: 'read' | 'write' = 'write'): string {
  const unlisted = request === 'write' ? 'Check the address and the value.' : CHECK_ADDRESS;
  const [name, general] = MEANINGS[code] ?? ['(an unlisted status)', unlisted];
  const advice = request === 'write' ? general : (ADVICE_ON_READING[code] ?? general);
  return `${code} ${name}${detail ? ` (${detail})` : ''}. ${advice}`;
}
