import type { Log } from '../client';
import { printable } from '../protocol/errors';
import type { SiteListener } from './model/change-feed';
import type { HoldSettings } from './model/entities';
import type { MuteReport } from './mute/report';
import type { SetupUser } from './problems/setup';

/** A node that uses a site. */
export interface SiteUser extends SetupUser {
  /** Called soon after changes, at most every 10 ms, and first when the flows have started. */
  readonly onChange?: SiteListener | undefined;
  /** Set for a node that holds. */
  readonly holding?: HoldSettings | undefined;
  /** Gets the reports that no command of its own is waiting for, with the message that caused one, if any. */
  readonly onReport?: ((report: MuteReport, message?: object) => void) | undefined;
}

/** The nodes that use a site, and the reports that wait for one of them to be started again. */
export class UserRegistry {
  private readonly open = new Map<string, SiteUser>();
  /** Nodes that a deploy has stopped still count until the flows start, so that their problems do not flap. */
  private readonly stopped = new Map<string, SiteUser>();
  private readonly undelivered: { id: string; report: MuteReport; message: object | undefined }[] = [];

  constructor(private readonly log: Log) {}

  get size(): number {
    return this.open.size;
  }

  get recent(): SiteUser[] {
    return [...new Map([...this.stopped, ...this.open]).values()];
  }

  get(id: string): SiteUser | undefined {
    return this.open.get(id);
  }

  add(user: SiteUser): void {
    this.open.set(user.id, user);
  }

  remove(user: SiteUser): void {
    if (this.open.get(user.id) !== user) return;
    this.open.delete(user.id);
    this.stopped.set(user.id, user);
  }

  /** Gives a report to the node with this id: now, or when the flows have started if a deploy has stopped it. */
  deliver(id: string, report: MuteReport, message?: object): void {
    const user = this.open.get(id);
    if (this.stopped.has(id)) this.undelivered.push({ id, report, message });
    else if (user?.onReport) user.onReport(report, message);
    else if (!report.payload.ok)
      this.log.warn(`A report has no node left to send it: ${printable(report.text, 500)}`);
  }

  flowsStarted(): void {
    this.stopped.clear();
    for (const { id, report, message } of this.undelivered.splice(0)) this.deliver(id, report, message);
  }
}
