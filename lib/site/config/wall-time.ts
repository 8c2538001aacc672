// Dates as people and flows give them. No I/O.

const ISO =
  /^(?<year>\d{4})-(?<month>\d\d?)-(?<day>\d\d?)(?:[t ] *(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d(?:\.\d+)?))? *(?<zone>z|[+-]\d\d(?::?\d\d)?)?)?$/i;
const GERMAN = /^(\d\d?)\. ?(\d\d?)\. ?(\d{4}),?/;

function offsetMinutes(zone: string): number {
  const digits = zone.replace(/\D/g, '').padEnd(4, '0');
  return (zone.startsWith('-') ? -1 : 1) * (Number(digits.slice(0, 2)) * 60 + Number(digits.slice(2)));
}

function fromText(text: string): number | undefined {
  if (/^\d+$/.test(text)) return Number(text);
  const parts = ISO.exec(text.replace(GERMAN, '$3-$2-$1'))?.groups;
  if (!parts) return undefined;
  const part = (name: string) => Number(parts[name] ?? 0);
  const [year, month, day] = [part('year'), part('month') - 1, part('day')];
  const [hour, minute, second] = [part('hour'), part('minute'), part('second')];
  // JavaScript would take 30 February for a day in March.
  const exists = new Date(Date.UTC(year, month, day)).getUTCMonth() === month;
  if (!exists || hour > 23 || minute > 59 || second >= 60) return undefined;
  const start =
    parts.zone === undefined
      ? new Date(year, month, day, hour, minute).getTime()
      : Date.UTC(year, month, day, hour, minute - offsetMinutes(parts.zone));
  return start + Math.round(second * 1000);
}

/**
 * Milliseconds since 1970, from those, a date object, or text such as `2027-01-15 08:00` or `15.1.2027`. Text without
 * a zone is local time, and a day without a time is its beginning. Undefined for anything else.
 */
export function wallTimeIn(given: unknown): number | undefined {
  // A date from a Function node is of another realm, so `instanceof` does not know it.
  const isDate = Object.prototype.toString.call(given) === '[object Date]';
  const time = typeof given === 'string' ? fromText(given.trim()) : isDate ? Number(given) : given;
  return typeof time === 'number' && !Number.isNaN(new Date(time).getTime()) ? Math.round(time) : undefined;
}
