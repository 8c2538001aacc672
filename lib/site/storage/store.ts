import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { Log } from '../../client';
import type { MemoryTrouble } from '../../text';
import { DeferrableTimer } from '../deferrable-timer';
import type { SiteModel } from '../model/model';
import { codeOf, replaceFile, setAside } from './files';
import { FORMAT, LIST_NAMES } from './format';
import { fromMemory, toMemory } from './mapping';
import { readMemory, type MemoryFile } from './read-memory';

/** Together these are long enough for an alarm to go first, and short enough to be on disk within a second. */
const SOON_MS = 300;
const LONGEST_DEFERRAL_MS = 400;
const QUIET_MS = 60_000;
const RETRY_MS = 15_000;
const LOSS_SHOWN_MS = 24 * 3_600_000;
/** Both hold the same, so that damage to one loses nothing. */
const FILES = ['site.json', 'site.copy.json'];

export interface MemoryPlace {
  /** Undefined if Node-RED has no user directory. */
  readonly folder: string | undefined;
  readonly readOnly: boolean;
}

/** A site's memory on disk. It is read once, and written in the background whenever the model has changed. */
export class SiteStore {
  /** Set while there is more urgent work than saving. */
  mustWait = (): boolean => false;
  /** Why nothing may be written during this run. */
  private barred: MemoryTrouble | undefined;
  private writeFailure: MemoryTrouble | undefined;
  /** What could not be used at the start, which is a problem for a day. */
  private loss: { trouble: MemoryTrouble; at: number } | undefined;
  private unknown: MemoryFile['unknown'] = {};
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
    this.load();
    model.on('important', () => this.saveWithin(SOON_MS));
  }

  get trouble(): MemoryTrouble | undefined {
    const { loss } = this;
    const recentLoss = loss && performance.now() - loss.at < LOSS_SHOWN_MS ? loss.trouble : undefined;
    return this.barred ?? this.writeFailure ?? recentLoss;
  }

  /** Where the site's other files are, and whether they may be changed. */
  get storage(): MemoryPlace {
    return { folder: this.place.folder, readOnly: this.barred !== undefined };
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
      this.log.warn(`The memory of the deleted site could not be set aside (${codeOf(error)}): ${folder}`);
    }
  }

  private paths(): string[] {
    const { folder } = this.place;
    return folder === undefined ? [] : FILES.map((name) => join(folder, name));
  }

  /** Uses the first file that is understood whole, else the first that is understood in part. */
  private load(): void {
    const usable: { path: string; file: MemoryFile; unknownCount: number }[] = [];
    let damaged = false;
    for (const path of this.paths()) {
      const stored = readMemory(path);
      if (stored.state === 'newer') {
        this.barred = { reason: 'newer', detail: String(stored.format) };
        return;
      }
      if (stored.state === 'unreadable') this.barred = { reason: 'unreadable', detail: stored.cause };
      if (stored.state === 'damaged') this.putAway(path);
      damaged ||= stored.state === 'damaged';
      if (stored.state !== 'good') continue;
      const unknownCount = Object.values(stored.content.unknown).flat().length;
      usable.push({ path, file: stored.content, unknownCount });
      if (unknownCount === 0) break;
    }
    const chosen = usable.find(({ unknownCount }) => unknownCount === 0) ?? usable[0];
    const at = performance.now();
    if (!chosen) {
      if (damaged) this.loss = { trouble: { reason: 'lost' }, at };
      return;
    }
    const { path, file, unknownCount } = chosen;
    for (const passedOver of usable.slice(0, usable.indexOf(chosen))) this.putAway(passedOver.path);
    if (unknownCount > 0)
      this.loss = { trouble: { reason: 'unknownRecords', detail: String(unknownCount) }, at };
    if (file.format < FORMAT) this.keepOlderFormat(path, file.format);
    this.unknown = file.unknown;
    fromMemory(this.model, file.memory);
  }

  /** The release that wrote it cannot read the present format, so going back to that release needs this copy. */
  private keepOlderFormat(path: string, format: number): void {
    try {
      if (!this.barred) fs.copyFileSync(path, join(dirname(path), `site.format-${format}.json`));
    } catch (error) {
      this.log.warn(
        `No copy of the site's memory in format ${format} could be kept (${codeOf(error)}): ${path}`,
      );
    }
  }

  private putAway(path: string): void {
    try {
      const aside = this.barred ? path : setAside(path, 'damaged');
      this.log.warn(`A damaged file of the site's memory is not used: ${aside}`);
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

  private serialise(): string {
    if (this.model.clock.sync()) this.model.markEverything();
    const memory = toMemory(this.model);
    // A record that is understood comes last, so that it wins over an unknown one with the same key.
    const lists = LIST_NAMES.map((name) => [name, [...(this.unknown[name] ?? []), ...memory[name]]]);
    return JSON.stringify({ format: FORMAT, ...memory, ...Object.fromEntries(lists) });
  }

  private async write(): Promise<void> {
    if (this.barred) return;
    const failedBefore = this.writeFailure !== undefined;
    try {
      const content = Buffer.from(this.serialise());
      const hash = createHash('sha256').update(content).digest('base64');
      if (hash === this.writtenHash && !failedBefore) return;
      for (const path of this.paths()) await replaceFile(path, content);
      this.writtenHash = hash;
      this.writeFailure = undefined;
    } catch (error) {
      this.writeFailure = { reason: 'unwritable', detail: codeOf(error) };
      this.saveWithin(RETRY_MS);
    }
    if (failedBefore !== (this.writeFailure !== undefined)) this.model.markSetup();
  }
}
