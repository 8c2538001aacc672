// Changes to files that outlast a power cut and a virus scanner.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { codeOf } from './files';

/** Windows gives these while another program, such as a virus scanner, has the file open. */
const BUSY = ['EPERM', 'EBUSY', 'EACCES'];
const BUSY_PAUSE_MS = 100;
const BUSY_RETRIES = 20;
/** Windows and some network file systems cannot sync a folder. */
const NO_FOLDER_SYNC = ['EPERM', 'EACCES', 'EISDIR', 'EINVAL', 'ENOTSUP', 'EBADF'];

export async function retryWhileBusy<T>(attempt: () => T | Promise<T>): Promise<T> {
  for (let retries = 0; ; retries++) {
    try {
      return await attempt();
    } catch (error) {
      if (retries === BUSY_RETRIES || !BUSY.includes(codeOf(error))) throw error;
      await new Promise((resolve) => setTimeout(resolve, BUSY_PAUSE_MS));
    }
  }
}

/** The `flush` option of `writeFile` would not do, because Node.js ignores it before 20.10. */
async function sync(path: string, flags: 'r' | 'r+'): Promise<void> {
  const handle = await fs.promises.open(path, flags);
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

async function syncFolder(folder: string): Promise<void> {
  try {
    await sync(folder, 'r');
  } catch (error) {
    if (!NO_FOLDER_SYNC.includes(codeOf(error))) throw error;
  }
}

/** Syncs a file or folder, and blocks meanwhile, so it is only for what happens once. */
export function syncNow(path: string): void {
  const isFolder = fs.statSync(path).isDirectory();
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(path, isFolder ? 'r' : 'r+');
    fs.fsyncSync(descriptor);
  } catch (error) {
    if (!isFolder || !NO_FOLDER_SYNC.includes(codeOf(error))) throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** A new folder is lost in a power cut unless the folder that holds it is synced. */
export function makeFolder(folder: string): void {
  if (fs.existsSync(folder)) return;
  const parent = dirname(folder);
  if (parent !== folder) makeFolder(parent);
  try {
    fs.mkdirSync(folder);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
  syncNow(parent);
}

export async function moveFile(from: string, to: string): Promise<void> {
  await retryWhileBusy(() => fs.promises.rename(from, to));
  await syncFolder(dirname(to));
}

/** Replaces a file so that a power cut leaves either the old content or the new. */
export async function replaceFile(path: string, content: string | Buffer): Promise<void> {
  const draft = `${path}.tmp`;
  await fs.promises.access(dirname(path)).catch(() => makeFolder(dirname(path)));
  try {
    await retryWhileBusy(async () => {
      await fs.promises.writeFile(draft, content);
      await sync(draft, 'r+');
    });
    await moveFile(draft, path);
  } catch (error) {
    // On a full disk, half a file would take the little room that is left.
    await fs.promises.rm(draft, { force: true });
    throw error;
  }
}

export type AsideReason = 'damaged' | 'deleted' | 'replaced';

/** `<path>.<reason>-<time>`, with a number if that is taken, as it may be on a computer whose clock starts afresh. */
export function asideName(path: string, reason: AsideReason): string {
  const name = `${path}.${reason}-${new Date().toISOString().replace(/\W/g, '')}`;
  let free = name;
  for (let number = 2; fs.existsSync(free); number++) free = `${name}-${number}`;
  return free;
}

/** Renames a file or folder out of the way, and gives its new path. */
export async function setAside(path: string, reason: AsideReason): Promise<string> {
  const aside = asideName(path, reason);
  await moveFile(path, aside);
  return aside;
}
