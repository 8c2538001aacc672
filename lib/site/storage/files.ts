import { createHash } from 'node:crypto';
import fs from 'node:fs';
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

export const isMissing = (error: unknown) => ['ENOENT', 'ENOTDIR'].includes(codeOf(error));

export const hashOf = (content: string | Buffer) => createHash('sha256').update(content).digest('hex');

/** An id, a serial or a project's name as the name of one file or folder, whatever it holds. */
export function safeName(name: string): string {
  return name.replace(/[^\w-]/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
}

/** The names in a folder. One that cannot be listed has none, and the cause shows when its files are used. */
export function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}

/** Windows and macOS take names that differ only in letter case for one, so the later of them gets a suffix. */
export function nameWithin(folder: string, id: string, extension = ''): string {
  const plain = safeName(id) + extension;
  if (!/[a-z]/i.test(id)) return plain;
  const names = namesIn(folder);
  const distinct = `${safeName(id)}.${hashOf(id).slice(0, 8)}${extension}`;
  if (names.includes(distinct)) return distinct;
  const isTaken = !names.includes(plain) && names.some((name) => name.toLowerCase() === plain.toLowerCase());
  return isTaken ? distinct : plain;
}

/** Parses JSON whose `format` is `format` or older, and says what is wrong with it otherwise. */
export function parseStored<T>(bytes: Buffer, format: number, check: Shape<T>): Stored<T> {
  let content: unknown;
  try {
    content = JSON.parse(bytes.toString().replace(/^\uFEFF/, ''));
  } catch {
    return { state: 'damaged' };
  }
  if (!isRecord(content) || typeof content.format !== 'number') return { state: 'damaged' };
  if (content.format > format) return { state: 'newer', format: content.format };
  return check(content) ? { state: 'good', content } : { state: 'damaged' };
}

export function readBytes(path: string): Stored<Buffer> {
  try {
    return { state: 'good', content: fs.readFileSync(path) };
  } catch (error) {
    return isMissing(error) ? { state: 'missing' } : { state: 'unreadable', cause: codeOf(error) };
  }
}

export function readStored<T>(path: string, format: number, check: Shape<T>): Stored<T> {
  const bytes = readBytes(path);
  return bytes.state === 'good' ? parseStored(bytes.content, format, check) : bytes;
}
