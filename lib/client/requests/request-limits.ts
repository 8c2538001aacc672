import type { Batch, BatchLimits } from './batch';
import type { Call, CallKind } from './call';

/** About two dozen addresses, which keeps even a wordy reply within one Ethernet frame. */
const DEFAULT_TOKENS = 66;
/** The one limit that has been measured on an SSC device. */
const KNOWN_TOKEN_LIMIT = 29;
const MAX_REMEMBERED = 1000;

/** A batch that failed without saying why, and whose calls are now tried one by one. */
interface SplitBatch {
  readonly kind: CallKind;
  readonly tokens: number;
  open: number;
  foundFailingCall: boolean;
}

const keyOf = ({ kind, address }: Call) => `${kind} ${address}`;

/** Learns how much a device takes in one request, and which addresses spoil a batch. */
export class RequestLimits implements BatchLimits {
  private tokens = DEFAULT_TOKENS;
  private tokensByKind: Partial<Record<CallKind, number>> = {};
  private largestAccepted: Partial<Record<CallKind, number>> = {};
  private readonly culprits = new Set<string>();
  private readonly splitBatches = new WeakMap<Call, SplitBatch>();

  maxTokens(kind: CallKind): number {
    return Math.min(this.tokens, this.tokensByKind[kind] ?? Infinity);
  }

  mustGoAlone(call: Call): boolean {
    return this.culprits.size > 0 && this.culprits.has(keyOf(call));
  }

  accepted({ kind, tokens }: Batch): void {
    this.largestAccepted[kind] = Math.max(this.largestAccepted[kind] ?? 0, tokens);
  }

  tooLarge({ tokens }: Batch): void {
    this.tokens = tokens > KNOWN_TOKEN_LIMIT ? KNOWN_TOKEN_LIMIT : Math.floor(tokens * 0.75);
  }

  split({ kind, tokens }: Batch, calls: readonly Call[]): void {
    const splitBatch = { kind, tokens, open: calls.length, foundFailingCall: false };
    for (const call of calls) {
      call.alone = true;
      this.splitBatches.set(call, splitBatch);
    }
  }

  settled(call: Call): void {
    if (!call.refusal && this.culprits.size > 0) this.culprits.delete(keyOf(call));
    const splitBatch = call.alone ? this.splitBatches.get(call) : undefined;
    if (!splitBatch) return;
    if (call.refusal) {
      splitBatch.foundFailingCall = true;
      if (this.culprits.size < MAX_REMEMBERED) this.culprits.add(keyOf(call));
    }
    const { kind, tokens } = splitBatch;
    // Each call worked alone, so the batch was too large, unless a batch of that size has worked before.
    if (
      --splitBatch.open === 0 &&
      !splitBatch.foundFailingCall &&
      (this.largestAccepted[kind] ?? 0) < tokens
    ) {
      this.tokensByKind[kind] = Math.floor(tokens / 2);
    }
  }

  /** Forgets what was learnt, because another device or firmware now answers at the address. */
  forget(): void {
    this.tokens = DEFAULT_TOKENS;
    this.tokensByKind = {};
    this.largestAccepted = {};
    this.culprits.clear();
  }
}
