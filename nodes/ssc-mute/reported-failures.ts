import { dropOldestOver } from '../../lib/client';
import type { Changes, MuteReport, Target } from '../../lib/site';

/** Messages can name any number of rooms that do not exist. Forgetting one only repeats a report. */
const MAX_TARGETS = 10_000;

/**
 * The targets whose last report was a failure. A docked microphone sends an update for each per cent of charge,
 * and each would otherwise report the same dead receiver again.
 */
export class ReportedFailures {
  private readonly byTarget = new Map<string, { causes: string; devices: (string | undefined)[] }>();

  /** Notes a report, and tells whether it is the same failure as its target's last. */
  isRepeat(target: Target, { payload: { ok, unconfirmed } }: MuteReport): boolean {
    const key = JSON.stringify(target);
    const last = this.byTarget.get(key);
    this.byTarget.delete(key);
    if (ok) return false;
    const causes = JSON.stringify(
      unconfirmed.map(({ device, channel, room, code }) => [device?.id, channel, room, code]),
    );
    this.byTarget.set(key, { causes, devices: unconfirmed.map(({ device }) => device?.id) });
    dropOldestOver(MAX_TARGETS, this.byTarget);
    return causes === last?.causes;
  }

  /** Once a device is back, its next failure is news. */
  changed(changes: Changes): void {
    const returned = new Set<string | undefined>();
    for (const { id, before, after } of changes.device)
      if (after?.state === 'online' && before?.state !== 'online') returned.add(id);
    if (returned.size === 0) return;
    for (const [key, { devices }] of this.byTarget)
      if (devices.some((id) => returned.has(id))) this.byTarget.delete(key);
  }
}
