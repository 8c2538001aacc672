import { messageOf, printable } from '../protocol/errors';

/** Tells the user about a problem. `kind` is the same for all problems with one cause. */
export type Report = (kind: string, text: string) => void;

const MAX_PROBLEMS = 20;

/** Discovery meets the same problem at every round, so each kind is passed on once. */
export function reportOnce(onProblem: (text: string) => void): Report {
  const told = new Set<string>();
  return (kind, text) => {
    if (told.has(kind) || told.size >= MAX_PROBLEMS) return;
    told.add(kind);
    onProblem(text);
  };
}

/** A system error's code, such as ENETUNREACH, or else its text. */
export function causeOf(error: unknown): string {
  const code = error instanceof Error && 'code' in error ? error.code : undefined;
  return typeof code === 'string' ? code : printable(messageOf(error));
}
