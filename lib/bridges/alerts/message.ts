// Puts problems into a subject line and a text. No I/O.
import { PROBLEM_KINDS, type DeviceState, type Problem } from '../../site';
import { ALERT_SENTENCES, clockFor, SENTENCES } from '../../text';
import { byRoom, roomName, roomParagraphs, subjectLine, type Voice } from './plain-text';

/** More problems of one kind than this are counted by room, so that they do not bury the rest. */
const MAX_LISTED = 12;
const MAX_COUNTED_ROOMS = 150;
const MAX_SUBJECT_KINDS = 3;
const MAX_SUBJECT_ROOMS = 2;

export interface EndedProblem extends Problem {
  /** It was not put right: its device or transmitter has left the site. */
  forgotten: boolean;
}

/** Paused problems are counted apart. */
export interface OpenCount {
  readonly open: number;
  readonly paused: number;
}

export interface Alert {
  event: 'raised' | 'cleared';
  topic: string;
  payload: string;
  problems: Problem[];
}

/** Who has acknowledged a problem, as a further sentence. */
export function whoIsOnIt({ acknowledged }: Problem, { language }: Voice): string {
  return acknowledged ? ` ${ALERT_SENTENCES[language].acknowledged(acknowledged.by, acknowledged.note)}` : '';
}

/** The most urgent kind comes first. */
function byKind(problems: readonly Problem[]) {
  const groups = PROBLEM_KINDS.map((kind) => ({ kind, all: problems.filter((each) => each.kind === kind) }));
  return groups.filter(({ all }) => all.length > 0);
}

/** One problem in its own words, or such as "3 devices offline, 1 low battery in 3 rooms". */
export function summaryOf(problems: readonly Problem[], voice: Voice): string {
  const words = ALERT_SENTENCES[voice.language];
  const rooms = byRoom(problems).flatMap(([place]) => (place.room === null ? [] : roomName(place, voice)));
  const [first] = problems;
  if (first && problems.length === 1) return [...rooms, first.what.replace(/\.$/, '')].join(': ');
  const groups = byKind(problems);
  const counts = groups.slice(0, MAX_SUBJECT_KINDS).map(({ kind, all }) => words.kinds[kind](all.length));
  const others = groups.slice(MAX_SUBJECT_KINDS).flatMap(({ all }) => all).length;
  const what = [...counts, ...(others > 0 ? [words.others(others)] : [])].join(', ');
  if (rooms.length > MAX_SUBJECT_ROOMS) return `${what} ${words.inRooms(rooms.length)}`;
  return problems.some(({ room }) => room === null) ? what : `${rooms.join(', ')}: ${what}`;
}

function paragraphsOf(problems: readonly Problem[], voice: Voice, ending?: string): string[] {
  const words = ALERT_SENTENCES[voice.language];
  const clock = clockFor(voice.language);
  const say = (text: string, since: string) =>
    ending ? `${ending}: ${text} ${words.began(clock(since))}` : `${text} ${words.since(clock(since))}`;
  const crowds = byKind(problems).filter(({ all }) => all.length > MAX_LISTED);
  const listed = problems.filter(({ kind }) => !crowds.some((crowd) => crowd.kind === kind));
  const counted = crowds.map(({ kind, all }) => {
    const rooms = byRoom(all).map(([room, here]) => `${roomName(room, voice)} (${here.length})`);
    const rest = rooms.splice(MAX_COUNTED_ROOMS).length;
    if (rest > 0) rooms.push(SENTENCES[voice.language].andMore(rest));
    const earliest = all.map(({ since }) => since).reduce((a, b) => (a < b ? a : b));
    return `${say(`${words.kinds[kind](all.length)}.`, earliest)}\n${rooms.join(', ')}`;
  });
  return [
    ...roomParagraphs(
      listed,
      voice,
      (each) => say(each.what, each.since) + (ending ? '' : whoIsOnIt(each, voice)),
    ),
    ...counted,
  ];
}

/** `devices` counts those of the whole site: while any answers, the fault is not at this computer. */
export function raisedMessage(
  problems: Problem[],
  voice: Voice,
  devices: Record<DeviceState, number>,
): Alert {
  const words = ALERT_SENTENCES[voice.language];
  const offline = problems.filter(({ kind }) => kind === 'offline').length;
  const allSilent = offline > 2 && devices.online === 0;
  const nothingElse = allSilent && offline === devices.offline && offline === problems.length;
  return {
    event: 'raised',
    topic: subjectLine(nothingElse ? words.allOffline(offline) : summaryOf(problems, voice), voice),
    payload: [...(allSilent ? [words.noneAnswers] : []), ...paragraphsOf(problems, voice)].join('\n\n'),
    problems,
  };
}

/** `stillOpen` keeps the end of one problem from being read as the end of all. */
export function clearedMessage(problems: EndedProblem[], voice: Voice, stillOpen: OpenCount): Alert {
  const words = ALERT_SENTENCES[voice.language];
  const parts = [
    { ending: words.cleared, all: problems.filter(({ forgotten }) => !forgotten) },
    { ending: words.forgotten, all: problems.filter(({ forgotten }) => forgotten) },
  ].filter(({ all }) => all.length > 0);
  const paragraphs = parts.flatMap(({ ending, all }) => paragraphsOf(all, voice, ending));
  const { open, paused } = stillOpen;
  const rest = [open > 0 && words.stillOpen(open), paused > 0 && words.stillPaused(paused)].filter(Boolean);
  return {
    event: 'cleared',
    topic: subjectLine(
      parts.map(({ ending, all }) => `${ending}: ${summaryOf(all, voice)}`).join('. '),
      voice,
    ),
    payload: [...paragraphs, ...(rest.length > 0 ? [rest.join(' ')] : [])].join('\n\n'),
    problems,
  };
}
