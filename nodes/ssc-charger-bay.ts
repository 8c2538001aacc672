import type { NodeAPI } from 'node-red';
import { BAY_EVENTS, bays, type Bay } from '../lib/watch/bay';
import { registerNode } from './runtime/register';
import { unitBehaviour } from './runtime/unit-behaviour';
import { WatchController } from './runtime/watch-controller';

export = (RED: NodeAPI): void => {
  function describe({ occupied, battery, state }: Bay): string {
    if (state === 'error') return RED._('status.bayFault');
    if (!occupied) return RED._('status.bayEmpty');
    return battery === null ? RED._('status.bayOccupied') : `${battery} %`;
  }

  registerNode(RED, 'ssc-charger-bay', (context) => {
    const behaviour = unitBehaviour(context, { kind: bays, events: BAY_EVENTS, prefix: 'bay', describe });
    return new WatchController(context, behaviour);
  });
};
