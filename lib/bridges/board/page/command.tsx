import { useEffect, useState } from 'preact/hooks';
import type { DeviceAction } from '../wire';
import type { Connection } from './connection';
import { failureOf, type Failure, type Situation } from './failure';
import { CommandButton } from './press';
import { words } from './words';

/** Long enough to read a notice, and for the site to find that a silent device is offline. */
const NOTICE_MS = 6000;
/** The stream tells of a change a moment after the command is answered. */
const CATCH_UP_MS = 1000;

export type Send = Connection['command'];
type Progress =
  | { step: 'pending' | 'confirmed' | 'told'; action: DeviceAction }
  | { step: 'failed'; action: DeviceAction; failure: Failure; isRead: boolean };

/**
 * The buttons of one channel, bay or device, and what became of their last command. A button never shows what
 * was asked for: the state beside it changes when the device has confirmed. A failure stays until that state
 * is as was asked, or until its cause has gone and there has been time to read it.
 */
export function useCommand(
  send: ((action: DeviceAction) => ReturnType<Send>) | undefined,
  name: string,
  situation: Situation,
) {
  const [progress, setProgress] = useState<Progress>();
  const { step, action } = progress ?? {};
  const isShown = action !== 'identify' && situation.muted === (action === 'mute');
  const isOutdated = progress?.step === 'failed' && progress.isRead && !progress.failure.lasts(situation);

  useEffect(() => {
    if (!progress || progress.step === 'pending') return undefined;
    const later = (ms: number, next?: Progress) => {
      const timer = setTimeout(() => setProgress((now) => (now === progress ? next : now)), ms);
      return () => clearTimeout(timer);
    };
    if (isShown || isOutdated) return later(0);
    if (progress.step === 'confirmed') return later(CATCH_UP_MS, { step: 'told', action: progress.action });
    if (progress.step !== 'failed') return later(NOTICE_MS);
    return progress.isRead ? undefined : later(NOTICE_MS, { ...progress, isRead: true });
  }, [progress, isShown, isOutdated]);

  const busy = step === 'pending' || (step === 'confirmed' && !isShown);
  async function run(action: DeviceAction): Promise<void> {
    setProgress({ step: 'pending', action });
    const answer = await send?.(action);
    if (answer?.ok) setProgress({ step: action === 'identify' ? 'told' : 'confirmed', action });
    else setProgress({ step: 'failed', action, failure: failureOf(action, answer), isRead: false });
  }

  function notice(): string {
    if (progress?.step === 'failed') return progress.failure.text;
    if (step !== 'told') return '';
    if (action === 'identify') return words.blinking;
    return situation.linked === false ? words.whenLinked : '';
  }

  return {
    button(offered: DeviceAction) {
      const waits = busy && (action === 'identify') === (offered === 'identify');
      const label = waits ? words.pending : words.actions[offered];
      return (
        send && <CommandButton look={offered} {...{ label, name, busy }} onPress={() => void run(offered)} />
      );
    },
    notice: send && (
      <p class={step === 'failed' ? 'notice failed' : 'notice'} aria-live="polite">
        {notice()}
      </p>
    ),
  };
}
