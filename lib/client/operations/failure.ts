import { explainRefusal } from '../../catalogue/refusals';
import { SscError } from '../../protocol/errors';
import { explainStatus } from '../../protocol/status';
import type { AbortCode, Call } from '../requests/call';
import type { Device } from './device';

export function aborted(device: Device, code: AbortCode, address: string, writing = false): SscError {
  const what = code === 'SSC_CLOSED' ? 'The flow stopped before the device answered.' : 'No answer.';
  const doubt = writing ? ' The write may or may not have arrived.' : '';
  const advice = code === 'SSC_CLOSED' ? 'Send it again if it still matters.' : device.adviceOnSilence;
  return new SscError(code, `${what}${doubt} ${advice}`, address);
}

/** Why a call has no value; undefined if it has one. */
export function failureOf(device: Device, call: Call): SscError | undefined {
  const { abort, refusal, address, kind } = call;
  if (abort === 'SSC_TIMEOUT' && kind === 'schema') {
    const text = `No answer to the question which methods it has (/osc/schema). If it answers other requests, name each method in full. If not: ${device.adviceOnSilence}`;
    return new SscError(abort, text, address);
  }
  if (abort) return aborted(device, abort, address, kind === 'write');
  if (!refusal) return undefined;
  const explanation = explainStatus(refusal, kind === 'write' ? 'write' : 'read');
  const code = `SSC_${refusal.code}` as const;
  const detail = explainRefusal(device.catalogue, { code, address }, kind === 'write');
  return new SscError(code, `Refused with ${explanation}${detail ? ` ${detail}` : ''}`, address);
}
