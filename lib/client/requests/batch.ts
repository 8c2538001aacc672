import { ROOT } from '../../protocol/address';
import { countTokens, encodeQuery, encodeRequest } from '../../protocol/encode';
import { OSC } from '../../protocol/osc';
import type { Tree, Value } from '../../protocol/value';
import type { Call, CallKind } from './call';
import type { AnyJob } from './job';
import { RequestLayout } from './request-layout';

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

/** Every request begins so, and its xid comes next. */
const HEAD = '{"osc":{"xid":';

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
  private layout = RequestLayout.empty;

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
    if (this.arguments.has(ROOT)) return encodeRequest([[OSC.schema, null]], xid);
    const query = QUERIES[this.kind];
    if (!query && this.arguments.has(OSC.xid))
      return encodeRequest([[OSC.xid, this.arguments.get(OSC.xid) ?? xid]]);
    const rest = this.layout.text(this.variant, () => {
      const text = query
        ? encodeQuery(query, this.arguments.keys(), 0, this.options)
        : encodeRequest(this.arguments, 0);
      return text.slice(`${HEAD}0`.length);
    });
    return `${HEAD}${xid}${rest}`;
  }

  /** All that its text depends on besides the addresses and the xid. */
  private get variant(): string {
    if (this.kind === 'write') return JSON.stringify([...this.arguments.values()]);
    return this.options ? this.kind + JSON.stringify(this.options) : this.kind;
  }

  private fits(call: Call, alone: boolean, limits: BatchLimits): boolean {
    if (call.kind !== this.kind) return false;
    if (this.arguments.has(call.address)) return this.kind === 'read';
    if (alone) return false;
    const layout = this.layout.with(call.address);
    if (layout.nested || (layout.reordered && this.kind === 'write')) return false;
    return this.tokensWith(call, layout) <= limits.maxTokens(this.kind);
  }

  private add(call: Call, job: AnyJob): void {
    this.calls.push(call);
    if (this.jobs.at(-1) !== job) this.jobs.push(job);
    if (this.arguments.has(call.address)) return;
    this.arguments.set(call.address, call.argument);
    const layout = this.layout.with(call.address);
    this.tokens = this.tokensWith(call, layout);
    this.layout = layout;
  }

  private tokensWith({ argument }: Call, { containers }: RequestLayout): number {
    return this.tokens + 2 * (containers - this.layout.containers) + 1 + countTokens(argument);
  }
}
