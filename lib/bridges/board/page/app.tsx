import { useCallback, useEffect, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { Send } from './command';
import { wantedRooms, type Link } from './connection';
import { Details } from './details';
import { Holds } from './holds';
import { Icon } from './icon';
import { totalsOf, type Model } from './model';
import { Problems } from './problems';
import { Card, Legend } from './rooms';
import { searchFor } from './search';
import { Tiles } from './tiles';
import { verdictOf } from './verdict';
import { words } from './words';

/** More rooms than this are shown as tiles. */
const MOST_CARDS = 12;

interface Props {
  model: Model;
  link: Link;
  /** The server's clock at its last update. */
  heardAt: number;
  send: Send;
}

/** The open room is a step in the browser's history, so that a phone's Back closes it. */
function useOpenRoom() {
  const [name, setName] = useState<unknown>();
  useEffect(() => {
    history.replaceState(null, '');
    addEventListener('popstate', ({ state }) => setName(state));
  }, []);
  const open = useCallback((room: string) => {
    history.pushState(room, '');
    setName(room);
  }, []);
  const closed = () => {
    setName(undefined);
    if (history.state !== null) history.back();
  };
  return { name, open, closed };
}

export function App({ model, link, heardAt, send: sendAny }: Props) {
  const [typed, setTyped] = useState('');
  const { name: openName, open, closed } = useOpenRoom();
  const current = link === 'live';
  const now = current ? heardAt : undefined;
  const send = model.site?.control ? sendAny : undefined;
  const totals = useMemo(() => totalsOf(model), [model]);
  const verdict = verdictOf(model, totals, link, heardAt);
  const title = model.site?.title || words.title;

  const search = useMemo(() => searchFor(typed), [typed]);
  const matches = search.finds;
  const rooms = model.rooms.filter(({ facts, problems }) => matches(facts) || problems.some(matches));
  const found = new Set<string | null>(rooms.map(({ facts }) => facts.name));
  const problems = model.problems.filter(([, problem]) => found.has(problem.room) || matches(problem));
  const small = rooms.length > MOST_CARDS;
  const openRoom = model.rooms.find(({ facts }) => facts.name === openName);

  const { length } = model.rooms;
  useLayoutEffect(() => {
    document.title = [...wantedRooms, title].join(' · ');
    document.documentElement.dataset.rooms = length <= 1 ? 'one' : length <= 6 ? 'few' : 'many';
  }, [title, length]);

  return (
    <>
      <header class={verdict.look}>
        <div class="verdict">
          <Icon name={verdict.look} />
          <p class="headline" role="status">
            {verdict.headline}
          </p>
          <p class="detail">{verdict.detail}</p>
        </div>
        <h1>{title}</h1>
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
      </header>
      <main class={current ? undefined : 'stale'}>
        {current && <Holds holds={totals.holds} failing={model.site?.failingHolds ?? []} />}
        {model.problems.length > 0 && (
          <Problems {...{ problems, current, now, open }} total={model.problems.length} />
        )}
        {length > 0 && (
          <section aria-labelledby="rooms">
            <div class="heading">
              <h2 id="rooms">{words.roomsHeading}</h2>
              <p aria-live="polite">{rooms.length < length && words.matching(rooms.length, length)}</p>
              {small && <Legend />}
            </div>
            {small ? (
              <Tiles {...{ rooms, current, send, open, search }} />
            ) : (
              <ul class="cards">
                {rooms.map((room) => (
                  <Card key={room.facts.name} {...{ room, current, send, open, search }} />
                ))}
              </ul>
            )}
          </section>
        )}
      </main>
      {openRoom && (
        <Details
          {...{ current, now, send, closed, search }}
          room={openRoom}
          doubt={current ? undefined : verdict.headline}
        />
      )}
    </>
  );
}
