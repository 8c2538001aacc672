import { parseHosts } from '../../discovery/hosts';
import { formatEndpoint } from '../../protocol/endpoint';
import { quote } from '../../protocol/errors';
import { dectIdentity } from '../transmitters/ipei';
import { isRounded, nameIn } from './pasted/names';
import { linesOf } from './pasted/rows';

/** Each entry may be a block of thousands, so the whole list needs a limit too. */
const MAX_NAMES = 65_536;
const MAX_PROBLEMS = 10;
/** What has spaces or commas within it: a grouped or rounded serial, a marked one, and an IPEI in pairs. */
const COMPOUND =
  /(?<![^\s,;])(\d(?:[, ]\d{3}){3}|\d,\d+e\+\d+|s\/n:? ?[\w-]+|(?:(?:0x)?[\da-f]{2} ){4}(?:0x)?[\da-f]{2})(?![^\s,;])/i;

export interface IgnoreList {
  /** Serials in lower case, addresses as `host:port`, and IPEIs. An entry stands here as all that it could be. */
  readonly names: ReadonlySet<string>;
  readonly problems: readonly string[];
  /** The entries that the problems are about. */
  readonly unused: readonly string[];
}

/** Spaces separate entries, except within a serial, an IPEI or a range. */
function entriesOf(line: string): string[] {
  return line
    .replace(/=?"/g, '')
    .split(COMPOUND)
    .flatMap((part, index) => {
      if (index % 2 === 1) return part;
      const items = new Set(part.split(/[,;\t]/).map((item) => item.trim()));
      return [...items].flatMap((item) =>
        dectIdentity(item) ? item : item.replace(/(?<=\d) ?[-–] ?(?=\d)/g, '-').split(' '),
      );
    })
    .filter(Boolean);
}

function meaningsOf(entry: string): string[] {
  const name = nameIn(entry);
  const ipei = dectIdentity(entry);
  if ('serial' in name) return [name.serial.toLowerCase()];
  if ('endpoint' in name) {
    const serial = /^[a-z\d]+$/i.test(entry) ? entry.toLowerCase() : null;
    // The digits of an address such as 10.100.20.101 are no IPEI.
    const isAddress = /^[\d.]+$/.test(name.endpoint.host);
    return [formatEndpoint(name.endpoint), serial, isAddress ? null : ipei].filter((each) => each !== null);
  }
  if (name.fault === 'range') return parseHosts(entry).endpoints.map(formatEndpoint);
  return ipei === null ? [] : [ipei];
}

function sentenceFor(entry: string): string {
  const start = `The ignore entry ${quote(entry)}`;
  if (entry.includes('${')) return `${start} names an environment variable that is not set.`;
  if (isRounded(entry)) return `${start} is a number that a spreadsheet has rounded. Enter all its digits.`;
  return `${start} is no serial of ten digits, no host and no IPEI.`;
}

/** Reads the `ignore` setting of a site. */
export function parseIgnoreList(text: string): IgnoreList {
  const names = new Set<string>();
  const unused: string[] = [];
  let read = 0;
  for (const entry of new Set([...new Set(linesOf(text))].flatMap(entriesOf))) {
    if (read > MAX_NAMES) {
      const problem = `The ignore list is too long, and is not used from ${quote(entry)} on.`;
      return { names, unused: [entry], problems: [problem] };
    }
    const meanings = meaningsOf(entry);
    read += meanings.length || 1;
    if (meanings.length === 0 && unused.length < MAX_PROBLEMS) unused.push(entry);
    for (const meaning of meanings) names.add(meaning);
  }
  return { names, unused, problems: unused.map(sentenceFor) };
}
