import { parseHosts } from '../discovery';
import { formatEndpoint } from '../protocol/endpoint';
import { quote } from '../protocol/errors';
import { dectIdentity } from './ipei';

export interface IgnoreList {
  /** Serials in lower case, addresses as `host:port`, and IPEIs. An entry stands here as all that it could be. */
  readonly names: ReadonlySet<string>;
  readonly problems: readonly string[];
}

function meaningsOf(entry: string): string[] {
  const serial = /^[a-z\d]+$/i.test(entry) ? entry.toLowerCase() : null;
  const addresses = parseHosts(entry).endpoints.map(formatEndpoint);
  return [serial, dectIdentity(entry), ...addresses].filter((name) => name !== null);
}

/** Reads the `ignore` setting of a site. Spaces separate entries, except within an IPEI or a range. */
export function parseIgnoreList(text: string): IgnoreList {
  const entries = text
    .split(/[,;\t\r\n]/)
    .map((item) => item.replace(/["\p{Cf}]/gu, '').trim())
    .flatMap((item) => (dectIdentity(item) ? item : item.replace(/\s*[-–]\s*/g, '-').split(/\s+/)))
    .filter(Boolean);
  const names = new Set<string>();
  const problems: string[] = [];
  for (const entry of entries) {
    const meanings = meaningsOf(entry);
    if (meanings.length === 0) problems.push(`The ignore entry ${quote(entry)} is no serial, host or IPEI.`);
    for (const meaning of meanings) names.add(meaning);
  }
  return { names, problems };
}
