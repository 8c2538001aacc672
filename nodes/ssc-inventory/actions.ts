// What a message to `ssc-inventory` asks the site to do before the list is sent.
import { invalid, quote } from '../../lib/protocol/errors';
import { isRecord } from '../../lib/protocol/value';
import type { NodeCommand, SiteAccess } from '../../lib/site';
import type { Message } from '../shared/runtime/messages';
import { deviceNameIn } from '../shared/runtime/mute-message';
import type { NodeContext } from '../shared/runtime/register';

export const ACTIONS = ['forget', 'acknowledge', 'unacknowledge', 'pause', 'resume'] as const;
type Action = (typeof ACTIONS)[number];

export const isGiven = (value: unknown) => value !== undefined && value !== null && value !== '';

function textIn(given: unknown, field: string, meaning: string): string {
  const text = typeof given === 'string' || typeof given === 'number' ? String(given).trim() : '';
  if (text === '') throw invalid(`msg.${field} must be ${meaning}, not ${quote(given)}.`);
  return text;
}

/** A message about a transmitter often names its receiver too, which must then stay. */
function targetToForget(msg: Message, context: NodeContext, site: SiteAccess) {
  if (isGiven(msg.ipei)) return { ipei: msg.ipei };
  if (isGiven(msg.device)) return { device: deviceNameIn(msg, context, site) };
  throw invalid('The message names nothing to forget. Set msg.device, or msg.ipei.');
}

export function commandIn(
  action: Action,
  msg: Message,
  context: NodeContext,
  site: SiteAccess,
): NodeCommand<Action> {
  if (action === 'forget') return { action, target: targetToForget(msg, context, site) };
  const { problem, room, until, note } = msg;
  const name = isGiven(msg.by) ? textIn(msg.by, 'by', "a person's name") : site.nodeName;
  const by = { source: 'node', name, client: null } as const;
  if (action === 'pause' || action === 'resume')
    return { action, target: { room: textIn(room, 'room', 'the name of a room') }, until, note, by };
  const id = textIn(isRecord(problem) ? problem.id : problem, 'problem', 'the id of a problem');
  return { action, target: { problem: id }, note, by };
}
