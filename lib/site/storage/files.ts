import fs from 'node:fs';
import { dirname } from 'node:path';
import { isRecord } from '../../protocol/value';
import type { Shape } from './shape';

export type Stored<T> =
  | { state: 'good'; content: T }
  | { state: 'missing' | 'damaged' }
  | { state: 'newer'; format: number }
  | { state: 'unreadable'; cause: string };

/** A system error's code, such as ENOSPC. */
export function codeOf(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : String(error);
}

/** An id, a serial or a project's name as the name of one file or folder, whatever it holds. */
export function safeName(name: string): string {
  return name.replace(/[^\w-]/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
}

/** Reads a JSON file whose `format` is `format` or older, and says what is wrong with it otherwise. */
export function readStored<T>(path: string, format: number, check: Shape<T>): Stored<T> {
  let content: unknown;
  try {
    content = JSON.parse(fs.readFileSync(path, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    if (error instanceof SyntaxError) return { state: 'damaged' };
    const cause = codeOf(error);
    return cause === 'ENOENT' || cause === 'ENOTDIR' ? { state: 'missing' } : { state: 'unreadable', cause };
  }
  if (!isRecord(content) || typeof content.format !== 'number') return { state: 'damaged' };
  if (content.format > format) return { state: 'newer', format: content.format };
  return check(content) ? { state: 'good', content } : { state: 'damaged' };
}

/** Replaces a file so that a power cut leaves either the old content or the new. */
export async function replaceFile(path: string, content: string | Buffer): Promise<void> {
  const draft = `${path}.tmp`;
  await fs.promises.mkdir(dirname(path), { recursive: true });
  try {
    await fs.promises.writeFile(draft, content, { flush: true });
    await fs.promises.rename(draft, path);
  } catch (error) {
    // On a full disk, half a file would take the little room that is left.
    await fs.promises.rm(draft, { force: true });
    throw error;
  }
}

/** Renames a file or folder to `<path>.<reason>-<time>`, and gives that name. */
export function setAside(path: string, reason: 'damaged' | 'deleted'): string {
  const aside = `${path}.${reason}-${new Date().toISOString().replace(/\W/g, '')}`;
  fs.renameSync(path, aside);
  return aside;
}
