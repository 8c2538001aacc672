import type { KnownAnswer, Question } from './mdns-records';

/** Keeps a query within one Ethernet frame, given names of the usual length. */
const QUESTIONS_PER_QUERY = 16;
const KNOWN_ANSWER_BYTES = 1300;
/** A record's type, class, lifetime and length, and the length bytes of its two names. */
const RECORD_OVERHEAD_BYTES = 14;
/** The flag by which a query says that more known answers follow (RFC 6762, 7.2). */
const TRUNCATED = 1 << 9;

export interface Query {
  questions: Question[];
  answers: KnownAnswer[];
  flags: number;
}

/** Divides questions, and the known answers that go with the last of them, into packets. */
export function packQueries(questions: readonly Question[], known: readonly KnownAnswer[]): Query[] {
  const queries: Query[] = [];
  for (let at = 0; at < questions.length; at += QUESTIONS_PER_QUERY) {
    queries.push({ questions: questions.slice(at, at + QUESTIONS_PER_QUERY), answers: [], flags: 0 });
  }
  let last = queries.at(-1);
  let room = KNOWN_ANSWER_BYTES;
  for (const answer of known) {
    if (!last) break;
    const size = Buffer.byteLength(answer.name + answer.data) + RECORD_OVERHEAD_BYTES;
    if (size > room) {
      last.flags = TRUNCATED;
      queries.push((last = { questions: [], answers: [], flags: 0 }));
      room = KNOWN_ANSWER_BYTES;
    }
    last.answers.push(answer);
    room -= size;
  }
  return queries;
}
