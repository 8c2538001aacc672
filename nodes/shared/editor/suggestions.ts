// Which addresses to offer for what has been typed. Needs no browser.
import { covers, namesOf } from '../../../lib/protocol/address';
import { hasValue, type ListedMethod } from '../admin/api';
import { fold, meaningsOf } from './vocabulary';

/** What a node does with its addresses. Whatever can be read can be watched, by polling if need be. */
export type Use = 'read' | 'write';

export interface Suggestion {
  readonly address: string;
  readonly kind: 'method' | 'every-channel' | 'message-channel' | 'container';
  readonly methods: readonly [ListedMethod, ...ListedMethod[]];
}

const MIN_LIKENESS = 0.6;
const CHANNEL_NUMBER = /(?<=\/[rt]x)\d(?=\/)/;

export function suits(method: ListedMethod, use: Use): boolean {
  return use === 'write' ? method.access !== 'r' && !method.protocol : hasValue(method);
}

/** The methods that an address, container or wildcard stands for. */
export function methodsAt(address: string, methods: readonly ListedMethod[]): ListedMethod[] {
  return methods.filter((method) => covers(address, method.address));
}

function groupBy(methods: readonly ListedMethod[], keyOf: (address: string) => string) {
  const groups = new Map<string, Suggestion['methods']>();
  for (const method of methods) {
    const key = keyOf(method.address);
    groups.set(key, [...(groups.get(key) ?? []), method] as Suggestion['methods']);
  }
  return [...groups];
}

/** Every method that suits, with the channels of one method together and their wildcards around them. */
function allSuggestions(methods: readonly ListedMethod[]): Suggestion[] {
  return groupBy(methods, (address) => address.replace(CHANNEL_NUMBER, '*')).flatMap(([pattern, group]) => {
    const single = group.map((method): Suggestion => ({
      address: method.address,
      kind: 'method',
      methods: [method],
    }));
    if (group.length === 1) return single;
    return [
      { address: pattern, kind: 'every-channel', methods: group },
      ...single,
      { address: pattern.replace('*', '{channel}'), kind: 'message-channel', methods: group },
    ];
  });
}

function containers(methods: readonly ListedMethod[]): Suggestion[] {
  const parents = new Set(
    methods.flatMap(({ address }) => {
      const names = namesOf(address).slice(0, -1);
      return names.map((_, depth) => `/${names.slice(0, depth + 1).join('/')}`);
    }),
  );
  return [...parents].flatMap((address) => {
    const [first, ...rest] = methodsAt(address, methods);
    return first ? [{ address, kind: 'container', methods: [first, ...rest] }] : [];
  });
}

function addressScore({ address, kind }: Suggestion, typed: string): number {
  const wanted = typed.toLowerCase().replaceAll('.', '/').replace(/\s/g, '');
  const rooted = wanted.startsWith('/') ? wanted : `/${wanted}`;
  if (address === rooted) return 100;
  if (address.startsWith(rooted)) return kind === 'container' ? 10 : 20;
  return address.includes(wanted) ? 5 : 0;
}

function wordScore({ address, methods }: Suggestion, word: string): number {
  if (/^\d$/.test(word)) return address.includes(`x${word}/`) ? 1 : 0;
  const folded = fold(address);
  const meanings = meaningsOf(word);
  const startsName = new RegExp(`[/_]${word}`).test(folded);
  if (startsName || meanings.some((part) => address.includes(part))) return 6;
  if (folded.includes(word)) return 2;
  return new RegExp(`\\b${word}`).test(fold(methods[0].description)) ? 1 : 0;
}

function wordsScore(suggestion: Suggestion, typed: string): number {
  const words = fold(typed).match(/[a-z\d_]+/g) ?? [];
  if (words.length === 0) return typed === '' ? 1 : 0;
  const scores = words.map((word) => wordScore(suggestion, word));
  return scores.includes(0) ? 0 : scores.reduce((sum, score) => sum + score);
}

/** Among equal matches, what rooms use daily comes first and what interrupts service last. */
function prominence({ methods: [method] }: Suggestion): number {
  if (method.disruptive) return -0.5;
  return method.critical || /bat_gauge|gain/.test(method.address) ? 0.5 : 0;
}

/** The best matches first, for part of an address or for plain words. */
export function suggest(text: string, methods: readonly ListedMethod[], use: Use): Suggestion[] {
  const typed = text.trim();
  const suitable = methods.filter((method) => suits(method, use));
  const isAddress = /[/.*{]/.test(typed);
  const candidates = [
    ...allSuggestions(suitable),
    ...(isAddress && use === 'read' ? containers(suitable) : []),
  ];
  return candidates
    .map((suggestion) => ({ suggestion, score: (isAddress ? addressScore : wordsScore)(suggestion, typed) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score + prominence(b.suggestion) - (a.score + prominence(a.suggestion)))
    .map(({ suggestion }) => suggestion);
}

function letterPairs(text: string): Set<string> {
  return new Set(Array.from({ length: text.length - 1 }, (_, index) => text.slice(index, index + 2)));
}

/** From 0 to 1: the share of pairs of letters that two texts have in common. */
function likeness(a: string, b: string): number {
  const [ofA, ofB] = [letterPairs(a), letterPairs(b)];
  return (2 * [...ofA].filter((pair) => ofB.has(pair)).length) / (ofA.size + ofB.size);
}

/** What an entry that is not in the catalogue may have meant, as a word or as a mistyped address. */
export function nearestAddress(
  entry: string,
  methods: readonly ListedMethod[],
  use: Use,
): string | undefined {
  const [suggested] = suggest(entry.replace(/^\/(?=\w+$)/, ''), methods, use);
  if (suggested) return suggested.address;
  const [best] = allSuggestions(methods.filter((method) => suits(method, use)))
    .map(({ address }) => ({ address, score: likeness(address, entry.toLowerCase()) }))
    .sort((a, b) => b.score - a.score);
  return best && best.score >= MIN_LIKENESS ? best.address : undefined;
}

/** Splits a list into the entries that are finished and the one being typed. */
export function splitLastEntry(text: string): { finished: string; last: string } {
  const start = text.lastIndexOf(',') + 1;
  return { finished: start === 0 ? '' : `${text.slice(0, start)} `, last: text.slice(start).trim() };
}

export function entriesOf(list: string): string[] {
  return list
    .split(/[,\r\n]/)
    .map((entry) => entry.trim())
    .filter((entry) => entry !== '');
}
