import type { Status } from '../../protocol/status';
import type { Tree, Value } from '../../protocol/value';

export type CallKind = 'read' | 'write' | 'subscribe' | 'cancel' | 'limits' | 'schema';
export type AbortCode = 'SSC_TIMEOUT' | 'SSC_CLOSED';

/** One operation on one address, and later its outcome. */
export class Call {
  /** The call is never sent twice. */
  once = false;
  /** The call never shares a datagram with another. */
  alone = false;
  /** The call may affect or reveal other addresses, so no other call may overtake it or be overtaken by it. */
  barrier = false;
  /** A schema question on behalf of a read: the pattern whose methods are read next. */
  precedesReadOf: string | undefined;
  /** No flow waits for it, so it is resent at the pace of background requests. */
  unhurried = false;
  /** A periodic check, which finds a change only if a notification went missing. */
  routine = false;
  /** The `"#"` member of a subscription. Calls of one job have the same. */
  options: Tree | undefined;
  /** How often it went unanswered. */
  unanswered = 0;

  done = false;
  value: Value | undefined;
  /** The value may come from a notification rather than from the reply. */
  doubtful = false;
  refusal: Status | undefined;
  abort: AbortCode | undefined;

  constructor(
    readonly kind: CallKind,
    readonly address: string,
    readonly argument: Value = null,
  ) {}

  answer(value: Value): void {
    this.done = true;
    this.value = value;
  }

  /** Discards an answer that cannot be trusted, so that the call is sent again. */
  reopen(): void {
    this.done = false;
    this.value = undefined;
  }

  refuse(status: Status): void {
    this.done = true;
    this.refusal = status;
  }
}

/**
 * A conversation with a device. It yields calls and is resumed when they are all done, keeping its place in
 * the queue meanwhile. Yielding no calls waits for its turn.
 */
export type Task<Result> = Generator<readonly Call[], Result, void>;

export const MY_TURN: readonly Call[] = [];
