import fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { Log } from '../client';
import { isRecord, sameValue } from '../protocol/value';
import {
  codeOf,
  fields,
  listOf,
  makeFolder,
  moveFile,
  nameWithin,
  oneOf,
  readStored,
  replaceFile,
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

const fileIn = (folder: string, id: string) => join(folder, nameWithin(folder, id, '.json'));

/** Whether `part` has no value that `whole` lacks. */
const includes = (whole: Saved, part: Saved) =>
  Object.entries(part.settings).every(([address, value]) => sameValue(value, whole.settings[address]));

/** The latest saves, without those that a later one includes. */
function merge(later: Saved[], earlier: Saved[]): Saved[] {
  const others = earlier.filter((other) => !later.some((saved) => includes(saved, other)));
  return [...later, ...others].slice(0, KEPT);
}

interface DeviceFile {
  readonly saves: Saved[];
  /** It is given only if the file may be changed. */
  readonly path: string | undefined;
  readonly damaged: boolean;
}

/** The saves of a site's devices: a file for each, which is read only when it is needed. */
export class Archive {
  /** The saves that could not be written yet, as JSON by device. */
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
    const { saves, path, damaged } = this.load(id);
    const saved = make(saves[0]);
    const isNew = !saves[0] || !includes(saves[0], saved);
    const kept = isNew ? merge([saved], saves) : saves;
    if (isNew) this.unwritten.set(id, JSON.stringify(kept));
    if (path === undefined) return;
    try {
      if (this.unwritten.has(id)) await this.write(id, { saves: kept, path, damaged });
      else if (await this.isRecent(id)) return;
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
    const { saves, path, damaged } = this.load(id);
    try {
      if (path === undefined || saves.length === 0) return;
      if (this.unwritten.has(id)) await this.write(id, { saves, path, damaged });
      const forgotten = fileIn(`${dirname(path)}-forgotten`, id);
      makeFolder(dirname(forgotten));
      if (fs.existsSync(forgotten)) await setAside(forgotten, 'replaced');
      await moveFile(path, forgotten);
    } catch (error) {
      this.warnOnce(`The saved settings of a forgotten device cannot be set aside (${codeOf(error)})`, path);
    }
  }

  private pathOf(id: string): string | undefined {
    const { folder } = this.place();
    return folder === undefined ? undefined : fileIn(join(folder, 'settings'), id);
  }

  private load(id: string): DeviceFile {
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
    const damaged = stored?.state === 'damaged';
    if (damaged) this.warnOnce('A damaged file of saved settings is not used', path);
    const onDisk = (stored?.state === 'good' ? stored.content.saves : []) as Saved[];
    // The file may have been unreadable, or another process's, when the unwritten saves were made.
    const saves = merge(JSON.parse(this.unwritten.get(id) ?? '[]') as Saved[], onDisk);
    return { saves, path: writable ? path : undefined, damaged };
  }

  private async write(id: string, { saves, path, damaged }: DeviceFile & { path: string }): Promise<void> {
    if (damaged)
      this.log.log(`A damaged file of saved settings is kept as ${await setAside(path, 'damaged')}`);
    await replaceFile(path, JSON.stringify({ format: FORMAT, saves }));
    this.unwritten.delete(id);
  }

  /** One cause, such as a full disk, may hit every device. */
  private warnOnce(text: string, path = ''): void {
    if (!this.warned.has(text)) this.log.warn(`${text}: ${path}`);
    this.warned.add(text);
  }
}
