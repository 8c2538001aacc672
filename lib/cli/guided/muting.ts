import type { Mute } from './channel';
import type { Question, Result, ChannelCheck } from './channel-check';
import { show } from './checked-device';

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

async function write({ owner, channel }: ChannelCheck, mute: Mute, muted: boolean) {
  owner.stopIfInterrupted();
  owner.say(`${muted ? 'Muting' : 'Unmuting'} channel ${channel}.`);
  const { reply, readBack, took } = await mute.write(muted);
  return { took: took && reply.value === muted, detail: `reply ${show(reply)}, read ${show(readBack)}` };
}

async function listen({ owner }: ChannelCheck, { took, detail }: Omit<Outcome, 'heard'>): Promise<Outcome> {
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
async function tryWithoutLink(check: ChannelCheck, mute: Mute, muted: boolean): Promise<Outcome | string> {
  if (!(await check.bringLink(true))) return 'skipped';
  if ((await mute.read()).value !== !muted && !(await write(check, mute, !muted)).took) {
    return 'the channel could not be set to the opposite first';
  }
  if (!(await check.bringLink(false))) return 'skipped';
  const { took, detail } = await write(check, mute, muted);
  if (!(await check.bringLink(true))) return `${detail}; not linked again`;
  // A receiver that takes the transmitter's own state may do so just after it reports the link.
  await check.receiver.pause();
  const linked = await mute.read();
  return listen(check, {
    took: took && linked.value === muted,
    detail: `${detail}, once linked ${show(linked)}`,
  });
}

/** Mutes and unmutes a linked channel, and then does so without the link. The caller puts the channel back. */
export async function tryMuting(check: ChannelCheck, mute: Mute): Promise<void> {
  const outcomes: [Question, boolean, Outcome | string][] = [];
  try {
    for (const question of WITH_LINK) {
      const muted = question === 'mute';
      outcomes.push([question, muted, await listen(check, await write(check, mute, muted))]);
    }
    for (const question of WITHOUT_LINK) {
      const muted = question === 'mute without a link';
      outcomes.push([question, muted, await tryWithoutLink(check, mute, muted)]);
    }
  } finally {
    const everHeard = outcomes.some(([, , outcome]) => typeof outcome !== 'string' && outcome.heard);
    for (const [question, muted, outcome] of outcomes) {
      if (typeof outcome === 'string') check.finds(question, 'open', outcome);
      else check.finds(question, verdictOn(outcome, muted, everHeard), outcome.detail);
    }
  }
}
