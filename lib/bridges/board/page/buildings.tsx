import { useState } from 'preact/hooks';
import { needsAttention, type Model, type Room } from './model';
import { Card, Legend, type RoomProps } from './rooms';
import { Tiles } from './tiles';
import { countRooms } from './totals';
import { exceptionsIn } from './verdict';
import { isWall } from './view';
import { words } from './words';

/** More rooms than this are shown as tiles. */
const MOST_CARDS = 12;
/** More tiles than this do not fit on a screen that nobody scrolls. */
const MOST_ON_A_WALL = 48;

/** Its counts are of the whole building, whatever is searched for. */
function Heading({ name, rooms, current }: { name: string; rooms: readonly Room[]; current: boolean }) {
  const counts = countRooms(rooms);
  const { ready, expected } = counts;
  return (
    <div class="heading">
      <h3>
        <bdi>{name}</bdi>
      </h3>{' '}
      {current && expected > 0 && (
        <b class={`count ${ready === expected ? 'good' : 'warning'}`}>{words.readyOf(ready, expected)}</b>
      )}{' '}
      {current && <p>{exceptionsIn(counts, ['unknown', 'paused'])}</p>}
    </div>
  );
}

interface Props extends Omit<RoomProps, 'room'> {
  model: Model;
  /** By the search. */
  found: readonly Room[];
}

export function Buildings({ model, found, ...shared }: Props) {
  const [choice, setChoice] = useState(false);
  const { length } = model.rooms;
  const small = found.length > MOST_CARDS;
  const isBrief = small && (isWall ? length > MOST_ON_A_WALL : choice);
  const shown = new Set(isBrief ? found.filter(needsAttention) : found);
  const isGrouped = length > 1 && model.buildings.some(({ name }) => name !== null);
  let tiles = 0;
  return (
    <section class="rooms" aria-labelledby="rooms">
      <div class="heading">
        <h2 id="rooms" class={isGrouped && !small ? 'unseen' : undefined}>
          {isBrief ? words.roomsToSee : words.roomsHeading}
        </h2>
        <p aria-live="polite">{found.length < length && words.matching(found.length, length)}</p>
        {small && !isWall && (
          <button type="button" class="action" onClick={() => setChoice(!choice)}>
            {choice ? words.showAllRooms : words.hideReady}
          </button>
        )}
        {small && <Legend />}
      </div>
      <div class={`buildings${small ? '' : ' of-cards'}${isBrief && isGrouped ? ' brief' : ''}`}>
        {model.buildings.map(({ name, rooms: all }) => {
          const rooms = all.filter((room) => shown.has(room));
          if (rooms.length === 0 && (!isBrief || found.length < length)) return null;
          const offset = tiles;
          tiles += rooms.length;
          return (
            <div key={name ?? ''} class="building" style={{ '--rooms': rooms.length }}>
              {isGrouped && <Heading name={name ?? words.noBuilding} rooms={all} current={shared.current} />}
              {small ? (
                <Tiles {...shared} {...{ rooms, offset }} />
              ) : (
                <ul class="cards">
                  {rooms.map((room) => (
                    <Card key={room.facts.id} {...shared} {...{ room, isGrouped }} />
                  ))}
                </ul>
              )}
            </div>
          );
        })}
      </div>
    </section>
  );
}
