// Which problems a node has reported, and when its next message is due. No I/O.
import {
  fields,
  listOf,
  number,
  oneOf,
  orNull,
  PROBLEM_KINDS,
  text,
  time,
  type Problem,
  type SiteView,
} from '../../site';

/** An outage is noticed device by device, so a message that is due waits for a pause this long in the news. */
const PAUSE_MS = 5000;
/** A stream of news that never pauses delays it by no more than this. */
const LONGEST_EXTRA_MS = 60_000;
/** Quiet hours end on a full minute. */
const MINUTE_MS = 60_000;

export interface AlertRules {
  /** Whether a problem is of the node's kinds and rooms. */
  wants(problem: Problem): boolean;
  /** Whether quiet hours keep back the news of a problem just now. */
  keepsBack(problem: Problem): boolean;
  readonly offlineMs: number;
  readonly gatherMs: number;
  /** The ledger counts in monotonic time, while problems and its note have wall times. */
  readonly clock: SiteView['clock'];
}

/** What is kept in the site's memory. All that is not yet sent follows from this and the open problems. */
export interface LedgerNote {
  /** One that is marked `paused` has been paused since it was reported. */
  reported: { id: string; problem: Problem }[];
  gatheringSince: number | null;
}

export interface Step {
  readonly raised: Problem[];
  /** As they were reported. */
  readonly cleared: Problem[];
  /** Whether the note must be stored again. */
  readonly changed: boolean;
  /** When time alone may call for another step. */
  readonly nextAt: number;
}

const isNote = fields({
  reported: listOf(
    fields({
      id: text,
      problem: fields({
        kind: oneOf(PROBLEM_KINDS),
        text,
        room: orNull(text),
        since: (value): value is string => text(value) && !Number.isNaN(Date.parse(value)),
        device: orNull(fields({ id: text })),
        channel: orNull(number),
        bay: orNull(number),
        ipei: orNull(text),
      }),
    }),
  ),
  gatheringSince: orNull(time),
});

type KeyedProblem = [id: string, problem: Problem];

export class Ledger {
  private readonly reported: Map<string, Problem>;
  private gatheringSince: number | null;
  private gathered = new Set<string>();
  private lastNewsAt = -Infinity;

  /** Without a usable note, every open problem is news: better twice than never. */
  constructor(
    private readonly rules: AlertRules,
    note?: unknown,
  ) {
    const kept = isNote(note) ? (note as LedgerNote) : undefined;
    // In a note from an earlier version, `text` has no room in front, and there is no `what`.
    this.reported = new Map(
      kept?.reported.map(({ id, problem }) => [id, Object.assign({ what: problem.text }, problem)]),
    );
    const since = kept?.gatheringSince ?? null;
    this.gatheringSince = since === null ? null : rules.clock.fromWall(since);
  }

  get note(): LedgerNote {
    const reported = Array.from(this.reported, ([id, problem]) => ({ id, problem }));
    const since = this.gatheringSince;
    return { reported, gatheringSince: since === null ? null : this.rules.clock.toWall(since) };
  }

  /** `open` holds the problems of the whole site: one that has only left the node's rooms has not ended. */
  step(open: ReadonlyMap<string, Problem>, now: number): Step {
    const { rules } = this;
    const anyPaused = this.notePauses(open);
    const unreported = this.unreported(open, now);
    const allEnded = this.ended(open);
    const maySend = ([, problem]: KeyedProblem) => !rules.keepsBack(problem);
    const [begun, ended] = [unreported.begun.filter(maySend), allEnded.filter(maySend)];
    const isAnyKept = begun.length < unreported.begun.length || ended.length < allEnded.length;
    const nextMinute = now + MINUTE_MS - (rules.clock.toWall(now) % MINUTE_MS);
    const dueAt = Math.min(unreported.dueAt, isAnyKept ? nextMinute : Infinity);
    const before = this.gatheringSince;
    const sendAt = this.gather([...begun, ...ended], now);
    if (now < sendAt) {
      const changed = anyPaused || before !== this.gatheringSince;
      return { raised: [], cleared: [], changed, nextAt: Math.min(sendAt, dueAt) };
    }
    for (const [id, problem] of begun) this.reported.set(id, problem);
    for (const [id] of ended) this.reported.delete(id);
    this.gather([], now);
    const problemsOf = (entries: KeyedProblem[]) => entries.map(([, problem]) => problem);
    return { raised: problemsOf(begun), cleared: problemsOf(ended), changed: true, nextAt: dueAt };
  }

  /** What is open at the end of a pause is news, even if it was reported before. Tells whether any was marked. */
  private notePauses(open: ReadonlyMap<string, Problem>): boolean {
    const paused = [...this.reported].filter(([id, problem]) => !problem.paused && open.get(id)?.paused);
    for (const [id, problem] of paused) this.reported.set(id, { ...problem, paused: true });
    return paused.length > 0;
  }

  private unreported(
    open: ReadonlyMap<string, Problem>,
    now: number,
  ): { begun: KeyedProblem[]; dueAt: number } {
    const begun: KeyedProblem[] = [];
    let dueAt = Infinity;
    for (const [id, problem] of open) {
      const isKnown = this.reported.has(id) && !this.reported.get(id)?.paused;
      if (isKnown || problem.paused || !this.rules.wants(problem)) continue;
      const at =
        problem.kind === 'offline'
          ? this.rules.clock.fromWall(Date.parse(problem.since)) + this.rules.offlineMs
          : now;
      if (at <= now) begun.push([id, problem]);
      else dueAt = Math.min(dueAt, at);
    }
    return { begun, dueAt };
  }

  /** When a receiver falls silent, one `not-muted` takes the place of its channels' own, and back. That is no end. */
  private ended(open: ReadonlyMap<string, Problem>): KeyedProblem[] {
    const partly = new Set<string | undefined>();
    const wholly = new Set<string | undefined>();
    for (const { kind, device, channel } of open.values())
      if (kind === 'not-muted') (channel === null ? wholly : partly).add(device?.id);
    const goesOn = ({ kind, device, channel }: Problem) =>
      kind === 'not-muted' && (channel === null ? partly : wholly).has(device?.id);
    return [...this.reported].filter(([id, problem]) => !open.has(id) && !goesOn(problem));
  }

  /** Notes what waits to be sent, and gives the time for it. */
  private gather(news: readonly KeyedProblem[], now: number): number {
    const { gatherMs } = this.rules;
    if (news.some(([id]) => !this.gathered.has(id))) this.lastNewsAt = now;
    this.gathered = new Set(news.map(([id]) => id));
    this.gatheringSince = news.length === 0 ? null : Math.min(this.gatheringSince ?? now, now);
    if (this.gatheringSince === null) return Infinity;
    const end = this.gatheringSince + gatherMs;
    const pauseAt = this.lastNewsAt + Math.min(gatherMs, PAUSE_MS);
    return Math.min(Math.max(end, pauseAt), end + LONGEST_EXTRA_MS);
  }
}
