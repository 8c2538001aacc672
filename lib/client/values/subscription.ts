const PROMPT_ENDING_MS = 100;
const MAX_PROMPT_ENDINGS = 3;
const FIRST_VALUE_WITHIN_MS = 250;

/** The state of the subscription to one address. Its transitions do no I/O. */
export class Subscription {
  state: 'none' | 'live' | 'refused' = 'none';
  /** A request is to be sent. A live subscription stays live while its renewal is due. */
  due = false;
  /** A request was sent at some time, so the device may hold a subscription that needs cancelling. */
  everSent = false;
  private grantedAt = 0;
  /** How often in a row the device ended it straight away. */
  private promptEndings = 0;

  /** Whether the device grants it only to end it at once. */
  get shortLived(): boolean {
    return this.promptEndings > 0;
  }

  /** Whether a notification may just be the present value, which a device sends when it grants or renews. */
  justGranted(now: number): boolean {
    return now - this.grantedAt < FIRST_VALUE_WITHIN_MS;
  }

  reset(wanted: boolean): void {
    this.state = 'none';
    this.due = wanted;
    this.promptEndings = 0;
  }

  sent(): void {
    this.due = false;
    this.everSent = true;
  }

  granted(now: number): void {
    this.state = 'live';
    this.due = false;
    this.grantedAt = now;
  }

  refused(): void {
    this.state = 'refused';
  }

  /**
   * Marks a subscription that the device has ended for renewal. To avoid a loop, it counts as refused if it keeps
   * ending at once without notifying a change.
   */
  ended(now: number, lastChangeAt: number): void {
    const prompt = now - this.grantedAt < PROMPT_ENDING_MS && lastChangeAt < this.grantedAt;
    this.promptEndings = prompt ? this.promptEndings + 1 : 0;
    this.due = this.promptEndings < MAX_PROMPT_ENDINGS;
    this.state = this.due ? 'none' : 'refused';
  }
}
