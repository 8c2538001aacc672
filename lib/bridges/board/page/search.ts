import type { ProblemFacts, RoomFacts } from '../wire';

const haystacks = new WeakMap<RoomFacts | ProblemFacts, string>();

/** Letter case, accents and spaces do not count. */
function folded(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .toUpperCase()
    .replace(/[\p{M}\p{Cf}\p{Zs}\t]/gu, '');
}

function fieldsOf(facts: RoomFacts | ProblemFacts): (string | null | undefined)[] {
  if (facts.type === 'problem') return [facts.room, facts.text, facts.device, facts.ipei];
  const devices = facts.devices.flatMap(({ name, address, serial, channels, bays }) => [
    name,
    address,
    serial,
    ...channels.map((channel) => channel.name),
    ...[...channels, ...bays].flatMap(({ transmitter }) => [transmitter?.ipei, transmitter?.serial]),
  ]);
  return [facts.name, ...devices];
}

function haystackOf(facts: RoomFacts | ProblemFacts): string {
  let haystack = haystacks.get(facts);
  if (haystack === undefined) {
    const text = fieldsOf(facts).join('\n').normalize('NFD');
    // "Hoersaal" finds "Hörsaal" too.
    haystack = folded(text.includes('\u0308') ? `${text}\n${text.replaceAll('\u0308', 'e')}` : text);
    haystacks.set(facts, haystack);
  }
  return haystack;
}

/** Tells whether any one field holds what was typed. An IPEI may be typed with separators between its pairs. */
export function matcherFor(typed: string): (facts: RoomFacts | ProblemFacts) => boolean {
  const wanted = folded(typed);
  if (wanted === '') return () => true;
  const asIpei = /^([\dA-F]{2}[-:.])+[\dA-F]{0,2}$/.test(wanted) && wanted.length >= 8;
  const spellings = asIpei ? [wanted, wanted.replace(/\W/g, '')] : [wanted];
  return (facts) => spellings.some((spelling) => haystackOf(facts).includes(spelling));
}
