// Times in words. `now` is always the server's, because a wall screen's own clock is often wrong.
import { locale, words } from './words';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

const clock = { hour: 'numeric', minute: '2-digit' } as const;
const formats = {
  today: new Intl.DateTimeFormat(locale, { timeStyle: 'short' }),
  thisWeek: new Intl.DateTimeFormat(locale, { weekday: 'short', ...clock }),
  dated: new Intl.DateTimeFormat(locale, { day: 'numeric', month: 'short', ...clock }),
  earlier: new Intl.DateTimeFormat(locale, { dateStyle: 'medium' }),
};
const relative = new Intl.RelativeTimeFormat(locale, { style: 'short' });

/** As short as `now` allows. */
export function moment(time: number, now?: number): string {
  if (now === undefined) return formats.dated.format(time);
  if (new Date(time).toDateString() === new Date(now).toDateString()) return formats.today.format(time);
  return formats[Math.abs(now - time) < 6 * DAY ? 'thisWeek' : 'earlier'].format(time);
}

export function ago(time: number, now: number): string {
  const age = now - time;
  if (age < MINUTE) return words.justNow;
  if (age < 2 * HOUR) return relative.format(-Math.floor(age / MINUTE), 'minute');
  if (age < 2 * DAY) return relative.format(-Math.floor(age / HOUR), 'hour');
  return relative.format(-Math.floor(age / DAY), 'day');
}

/** Seven o'clock on the day after `now`. */
export function nextMorning(now: number): number {
  const day = new Date(now);
  return new Date(day.getFullYear(), day.getMonth(), day.getDate() + 1, 7).getTime();
}

/** As an input of the type `datetime-local` takes it. */
export function localTime(time: number): string {
  return new Date(time - new Date(time).getTimezoneOffset() * MINUTE).toISOString().slice(0, 16);
}
