// What a message to `ssc-mute` asks for.
import { earliestArrival } from '../../../lib/client';
import { formatEndpoint } from '../../../lib/protocol/endpoint';
import { invalid, quote } from '../../../lib/protocol/errors';
import { isRecord } from '../../../lib/protocol/value';
import type { SiteView, Target } from '../../../lib/site';
import { parseSerial, targetIn } from './device-source';
import { unitIn, type Message } from './messages';
import type { NodeContext } from './node-context';

/** A deploy or a reconnect causes these by itself. */
const OLD_EVENTS: readonly unknown[] = ['initial', 'read', 'update', 'found'];
const MAX_ROOM_LENGTH = 200;

const asText = (given: unknown) => (Buffer.isBuffer(given) ? given.toString('utf8', 0, 1000) : given);

/**
 * When a message was issued, by `performance.now()`. One that is delayed or retained, or that tells how things are
 * rather than what has just happened, is older than any limit. One that comes just after a stall may have waited
 * through it in a socket.
 */
export function issuedAtOf({ late, retain, initial, reachability, event }: Message): number {
  const isOld =
    [late, retain, initial, reachability].some((flag) => Boolean(flag) && flag !== 'false') ||
    OLD_EVENTS.includes(event);
  return isOld ? -Infinity : earliestArrival();
}

/** A serial, else `host:port`. */
export function deviceNameIn(msg: Message, context: NodeContext, site: SiteView): string {
  const given = asText(msg.device);
  const text = typeof given === 'string' || typeof given === 'number' ? String(given).trim() : '';
  if (/^\d+$/.test(text) || site.device(text)) return text;
  const { options, endpoint } = targetIn(msg, context);
  const address = endpoint ? formatEndpoint(endpoint) : '';
  // An `ssc-device` may know by name a host that the site knows by number.
  const fallback =
    site.idOf(address) === undefined && isRecord(given) ? parseSerial(given.serial) : undefined;
  return options.serial ?? fallback ?? address;
}

/** The device and channel, or the room, that a message names. Undefined for an unpaired transmitter. */
export function targetOf(msg: Message, context: NodeContext, site: SiteView): Target | undefined {
  if (msg.device === null) return undefined;
  if (msg.device !== undefined && msg.device !== '')
    return { device: deviceNameIn(msg, context, site), channel: unitIn(msg, 'channel') };
  const room = roomNameIn(msg);
  if (room === '') throw invalid('The message names nothing to mute. Set msg.device, or msg.room.');
  return { room };
}

/** Empty if the message names no room. */
export function roomNameIn(msg: Message): string {
  const room = asText(msg.room) ?? '';
  const name = typeof room === 'string' || typeof room === 'number' ? String(room).trim() : undefined;
  if (name === undefined || name.length > MAX_ROOM_LENGTH)
    throw invalid(`msg.room must be the name of a room, not ${quote(room)}.`);
  return name;
}
