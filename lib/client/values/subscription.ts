const PROMPT_ENDING_MS = 100;
const MAX_PROMPT_ENDINGS = 3;
const FIRST_VALUE_WITHIN_MS = 250;

/** Where the subscription to one address stands. Its transitions do no I/O. */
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
   * The device has ended it, so it is made again. To avoid a loop, one that keeps ending at once, with no
   * change notified since it was granted, counts as refused.
   */
  ended(now: number, lastChangeAt: number): void {
    const prompt = now - this.grantedAt < PROMPT_ENDING_MS && lastChangeAt < this.grantedAt;
    this.promptEndings = prompt ? this.promptEndings + 1 : 0;
    this.due = this.promptEndings < MAX_PROMPT_ENDINGS;
    this.state = this.due ? 'none' : 'refused';
  }
}
