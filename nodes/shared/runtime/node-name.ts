import type { Scope } from '../../../lib/site';
import { SENTENCES, type Language } from '../../../lib/text';
import type { NodeContext } from './node-context';
import { variablesOf } from './variables';

const MAX_ROOMS_NAMED = 3;

/** What holds, problems and errors call a node: its name, else its rooms and its tab, by which it can be found. */
export function nodeName(
  { RED, node, settings }: NodeContext,
  { patterns }: Scope,
  language: Language,
  isAlarm = false,
): string {
  const name = settings.text('name');
  if (name !== '') return name;
  const words = SENTENCES[language];
  const named = patterns.slice(0, MAX_ROOMS_NAMED).join(', ') || words.allRooms;
  const others = patterns.length - MAX_ROOMS_NAMED;
  const rooms = others > 0 ? `${named} ${words.andMore(others)}` : named;
  const variable = variablesOf(RED, node);
  const place = [variable('NR_FLOW_NAME'), variable('NR_SUBFLOW_NAME')].filter(
    (each) => typeof each === 'string' && each !== '',
  );
  const what = words.nodeFor(isAlarm ? words.alarm : node.type, rooms);
  return place.length > 0 ? `${what} (${place.join(', ')})` : what;
}
