import RED from 'node-red';
import type { Scenario } from './scenario';
import type { Message } from './site';

interface Hooks {
  add(
    id: 'onSend.soak',
    hook: (events: { msg: Message; source: { id: string; port: number } }[]) => void,
  ): void;
  add(id: 'onComplete.soak', hook: (event: { msg: Message; node: { id: string } }) => void): void;
  remove(id: string): void;
}

const OURS = /-(set|values|units)$/;

/** Shows a scenario what its nodes do. Unlike a Catch node, hooks keep listening during a deploy. */
export function observe(scenario: Scenario): () => void {
  const hooks = RED.hooks as Hooks;
  hooks.add('onSend.soak', (events) => {
    for (const { msg, source } of events)
      if (source.port === 0 && OURS.test(source.id)) scenario.sent(source.id, msg);
  });
  hooks.add('onComplete.soak', ({ msg, node }) => {
    if (OURS.test(node.id)) scenario.ended(msg);
  });
  return () => hooks.remove('*.soak');
}
