import { useState } from 'preact/hooks';
import type { ProblemFacts, RoomFacts } from '../wire';
import { Icon } from './icon';
import { severityOf, type Room } from './model';
import { kindOf, Place } from './parts';
import { Acknowledgement, type Team } from './teamwork';
import { ago, moment } from './time';
import { isWall } from './view';
import { words } from './words';

/** The rest waits behind a button, so that an outage does not push the rooms out of sight. */
const FIRST_SHOWN = isWall ? 4 : 6;

type Open = (roomId: string) => void;

function RoomButton({ room, open }: { room: Pick<RoomFacts, 'id' | 'name' | 'building'>; open: Open }) {
  return (
    <button type="button" aria-haspopup="dialog" onClick={() => open(room.id)}>
      <Place name={room.name} building={room.building} />
    </button>
  );
}

interface ItemProps {
  problem: ProblemFacts;
  /** Missing while the server's clock is not known. */
  now: number | undefined;
  team: Team | undefined;
  /** Missing within a room's own panel. */
  open?: Open;
}

export function ProblemItem({ problem, now, team, open }: ItemProps) {
  const { room, building, roomId, text, since, device, acknowledged, paused } = problem;
  const look = paused ? 'paused' : (severityOf([problem]) ?? 'warning');
  const nowhere = device === null && problem.ipei === null ? words.wholeSite : words.unknownRoom;
  return (
    <li class={`problem ${look}${acknowledged ? ' taken' : ''}`}>
      <Icon name={look} />
      <p class="where">
        {open && room !== null && (
          <RoomButton room={{ id: roomId ?? '', name: room, building }} open={open} />
        )}
        {open && room === null && <b>{nowhere}</b>} <span class="kind">{kindOf(problem)}</span>
      </p>
      <p class="text">{text}</p>
      <time class="when" dateTime={new Date(since).toISOString()}>
        <span>{words.since(moment(since, now))}</span> {now !== undefined && <span>{ago(since, now)}</span>}
      </time>
      <Acknowledgement
        {...{ problem, now }}
        team={paused ? undefined : team}
        subject={`${room ?? nowhere}, ${kindOf(problem)}`}
      />
    </li>
  );
}

/** A room that is not ready although nothing in it is broken, as when a battery is half empty. */
function RoomItem({ room: { facts, reasons }, open }: { room: Room; open: Open }) {
  const isUnknown = reasons.every(({ kind }) => kind === 'unknown');
  const look = isUnknown ? 'unknown' : 'warning';
  return (
    <li class={`problem readiness ${look}`}>
      <Icon name={look} />
      <p class="where">
        <RoomButton room={facts} open={open} />{' '}
        <span class="kind">{words.readiness[isUnknown ? 'unknown' : 'not-ready']}</span>
      </p>
      <p class="text">
        {reasons[0]?.text} {reasons.length > 1 && words.andMore(reasons.length - 1)}
      </p>
    </li>
  );
}

interface Props extends Required<Omit<ItemProps, 'problem'>> {
  problems: readonly ProblemFacts[];
  rooms: readonly Room[];
  /** How many of both there are, whatever is searched for. */
  total: number;
  current: boolean;
}

export function Problems({ problems, rooms, total, current, now, team, open }: Props) {
  const [all, setAll] = useState(false);
  const kinds = new Map<string, number>();
  for (const { kind } of problems) kinds.set(words.kinds[kind], (kinds.get(words.kinds[kind]) ?? 0) + 1);
  if (rooms.length > 0) kinds.set(words.otherRooms, rooms.length);
  const items = [
    ...problems.filter(({ acknowledged }) => !acknowledged),
    ...rooms,
    ...problems.filter(({ acknowledged }) => acknowledged),
  ];
  const isLong = items.length > FIRST_SHOWN;
  return (
    <section aria-labelledby="attention">
      <div class="heading">
        <h2 id="attention">{current ? words.attention : words.lastKnown}</h2>
        {items.length < total && <p>{words.matching(items.length, total)}</p>}
        {isLong && <p>{Array.from(kinds, ([kind, count]) => `${kind}: ${count}`).join(' · ')}</p>}
        {isLong && isWall && <p>{words.andMore(items.length - FIRST_SHOWN)}</p>}
        {isLong && !isWall && (
          <button type="button" class="action" aria-expanded={all} onClick={() => setAll(!all)}>
            {all ? words.showFewer : words.showAll(items.length)}
          </button>
        )}
      </div>
      <ul class="problems">
        {(all ? items : items.slice(0, FIRST_SHOWN)).map((item) =>
          'facts' in item ? (
            <RoomItem key={`room ${item.facts.id}`} room={item} open={open} />
          ) : (
            <ProblemItem key={item.id} problem={item} {...{ now, team, open }} />
          ),
        )}
      </ul>
    </section>
  );
}
