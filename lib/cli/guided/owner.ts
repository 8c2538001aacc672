import { Stopped } from '../check/raw-connection';
import type { Io } from '../io';

const YES = /^(y|yes|yeah|yep|j|ja)$/;
const NO = /^(n|no|nope|nein)$/;
const SKIP = /^(s|skip)$/;
const QUIT = /^(q|quit|exit|stop)$/;

/** The person at the terminal. A question throws `Stopped` once they have left, in whatever way. */
export class Owner {
  private interrupted = false;
  private abandonQuestion: (() => void) | undefined;

  constructor(private readonly io: Io) {}

  readonly interrupt = (): void => {
    this.interrupted = true;
    this.abandonQuestion?.();
  };

  stopIfInterrupted(): void {
    if (this.interrupted) throw new Stopped('it was interrupted');
  }

  say(text: string): void {
    this.io.err(text);
  }

  /** Asks for permission, which only a yes gives. */
  async allows(question: string): Promise<boolean> {
    return (await this.yesOrNo(`${question} (yes or no; Enter means no)`, true)) === true;
  }

  /** Asks what the person observes. Gives undefined if they skip it. Enter alone repeats the question. */
  observes(question: string): Promise<boolean | undefined> {
    return this.yesOrNo(`${question} (yes, no or skip)`, false);
  }

  /** False if they skip it. */
  async does(instruction: string): Promise<boolean> {
    const answer = await this.answer(`${instruction} Then press Enter (or type skip).`);
    return !SKIP.test(answer) && !NO.test(answer);
  }

  async chooses(question: string, count: number, suggested: number): Promise<number> {
    for (;;) {
      const answer = await this.answer(`${question} (1 to ${count}; Enter means ${suggested})`);
      const chosen =
        answer === '' ? suggested : Number(/^(?:channel|kanal|ch|rx)?\s*(\d+)$/.exec(answer)?.[1]);
      if (chosen >= 1 && chosen <= count) return chosen;
      this.say(`Please type a number from 1 to ${count}.`);
    }
  }

  private async yesOrNo(question: string, blankIsNo: boolean): Promise<boolean | undefined> {
    for (;;) {
      const answer = await this.answer(question);
      if (YES.test(answer)) return true;
      if (NO.test(answer) || (blankIsNo && answer === '')) return false;
      if (SKIP.test(answer)) return undefined;
      this.say('Please type yes or no.');
    }
  }

  private async answer(question: string): Promise<string> {
    this.stopIfInterrupted();
    this.say(`? ${question}`);
    const line = await new Promise<string | undefined>((resolve, reject) => {
      this.abandonQuestion = () => resolve(undefined);
      if (this.interrupted) resolve(undefined);
      else this.io.readLine().then(resolve, reject);
    });
    this.stopIfInterrupted();
    if (line === undefined) throw new Stopped('the input ended');
    const answer = line
      .trim()
      .toLowerCase()
      .replace(/(?<=\w)[.!]+$/, '');
    if (QUIT.test(answer)) throw new Stopped('it was quit');
    return answer;
  }
}
