import type { Mute } from './channel';
import type { Question, Result, Trial } from './trial';
import { show } from './unit';

const WITH_LINK = ['mute', 'unmute'] as const;
const WITHOUT_LINK = ['mute without a link', 'unmute without a link'] as const;
export const MUTE_QUESTIONS: readonly Question[] = [...WITH_LINK, ...WITHOUT_LINK];

/** What came of one command. */
interface Outcome {
  /** Whether the receiver reported it as carried out. */
  readonly took: boolean;
  readonly heard: boolean | undefined;
  readonly detail: string;
}

async function write({ owner, channel }: Trial, mute: Mute, muted: boolean) {
  owner.stopIfInterrupted();
  owner.tell(`${muted ? 'Muting' : 'Unmuting'} channel ${channel}.`);
  const { reply, readBack, took } = await mute.write(muted);
  return { took: took && reply.value === muted, detail: `reply ${show(reply)}, read ${show(readBack)}` };
}

async function listen({ owner }: Trial, { took, detail }: Omit<Outcome, 'heard'>): Promise<Outcome> {
  const heard = await owner.observes('Speak into the microphone. Can you hear it?');
  const sound = heard === undefined ? 'not listened to' : heard ? 'audible' : 'silent';
  return { took, heard, detail: `${detail}; ${sound}` };
}

/** Silence proves a mute only on a system on which the microphone was heard at some time. */
function verdictOn({ took, heard }: Outcome, muted: boolean, everHeard: boolean): Result['verdict'] {
  if (!took) return 'differs';
  if (heard === undefined || !everHeard) return 'open';
  return heard === muted ? 'differs' : 'confirmed';
}

/** Gives the reason instead, if it could not be tried. */
async function tryWithoutLink(trial: Trial, mute: Mute, muted: boolean): Promise<Outcome | string> {
  if (!(await trial.bringLink(true))) return 'skipped';
  if ((await mute.read()).value !== !muted && !(await write(trial, mute, !muted)).took) {
    return 'the channel could not be set to the opposite first';
  }
  if (!(await trial.bringLink(false))) return 'skipped';
  const { took, detail } = await write(trial, mute, muted);
  if (!(await trial.bringLink(true))) return `${detail}; not linked again`;
  // A receiver that takes the transmitter's own state may do so just after it reports the link.
  await trial.receiver.pause();
  const linked = await mute.read();
  return listen(trial, {
    took: took && linked.value === muted,
    detail: `${detail}, once linked ${show(linked)}`,
  });
}

/** Mutes and unmutes a linked channel, and then does so without the link. The caller puts the channel back. */
export async function tryMuting(trial: Trial, mute: Mute): Promise<void> {
  const outcomes: [Question, boolean, Outcome | string][] = [];
  try {
    for (const question of WITH_LINK) {
      const muted = question === 'mute';
      outcomes.push([question, muted, await listen(trial, await write(trial, mute, muted))]);
    }
    for (const question of WITHOUT_LINK) {
      const muted = question === 'mute without a link';
      outcomes.push([question, muted, await tryWithoutLink(trial, mute, muted)]);
    }
  } finally {
    const everHeard = outcomes.some(([, , outcome]) => typeof outcome !== 'string' && outcome.heard);
    for (const [question, muted, outcome] of outcomes) {
      if (typeof outcome === 'string') trial.finds(question, 'open', outcome);
      else trial.finds(question, verdictOn(outcome, muted, everHeard), outcome.detail);
    }
  }
}
