import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import type { Log } from '../../client';
import { codeOf, isMissing, parseStored } from './files';
import { processIdentity, stateOfProcess, thisProcess } from './process-identity';
import { fields, text } from './shape';
import { makeFolder } from './writing';

export const LOCK_FILE = 'lock.json';
export const QUESTION_FILE = 'lock.question';
/** An owner looks for a question this often, and counts as gone if it leaves one unanswered for this long. */
const LOOK_MS = 250;
const ANSWER_MS = 3000;
const FORMAT = 1;

const lockFile = fields({ owner: processIdentity, folder: text });

export type Claim = { state: 'held' | 'asking' } | { state: 'taken'; owner: string };

const heldLocks = new Set<FolderLock>();
process.once('exit', () => heldLocks.forEach((lock) => lock.release()));

/**
 * Lets one process at a time write in a folder. Where the system cannot say whether a lock's owner runs, as in another
 * container, the owner is asked: it answers by removing a file. That needs no common clock, and no writes while idle.
 */
export class FolderLock {
  private readonly path: string;
  private readonly questionPath: string;
  /** What the lock's file holds while it is ours. */
  private ours: string | undefined;
  private question: { about: string; at: number } | undefined;

  constructor(
    private readonly folder: string,
    private readonly log: Log,
  ) {
    this.path = join(folder, LOCK_FILE);
    this.questionPath = join(folder, QUESTION_FILE);
  }

  get held(): boolean {
    return this.ours !== undefined;
  }

  /** Looks at the file, since another process takes the lock if this one stands still for too long. */
  async isStillHeld(): Promise<boolean> {
    return this.held && (await fs.promises.readFile(this.path, 'utf8').catch(codeOf)) === this.ours;
  }

  /** Takes the lock if it is free or its owner has gone. After `asking`, call it again. Throws if the disk refuses. */
  claim(): Claim {
    const found = this.read();
    if (found !== undefined && found === this.ours) return { state: 'held' };
    this.forget();
    const refusal = found === undefined ? undefined : this.refusalBy(found);
    if (refusal) return refusal;
    if (found !== undefined && found === this.read()) fs.rmSync(this.path, { force: true });
    return { state: this.create() ? 'held' : 'asking' };
  }

  release(): void {
    try {
      if (this.held && this.read() === this.ours) fs.rmSync(this.path);
    } catch (error) {
      this.log.warn(`The lock of the site's memory cannot be removed (${codeOf(error)}): ${this.path}`);
    }
    this.forget();
  }

  private read(): string | undefined {
    try {
      return fs.readFileSync(this.path, 'utf8');
    } catch (error) {
      if (isMissing(error)) return undefined;
      throw error;
    }
  }

  /** A copy of the folder has another identity, although the lock in it names a process that runs. */
  private folderIdentity(): string {
    const { dev, ino } = fs.statSync(this.folder, { bigint: true });
    return `${dev}:${ino}`;
  }

  private refusalBy(found: string): Claim | undefined {
    const stored = parseStored(Buffer.from(found), FORMAT, lockFile);
    const lock = stored.state === 'good' ? stored.content : undefined;
    const taken: Claim = { state: 'taken', owner: lock ? `${lock.owner.host}, PID ${lock.owner.pid}` : '?' };
    const state = lock ? stateOfProcess(lock.owner) : 'unknown';
    if (state === 'gone') return undefined;
    if (state === 'running' && lock?.folder === this.folderIdentity()) return taken;

    if (this.question?.about !== found) {
      fs.writeFileSync(this.questionPath, '');
      this.question = { about: found, at: performance.now() };
    } else if (!fs.existsSync(this.questionPath)) {
      this.question = undefined;
      return taken;
    }
    return performance.now() - this.question.at < ANSWER_MS ? { state: 'asking' } : undefined;
  }

  /** Gives false if another process was quicker. */
  private create(): boolean {
    makeFolder(this.folder);
    const folder = this.folderIdentity();
    const content = JSON.stringify({ format: FORMAT, owner: thisProcess(), folder, id: randomUUID() });
    try {
      fs.writeFileSync(this.path, content, { flag: 'wx' });
    } catch (error) {
      if (codeOf(error) === 'EEXIST') return false;
      // A full disk leaves an empty file.
      if (this.read() === '') fs.rmSync(this.path);
      throw error;
    }
    this.ours = content;
    this.question = undefined;
    heldLocks.add(this);
    // Polling works on network file systems too, where `fs.watch` does not.
    fs.watchFile(this.questionPath, { interval: LOOK_MS, persistent: false }, this.answer);
    this.answer();
    return true;
  }

  private readonly answer = (): void => {
    try {
      if (this.held && this.read() === this.ours) fs.rmSync(this.questionPath, { force: true });
    } catch (error) {
      this.log.warn(
        `Another Node-RED asks for the site's memory, and cannot be answered (${codeOf(error)}): ${this.path}`,
      );
    }
  };

  private forget(): void {
    this.ours = undefined;
    heldLocks.delete(this);
    fs.unwatchFile(this.questionPath, this.answer);
  }
}
