import { catalogueFor, controlAt } from '../catalogue';
import { onWrite, type GuardedWrite, type Lease, type Log, type WriteStage } from '../client';
import { formatEndpoint } from '../protocol/endpoint';
import { messageOf, SscError } from '../protocol/errors';
import type { Changes, Site } from '../site';
import { Archive } from './archive';
import { isFinal, readSettings } from './read';
import { savedFrom, type Saved } from './save';

/** Leaves a device's first moments to its watch and to any hold. */
const FIRST_SIGHT_MS = 300;
/** The pause between two devices, so that a large site is read over minutes. */
const PAUSE_MS = 100;
/** Settings are also changed at the front panel and by other programs, which nothing announces. */
const INTERVAL_MS = 3_600_000;
const AFTER_WRITE_MS = 2000;
/** A fader that is moved all day must not wear out an SD card. */
const BETWEEN_WRITES_MS = 60_000;
const RETRY_MS = 60_000;

interface Schedule {
  /** When to read the device next, by `performance.now()`. Infinity while it is not online. */
  dueAt: number;
  /** It has not been read since Node-RED started, and a recent file will do. */
  fileWillDo: boolean;
  /** Some settings could not be read for want of a link. */
  awaitsLink: boolean;
  /** The next reading is due to a write of ours, or to a link. */
  prompted: boolean;
  /** Until then, a prompted reading is kept in `unstored` instead of being written to the file. */
  calmUntil: number;
  unstored: Saved | undefined;
}

/** Saves the settings of a site's devices in the background, one device at a time. */
class BackupScheduler {
  readonly archive: Archive;
  private readonly schedules = new Map<string, Schedule>();
  private timer: NodeJS.Timeout | undefined;
  private timerAt = Infinity;
  private busy = false;
  /** All that touches the files, in order. */
  private work = Promise.resolve();
  private reading: { readonly lease: Lease; readonly schedule: Schedule } | undefined;
  /** Set while the site runs. */
  private stopListening: (() => void) | undefined;

  constructor(
    private readonly site: Site,
    private readonly log: Log,
  ) {
    this.archive = new Archive(() => site.storage, log);
    site.listen((changes) => this.changed(changes));
    site.onStop(() => this.stop());
  }

  private changed({ site, device, channel }: Changes): void {
    if (this.site.running) this.stopListening ??= onWrite((write, stage) => this.noteWrite(write, stage));
    // A device may have been forgotten while this listener heard nothing.
    const known = site.length > 0 ? [...this.schedules.keys()] : [];
    const linked = channel.flatMap(({ before, after }) =>
      after?.linked && !before?.linked ? after.deviceId : [],
    );
    for (const id of new Set([...known, ...device.map(({ id }) => id), ...linked]))
      this.look(id, this.schedules.get(id));
    if (site.length > 0) this.wakeBy(performance.now() + FIRST_SIGHT_MS);
  }

  private look(id: string, known: Schedule | undefined): void {
    const state = this.site.view.stateOf(id);
    if (known && state !== 'online') this.storeKept(id, known);
    if (!state) {
      this.schedules.delete(id);
      this.enqueue(() => this.archive.remove(id));
      return;
    }
    const schedule = known ?? {
      dueAt: Infinity,
      fileWillDo: true,
      awaitsLink: false,
      prompted: false,
      calmUntil: 0,
      unstored: undefined,
    };
    this.schedules.set(id, schedule);
    if (state !== 'online') return;
    if (schedule.dueAt === Infinity) this.readBy(schedule, performance.now() + FIRST_SIGHT_MS);
    if (schedule.awaitsLink && this.isLinked(id)) this.readSoon(schedule);
  }

  private isLinked(id: string): boolean {
    return this.site.view.device(id)?.channels.some(({ linked }) => linked) === true;
  }

  private noteWrite({ serial, endpoint, address }: GuardedWrite, stage: WriteStage): void {
    if (stage === 'refused' || controlAt(address)?.name === 'mute') return;
    const id = serial ?? formatEndpoint(endpoint);
    const schedule = this.schedules.get(id);
    if (!schedule) return;
    const model = this.site.view.device(id)?.device.model ?? 'unknown';
    if ((catalogueFor(model).find(address)?.setting ?? 'none') !== 'none') this.readSoon(schedule);
  }

  private readSoon(schedule: Schedule): void {
    const now = performance.now();
    schedule.fileWillDo = schedule.awaitsLink = false;
    schedule.prompted = true;
    // Each further write puts the reading off, so that a fader is read only when it rests.
    if (now < schedule.calmUntil) schedule.dueAt = schedule.calmUntil;
    this.readBy(schedule, now + AFTER_WRITE_MS);
  }

  /** The device cannot be read again, so its latest reading must not wait. */
  private storeKept(id: string, schedule: Schedule): void {
    if (schedule.unstored ?? this.reading?.schedule === schedule)
      this.enqueue(() => this.store(id, schedule));
  }

  private async store(id: string, schedule: Schedule): Promise<void> {
    const { unstored } = schedule;
    schedule.unstored = undefined;
    if (unstored) await this.archive.update(id, () => unstored);
  }

  private readBy(schedule: Schedule, time: number): void {
    schedule.dueAt = Math.min(schedule.dueAt, time);
    this.wakeBy(time);
  }

  private wakeBy(time: number): void {
    if (this.busy || !this.stopListening || time >= this.timerAt) return;
    clearTimeout(this.timer);
    this.timerAt = time;
    this.timer = setTimeout(() => this.next(), Math.max(PAUSE_MS, time - performance.now())).unref();
  }

  private next(): void {
    this.timerAt = Infinity;
    let first: [string, Schedule] | undefined;
    for (const entry of this.schedules) if (entry[1].dueAt < (first?.[1].dueAt ?? Infinity)) first = entry;
    if (!first) return;
    const [id, schedule] = first;
    if (schedule.dueAt > performance.now()) {
      this.wakeBy(schedule.dueAt);
      return;
    }
    this.busy = true;
    this.enqueue(() =>
      this.visit(id, schedule).finally(() => {
        this.busy = false;
        this.wakeBy(performance.now());
      }),
    );
  }

  private enqueue(task: () => Promise<void>): void {
    this.work = this.work
      .then(task)
      .catch((error: unknown) => this.log.warn(`Settings could not be saved: ${messageOf(error)}`));
  }

  private async visit(id: string, schedule: Schedule): Promise<void> {
    const isRecent = schedule.fileWillDo && (await this.archive.isRecent(id));
    if (!this.site.running) return;
    if (this.site.view.stateOf(id) !== 'online') {
      schedule.dueAt = Infinity;
      return;
    }
    schedule.dueAt = performance.now() + INTERVAL_MS;
    if (isRecent && schedule.fileWillDo) schedule.fileWillDo = false;
    else if (!(await this.save(id, schedule)) && schedule.dueAt !== Infinity)
      this.readBy(schedule, performance.now() + RETRY_MS);
  }

  /** Tells whether the device has said all that it will. */
  private async save(id: string, schedule: Schedule): Promise<boolean> {
    const { prompted } = schedule;
    schedule.fileWillDo = schedule.prompted = false;
    const lease = this.site.lease(id);
    this.reading = { lease, schedule };
    try {
      const reading = await readSettings(lease);
      schedule.awaitsLink = reading.unlinked.length > 0 && !this.isLinked(id);
      if (reading.values.size > 0)
        schedule.unstored = savedFrom(
          reading,
          lease.info(),
          schedule.unstored ?? this.archive.savesOf(id)[0],
        );
      if (prompted && performance.now() < schedule.calmUntil) {
        schedule.prompted = true;
        this.readBy(schedule, schedule.calmUntil);
      } else {
        if (prompted) schedule.calmUntil = performance.now() + BETWEEN_WRITES_MS;
        await this.store(id, schedule);
      }
      return reading.failures.every(isFinal);
    } catch (error) {
      if (error instanceof SscError) return false;
      throw error;
    } finally {
      this.reading = undefined;
      await lease.release();
    }
  }

  private stop(): Promise<unknown> {
    this.stopListening?.();
    this.stopListening = undefined;
    clearTimeout(this.timer);
    this.timerAt = Infinity;
    // A reading that a deploy cuts short is made again as soon as the site runs.
    if (this.reading) this.reading.schedule.dueAt = Infinity;
    for (const [id, schedule] of this.schedules) this.storeKept(id, schedule);
    return Promise.all([this.reading?.lease.release(), this.work]);
  }
}

const schedulers = new WeakMap<Site, BackupScheduler>();

/** Makes a site save its devices' settings whenever it runs. Call it once for each site. */
export function setUpSavedSettings(site: Site, log: Log): void {
  schedulers.set(site, new BackupScheduler(site, log));
}

/** What the site has saved of a device, the newest first. */
export function savesOf(site: Site, id: string): Saved[] {
  return schedulers.get(site)?.archive.savesOf(id) ?? [];
}
