// Where a site's folder is, and its one-time copy to a folder that outlasts a restart.
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import type { Log } from '../../client';
import type { MemoryTrouble } from '../../text';
import { codeOf, namesIn, nameWithin, readBytes, safeName } from './files';
import { LOCK_FILE, QUESTION_FILE } from './lock';
import { makeFolder, syncNow } from './writing';

/** This is in the new folder until the copy is whole. */
const UNFINISHED = 'copy-unfinished';
/** This is left in the old folder, so that a site that was deleted or reset does not come back from there. */
const COPIED_TO = 'copied-to.txt';

export interface MemoryPlace {
  /** Undefined if Node-RED has no user directory. */
  readonly folder: string | undefined;
  readonly readOnly: boolean;
  /** Why this is not the lasting folder that was asked for. */
  readonly trouble?: MemoryTrouble;
}

/** The parts of Node-RED's settings that decide the place. */
interface PlaceSettings {
  readonly userDir?: string;
  readonly readOnly?: boolean;
  readonly speechlineDir?: unknown;
  readonly flowforge?: unknown;
}

/** FlowFuse sets `flowforge`. Its containers keep only `storage`, and its devices, which lack that, keep their files. */
function lastingRoot({ userDir, speechlineDir, flowforge }: PlaceSettings): string | undefined {
  if (typeof speechlineDir === 'string' && speechlineDir.trim() !== '')
    return resolve(userDir ?? '', speechlineDir.trim());
  const storage = userDir && flowforge ? resolve(userDir, 'storage') : undefined;
  return storage && fs.existsSync(storage) ? join(storage, 'speechline') : undefined;
}

function needsCopy(from: string, to: string): boolean {
  const present = namesIn(to);
  if (namesIn(from).length === 0 || (present.length > 0 && !present.includes(UNFINISHED))) return false;
  const note = readBytes(join(from, COPIED_TO));
  return note.state !== 'good' || note.content.toString().trim() !== to;
}

function copyFiles(from: string, to: string): void {
  makeFolder(to);
  for (const name of fs.readdirSync(from)) {
    if ([LOCK_FILE, QUESTION_FILE, COPIED_TO].includes(name)) continue;
    if (fs.statSync(join(from, name)).isDirectory()) copyFiles(join(from, name), join(to, name));
    else fs.writeFileSync(join(to, name), fs.readFileSync(join(from, name)));
    syncNow(join(to, name));
  }
}

function copyFolder(from: string, to: string, log: Log): void {
  makeFolder(to);
  fs.writeFileSync(join(to, UNFINISHED), '');
  syncNow(to);
  copyFiles(from, to);
  fs.rmSync(join(to, UNFINISHED));
  syncNow(to);
  log.log(`The site's memory was copied from ${from}`);
  try {
    fs.writeFileSync(join(from, COPIED_TO), `${to}\n`);
  } catch (error) {
    log.warn(`The old folder cannot be marked as copied (${codeOf(error)}), so remove it: ${from}`);
  }
}

/** Gives the place of the site with this id. Its memory is copied there first, if it is still in the default folder. */
export function preparePlace(
  settings: PlaceSettings,
  project: string | undefined,
  id: string,
  log: Log,
): MemoryPlace {
  const within = (root: string) => {
    const parent = project === undefined ? root : join(root, 'projects', safeName(project));
    return join(parent, nameWithin(parent, id));
  };
  const readOnly = settings.readOnly === true;
  const usual = settings.userDir ? within(join(settings.userDir, 'speechline')) : undefined;
  if (typeof (settings.speechlineDir ?? '') !== 'string')
    return { folder: usual, readOnly, trouble: { reason: 'badSetting' } };
  const root = lastingRoot(settings);
  if (root === undefined) return { folder: usual, readOnly };
  const folder = within(root);
  if (usual !== undefined && needsCopy(usual, folder)) {
    if (readOnly) return { folder: usual, readOnly };
    try {
      copyFolder(usual, folder, log);
    } catch (error) {
      log.warn(`The site's memory cannot be copied to ${folder} (${codeOf(error)}), and stays in ${usual}`);
      return { folder: usual, readOnly, trouble: { reason: 'notCopied', detail: codeOf(error) } };
    }
  }
  log.log(`The site's memory is in ${folder}`);
  return { folder, readOnly };
}
