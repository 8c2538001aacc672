/** An IPEI or RFPI as ten lower-case digits, however it was written. Null if blank, all zeros or something else. */
export function dectIdentity(input: unknown): string | null {
  if (typeof input !== 'string') return null;
  const digits = input
    .toLowerCase()
    .replace(/\b0x/g, '')
    .replace(/[\s.:_-]/g, '');
  return /^[\da-f]{10}$/.test(digits) && /[^0]/.test(digits) ? digits : null;
}
