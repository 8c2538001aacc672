import type { Log } from '../../client';
import type { MemoryTrouble } from '../../text';
import { DeferrableTimer } from '../deferrable-timer';
import type { SiteModel } from '../model/model';
import { codeOf, hashOf } from './files';
import { FORMAT, LIST_NAMES } from './format';
import { FolderLock, type Claim } from './lock';
import { fromMemory, toMemory } from './mapping';
import { MemoryFiles } from './memory-files';
import type { MemoryPlace } from './place';
import type { MemoryFile } from './read-memory';
import { retryWhileBusy, setAside } from './writing';

/** Together these are long enough for an alarm to go first, and short enough to be on disk within a second. */
const SOON_MS = 300;
const LONGEST_DEFERRAL_MS = 400;
const QUIET_MS = 60_000;
const RETRY_MS = 15_000;
const LOSS_SHOWN_MS = 24 * 3_600_000;

/** A site's memory on disk. It is read once, and written in the background whenever the model has changed. */
export class SiteStore {
  /** Set while there is more urgent work than saving. */
  mustWait = (): boolean => false;
  /** Why nothing may be written during this run. */
  private barred: MemoryTrouble | undefined;
  /** Why the last attempt did not write. */
  private writeFailure: MemoryTrouble | undefined;
  /** What could not be used at the start, which is a problem for a day. */
  private loss: { trouble: MemoryTrouble; at: number } | undefined;
  private unknown: MemoryFile['unknown'] = {};
  private readonly disk: { files: MemoryFiles; lock: FolderLock } | undefined;
  /** A closed store has given up its folder, and an `asking` one waits to hear whether another process has it. */
  private state: 'closed' | 'asking' | 'open' = 'closed';
  private writtenHash = '';
  private writing = Promise.resolve();
  private readonly timer = new DeferrableTimer(
    () => void this.save(),
    () => this.mustWait(),
    LONGEST_DEFERRAL_MS,
  );
  private dueAt = Infinity;

  /** Fills the model, which must be empty. */
  constructor(
    private readonly model: SiteModel,
    private readonly place: MemoryPlace,
    private readonly log: Log,
  ) {
    if (place.folder === undefined) this.barred = { reason: 'noFolder' };
    else if (place.readOnly) this.barred = { reason: 'readOnly' };
    if (place.folder !== undefined) {
      this.disk = { files: new MemoryFiles(place.folder, log), lock: new FolderLock(place.folder, log) };
      this.load(this.disk.files);
    }
    model.on('important', (atOnce) => this.saveWithin(atOnce ? 0 : SOON_MS));
  }

  get trouble(): MemoryTrouble | undefined {
    const { loss } = this;
    const recentLoss = loss && performance.now() - loss.at < LOSS_SHOWN_MS ? loss.trouble : undefined;
    return this.barred ?? this.writeFailure ?? this.place.trouble ?? recentLoss;
  }

  /** Where the site's other files are, and whether they may be changed. That can change at any time. */
  get storage(): MemoryPlace {
    return { folder: this.place.folder, readOnly: !this.disk?.lock.held };
  }

  /** Takes the folder, unless another process has it. */
  open(): void {
    if (this.state !== 'closed') return;
    this.state = 'open';
    if (this.barred || !this.disk) return;
    try {
      if (this.accept(this.disk.lock.claim()) && this.disk.files.needsCopy) this.saveWithin(SOON_MS);
    } catch {
      // The write meets the same cause, and reports it if it lasts.
      this.saveWithin(SOON_MS);
    }
  }

  /** For what changes all day, such as battery levels. */
  saveLater(): void {
    this.saveWithin(QUIET_MS);
  }

  /** Writes what has changed, and settles when that is on disk or has failed. */
  save(): Promise<void> {
    this.stopTimer();
    return (this.writing = this.writing.then(() => this.write()));
  }

  /** Saves for the last time until something changes again. The folder stays ours, since a deploy may follow. */
  async suspend(): Promise<void> {
    await this.save();
    if (this.state !== 'asking') this.stopTimer();
  }

  /** Gives up the folder. */
  close(): void {
    this.state = 'closed';
    this.stopTimer();
    this.disk?.lock.release();
  }

  /** For a site that has been deleted. Its folder is left alone if another process has it. */
  async retire(): Promise<void> {
    this.open();
    await this.save();
    const { folder, readOnly } = this.storage;
    this.close();
    this.barred = { reason: 'noFolder' };
    try {
      if (folder !== undefined && !readOnly) await setAside(folder, 'deleted');
    } catch (error) {
      this.log.warn(`The memory of the deleted site could not be set aside (${codeOf(error)}): ${folder}`);
    }
  }

  private load(files: MemoryFiles): void {
    const { file, barred, loss } = files.load();
    this.barred = barred ?? this.barred;
    this.loss = loss && { trouble: loss, at: performance.now() };
    if (!file) return;
    this.unknown = file.unknown;
    fromMemory(this.model, file.memory);
  }

  private stopTimer(): void {
    this.timer.stop();
    this.dueAt = Infinity;
  }

  private saveWithin(ms: number): void {
    const dueAt = performance.now() + ms;
    if (this.barred || this.state === 'closed' || dueAt >= this.dueAt) return;
    this.dueAt = dueAt;
    this.timer.start(ms);
  }

  /** Tells whether the folder is ours, and arranges the next attempt if it is not. */
  private accept(claim: Claim): boolean {
    this.state = claim.state === 'asking' ? 'asking' : 'open';
    if (claim.state === 'asking') this.saveWithin(SOON_MS);
    if (claim.state === 'taken') this.report({ reason: 'locked', detail: claim.owner });
    return claim.state === 'held';
  }

  private report(failure: MemoryTrouble | undefined): void {
    if (failure) this.saveWithin(RETRY_MS);
    if (JSON.stringify(failure) !== JSON.stringify(this.writeFailure)) this.model.markSetup();
    this.writeFailure = failure;
  }

  private serialise(): string {
    if (this.model.clock.sync()) this.model.markEverything();
    const memory = toMemory(this.model);
    // A record that is understood comes last, so that it wins over an unknown one with the same key.
    const lists = LIST_NAMES.map((name) => [name, [...(this.unknown[name] ?? []), ...memory[name]]]);
    return JSON.stringify({ format: FORMAT, ...memory, ...Object.fromEntries(lists) });
  }

  private async ownsFolder(lock: FolderLock): Promise<boolean> {
    if (await lock.isStillHeld()) return true;
    // Whoever had the folder meanwhile may have changed the files.
    this.writtenHash = '';
    return retryWhileBusy(() => this.state !== 'closed' && this.accept(lock.claim()));
  }

  private async write(): Promise<void> {
    if (this.barred || !this.disk) return;
    const { files, lock } = this.disk;
    try {
      if (!(await this.ownsFolder(lock))) return;
      const content = Buffer.from(this.serialise());
      const hash = hashOf(content);
      if (hash === this.writtenHash && !this.writeFailure) return;
      const refusal = await files.write(content, (id) => this.model.holds.has(id));
      // The process that stored a hold must get its folder back when it restarts.
      if (refusal) lock.release();
      else this.writtenHash = hash;
      this.report(refusal);
    } catch (error) {
      this.report({ reason: 'unwritable', detail: codeOf(error) });
    }
  }
}
