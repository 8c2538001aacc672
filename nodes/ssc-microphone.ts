import type { NodeAPI } from 'node-red';
import { MICROPHONE_EVENTS, microphones, type Microphone } from '../lib/watch/microphone';
import { registerNode } from './runtime/register';
import { unitBehaviour } from './runtime/unit-behaviour';
import { WatchController } from './runtime/watch-controller';

export = (RED: NodeAPI): void => {
  function describe({ linked, muted, battery }: Microphone): string {
    if (!linked) return RED._('status.unlinked');
    const state = muted ? RED._('status.muted') : RED._('status.live');
    return battery === null ? state : `${state}, ${battery} %`;
  }

  registerNode(RED, 'ssc-microphone', (context) => {
    const { settings } = context;
    const kind = microphones({
      lowBattery: settings.number('lowBattery', 20, 0, 100),
      rf: settings.flag('rf'),
    });
    return new WatchController(
      context,
      unitBehaviour(context, { kind, events: MICROPHONE_EVENTS, prefix: 'rx', describe }),
    );
  });
};
