import { ROOT } from '../../protocol/address';
import { countTokens, encodeQuery, encodeRequest } from '../../protocol/encode';
import { OSC } from '../../protocol/osc';
import { pathOf } from '../../protocol/path';
import type { Tree, Value } from '../../protocol/value';
import type { Call, CallKind } from './call';
import type { AnyJob } from './job';

/** The kinds of call whose addresses travel as the argument of a protocol method. */
export const QUERIES: Partial<Record<CallKind, string>> = {
  subscribe: OSC.subscribe,
  cancel: OSC.subscribe,
  limits: OSC.limits,
  schema: OSC.schema,
};

/** JSON tokens in a request before any option or address is added. */
const ENVELOPE_TOKENS: Record<CallKind, number> = {
  read: 5,
  write: 5,
  subscribe: 11,
  cancel: 11,
  limits: 8,
  schema: 8,
};

export interface BatchLimits {
  maxTokens(kind: CallKind): number;
  mustGoAlone(call: Call): boolean;
}

/** The calls, all of one kind, that share a datagram. */
export class Batch {
  readonly calls: Call[] = [];
  readonly jobs: AnyJob[] = [];
  /** What is sent for each address. Reads of the same address share one. */
  readonly arguments = new Map<string, Value>();
  tokens: number;
  private readonly containers = new Set<string>();
  private lastAddress = '';

  private constructor(
    readonly kind: CallKind,
    private readonly options: Tree | undefined,
  ) {
    this.tokens = ENVELOPE_TOKENS[kind] + (options ? countTokens(options) : 0);
  }

  /** Takes the open calls in order, or only the wanted ones, until one does not fit. */
  static pack(
    jobs: Iterable<AnyJob>,
    limits: BatchLimits,
    wanted?: (call: Call) => boolean,
  ): Batch | undefined {
    let batch: Batch | undefined;
    let sealed = false;
    for (const job of jobs) {
      for (const call of job.calls) {
        if (call.done || wanted?.(call) === false) continue;
        const alone = call.alone || call.once || limits.mustGoAlone(call);
        if (!batch) sealed = alone;
        else if (!batch.fits(call, sealed || alone, limits)) return batch;
        batch ??= new Batch(call.kind, call.options);
        batch.add(call, job);
      }
    }
    return batch;
  }

  encode(xid: number): string {
    const query = QUERIES[this.kind];
    if (this.arguments.has(ROOT)) return encodeRequest([[OSC.schema, null]], xid);
    if (query) return encodeQuery(query, this.arguments.keys(), xid, this.options);
    if (this.arguments.has(OSC.xid)) return encodeRequest([[OSC.xid, this.arguments.get(OSC.xid) ?? xid]]);
    return encodeRequest(this.arguments, xid);
  }

  private fits(call: Call, alone: boolean, limits: BatchLimits): boolean {
    const { address } = call;
    if (call.kind !== this.kind) return false;
    if (this.arguments.has(address)) return this.kind === 'read';
    if (alone || this.containers.has(address)) return false;
    let tokens = this.tokens + 1 + countTokens(call.argument);
    for (const container of pathOf(address).containers) {
      if (this.arguments.has(container)) return false;
      if (!this.containers.has(container)) tokens += 2;
      // JSON groups writes by container, so going back to an earlier container would change their order.
      else if (this.kind === 'write' && !this.lastAddress.startsWith(`${container}/`)) return false;
    }
    return tokens <= limits.maxTokens(this.kind);
  }

  private add(call: Call, job: AnyJob): void {
    this.calls.push(call);
    if (this.jobs.at(-1) !== job) this.jobs.push(job);
    if (this.arguments.has(call.address)) return;
    this.arguments.set(call.address, call.argument);
    this.lastAddress = call.address;
    const known = this.containers.size;
    for (const container of pathOf(call.address).containers) this.containers.add(container);
    this.tokens += 2 * (this.containers.size - known) + 1 + countTokens(call.argument);
  }
}
