import { randomBytes } from 'node:crypto';
import type { Finding } from '../model/entities';
import type { SiteModel } from '../model/model';
import type { Examination } from './findings';

/** Opens and closes the model's problems. Each subject, such as a device, is examined by itself. No I/O. */
export class ProblemRegistry {
  private readonly bySubject = new Map<string, Examination>();

  constructor(private readonly model: SiteModel) {}

  readonly had = (key: string): boolean => this.model.problems.has(key);

  /** The subjects whose findings time alone has made due for another look, and when the next will be. */
  due(now: number): { subjects: string[]; next: number } {
    const subjects: string[] = [];
    let next = Infinity;
    for (const [subject, { dueAt }] of this.bySubject) {
      if (dueAt <= now) subjects.push(subject);
      else next = Math.min(next, dueAt);
    }
    return { subjects, next };
  }

  /** Replaces the findings of a subject. Undefined means that the subject has gone. */
  enter(subject: string, examination: Examination | undefined, now: number): void {
    const { model } = this;
    const before = this.bySubject.get(subject)?.findings ?? [];
    const { findings = [], dueAt = Infinity } = examination ?? {};
    if (findings.length > 0 || dueAt < Infinity) this.bySubject.set(subject, { findings, dueAt });
    else this.bySubject.delete(subject);
    if (before.length + findings.length === 0) return;

    const lasting = new Set(findings.map(({ key }) => key));
    // When a receiver falls silent, its `not-muted` takes the place of its channels' own, and keeps their time.
    const notMutedSince = new Map<Finding['device'], number>();
    for (const { key, kind, device } of before) {
      if (lasting.has(key)) continue;
      const since = Math.min(model.problems.get(key)?.since ?? now, notMutedSince.get(device) ?? now);
      if (kind === 'not-muted' && device) notMutedSince.set(device, since);
      this.close(key);
    }
    for (const finding of findings) {
      const { key, device } = finding;
      const open = model.problems.get(key);
      const since = finding.since ?? notMutedSince.get(device) ?? now;
      if (open) open.finding = finding;
      else {
        model.problems.set(key, { id: randomBytes(8).toString('hex'), since, finding, acknowledged: null });
        model.saveSoon();
      }
      model.dirty.problems.add(key);
    }
  }

  /** Closes the problems from before a restart that no examination has found again. */
  prune(): void {
    for (const [key, { finding }] of this.model.problems) if (!finding) this.close(key);
  }

  private close(key: string): void {
    this.model.problems.delete(key);
    this.model.dirty.problems.add(key);
    this.model.saveSoon();
  }
}
