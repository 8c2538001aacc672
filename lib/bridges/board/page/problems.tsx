import { useState } from 'preact/hooks';
import type { Kind, ProblemFacts } from '../wire';
import { Icon } from './icon';
import { severityOf, type Model } from './model';
import { kindOf } from './parts';
import { ago, moment } from './time';
import { words } from './words';

/** The rest waits behind a button, so that an outage does not push the rooms out of sight. */
const FIRST_SHOWN = 12;

interface ItemProps {
  problem: ProblemFacts;
  /** Missing while the server's clock is not known. */
  now: number | undefined;
  /** Missing within a room's own details. */
  open?: (room: string) => void;
}

export function ProblemItem({ problem, now, open }: ItemProps) {
  const { room, text, since, device } = problem;
  const severity = severityOf(problem) ?? 'warning';
  const nowhere = device === null && problem.ipei === null ? words.wholeSite : words.unknownRoom;
  return (
    <li class={`problem ${severity}`}>
      <Icon name={severity} />
      <p class="where">
        {open && room !== null && (
          <button type="button" aria-haspopup="dialog" onClick={() => open(room)}>
            <bdi>{room}</bdi>
          </button>
        )}
        {open && room === null && <b>{nowhere}</b>} <span class="kind">{kindOf(problem)}</span>
      </p>
      <p class="text">{text}</p>
      <time class="when" dateTime={new Date(since).toISOString()}>
        <span>{words.since(moment(since, now))}</span> {now !== undefined && <span>{ago(since, now)}</span>}
      </time>
    </li>
  );
}

interface Props extends Required<Omit<ItemProps, 'problem'>> {
  problems: Model['problems'];
  /** How many there are, whatever is searched for. */
  total: number;
  current: boolean;
}

export function Problems({ problems, total, current, now, open }: Props) {
  const [all, setAll] = useState(false);
  const kinds = new Map<Kind, number>();
  for (const [, { kind }] of problems) kinds.set(kind, (kinds.get(kind) ?? 0) + 1);
  const isLong = problems.length > FIRST_SHOWN;
  return (
    <section aria-labelledby="attention">
      <div class="heading">
        <h2 id="attention">{current ? words.attention : words.lastKnown}</h2>
        {problems.length < total && <p>{words.matching(problems.length, total)}</p>}
        {isLong && (
          <p>{Array.from(kinds, ([kind, count]) => `${words.kinds[kind]}: ${count}`).join(' · ')}</p>
        )}
        {isLong && (
          <button type="button" class="action" aria-expanded={all} onClick={() => setAll(!all)}>
            {all ? words.showFewer : words.showAll(problems.length)}
          </button>
        )}
      </div>
      <ul class="problems">
        {(all ? problems : problems.slice(0, FIRST_SHOWN)).map(([key, problem]) => (
          <ProblemItem key={key} {...{ problem, now, open }} />
        ))}
      </ul>
    </section>
  );
}
