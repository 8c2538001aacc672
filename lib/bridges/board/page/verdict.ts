import type { Link } from './connection';
import { severityOf, type Model } from './model';
import { moment } from './time';
import type { RoomCounts, Totals } from './totals';
import { wantedRooms } from './view';
import { words } from './words';

export interface Verdict {
  look: 'good' | 'warning' | 'urgent' | 'held' | 'paused' | 'waiting' | 'lost';
  headline: string;
  /** The second half of the headline. */
  aside?: string | undefined;
  detail: string;
  isAlarm?: boolean;
}

const joined = (...parts: (string | false | undefined)[]) => parts.filter(Boolean).join(' · ');

/** Such as "9 not ready · 2 paused". */
export function exceptionsIn(counts: RoomCounts, states: (keyof typeof words.counted)[]): string {
  return joined(...states.map((state) => counts[state] > 0 && words.counted[state](counts[state])));
}

/** "Muted" is said only of channels that are confirmed, and "all" only if the holds leave none out. */
function alarmOf({ problems, rooms }: Model, { holds, held, allHeld }: Totals) {
  const name = holds.length > 2 ? words.holds(holds.length) : holds.map((hold) => hold.name).join(', ');
  const alarm = (look: Verdict['look'], state: string, aside?: string) => ({
    look,
    headline: `${name}: ${state}`,
    aside,
  });
  const failures = problems.filter(({ kind }) => kind === 'not-muted');
  const failingRooms = new Set(failures.flatMap(({ roomId }) => roomId ?? [])).size;
  if (failingRooms > 0)
    return alarm('urgent', rooms.length > 1 ? words.notMutedIn(failingRooms) : words.notMuted);
  if (failures.length > 0) return alarm('urgent', words.notConfirmed);
  const elsewhere = holds.some(({ ok }) => ok === false) ? words.troubleElsewhere : undefined;
  if (held.silent < held.channels || !allHeld)
    return alarm(held.silent < held.channels ? 'warning' : 'held', words.someMuted(held), elsewhere);
  const isConfirmed = holds.every(({ ok }) => ok === true);
  return alarm('held', isConfirmed && rooms.length > 1 ? words.allMuted : words.mutedHere, elsewhere);
}

function readinessOf({ rooms }: Model, { ready, expected, paused }: RoomCounts): string | undefined {
  const state = rooms[0]?.facts.readiness?.state;
  if (rooms.length === 1) return state && words.readiness[state];
  if (expected > 0) return words.readyOf(ready, expected);
  return paused > 0 ? words.readiness.paused : undefined;
}

/** The line at the top. "No problems" comes last, when every reason for doubt is ruled out. */
export function verdictOf(model: Model, totals: Totals, link: Link, heardAt: number): Verdict {
  if (link === 'lost' || link === 'full') {
    // The date is given too, since a page that has lost its server cannot know what day it is.
    const detail = heardAt > 0 ? words.lostSince(moment(heardAt)) : words.retrying;
    return { look: 'lost', headline: words[link], detail };
  }
  if (link === 'connecting') return { look: 'waiting', headline: words.connecting, detail: '' };
  const { site, rooms, problems } = model;
  const { online, devices, live, unknown, connecting, rooms: counts } = totals;
  const open = problems.filter(({ paused }) => !paused);
  const paused =
    open.length < problems.length ? words.pausedProblems(problems.length - open.length) : undefined;
  // "0 live" would promise silence, which is not known of every channel.
  const activity = joined(
    words.answering(online, devices),
    (live > 0 || unknown === 0) && words.liveCount(live),
  );
  if (totals.holds.length > 0) {
    const detail = joined(open.length > 0 && words.problems(open.length), activity);
    return { ...alarmOf(model, totals), detail, isAlarm: true };
  }
  if (open.length === 0 && (!site?.ready || connecting > 0))
    return { look: 'waiting', headline: words.starting, detail: activity };
  if (open.length + rooms.length === 0) {
    const headline = wantedRooms.length > 0 ? words.noSuchRoom(wantedRooms) : words.noRooms;
    return { look: 'warning', headline, detail: '' };
  }
  const allReady = counts.ready === counts.expected;
  // "Not ready" and "No problems" would contradict each other.
  const trouble =
    open.length > 0 ? words.problems(open.length) : (paused ?? (allReady ? words.noProblems : ''));
  const [headline = '', aside] = [readinessOf(model, counts), trouble].filter(Boolean);
  const quiet = counts.expected === 0 && counts.paused > 0 ? 'paused' : 'good';
  return {
    look: severityOf(open) ?? (allReady ? quiet : 'warning'),
    headline,
    aside,
    detail: joined(
      rooms.length > 1 && exceptionsIn(counts, ['not-ready', 'unknown', 'paused']),
      open.length > 0 && paused,
      activity,
    ),
  };
}
