import fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { Log } from '../client';
import { isRecord, sameValue } from '../protocol/value';
import {
  codeOf,
  fields,
  listOf,
  oneOf,
  readStored,
  replaceFile,
  safeName,
  setAside,
  text,
  type MemoryPlace,
} from '../site';
import { FORMAT, type Saved } from './save';

const KEPT = 5;
export const DAY_MS = 24 * 3_600_000;

const isDeviceFile = fields({
  format: oneOf([FORMAT]),
  saves: listOf(fields({ format: oneOf([FORMAT]), device: isRecord, savedAt: text, settings: isRecord })),
});

const fileName = (id: string) => `${safeName(id)}.json`;

/** Whether `part` has no value that `whole` lacks. */
const includes = (whole: Saved, part: Saved) =>
  Object.entries(part.settings).every(([address, value]) => sameValue(value, whole.settings[address]));

/** The saves of a site's devices: a file for each, which is read only when it is needed. */
export class Archive {
  /** The content of the files that cannot be written, by device. */
  private readonly unwritten = new Map<string, string>();
  private readonly warned = new Set<string>();

  constructor(
    private readonly place: () => MemoryPlace,
    private readonly log: Log,
  ) {}

  /** The newest first. */
  savesOf(id: string): Saved[] {
    return this.load(id).saves;
  }

  /** Whether its settings were read within the last day. The file's time tells, so that it need not be opened. */
  async isRecent(id: string): Promise<boolean> {
    const path = this.pathOf(id);
    const stats = path === undefined ? undefined : await fs.promises.stat(path).catch(() => undefined);
    return stats !== undefined && Math.abs(Date.now() - stats.mtimeMs) < DAY_MS;
  }

  /** Adds the save that `make` gives from the latest one, if it differs from that. */
  async update(id: string, make: (latest: Saved | undefined) => Saved): Promise<void> {
    const { saves, path } = this.load(id);
    const saved = make(saves[0]);
    if (!saves[0] || !includes(saves[0], saved)) {
      const kept = [saved, ...saves.filter((other) => !includes(saved, other))].slice(0, KEPT);
      this.unwritten.set(id, JSON.stringify({ format: FORMAT, saves: kept }));
    }
    if (path === undefined) return;
    try {
      const content = this.unwritten.get(id);
      if (content !== undefined) await replaceFile(path, content);
      else if (await this.isRecent(id)) return;
      this.unwritten.delete(id);
      await fs.promises.utimes(path, new Date(), new Date());
    } catch (error) {
      this.warnOnce(
        `Saved settings cannot be written (${codeOf(error)}), and may be lost at a restart`,
        path,
      );
    }
  }

  /** The file is kept elsewhere: whoever corrects a dead device's line in `devices` forgets it without meaning to. */
  async remove(id: string): Promise<void> {
    const { saves, path } = this.load(id);
    this.unwritten.delete(id);
    try {
      if (path === undefined || saves.length === 0) return;
      const folder = `${dirname(path)}-forgotten`;
      await fs.promises.mkdir(folder, { recursive: true });
      await fs.promises.rename(path, join(folder, fileName(id)));
    } catch (error) {
      this.warnOnce(`The saved settings of a forgotten device cannot be set aside (${codeOf(error)})`, path);
    }
  }

  private pathOf(id: string): string | undefined {
    const { folder } = this.place();
    return folder === undefined ? undefined : join(folder, 'settings', fileName(id));
  }

  /** `path` is given only if the file may be changed. */
  private load(id: string): { saves: Saved[]; path: string | undefined } {
    const path = this.pathOf(id);
    const stored = path === undefined ? undefined : readStored(path, FORMAT, isDeviceFile);
    let writable = !this.place().readOnly;
    if (stored?.state === 'newer' || stored?.state === 'unreadable') {
      const why =
        stored.state === 'newer'
          ? `has the newer format ${stored.format}`
          : `cannot be read (${stored.cause})`;
      this.warnOnce(`A file of saved settings ${why}, and is left untouched`, path);
      writable = false;
    }
    if (stored?.state === 'damaged' && path !== undefined) writable = this.putAway(path, writable);
    const unwritten = this.unwritten.get(id);
    const onDisk = stored?.state === 'good' ? stored.content : { saves: [] };
    const { saves } = (unwritten === undefined ? onDisk : JSON.parse(unwritten)) as { saves: Saved[] };
    return { saves, path: writable ? path : undefined };
  }

  /** Tells whether the file's place is free. */
  private putAway(path: string, writable: boolean): boolean {
    const text = 'A damaged file of saved settings is not used';
    try {
      if (writable) this.log.warn(`${text}: ${setAside(path, 'damaged')}`);
      else this.warnOnce(text, path);
      return writable;
    } catch (error) {
      this.warnOnce(`${text}, and cannot be set aside (${codeOf(error)})`, path);
      return false;
    }
  }

  /** One cause, such as a full disk, may hit every device. */
  private warnOnce(text: string, path = ''): void {
    if (!this.warned.has(text)) this.log.warn(`${text}: ${path}`);
    this.warned.add(text);
  }
}
