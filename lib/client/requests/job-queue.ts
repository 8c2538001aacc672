import { covers } from '../../protocol/address';
import type { Call } from './call';
import type { AnyJob, Lane } from './job';

/** However busy the lanes ahead of it are, a waiting lane gets one turn after this many. */
const TURNS_BEFORE_YIELDING = 8;
const BACKGROUND_PATIENCE_MS = 500;

function head(lane: AnyJob[]): AnyJob | undefined {
  while (lane[0] && !lane[0].advance()) lane.shift();
  return lane[0];
}

/** The jobs whose calls may share the next datagram, the first of them foremost. */
export interface Turn {
  readonly jobs: Iterable<AnyJob>;
  /** Set when a write waits for some earlier reads. Only those are sent, so that it waits no longer than it must. */
  readonly awaited?: (call: Call) => boolean;
}

/** Picks the reads that would give another result if the write went first. */
function affectedBy(write: AnyJob): (read: Call) => boolean {
  if (write.calls.some((call) => call.barrier)) return () => true;
  const addresses = new Set(write.calls.map((call) => call.address));
  return ({ kind, address, barrier, precedesReadOf: pattern }) => {
    if (pattern !== undefined) return write.calls.some((call) => covers(pattern, call.address));
    return barrier || (kind === 'read' && addresses.has(address));
  };
}

/**
 * Decides whose turn it is. Urgent jobs go first. Writes follow in order, ahead of the reads that they cannot
 * affect, and background work comes last.
 */
export class JobQueue {
  private readonly lanes: Record<Lane, AnyJob[]> = { urgent: [], writes: [], reads: [], background: [] };
  private turnsSinceReads = 0;
  private turnsSinceBackground = 0;

  /** How many requests from flows are waiting or in flight. */
  get commands(): number {
    return this.urgent + this.writes + this.lanes.reads.length;
  }

  get urgent(): number {
    return this.lanes.urgent.length;
  }

  get writes(): number {
    return this.lanes.writes.length;
  }

  get size(): number {
    return this.commands + this.lanes.background.length;
  }

  add(job: AnyJob): void {
    this.lanes[job.options.lane].push(job);
  }

  all(): AnyJob[] {
    return [...this.lanes.urgent, ...this.lanes.writes, ...this.lanes.reads, ...this.lanes.background];
  }

  dropFinished(): void {
    for (const lane of ['urgent', 'writes', 'reads', 'background'] as const) {
      this.lanes[lane] = this.lanes[lane].filter((job) => !job.finished);
    }
  }

  /** Sends the first background job to the back, so that one the device ignores holds up no other. */
  rotateBackground(): void {
    const job = this.lanes.background.shift();
    if (job) this.lanes.background.push(job);
  }

  next(): Turn | undefined {
    const urgent = head(this.lanes.urgent);
    if (urgent) return { jobs: [urgent] };
    const write = head(this.lanes.writes);
    const read = head(this.lanes.reads);
    if ((!write && !read) || this.backgroundIsOverdue()) {
      this.turnsSinceBackground = 0;
      const job = head(this.lanes.background);
      if (job) return { jobs: [job] };
    }
    if (write && (!read || read.order > write.order)) return { jobs: [write] };
    if (!write || ++this.turnsSinceReads > TURNS_BEFORE_YIELDING) {
      this.turnsSinceReads = 0;
      return read && { jobs: this.readsBefore(write?.order ?? Infinity) };
    }
    const awaited = affectedBy(write);
    const jobs = [...this.readsBefore(write.order)].filter(({ calls }) =>
      calls.some((call) => !call.done && awaited(call)),
    );
    return jobs.length > 0 ? { jobs, awaited } : { jobs: [write] };
  }

  private backgroundIsOverdue(): boolean {
    const [job] = this.lanes.background;
    if (!job || ++this.turnsSinceBackground <= TURNS_BEFORE_YIELDING) return false;
    return performance.now() - job.arrivedAt > BACKGROUND_PATIENCE_MS;
  }

  private *readsBefore(order: number): Generator<AnyJob> {
    for (const job of this.lanes.reads) {
      if (job.order > order) return;
      if (job.advance()) yield job;
    }
  }
}
