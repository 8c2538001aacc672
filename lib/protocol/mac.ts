import { invalid, quote } from './errors';

/** A MAC address in any usual spelling, as `00:1b:66:aa:bb:cc`. Undefined if it is none, or all zeros. */
export function macIn(text: string): string | undefined {
  const digits = text.replace(/[\s:.-]/g, '').toLowerCase();
  return /^[\da-f]{12}$/.test(digits) && /[^0]/.test(digits) ? digits.replace(/..\B/g, '$&:') : undefined;
}

/** The same for a setting, which may be empty. */
export function parseMac(text: string): string | undefined {
  const mac = macIn(text);
  if (mac !== undefined || text.trim() === '') return mac;
  throw invalid(`${quote(text)} is not a MAC address. Write it like 00:1b:66:12:34:56.`);
}
