/** A device that is silent for this long is asked whether it is there at all. */
const PING_AFTER_MS = 700;
const TRIES_BEFORE_GIVING_UP = 10;
const TRIES_PER_TURN = 3;

/** The facts about a request whose answer is overdue. */
export interface Overdue {
  /** Late replies to earlier requests are still coming in. */
  deviceIsBehind: boolean;
  /** A more urgent request waits, and need not come after this one. */
  delaysUrgent: boolean;
  /** How long the device has been silent since we sent it something, in milliseconds. */
  silenceMs: number;
  /** A ping would be of use, and the last datagram was not one. */
  mayPing: boolean;
  /** It has been sent, and must not be sent twice. */
  spent: boolean;
  /** Set for a background request, which has no timeout. */
  background?: { tries: number; subscribes: boolean; othersWait: boolean };
}

export type NextTry =
  /** Send nothing, and look again later. */
  | 'wait'
  /** Take it back, and send it again when the urgent requests are done. */
  | 'give-way'
  /** Ask something else, so that a device that only ignores this request is not taken for dead. */
  | 'ping'
  /** Take it back, and put it behind the other background requests. */
  | 'go-last'
  /** Split it, or count its one address as refused. */
  | 'give-up'
  | 'resend';

export function nextTry(overdue: Overdue): NextTry {
  const { deviceIsBehind, delaysUrgent, silenceMs, mayPing, spent, background } = overdue;
  const silent = silenceMs >= PING_AFTER_MS;
  // Another copy would only lengthen the device's own queue.
  if (deviceIsBehind) return 'wait';
  if (delaysUrgent) return 'give-way';
  if (silent && mayPing) return 'ping';
  if (spent) return 'wait';
  if (!background || silent) return 'resend';
  if (background.tries >= TRIES_BEFORE_GIVING_UP) return 'give-up';
  // Some firmware refuses a subscription by silence, so the reads behind one get their turn sooner.
  const turnIsOver = background.subscribes || background.tries % TRIES_PER_TURN === 0;
  return turnIsOver && background.othersWait ? 'go-last' : 'resend';
}
