import type { Problem, ProblemKind, SiteAccess, Changes, SiteView } from '../../site';
import { Ledger } from './ledger';
import { clearedMessage, raisedMessage, type Alert, type OpenCount } from './message';
import { isQuiet, type QuietHours } from './quiet-hours';

/** A look takes in every problem, so a busy site gets one in this time, however much changes. */
const LOOK_EVERY_MS = 500;
/** A timer cannot be set for more than some weeks. */
const LONGEST_SLEEP_MS = 3_600_000;

export interface AlertSettings {
  readonly kinds: ReadonlySet<ProblemKind>;
  readonly offlineMs: number;
  readonly gatherMs: number;
  readonly quiet: QuietHours | null;
  /** The kinds that are sent in quiet hours too. */
  readonly urgent: ReadonlySet<ProblemKind>;
}

export interface AlertsHost {
  send(alert: Alert): void;
  /** `count` or the number of devices that answer may have changed. */
  looked(): void;
}

/** Runs one node's ledger on a site, by the clock. */
export class Alerts {
  private readonly ledger: Ledger;
  private wanted: OpenCount | undefined;
  /** When the ledger must be given the open problems again. */
  private dueAt = -Infinity;
  private lookedAt = -Infinity;
  private soon: NodeJS.Timeout | undefined;
  private alarm: NodeJS.Timeout | undefined;

  constructor(
    private readonly site: SiteAccess,
    /** All of the site, whatever the rooms of the node. */
    private readonly whole: SiteView,
    private readonly settings: AlertSettings,
    private readonly host: AlertsHost,
  ) {
    const keepsBack = ({ kind }: Problem) =>
      isQuiet(settings.quiet, Date.now()) && !settings.urgent.has(kind);
    this.ledger = new Ledger({ ...settings, wants: this.wants, keepsBack, clock: site.clock }, site.note);
  }

  /** The open problems of the node's kinds and rooms, reported or not. Undefined while that is not known. */
  get count(): OpenCount | undefined {
    return this.site.ready ? this.wanted : undefined;
  }

  changed({ site, problem }: Changes): void {
    if (site.length + problem.length > 0) this.dueAt = -Infinity;
    if (this.soon) return;
    const wait = this.lookedAt + LOOK_EVERY_MS - performance.now();
    if (wait > 0) this.soon = setTimeout(this.look, wait);
    else this.look();
  }

  close(): void {
    clearTimeout(this.soon);
    clearTimeout(this.alarm);
    this.soon = undefined;
  }

  private readonly wants = (problem: Problem): boolean =>
    this.settings.kinds.has(problem.kind) && this.site.scope.concerns(problem);

  private readonly look = (): void => {
    this.close();
    if (this.site.ready) {
      this.lookedAt = performance.now();
      if (performance.now() >= this.dueAt) this.step();
      if (this.dueAt < Infinity) {
        const wait = Math.min(Math.ceil(this.dueAt - performance.now()), LONGEST_SLEEP_MS);
        this.alarm = setTimeout(this.wake, wait);
      }
    }
    this.host.looked();
  };

  /** Hundreds of devices may fall due one after another, and that is no reason for a look at each. */
  private readonly wake = (): void => {
    this.dueAt = -Infinity;
    this.soon ??= setTimeout(this.look, Math.max(0, this.lookedAt + LOOK_EVERY_MS - performance.now()));
  };

  private step(): void {
    const { site, whole, host } = this;
    const open = whole.problemsByKey();
    const wanted = [...open.values()].filter(this.wants);
    const paused = wanted.filter((problem) => problem.paused).length;
    this.wanted = { open: wanted.length - paused, paused };
    const { raised, cleared, changed, nextAt } = this.ledger.step(open, performance.now());
    this.dueAt = nextAt;
    if (changed) site.keep(this.ledger.note);
    // The last word in a chat should be what is still wrong.
    if (cleared.length > 0) {
      const problems = cleared.map((problem) => ({ ...problem, forgotten: isForgotten(problem, whole) }));
      host.send(clearedMessage(structuredClone(problems), site, this.wanted));
    }
    if (raised.length > 0) host.send(raisedMessage(structuredClone(raised), site, whole.count()));
  }
}

/** Whether a problem has ended only because the site no longer has its device or transmitter. */
function isForgotten({ kind, device, ipei }: Problem, site: SiteView): boolean {
  if (ipei !== null && ['battery-low', 'battery-worn', 'not-charging', 'not-returned'].includes(kind))
    return site.transmitter(ipei) === undefined;
  return device !== null && site.idOf(device.id) === undefined;
}
