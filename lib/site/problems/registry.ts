import type { SiteMemory } from '../storage/format';
import type { Examination, Finding } from './findings';

export interface OpenProblem {
  readonly finding: Finding;
  readonly since: number;
}

/** When a receiver falls silent, its `not-muted` takes the place of its channels' own, and back. */
function continues(begun: Finding, ended: Finding): boolean {
  const both = [begun, ended];
  return both.every(({ kind }) => kind === 'not-muted') && both.some(({ channel }) => channel === undefined);
}

/** The problems that are open, and since when. Each subject, such as a device, is examined by itself. No I/O. */
export class ProblemRegistry {
  private readonly bySubject = new Map<string, Examination>();
  /** After a start this also holds remembered problems that have not been looked at again yet. */
  private readonly since: Map<string, number>;

  constructor(remembered: SiteMemory['problems']) {
    this.since = new Map(remembered.map(({ id, since }) => [id, since]));
  }

  get open(): OpenProblem[] {
    return [...this.bySubject.values()]
      .flatMap(({ findings }) => findings)
      .map((finding) => ({ finding, since: this.sinceOf(finding.id) }));
  }

  get records(): SiteMemory['problems'] {
    return Array.from(this.since, ([id, since]) => ({ id, since }));
  }

  readonly had = (id: string): boolean => this.since.has(id);

  /** The subjects that time has made due for another look, and when the next will be. */
  due(now: number): { subjects: string[]; next: number } {
    const subjects: string[] = [];
    let next = Infinity;
    for (const [subject, { dueAt }] of this.bySubject) {
      if (dueAt <= now) subjects.push(subject);
      else next = Math.min(next, dueAt);
    }
    return { subjects, next };
  }

  /** Tells whether problems have begun or ended, or only their details may have changed. */
  enter(
    subject: string,
    examination: Examination | undefined,
    now: number,
  ): 'membership' | 'details' | undefined {
    const before = this.bySubject.get(subject)?.findings ?? [];
    const { findings = [], dueAt = Infinity } = examination ?? {};
    if (findings.length > 0 || dueAt < Infinity) this.bySubject.set(subject, { findings, dueAt });
    else this.bySubject.delete(subject);
    const ended = before.filter(({ id }) => !findings.some((finding) => finding.id === id));
    const begun = findings.filter(({ id }) => !this.since.has(id));
    for (const finding of begun) {
      const earlier = ended.filter((other) => continues(finding, other)).map(({ id }) => this.sinceOf(id));
      this.since.set(finding.id, Math.min(finding.since ?? now, ...earlier));
    }
    for (const { id } of ended) this.since.delete(id);
    if (ended.length + begun.length > 0) return 'membership';
    return findings.length > 0 ? 'details' : undefined;
  }

  /** Drops the remembered problems that no subject has claimed. */
  prune(): void {
    const open = new Set(this.open.map(({ finding }) => finding.id));
    for (const id of this.since.keys()) if (!open.has(id)) this.since.delete(id);
  }

  private sinceOf(id: string): number {
    return this.since.get(id) ?? 0;
  }
}
