import type { Lease } from '../../client';
import { microphones } from '../../watch/microphone';
import { SpeechWatch } from '../../watch/speech-watch';

const CHANNELS = microphones({ lowBattery: 0, rf: false });

/** Watches who is speaking on one receiver. The site watches the rest already, so this adds only the meters. */
export function watchSpeakers(
  lease: Lease,
  level: number,
  changed: (channel: number, speaking: boolean) => void,
): SpeechWatch {
  // A channel that cannot be watched is not speaking, and the site reports outages.
  const ignore = () => undefined;
  const watch = new SpeechWatch(
    lease,
    {
      event: ({ event, unit }) => {
        if (event === 'speaking' || event === 'silent') changed(unit, event === 'speaking');
      },
      online: ignore,
      failed: ignore,
      unsuitable: ignore,
      changed: ignore,
    },
    CHANNELS,
    undefined,
    level,
  );
  watch.start();
  return watch;
}
