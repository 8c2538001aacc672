// Keeps a thousand rooms smooth. Tiles come in blocks, which the browser skips while they are out of sight.
import { Component } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Room } from './model';
import { Tile, type RoomProps } from './rooms';

/** Each number of columns in rooms.css divides it, so the blocks join without a gap. */
const BLOCK = 120;

type Props = Omit<RoomProps, 'room'> & { rooms: readonly Room[] };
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
function Block({ rooms, first, ...shared }: Props & { first: boolean }) {
  const list = useRef<HTMLUListElement>(null);
  const [signs, setSigns] = useState(first);
  useEffect(() => {
    const observer = new IntersectionObserver(
      (entries) => setSigns(first || entries.at(-1)?.isIntersecting === true),
      { rootMargin: '50%' },
    );
    if (list.current) observer.observe(list.current);
    return () => observer.disconnect();
  }, []);
  return (
    <ul ref={list} class={first ? 'tiles' : 'tiles further'} style={{ '--count': rooms.length }}>
      {rooms.map((room) => (
        <ChangedTile key={room.facts.name} {...shared} {...{ room, signs }} />
      ))}
    </ul>
  );
}

export function Tiles({ rooms, ...shared }: Props) {
  return (
    <div class="blocks">
      {Array.from({ length: Math.ceil(rooms.length / BLOCK) }, (_, index) => (
        <Block
          key={index}
          {...shared}
          rooms={rooms.slice(index * BLOCK, (index + 1) * BLOCK)}
          first={index === 0}
        />
      ))}
    </div>
  );
}
