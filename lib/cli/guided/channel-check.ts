import { isLinked } from './channel';
import type { Owner } from './owner';
import type { CheckedDevice } from './checked-device';

export type Question =
  | 'mute'
  | 'unmute'
  | 'mute without a link'
  | 'unmute without a link'
  | 'link drops in a bay'
  | 'IPEIs match'
  | 'RFPIs match';

export interface Result {
  readonly device: number;
  readonly channel: number;
  readonly question: Question;
  /** `open` if it was skipped or could not be told. */
  readonly verdict: 'confirmed' | 'differs' | 'open';
  readonly detail: string;
}

/** The guided check of one channel of one receiver. */
export class ChannelCheck {
  constructor(
    readonly owner: Owner,
    readonly receiver: CheckedDevice,
    readonly channel: number,
    private readonly results: Result[],
  ) {}

  finds(question: Question, verdict: Result['verdict'], detail: string): void {
    this.results.push({ device: this.receiver.number, channel: this.channel, question, verdict, detail });
  }

  leavesOpen(questions: readonly Question[], reason: string): void {
    for (const question of questions) this.finds(question, 'open', reason);
  }

  isLinked(): Promise<boolean | undefined> {
    return isLinked(this.receiver, this.channel);
  }

  /** Says what it is waiting for, unless that has happened already. */
  async waitFor(what: string, hasHappened: () => Promise<boolean>): Promise<boolean> {
    if (await hasHappened()) return true;
    this.owner.say(`Waiting up to ${this.receiver.patienceMs / 1000} s for ${what}.`);
    return this.receiver.waitFor(() => {
      this.owner.stopIfInterrupted();
      return hasHappened();
    });
  }

  /** Has the owner switch the microphone on or off, if need be. False if they skip that. */
  async bringLink(linked: boolean): Promise<boolean> {
    const hasHappened = async () => (await this.isLinked()) === linked;
    const instruction = linked
      ? `Switch on the microphone of channel ${this.channel}, out of its charger.`
      : `Switch off the microphone of channel ${this.channel}.`;
    if (await hasHappened()) return true;
    while (await this.owner.does(instruction)) {
      if (await this.waitFor(linked ? 'the link' : 'the link to drop', hasHappened)) return true;
      this.owner.say(`The receiver does not report ${linked ? 'a link' : 'that the link has dropped'}.`);
    }
    return false;
  }
}
