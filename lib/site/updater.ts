import { SENTENCES } from '../text';
import type { MuteCommands } from './commands/mute-commands';
import { DeferrableTimer } from './deferrable-timer';
import type { ChangeFeed } from './model/change-feed';
import { Dirty, type SiteModel } from './model/model';
import type { HoldRegistry } from './mute/holds';
import { muteReport } from './mute/report';
import { examineDevice, examineHolds, examineTransmitter, type Examination } from './problems/findings';
import { ProblemRegistry } from './problems/registry';
import { examineSetup } from './problems/setup';
import { ReadinessTracker } from './readiness/tracker';
import type { SiteStore } from './storage/store';
import type { TransmitterTracker } from './transmitters/tracker';
import type { UserRegistry } from './users';

/** Changes are gathered for this long, so that the datagrams of an alarm leave before anything else is done. */
const GATHER_MS = 10;
/** While the answers to an alarm stream in, they go first for up to this long. */
const LONGEST_DEFERRAL_MS = 500;
/** A step of the wall clock, and the end of a trouble with the memory, are noticed within this time. */
const LONGEST_SLEEP_MS = 5000;
const TRANSMITTER = 'transmitter ';
const DEVICE = 'device ';

interface Parts {
  readonly transmitters: TransmitterTracker;
  readonly holds: HoldRegistry;
  readonly mutes: MuteCommands;
  readonly users: UserRegistry;
  readonly store: SiteStore;
  readonly feed: ChangeFeed;
}

/** Works out, once, what follows from the dirty parts of the model, and has the feed publish it. */
export class SiteUpdater {
  private readonly problems: ProblemRegistry;
  private readonly readiness: ReadinessTracker;
  private readonly gathering: DeferrableTimer;
  private state: 'stopped' | 'waiting' | 'updating' = 'stopped';
  private wakeTimer: NodeJS.Timeout | undefined;
  private wakeAt = Infinity;

  constructor(
    private readonly model: SiteModel,
    private readonly parts: Parts,
  ) {
    this.problems = new ProblemRegistry(model);
    this.readiness = new ReadinessTracker(model);
    this.gathering = new DeferrableTimer(
      () => this.update(),
      () => parts.mutes.requests.answering,
      LONGEST_DEFERRAL_MS,
    );
    model.on('dirty', () => {
      if (this.state === 'waiting' && !this.gathering.running) this.gathering.start(GATHER_MS);
    });
  }

  start(): void {
    if (this.state === 'stopped') this.state = 'waiting';
    this.model.markSetup();
  }

  stop(): void {
    this.state = 'stopped';
    this.gathering.stop();
    clearTimeout(this.wakeTimer);
    this.wakeAt = Infinity;
  }

  /** Publishes at once whatever has changed. */
  flush(): void {
    if (this.gathering.running) this.update();
  }

  /** Tells a stopped site's listeners that nothing is known any more. A node in a subflow can outlive its site. */
  publishStop(): void {
    this.model.markEverything();
    this.parts.transmitters.update();
    this.readiness.update(performance.now());
    this.parts.feed.publish(this.takeDirty());
  }

  private update(): void {
    const { model, parts } = this;
    this.gathering.stop();
    this.state = 'updating';
    if (model.clock.sync()) {
      model.markEverything();
      model.saveSoon();
    }
    parts.mutes.proceed();
    parts.transmitters.update();
    this.noteWhetherReady();
    const now = performance.now();
    for (const { hold, result } of model.dirty.holds ? parts.mutes.reviewHolds(now) : [])
      parts.users.deliver(
        hold.id,
        muteReport(result, SENTENCES[model.options.language], hold.settings.trustStandby),
      );
    this.examine(now);
    this.readiness.update(now);
    this.wakeBy(Math.min(parts.holds.nextLimit, this.readiness.nextAt, now + LONGEST_SLEEP_MS));
    parts.store.saveLater();
    const dirty = this.takeDirty();
    // Listeners may give commands, which makes the model dirty again and so starts the next update.
    this.state = 'waiting';
    parts.feed.publish(dirty);
  }

  private takeDirty(): Dirty {
    const { dirty } = this.model;
    this.model.dirty = new Dirty();
    return dirty;
  }

  private noteWhetherReady(): void {
    const { model } = this;
    if (model.ready || !model.searched) return;
    for (const { presence } of model.devices.values()) if (presence === 'connecting') return;
    model.ready = model.dirty.setup = true;
  }

  private examine(now: number): void {
    const { model, problems } = this;
    const { dirty } = model;
    const context = { thresholds: model.options, now, had: problems.had };
    const enter = (subject: string, examination: Examination | undefined) => {
      problems.enter(subject, examination, now);
      this.wakeBy(examination?.dueAt ?? Infinity);
    };
    for (const ipei of dirty.transmitters.keys()) {
      const transmitter = model.transmitters.get(ipei);
      enter(TRANSMITTER + ipei, transmitter && examineTransmitter(transmitter, context));
    }
    for (const { key } of dirty.devices) {
      const device = model.devices.get(key);
      enter(DEVICE + key, device && examineDevice(device, context));
    }
    if (dirty.holds) enter('holds', examineHolds(model.holds.values(), context));
    if (!dirty.setup) return;
    const { trouble } = this.parts.store;
    const findings = examineSetup(model, this.parts.users.recent, trouble);
    enter('site', { findings, dueAt: trouble ? now + LONGEST_SLEEP_MS : Infinity });
    if (model.ready && model.searchEnded) problems.prune();
  }

  private wakeBy(time: number): void {
    if (time >= this.wakeAt) return;
    clearTimeout(this.wakeTimer);
    this.wakeAt = time;
    this.wakeTimer = setTimeout(
      () => this.timePassed(),
      Math.min(Math.ceil(time - performance.now()), LONGEST_SLEEP_MS),
    );
  }

  private timePassed(): void {
    const { model } = this;
    const { holds } = this.parts;
    const now = performance.now();
    const { subjects, next } = this.problems.due(now);
    holds.endExpired(now);
    this.readiness.timePassed(now);
    for (const subject of subjects) {
      const device = model.devices.get(subject.slice(DEVICE.length));
      if (subject.startsWith(TRANSMITTER)) model.markTransmitter(subject.slice(TRANSMITTER.length), false);
      else if (device) model.markDevice(device);
      else model.markSetup();
    }
    if (model.clock.hasStepped) model.emit('dirty');
    this.wakeAt = Infinity;
    this.wakeBy(Math.min(next, holds.nextLimit, this.readiness.nextAt, now + LONGEST_SLEEP_MS));
  }
}
