import fs from 'node:fs';
import { join } from 'node:path';
import type { Log } from '../../client';
import type { MemoryTrouble } from '../../text';
import { hashOf, isMissing, readBytes, type Stored } from './files';
import { FORMAT } from './format';
import { parseMemory, type MemoryFile } from './read-memory';
import { asideName, replaceFile, retryWhileBusy, setAside } from './writing';

/** Both hold the same, so that damage to one loses nothing. */
const FILES = ['site.json', 'site.copy.json'];

export interface Loaded {
  readonly file?: MemoryFile | undefined;
  /** Why the folder must be left untouched. */
  readonly barred?: MemoryTrouble | undefined;
  /** What could not be used. */
  readonly loss?: MemoryTrouble | undefined;
}

interface Found {
  readonly bytes: Buffer;
  readonly hash: string;
  readonly stored: Stored<MemoryFile>;
}

const unknownCount = ({ unknown }: MemoryFile) => Object.values(unknown).flat().length;

async function bytesOf(path: string): Promise<Buffer | undefined> {
  try {
    return await retryWhileBusy(() => fs.promises.readFile(path));
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** The two files of a site's memory. Only content that the site has taken in whole, or written, is replaced without a copy. */
export class MemoryFiles {
  private readonly paths: string[];
  /** The hash of each file when it was last read or written, by path. */
  private readonly seen = new Map<string, string>();
  /** The hash of the content that needs no copy, by path. */
  private readonly replaceable = new Map<string, string>();
  private chosenHash: string | undefined;
  /** Set until the first write. */
  private hasUnknownFields: MemoryFile['hasUnknownFields'] | undefined;

  constructor(
    private readonly folder: string,
    private readonly log: Log,
  ) {
    this.paths = FILES.map((name) => join(folder, name));
  }

  /** Whether a file has content of which the next write keeps a copy. */
  get needsCopy(): boolean {
    return [...this.seen].some(([path, hash]) => this.replaceable.get(path) !== hash);
  }

  /** Uses the first file that is understood whole, else the first that is understood in part. Changes nothing. */
  load(): Loaded {
    let chosen: { path: string; file: MemoryFile; hash: string | undefined } | undefined;
    let barred: MemoryTrouble | undefined;
    let loss: MemoryTrouble | undefined;
    for (const path of this.paths) {
      const bytes = readBytes(path);
      if (bytes.state === 'good') this.seen.set(path, hashOf(bytes.content));
      if (chosen && unknownCount(chosen.file) === 0) break;
      const stored = bytes.state === 'good' ? parseMemory(bytes.content) : bytes;
      if (stored.state === 'newer') return { barred: { reason: 'newer', detail: String(stored.format) } };
      if (stored.state === 'unreadable') barred = { reason: 'unreadable', detail: stored.cause };
      if (stored.state === 'damaged') {
        this.warnOfDamage(path);
        loss = { reason: 'lost' };
      }
      if (stored.state !== 'good' || (chosen && unknownCount(stored.content) > 0)) continue;
      if (chosen) this.warnOfDamage(chosen.path);
      chosen = { path, file: stored.content, hash: this.seen.get(path) };
    }
    if (!chosen) return { barred, loss };
    const { file, hash } = chosen;
    this.chosenHash = hash;
    this.hasUnknownFields = file.hasUnknownFields;
    if (hash !== undefined && file.format === FORMAT)
      for (const path of this.paths) this.replaceable.set(path, hash);
    const count = unknownCount(file);
    return {
      file,
      barred,
      loss: count > 0 ? { reason: 'unknownRecords', detail: String(count) } : undefined,
    };
  }

  /** Writes both files, or says why what another program has put there must stay. Throws if the disk refuses. */
  async write(content: Buffer, hasHold: (id: string) => boolean): Promise<MemoryTrouble | undefined> {
    if (this.hasUnknownFields?.()) this.replaceable.clear();
    this.hasUnknownFields = undefined;
    const foreign = new Map<string, Found>();
    for (const path of this.paths) {
      const bytes = await bytesOf(path);
      if (!bytes) continue;
      const hash = hashOf(bytes);
      if (hash === this.replaceable.get(path)) continue;
      const stored = parseMemory(bytes);
      foreign.set(path, { bytes, hash, stored });
      if (hash === this.seen.get(path)) continue;
      if (stored.state === 'newer') return { reason: 'newer', detail: String(stored.format) };
      const hold = stored.state === 'good' && stored.content.memory.holds.find(({ id }) => !hasHold(id));
      if (hold) return { reason: 'foreignHold', detail: hold.name };
    }
    const kept = new Set<string>();
    for (const [path, found] of foreign) {
      const { hash } = found;
      if (!kept.has(hash)) await this.keepCopy(path, found);
      kept.add(hash);
      this.replaceable.set(path, hash);
    }
    const hash = hashOf(content);
    for (const path of this.paths) {
      await replaceFile(path, content);
      this.seen.set(path, hash);
      this.replaceable.set(path, hash);
    }
    return undefined;
  }

  private warnOfDamage(path: string): void {
    this.log.warn(`A damaged file of the site's memory is not used: ${path}`);
  }

  private async keepCopy(path: string, { bytes, hash, stored }: Found): Promise<void> {
    const file = stored.state === 'good' ? stored.content : undefined;
    if (file && file.format < FORMAT && hash === this.chosenHash) {
      // The release that wrote it cannot read the present format, so going back to that release needs this copy.
      const copy = join(this.folder, `site.format-${file.format}.json`);
      const earlier = await bytesOf(copy);
      if (earlier?.equals(bytes)) return;
      if (earlier) await setAside(copy, 'replaced');
      await replaceFile(copy, bytes);
      return;
    }
    const isDamaged = stored.state === 'damaged' || (file !== undefined && unknownCount(file) > 0);
    const copy = asideName(path, isDamaged ? 'damaged' : 'replaced');
    await replaceFile(copy, bytes);
    this.log.log(`A file of the site's memory is kept before it is replaced: ${copy}`);
  }
}
