// The hours in which an alert node sends only what is urgent. The node's form imports this file too. No I/O.
import { invalid, quote } from '../../protocol/errors';

const DAY_MINUTES = 24 * 60;
const TIME = String.raw`(\d\d?)(?:[:.]?(\d\d))? ?(?:h|uhr)?`;
const SPAN = new RegExp(`^${TIME} ?(?:[-–—]|to|bis) ?${TIME}$`, 'i');

/** Minutes after local midnight. `to` may be on the next day. */
export interface QuietHours {
  readonly from: number;
  readonly to: number;
}

function minutesOf(hour = '', minute = '0'): number {
  const minutes = Number(hour) * 60 + Number(minute);
  return hour !== '' && Number(minute) < 60 && minutes <= DAY_MINUTES ? minutes % DAY_MINUTES : NaN;
}

/** Null for empty text, which means never. */
export function parseQuietHours(text: string): QuietHours | null {
  if (text.trim() === '') return null;
  const [, ...parts] = SPAN.exec(text.trim().replace(/\s+/g, ' ')) ?? [];
  const [from, to] = [minutesOf(parts[0], parts[1]), minutesOf(parts[2], parts[3])];
  if (!Number.isNaN(from + to) && from !== to) return { from, to };
  throw invalid(`The setting "quiet" must be two different times such as 22:00-07:00, not ${quote(text)}.`);
}

/** It goes by what a clock on the wall shows, so a change to or from summer time needs no rule of its own. */
export function isQuiet(hours: QuietHours | null, wallTime: number): boolean {
  if (!hours) return false;
  const date = new Date(wallTime);
  const minutes = date.getHours() * 60 + date.getMinutes();
  const { from, to } = hours;
  return from < to ? minutes >= from && minutes < to : minutes >= from || minutes < to;
}
