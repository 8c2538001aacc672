import { useEffect, useState } from 'preact/hooks';
import type { Action, Answer } from '../wire';
import type { Connection } from './connection';
import { words } from './words';

const NOTICE_MS = 6000;
/** The stream tells of a change a moment after the command is answered. */
const CATCH_UP_MS = 1000;

/** Mute turns into Unmute, which the second half of a double click must not press. */
const ARMING_MS = 700;

export type Send = Connection['command'];
type Progress =
  | { step: 'pending' | 'confirmed' | 'told'; action: Action }
  | { step: 'failed'; action: Action; reason: string };

function reasonFor(action: Action, answer: Exclude<Answer, { ok: true }> | undefined): string {
  if (!answer) return words.serverSilent;
  if (answer.heldBy?.length) return `${words.failed[action]} ${words.becauseHeld(answer.heldBy)}`;
  return `${words.failed[action]} ${answer.code === 'SSC_TIMEOUT' ? words.deviceSilent : answer.message}`;
}

function useArming(muted: boolean): boolean {
  const [armed, setArmed] = useState(muted);
  useEffect(() => {
    const timer = setTimeout(() => setArmed(muted), muted ? ARMING_MS : 0);
    return () => clearTimeout(timer);
  }, [muted]);
  return armed;
}

/**
 * The buttons of one channel, bay or device, and what became of their last command. A button never shows what
 * was asked for: the state beside it changes when the device has confirmed.
 */
export function useCommand(
  send: Send | undefined,
  target: Record<string, string | number>,
  name: string,
  channel?: { muted: boolean | null; linked: boolean | null; held: boolean },
) {
  const [progress, setProgress] = useState<Progress>();
  const { step, action } = progress ?? {};
  const isShown = action !== 'identify' && channel?.muted === (action === 'mute');

  useEffect(() => {
    if (!action || step === 'pending') return undefined;
    const later = (ms: number, next?: Progress) => {
      const timer = setTimeout(() => setProgress(next), ms);
      return () => clearTimeout(timer);
    };
    if (isShown && step !== 'failed') return later(0);
    if (step === 'confirmed') return later(CATCH_UP_MS, { step: 'told', action });
    return step === 'told' ? later(NOTICE_MS) : undefined;
  }, [progress, isShown]);
  // A reason is about the state in which it was given.
  useEffect(
    () => setProgress((now) => (now?.step === 'failed' ? undefined : now)),
    [channel?.muted, channel?.held],
  );

  const busy = step === 'pending' || (step === 'confirmed' && !isShown);
  const armed = useArming(channel?.muted === true);
  const isBarred = (action: Action) => busy || (action === 'unmute' && !armed);
  async function run(action: Action): Promise<void> {
    if (!send || isBarred(action)) return;
    setProgress({ step: 'pending', action });
    const answer = await send(action, target);
    if (answer?.ok) setProgress({ step: action === 'identify' ? 'told' : 'confirmed', action });
    else setProgress({ step: 'failed', action, reason: reasonFor(action, answer) });
  }

  function notice(): string {
    if (progress?.step === 'failed') return progress.reason;
    if (step !== 'told') return '';
    if (action === 'identify') return words.blinking;
    return channel?.linked === false ? words.whenLinked : '';
  }

  return {
    button(offered: Action) {
      const waits = busy && (action === 'identify') === (offered === 'identify');
      const label = waits ? words.pending : words.actions[offered];
      return (
        send && (
          <button
            type="button"
            class={`action ${offered}`}
            aria-label={`${label}: ${name}`}
            aria-disabled={isBarred(offered)}
            onClick={() => void run(offered)}
          >
            {label}
          </button>
        )
      );
    },
    notice: send && (
      <p class={step === 'failed' ? 'notice failed' : 'notice'} aria-live="polite">
        {notice()}
      </p>
    ),
  };
}
