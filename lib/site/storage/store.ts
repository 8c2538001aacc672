import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { DeferrableTimer } from '../deferrable-timer';
import { codeOf, readStored, replaceFile, setAside } from './files';
import { emptyMemory, FORMAT, isSiteMemory, type SiteMemory } from './format';

/** Together these are long enough for an alarm to go first, and short enough to be on disk within a second. */
const SOON_MS = 300;
const PATIENCE_MS = 400;
const QUIET_MS = 60_000;
const RETRY_MS = 15_000;
const LOSS_SHOWN_MS = 24 * 3_600_000;
/** Both hold the same, so that damage to one loses nothing. */
const FILES = ['site.json', 'site.copy.json'];

export type MemoryTrouble =
  | { reason: 'readOnly' | 'noFolder' | 'lost' }
  | { reason: 'newer' | 'unreadable' | 'unwritable'; detail: string };

export interface MemoryPlace {
  /** Undefined if Node-RED has no user directory. */
  readonly folder: string | undefined;
  readonly readOnly: boolean;
}

export interface MemoryHost {
  snapshot(): SiteMemory;
  /** Whether there is more urgent work than saving. */
  busy(): boolean;
  troubleChanged(): void;
  warn(text: string): void;
}

/** A site's memory on disk: read once, and written behind the site's back. */
export class SiteStore {
  /** Why nothing may be written during this run. */
  private barred: MemoryTrouble | undefined;
  private writeFailure: MemoryTrouble | undefined;
  private lostAt = -Infinity;
  private writtenHash = '';
  private writing = Promise.resolve();
  private readonly timer = new DeferrableTimer(
    () => void this.save(),
    () => this.host.busy(),
    PATIENCE_MS,
  );
  private dueAt = Infinity;

  constructor(
    private readonly place: MemoryPlace,
    private readonly host: MemoryHost,
  ) {
    if (place.folder === undefined) this.barred = { reason: 'noFolder' };
    else if (place.readOnly) this.barred = { reason: 'readOnly' };
  }

  get trouble(): MemoryTrouble | undefined {
    const lost = Date.now() - this.lostAt < LOSS_SHOWN_MS;
    return this.barred ?? this.writeFailure ?? (lost ? { reason: 'lost' } : undefined);
  }

  /** Where the site's other files are, and whether they may be changed. */
  get storage(): MemoryPlace {
    return { folder: this.place.folder, readOnly: this.barred !== undefined };
  }

  load(): SiteMemory {
    let damaged = false;
    for (const path of this.paths()) {
      const stored = readStored(path, FORMAT, isSiteMemory);
      if (stored.state === 'good') return stored.content;
      if (stored.state === 'newer') {
        this.barred = { reason: 'newer', detail: String(stored.format) };
        return emptyMemory();
      }
      if (stored.state === 'unreadable') this.barred = { reason: 'unreadable', detail: stored.cause };
      if (stored.state === 'damaged') this.putAway(path);
      damaged ||= stored.state === 'damaged';
    }
    if (damaged) this.lostAt = Date.now();
    return emptyMemory();
  }

  /** For what must survive a crash: members, holds, problems and alerts. */
  saveSoon(): void {
    this.saveWithin(SOON_MS);
  }

  /** For what changes all day, such as battery levels. */
  saveLater(): void {
    this.saveWithin(QUIET_MS);
  }

  /** Writes what has changed, and settles when that is on disk or has failed. */
  save(): Promise<void> {
    this.timer.stop();
    this.dueAt = Infinity;
    return (this.writing = this.writing.then(() => this.write()));
  }

  /** Saves for the last time until something changes again. */
  async close(): Promise<void> {
    await this.save();
    this.timer.stop();
    this.dueAt = Infinity;
  }

  /** For a site that has been deleted. */
  async retire(): Promise<void> {
    await this.close();
    const { folder, readOnly } = this.storage;
    this.barred = { reason: 'noFolder' };
    try {
      if (folder !== undefined && !readOnly) setAside(folder, 'deleted');
    } catch (error) {
      this.host.warn(`The memory of the deleted site could not be set aside (${codeOf(error)}): ${folder}`);
    }
  }

  private paths(): string[] {
    const { folder } = this.place;
    return folder === undefined ? [] : FILES.map((name) => join(folder, name));
  }

  private putAway(path: string): void {
    try {
      const aside = this.barred ? path : setAside(path, 'damaged');
      this.host.warn(`A damaged file of the site's memory is not used: ${aside}`);
    } catch (error) {
      this.barred = { reason: 'unwritable', detail: codeOf(error) };
    }
  }

  private saveWithin(ms: number): void {
    const dueAt = performance.now() + ms;
    if (this.barred || dueAt >= this.dueAt) return;
    this.dueAt = dueAt;
    this.timer.start(ms);
  }

  private async write(): Promise<void> {
    if (this.barred) return;
    const failedBefore = this.writeFailure !== undefined;
    try {
      const content = Buffer.from(JSON.stringify({ format: FORMAT, ...this.host.snapshot() }));
      const hash = createHash('sha256').update(content).digest('base64');
      if (hash === this.writtenHash && !failedBefore) return;
      for (const path of this.paths()) await replaceFile(path, content);
      this.writtenHash = hash;
      this.writeFailure = undefined;
    } catch (error) {
      this.writeFailure = { reason: 'unwritable', detail: codeOf(error) };
      this.saveWithin(RETRY_MS);
    }
    if (failedBefore !== (this.writeFailure !== undefined)) this.host.troubleChanged();
  }
}
