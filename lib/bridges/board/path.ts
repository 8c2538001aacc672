import { invalid, quote } from '../../protocol/errors';

export const DEFAULT_PATH = '/microphones';

/** A path as people type it, with one slash before each part and none at the end. The root is `/`. */
export function parsePath(typed: string): string {
  const parts = typed
    .normalize('NFC')
    .split('/')
    .map((part) => part.trim())
    .filter(Boolean);
  if (parts.some((part) => /^\.\.?$|[:?#*%\\\p{C}]/u.test(part))) {
    throw invalid(
      `The path must be one such as ${DEFAULT_PATH}, with no host and none of : ? # * % \\, not ${quote(typed)}.`,
    );
  }
  return `/${parts.join('/')}`;
}

/** Joins paths, each with or without its slashes. */
export function joinPaths(...paths: string[]): string {
  return `/${paths.join('/').split('/').filter(Boolean).join('/')}`;
}
