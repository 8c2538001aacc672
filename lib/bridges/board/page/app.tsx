import { useCallback, useEffect, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { Buildings } from './buildings';
import type { Send } from './command';
import type { Link } from './connection';
import { Holds } from './holds';
import { Icon } from './icon';
import { hasOpenProblem, type Model } from './model';
import { Panel } from './panel';
import { Problems } from './problems';
import { searchFor } from './search';
import { totalsOf } from './totals';
import { verdictOf } from './verdict';
import { isWall, wantedRooms } from './view';
import { words } from './words';

interface Props {
  model: Model;
  link: Link;
  /** The server's clock at its last update. */
  heardAt: number;
  user: string | null;
  send: Send;
}

/** The open room is a step in the browser's history, so that a phone's Back closes it. */
function useOpenRoom() {
  const [id, setId] = useState<unknown>();
  useEffect(() => {
    history.replaceState(null, '');
    addEventListener('popstate', ({ state }) => setId(state));
  }, []);
  const open = useCallback((room: string) => {
    history.pushState(room, '');
    setId(room);
  }, []);
  const closed = () => {
    setId(undefined);
    if (history.state !== null) history.back();
  };
  return { id, open, closed };
}

export function App({ model, link, heardAt, user, send: sendAny }: Props) {
  const [typed, setTyped] = useState('');
  const { id: openId, open, closed } = useOpenRoom();
  const current = link === 'live';
  const now = current ? heardAt : undefined;
  const { site } = model;
  const send = site?.control && !isWall ? sendAny : undefined;
  const team = site?.service && !isWall ? { send: sendAny, user, maxLengths: site.maxLengths } : undefined;
  const totals = useMemo(() => totalsOf(model), [model]);
  const verdict = verdictOf(model, totals, link, heardAt);
  const title = site?.title || words.title;

  const search = useMemo(() => searchFor(typed), [typed]);
  const matches = search.finds;
  const found =
    typed === ''
      ? model.rooms
      : model.rooms.filter(({ facts, problems }) => matches(facts) || problems.some(matches));
  const foundIds = new Set<string | null>(typed === '' ? [] : found.map(({ facts }) => facts.id));
  const openProblems = model.problems.filter(({ paused }) => !paused);
  const problems = openProblems.filter((problem) => foundIds.has(problem.roomId) || matches(problem));
  // While the site starts, every room is unknown.
  const unready = site?.ready
    ? model.rooms.filter((room) => room.reasons.length > 0 && !hasOpenProblem(room))
    : [];
  const total = openProblems.length + unready.length;
  const openRoom = model.rooms.find(({ facts }) => facts.id === openId);

  const { length } = model.rooms;
  useLayoutEffect(() => {
    document.title = [...wantedRooms, title].join(' · ');
    document.documentElement.dataset.rooms = length <= 1 ? 'one' : length <= 6 ? 'few' : 'many';
  }, [title, length]);

  return (
    <>
      <header class={verdict.isAlarm ? `${verdict.look} alarm` : verdict.look}>
        <div class="verdict">
          <Icon name={verdict.look} />
          <p class="headline" role="status">
            <span>{verdict.headline}</span> {verdict.aside && <span class="second">{verdict.aside}</span>}
          </p>
          <p class="detail">{verdict.detail}</p>
        </div>
        <h1>{title}</h1>
        {(typed !== '' || length > 1) && !isWall && (
          <label class="search">
            <Icon name="search" />
            <input
              type="search"
              aria-label={words.search}
              placeholder={words.searchHint}
              autocomplete="off"
              spellcheck={false}
              value={typed}
              onInput={({ currentTarget }) => {
                scrollTo(0, 0);
                setTyped(currentTarget.value);
              }}
            />
          </label>
        )}
      </header>
      <main class={current ? undefined : 'stale'}>
        {current && <Holds holds={totals.holds} now={now} />}
        {total > 0 && (
          <Problems
            {...{ problems, total, current, now, team, open }}
            rooms={unready.filter(({ facts }) => matches(facts))}
          />
        )}
        {length > 0 && <Buildings {...{ model, found, current, send, open, search }} />}
      </main>
      {openRoom && (
        <Panel
          {...{ current, now, send, team, closed, search }}
          room={openRoom}
          doubt={current ? undefined : verdict.headline}
        />
      )}
    </>
  );
}
