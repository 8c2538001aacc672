// What is to happen next on one channel, after our last command and what has been seen since. No I/O.
import { SscError } from '../../protocol/errors';

/** The least time between two mutes of a held channel that were not asked for. */
const PACE_MS = 500;
const RETRY_MS = 2000;
/** A channel that was unmuted twice in quick succession is not trusted until it has stayed muted for this long. */
const TRUCE_MS = 2000;
/** A link that is seen to drop this soon after a mute may have been down already. */
const LINK_DOUBT_MS = 5000;
/** A change this shortly before a link is the receiver forgetting, not somebody's wish. */
const WITH_THE_LINK_MS = 250;

const CONTESTED = new SscError(
  'SSC_NOT_APPLIED',
  'Something keeps unmuting it. Look for another controller.',
);

/** Null is unknown. */
export interface Seen {
  readonly muted: boolean | null;
  readonly linked: boolean | null;
}

export type Verdict = 'confirmed' | 'pending' | SscError;

/** A value to write now, a time to look again, or nothing. */
export type Step = { write: boolean } | { lookAt: number } | undefined;

export class ChannelMuteState {
  private asked = true;
  private askedAt = -Infinity;
  private unanswered = 0;
  /** The last command is not to be given again, whatever its answer. */
  private forgotten = false;
  /** Why the last command was not confirmed. */
  private failure: SscError | undefined;
  /**
   * The last command met no link, so it is given again when one comes. It is `in-force` if it was read back;
   * only then is a later change certain to be somebody's wish.
   */
  private awaitsLink: 'refused' | 'accepted' | 'in-force' | undefined;
  /** When a command that was in force was seen to be undone. */
  private undoneAt: number | undefined;
  private remutedAt = -Infinity;
  private contestedUntil = -Infinity;

  /** What we have asked for and is yet to take effect, if anything. */
  get intent(): boolean | undefined {
    return this.underWay || this.awaitsLink ? this.asked : undefined;
  }

  /** Whether a command of ours has yet to be answered. */
  get underWay(): boolean {
    return this.unanswered > 0;
  }

  /** Without a link, a channel that reads as live may have ignored the unmute, or is still to be muted. */
  isLiveForGood({ muted }: Seen): boolean {
    const settled = this.intent === undefined || (this.awaitsLink === 'in-force' && !this.asked);
    return muted === false && settled;
  }

  /** Whether a held channel is muted. It is `pending` during a first try. */
  verdict({ muted, linked }: Seen, now: number): Verdict {
    if (this.failure) return this.failure;
    if (now < this.contestedUntil) return CONTESTED;
    return muted === true || linked === false ? 'confirmed' : 'pending';
  }

  sent(muted: boolean, now: number): void {
    this.asked = muted;
    this.askedAt = now;
    this.awaitsLink = this.undoneAt = undefined;
    this.forgotten = false;
    this.unanswered++;
  }

  /**
   * Takes the answer to a command, and what was found afterwards. Gives why it is not confirmed, if so: a
   * channel without a link is silent, whatever the receiver said.
   */
  answered(muted: boolean, refusal: SscError | undefined, found: Seen): SscError | undefined {
    const inForce = found.muted === muted;
    const unlinked = found.linked === false;
    const failure = inForce || unlinked ? undefined : refusal;
    if (--this.unanswered > 0 || this.asked !== muted) return failure;
    this.failure = failure;
    if (unlinked && !this.forgotten)
      this.awaitsLink = inForce ? 'in-force' : refusal ? 'refused' : 'accepted';
    return failure;
  }

  /** Another node of ours writes to the channel, and its word is the later one. */
  overruled(muted: boolean): void {
    if (this.asked !== muted) this.forget();
    this.asked = muted;
  }

  /** Nothing is to happen when a link comes. */
  forget(): void {
    this.forgotten = true;
    this.awaitsLink = undefined;
    this.askedAt = -Infinity;
  }

  next(seen: Seen, held: boolean, reachable: boolean, now: number): Step {
    if (this.underWay) return undefined;
    if (this.linkHasCome(seen, now)) return { write: this.asked || held };
    if (!held) return undefined;
    if (reachable) return this.keepMuted(seen, now);
    this.askedAt = -Infinity;
    return undefined;
  }

  private linkHasCome({ muted, linked }: Seen, now: number): boolean {
    const justMuted = this.asked && !this.failure && now - this.askedAt < LINK_DOUBT_MS;
    if (linked === false && justMuted) this.awaitsLink ??= 'accepted';
    if (this.awaitsLink === 'in-force' && muted === !this.asked) this.undoneAt ??= now;
    // An unmute is dropped once somebody has muted since, or may have while we could not see.
    const superseded = linked === null || now - (this.undoneAt ?? now) > WITH_THE_LINK_MS;
    if (!this.asked && superseded) this.awaitsLink = undefined;
    return this.awaitsLink !== undefined && linked === true;
  }

  private keepMuted({ muted, linked }: Seen, now: number): Step {
    const muteAt = (time: number): Step => (time <= now ? { write: true } : { lookAt: time });
    if (this.failure) return muteAt(this.askedAt + RETRY_MS);
    if (muted === true || (linked === false && this.awaitsLink === 'refused')) {
      if (linked === false) this.awaitsLink ??= 'accepted';
      return now < this.contestedUntil ? { lookAt: this.contestedUntil } : undefined;
    }
    const dueAt = this.remutedAt + PACE_MS;
    if (dueAt <= now) this.remutedAt = now;
    else if (muted === false && linked !== false) this.contestedUntil = dueAt + TRUCE_MS;
    return muteAt(dueAt);
  }
}
