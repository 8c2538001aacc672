export type ErrorCode =
  | `SSC_${number}`
  | 'SSC_NOT_APPLIED'
  | 'SSC_TIMEOUT'
  | 'SSC_INVALID'
  | 'SSC_NO_DEVICE'
  | 'SSC_WRONG_DEVICE'
  | 'SSC_BLOCKED'
  | 'SSC_HELD'
  | 'SSC_BUSY'
  | 'SSC_CLOSED';

export class SscError extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly address: string | null = null,
  ) {
    super(message);
  }
}

export function invalid(message: string, address: string | null = null): SscError {
  return new SscError('SSC_INVALID', message, address);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : quote(error);
}

/** Anything that is not ours yet comes from bad input, such as a getter that throws. */
export function asSscError(error: unknown): SscError {
  return error instanceof SscError ? error : invalid(printable(messageOf(error), 300));
}

/** Outside text made safe for one line of a log or terminal. */
export function printable(text: string, maxLength = 80): string {
  const cut = text.length > maxLength ? `${text.slice(0, maxLength)}…` : text;
  return cut.replace(
    /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu,
    (character) => `\\u${(character.codePointAt(0) ?? 0).toString(16).padStart(4, '0')}`,
  );
}

/** Names any input in an error text, briefly and without looking inside objects. */
export function quote(input: unknown): string {
  if (typeof input === 'string') return `"${printable(input, 60)}"`;
  if (Array.isArray(input)) return 'an array';
  if (ArrayBuffer.isView(input)) return 'a buffer';
  if (typeof input === 'function') return 'a function';
  if (isPrimitive(input)) return String(input);
  return 'an object';
}

function isPrimitive(input: unknown): input is number | boolean | bigint | symbol | null | undefined {
  return input === null || typeof input !== 'object';
}
