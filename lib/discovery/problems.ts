import { messageOf, printable } from '../protocol/errors';

/** What hinders a search, for a caller that words it in another language. */
export interface ProblemCause {
  readonly kind: 'hostsEntry' | 'name' | 'noNetwork' | 'mdns' | 'mdnsPort' | 'buffer' | 'send' | 'socket';
  /** The entry or host name concerned, or else the system's error code. */
  readonly detail: string;
}

/** Tells the user about a problem. */
export type Report = (cause: ProblemCause, text: string) => void;

const MAX_PROBLEMS = 20;

/** Discovery meets the same problem at every round, so each cause is passed on once. */
export function reportOnce(onProblem: (text: string, cause: ProblemCause) => void): Report {
  const reported = new Set<string>();
  return (cause, text) => {
    const key = `${cause.kind} ${cause.detail}`;
    if (reported.has(key) || reported.size >= MAX_PROBLEMS) return;
    reported.add(key);
    onProblem(text, cause);
  };
}

/** A system error's code, such as ENETUNREACH, or else its text. */
export function causeOf(error: unknown): string {
  const code = error instanceof Error && 'code' in error ? error.code : undefined;
  return typeof code === 'string' ? code : printable(messageOf(error));
}
