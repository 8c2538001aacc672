import { SscError } from '../protocol/errors';
import { explainStatus } from '../protocol/status';
import type { AbortCode, Call } from './call';
import type { Connection } from './connection';
import type { Problem } from './transport';

const PROBLEMS: Record<Problem | 'silent', string> = {
  silent: 'Check its power, network cable and IP address, and that no firewall blocks UDP.',
  unresolved: 'Its host name does not resolve. Check the name, or use the IP address.',
  unreachable: "There is no route to it. Check this computer's network and the IP address.",
  refused: 'The host is there but the port is closed. Check the IP address and port; SSC uses 45.',
  noSocket: 'This computer could not open a socket. Check its limit on open files, and IPv6 if used.',
};

export function adviceOnSilence({ transport }: Connection): string {
  return PROBLEMS[transport.problem ?? 'silent'];
}

export function aborted(connection: Connection, code: AbortCode, address: string, writing = false): SscError {
  const what = code === 'SSC_CLOSED' ? 'The flow stopped before the device answered.' : 'No answer.';
  const doubt = writing ? ' The write may or may not have arrived.' : '';
  const advice = code === 'SSC_CLOSED' ? 'Send it again if it still matters.' : adviceOnSilence(connection);
  return new SscError(code, `${what}${doubt} ${advice}`, address);
}

/** Why a call has no value; undefined if it has one. */
export function failureOf(connection: Connection, call: Call): SscError | undefined {
  const { abort, refusal, address } = call;
  if (abort) return aborted(connection, abort, address, call.kind === 'write');
  return refusal && new SscError(`SSC_${refusal.code}`, `Refused with ${explainStatus(refusal)}`, address);
}
