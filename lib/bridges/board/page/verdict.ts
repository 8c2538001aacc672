import { wantedRooms, type Link } from './connection';
import type { IconName } from './icon';
import { severityOf, type Model, type Totals } from './model';
import { moment } from './time';
import { words } from './words';

export interface Verdict {
  look: Extract<IconName, 'good' | 'warning' | 'urgent' | 'waiting' | 'lost'>;
  headline: string;
  detail: string;
}

/** The line at the top. "No problems" comes last, when every reason for doubt is ruled out. */
export function verdictOf(
  { site, rooms, problems }: Model,
  totals: Totals,
  link: Link,
  heardAt: number,
): Verdict {
  if (link === 'lost' || link === 'full') {
    // The date is given too, since a page that has lost its server cannot know what day it is.
    const detail = heardAt > 0 ? words.lostSince(moment(heardAt)) : words.retrying;
    return { look: 'lost', headline: words[link], detail };
  }
  if (link === 'connecting') return { look: 'waiting', headline: words.connecting, detail: '' };
  const { online, devices, live, connecting } = totals;
  const detail = [words.rooms(rooms.length), words.answering(online, devices), words.liveCount(live)].join(
    ' · ',
  );
  const severity = severityOf(problems[0]?.[1]);
  if (severity) return { look: severity, headline: words.problems(problems.length), detail };
  if (!site?.ready || connecting > 0) return { look: 'waiting', headline: words.starting, detail };
  if (rooms.length > 0) return { look: 'good', headline: words.noProblems, detail };
  const headline = wantedRooms.length > 0 ? words.noSuchRoom(wantedRooms) : words.noRooms;
  return { look: 'warning', headline, detail: '' };
}
