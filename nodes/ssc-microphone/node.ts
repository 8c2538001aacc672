import type { NodeAPI } from 'node-red';
import { MICROPHONE_EVENTS, microphones } from '../../lib/watch/microphone';
import { SpeechWatch } from '../../lib/watch/speech-watch';
import { microphoneText } from '../shared/runtime/event-text';
import { registerNode } from '../shared/runtime/register';
import { speakingLevelIn } from '../shared/runtime/speaking-level';
import { isMicrophoneKnown, microphonesInWords } from '../shared/runtime/status-words';
import { unitBehaviour } from '../shared/runtime/unit-behaviour';
import { WatchController } from '../shared/runtime/watch-controller';

export = (RED: NodeAPI): void => {
  registerNode(RED, 'ssc-microphone', (context) => {
    const { settings } = context;
    const kind = microphones({
      lowBattery: settings.number('lowBattery', 20, 0, 100),
      rf: settings.flag('rf'),
    });
    const level = settings.flag('speaking') ? speakingLevelIn(settings) : undefined;
    return new WatchController(
      context,
      unitBehaviour(context, {
        kind,
        events: MICROPHONE_EVENTS,
        prefix: 'rx',
        describe: microphonesInWords,
        say: microphoneText,
        create:
          level === undefined
            ? undefined
            : (lease, listener, chosen) => new SpeechWatch(lease, listener, kind, chosen, level),
        isKnown: isMicrophoneKnown,
      }),
    );
  });
};
