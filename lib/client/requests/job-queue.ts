import type { AnyJob, Lane } from './job';

/** However busy the lanes ahead of it are, a waiting lane gets one turn after this many. */
const TURNS_BEFORE_YIELDING = 8;
const BACKGROUND_PATIENCE_MS = 500;

function head(lane: AnyJob[]): AnyJob | undefined {
  while (lane[0] && !lane[0].advance()) lane.shift();
  return lane[0];
}

/** Picks the reads that would give another result if the write went first. */
function affectedBy(write: AnyJob): (read: AnyJob) => boolean {
  if (write.calls.some((call) => call.barrier)) return () => true;
  const addresses = new Set(write.calls.map((call) => call.address));
  return (read) => read.calls.some((call) => call.barrier || addresses.has(call.address));
}

/** Decides whose turn it is: writes in order, ahead of the reads they cannot affect, ahead of upkeep. */
export class JobQueue {
  private readonly lanes: Record<Lane, AnyJob[]> = { writes: [], reads: [], background: [] };
  private turnsSinceReads = 0;
  private turnsSinceBackground = 0;

  /** How many requests from flows are waiting or in flight. */
  get commands(): number {
    return this.lanes.writes.length + this.lanes.reads.length;
  }

  get size(): number {
    return this.commands + this.lanes.background.length;
  }

  add(job: AnyJob): void {
    this.lanes[job.options.lane].push(job);
  }

  all(): AnyJob[] {
    return [...this.lanes.writes, ...this.lanes.reads, ...this.lanes.background];
  }

  dropFinished(): void {
    for (const lane of ['writes', 'reads', 'background'] as const) {
      this.lanes[lane] = this.lanes[lane].filter((job) => !job.finished);
    }
  }

  /** Sends the first background job to the back, so that one the device ignores holds up no other. */
  rotateBackground(): void {
    const job = this.lanes.background.shift();
    if (job) this.lanes.background.push(job);
  }

  /** The jobs whose calls may share the next datagram, the first of them foremost. */
  next(): Iterable<AnyJob> | undefined {
    const write = head(this.lanes.writes);
    const read = head(this.lanes.reads);
    if ((!write && !read) || this.backgroundIsOverdue()) {
      this.turnsSinceBackground = 0;
      const job = head(this.lanes.background);
      if (job) return [job];
    }
    if (!write) return read && this.readsBefore(Infinity);
    if (!read || read.order > write.order) return [write];
    if (++this.turnsSinceReads > TURNS_BEFORE_YIELDING) {
      this.turnsSinceReads = 0;
      return this.readsBefore(write.order);
    }
    const affected = [...this.readsBefore(write.order)].filter(affectedBy(write));
    return affected.length > 0 ? affected : [write];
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
