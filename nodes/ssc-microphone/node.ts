import type { NodeAPI } from 'node-red';
import { MICROPHONE_EVENTS, microphones } from '../../lib/watch/microphone';
import { registerNode } from '../shared/runtime/register';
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
    return new WatchController(
      context,
      unitBehaviour(context, {
        kind,
        events: MICROPHONE_EVENTS,
        prefix: 'rx',
        describe: microphonesInWords,
        isKnown: isMicrophoneKnown,
      }),
    );
  });
};
