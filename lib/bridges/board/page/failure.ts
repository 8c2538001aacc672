// Why a command failed, in the page's language, and for how long that reason holds.
import type { Answer, DeviceAction, TeamAction } from '../wire';
import { words } from './words';

/** What the page knows of a command's target. Those of a channel are missing for a whole device. */
export interface Situation {
  /** The page hears from Node-RED, and the device answers. */
  reachable: boolean;
  muted?: boolean | null;
  linked?: boolean | null;
  held?: boolean;
}

export interface Failure {
  text: string;
  /** Whether the cause is still there. */
  lasts(situation: Situation): boolean;
}

const NO_LINK = 'SSC_424';
const BY_CODE: Partial<Record<string, string>> = words.reasons;

const whileUnreachable = ({ reachable }: Situation) => !reachable;

/** `answer` is undefined if Node-RED gave none. */
export function failureOf(action: DeviceAction, answer: Exclude<Answer, { ok: true }> | undefined): Failure {
  if (!answer) return { text: words.serverSilent, lasts: whileUnreachable };
  const { code, heldBy = [] } = answer;
  const because = (reason: string, lasts: Failure['lasts']) => ({
    text: `${words.failed[action]} ${reason}`,
    lasts,
  });
  if (code === 'SSC_HELD')
    return because(words.becauseHeld(heldBy), ({ reachable, held = false }) => held || !reachable);
  if (code === NO_LINK) return because(words.noLink, ({ linked }) => linked !== true);
  const status = /^SSC_(\d+)$/.exec(code)?.[1];
  const reason = status ? words.refused(status) : (BY_CODE[code] ?? `(${code})`);
  // Nothing tells the page that a refusal has ended, so it stays until the mute is as was asked.
  const isRefusal = status !== undefined || code === 'SSC_NOT_APPLIED' || code === 'SSC_BLOCKED';
  return because(reason, isRefusal && action !== 'identify' ? () => true : whileUnreachable);
}

export function teamFailureOf(action: TeamAction, answer: Exclude<Answer, { ok: true }> | undefined): string {
  if (!answer) return words.serverSilent;
  const { code } = answer;
  if (code === 'SSC_INVALID') return action === 'pause' ? words.badDate : words.problemEnded;
  return `${words.notSaved} ${code === 'SSC_NO_DEVICE' ? words.roomGone : (BY_CODE[code] ?? `(${code})`)}`;
}
