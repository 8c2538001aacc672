import type { BayFacts, ChannelFacts, DeviceFacts, ProblemFacts, RoomFacts } from '../wire';

type Unit = ChannelFacts | BayFacts;
type Subject = RoomFacts | DeviceFacts | Unit | ProblemFacts;

interface Field {
  /** Folded, and without spaces. */
  text: string;
  /** The runs of letters and of digits in a name. An address, a serial or a sentence has none. */
  words: string[];
  isRoom: boolean;
}

/** The page writes these before an identity, so they are copied with it. */
const LABEL = /^(IPEI|SERIAL|SERIENNR|SERIENNUMMER)$/;
/** So short a word is part of almost any room, in a serial or in "rx1". */
const SHORT_WORD = /^(\d{1,3}|\p{sc=Latin}{1,2})$/u;

const NO_FIELDS: Field[] = [];
const fieldsCache = new WeakMap<Subject, Field[]>();

/** Letter case and accents do not count. */
function folded(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .toUpperCase()
    .replace(/[\p{M}\p{Cf}]/gu, '');
}

function field(given: string | null | undefined, kind?: 'room' | 'name'): Field[] {
  if (!given) return [];
  // "Hoersaal" finds "Hörsaal" too. Folding is slow, and a large site has tens of thousands of plain fields.
  const spellings = /^[ -~]*$/.test(given)
    ? [given.toUpperCase()]
    : [given, given.normalize('NFD').replaceAll('\u0308', 'e')].map(folded);
  return spellings.map((text) => ({
    text: text.replace(/\s/g, ''),
    words: (kind && text.match(/\p{L}+|\d+/gu)) ?? [],
    isRoom: kind === 'room',
  }));
}

/** The long name is there so that `Physics/2.14` can be typed. */
function placeFields(room: string | null, building: string | null): Field[][] {
  return [field(room, 'room'), field(building && `${building}/${room ?? ''}`, 'room')];
}

function readFields(subject: Subject): Field[][] {
  if ('kind' in subject) {
    const { room, building, text, device, ipei } = subject;
    return [...placeFields(room, building), field(text), field(device), field(ipei)];
  }
  if ('devices' in subject) return placeFields(subject.name, subject.building);
  if ('channels' in subject)
    return [field(subject.name, 'name'), field(subject.address), field(subject.serial)];
  const { transmitter } = subject;
  const name = 'name' in subject ? subject.name : null;
  return [field(name, 'name'), field(transmitter?.ipei), field(transmitter?.serial)];
}

function fieldsOf(subject: Subject): Field[] {
  let fields = fieldsCache.get(subject);
  if (!fields) fieldsCache.set(subject, (fields = NO_FIELDS.concat(...readFields(subject))));
  return fields;
}

/** An IPEI may be typed with separators between its pairs. */
function spellingsOf(word: string): string[] {
  const isIpei = /^([\dA-F]{2}[-:.])+[\dA-F]{0,2}$/.test(word) && word.length >= 8;
  return isIpei ? [word, word.replace(/\W/g, '')] : [word];
}

/**
 * Tells whether some subjects together hold what was typed: all of it in one field, or each word in any field.
 * A short word must begin a word of the room's name, or of a name that another word has found.
 */
function testFor(typed: string): (...subjects: Subject[]) => boolean {
  const all = folded(typed).split(/[\s,;]+|[.:]+(?=\s|$)/);
  const words = all.filter((word) => word !== '' && !LABEL.test(word));
  const whole = spellingsOf(words.join(''));
  const short = words.filter((word) => SHORT_WORD.test(word));
  const long = words.filter((word) => !short.includes(word)).map(spellingsOf);
  const holds = ({ text }: Field, spellings: string[]) => spellings.some((each) => text.includes(each));
  const begins = ({ words }: Field, start: string) =>
    words.some((word) => word.startsWith(start) || word.replace(/^0+/, '').startsWith(start));
  return (...subjects) => {
    const fields = NO_FIELDS.concat(...subjects.map(fieldsOf));
    if (words.length === 0 || fields.some((each) => holds(each, whole))) return true;
    if (!long.every((word) => fields.some((each) => holds(each, word)))) return false;
    const found = fields.filter((each) => each.isRoom || long.some((word) => holds(each, word)));
    return short.every((word) => found.some((each) => begins(each, word)));
  };
}

export interface Search {
  finds: (facts: RoomFacts | ProblemFacts) => boolean;
  /** Whether this device, channel or bay is why its room was found. */
  marks: (room: RoomFacts, device: DeviceFacts, unit?: Unit) => boolean;
}

export function searchFor(typed: string): Search {
  const test = testFor(typed);
  const inDevice = (room: RoomFacts, device: DeviceFacts) =>
    test(room, device) || [...device.channels, ...device.bays].some((unit) => test(room, device, unit));
  const results = new WeakMap<Subject, boolean>();
  return {
    finds(facts) {
      const found =
        results.get(facts) ??
        (test(facts) || (facts.type === 'room' && facts.devices.some((device) => inDevice(facts, device))));
      results.set(facts, found);
      return found;
    },
    marks: (room, device, unit) =>
      unit ? !test(room, device) && test(room, device, unit) : !test(room) && test(room, device),
  };
}
