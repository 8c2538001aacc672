// Keeps a thousand rooms smooth. Tiles come in blocks, and a change redraws only its own block.
import { Component } from 'preact';
import type { Room } from './model';
import { Tile, type RoomProps } from './rooms';

/** Each number of columns in tiles.css divides it, so the blocks join without a gap. */
const BLOCK = 24;
/** So many tiles may be on the first screen, and are drawn whole at once. */
const FIRST_SCREEN = 48;

type Props = Omit<RoomProps, 'room'> & {
  rooms: readonly Room[];
  /** How many tiles come before these. */
  offset: number;
};
type TileProps = Parameters<typeof Tile>[0];

class ChangedTile extends Component<TileProps> {
  override shouldComponentUpdate({ room, current, signs, search }: TileProps): boolean {
    const { props } = this;
    if (signs && search !== props.search) return true;
    return room !== props.room || current !== props.current || signs !== props.signs;
  }

  override render() {
    return <Tile {...this.props} />;
  }
}

/** Its rooms can always be reached by keyboard and read aloud, but have their signs only while they are near. */
class Block extends Component<Props, { isNear: boolean }> {
  override state = { isNear: false };
  private readonly observer = new IntersectionObserver(
    (entries) => this.setState({ isNear: entries.at(-1)?.isIntersecting === true }),
    { rootMargin: '50%' },
  );
  private readonly observe = (list: HTMLUListElement | null) => {
    if (list) this.observer.observe(list);
    else this.observer.disconnect();
  };

  override shouldComponentUpdate({ rooms, current, search, offset }: Props, { isNear }: Block['state']) {
    const { props } = this;
    if (isNear !== this.state.isNear || offset !== props.offset) return true;
    if (current !== props.current || search !== props.search) return true;
    return rooms.length !== props.rooms.length || rooms.some((room, index) => room !== props.rooms[index]);
  }

  override render() {
    const { rooms, offset, ...shared } = this.props;
    const signs = offset < FIRST_SCREEN || this.state.isNear;
    return (
      <ul ref={this.observe} class="tiles">
        {rooms.map((room) => (
          <ChangedTile key={room.facts.id} {...shared} {...{ room, signs }} />
        ))}
      </ul>
    );
  }
}

export function Tiles({ rooms, offset, ...shared }: Props) {
  return (
    <div class="blocks">
      {Array.from({ length: Math.ceil(rooms.length / BLOCK) }, (_, index) => (
        <Block
          key={index}
          {...shared}
          rooms={rooms.slice(index * BLOCK, (index + 1) * BLOCK)}
          offset={offset + index * BLOCK}
        />
      ))}
    </div>
  );
}
