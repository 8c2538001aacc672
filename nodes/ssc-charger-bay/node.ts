import type { NodeAPI } from 'node-red';
import { BAY_EVENTS, bays } from '../../lib/watch/bay';
import { bayText } from '../shared/runtime/event-text';
import { registerNode } from '../shared/runtime/register';
import { isBayKnown, baysInWords } from '../shared/runtime/status-words';
import { unitBehaviour } from '../shared/runtime/unit-behaviour';
import { WatchController } from '../shared/runtime/watch-controller';

export = (RED: NodeAPI): void => {
  registerNode(RED, 'ssc-charger-bay', (context) => {
    const behaviour = unitBehaviour(context, {
      kind: bays,
      events: BAY_EVENTS,
      prefix: 'bay',
      describe: baysInWords,
      say: bayText,
      isKnown: isBayKnown,
    });
    return new WatchController(context, behaviour);
  });
};
