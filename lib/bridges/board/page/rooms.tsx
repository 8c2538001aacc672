import type { ChannelFacts, DeviceFacts } from '../wire';
import type { Send } from './command';
import { Icon } from './icon';
import { Microphone } from './microphone';
import { isMutedUnheard, stateOf, type Room } from './model';
import { chargerSummary, isLow, Name, nameOf, Pip, Place, tellsBattery } from './parts';
import type { Search } from './search';
import { Badge, standingOf } from './standing';
import { Pause } from './teamwork';
import { words } from './words';

export interface RoomProps {
  room: Room;
  current: boolean;
  send: Send | undefined;
  open: (roomId: string) => void;
  search: Search;
}

const chargersOf = ({ facts }: Room) => facts.devices.filter(({ bays }) => bays.length > 0);
const microphonesOf = ({ facts }: Room) =>
  facts.devices.flatMap((device) => device.channels.map((channel) => ({ device, channel })));
/** A device that has never answered is neither a receiver nor a charger yet. */
const strangersOf = ({ facts }: Room) =>
  facts.devices.filter(({ channels, bays }) => channels.length + bays.length === 0);
const presenceOf = ({ state }: DeviceFacts, current: boolean) => words.presence[current ? state : 'unknown'];

/** Cards and tiles have no line for a receiver or a bay, so its microphones or its charger take the mark. */
function isFound({ marks }: Search, { facts }: Room, device: DeviceFacts, channel?: ChannelFacts): boolean {
  return (
    marks(facts, device) || (channel ? [channel] : device.bays).some((unit) => marks(facts, device, unit))
  );
}

/** A sign for each microphone and charger, and the same in words. */
function signsOf({ room, current, search }: RoomProps) {
  const told: string[] = [];
  const microphones = microphonesOf(room).map(({ device, channel }) => {
    const state = stateOf(device, channel, current);
    const held = current && channel.heldBy.length > 0;
    const level = tellsBattery(state) ? channel.battery : null;
    const details = [
      words.states[state],
      isMutedUnheard(state, channel) && words.alsoMuted,
      held && words.held,
      level !== null && `${level} %`,
    ];
    told.push(`${nameOf(device, channel)}: ${details.filter(Boolean).join(', ')}`);
    const low = isLow(room, device, channel);
    return (
      <span
        class={`gauge${low ? ' low' : ''}${isFound(search, room, device, channel) ? ' found' : ''}`}
        style={{ '--level': `${level ?? 0}%` }}
      >
        <Pip state={state} held={held} />
      </span>
    );
  });
  const chargers = chargersOf(room).map((device) => {
    const { text, occupied } = chargerSummary(device, current);
    told.push(`${words.charger}: ${text}`);
    return (
      <span class={isFound(search, room, device) ? 'plug found' : 'plug'}>
        <Icon name="charger" />
        {occupied ?? '?'}
      </span>
    );
  });
  const strangers = strangersOf(room).map((device) => {
    told.push(`${device.name ?? device.id}: ${presenceOf(device, current)}`);
    return <Pip state="unknown" />;
  });
  return { told, signs: [microphones, strangers, chargers] };
}

/** The name is never cut short, since neighbours often differ only at its end. */
export function Tile(props: RoomProps & { signs: boolean }) {
  const { room, current, open } = props;
  const { id, name } = room.facts;
  const { look, badge, why } = standingOf(room, current);
  const { told, signs } = props.signs ? signsOf(props) : { told: [], signs: null };
  const isQuiet = badge?.look === 'good' || badge?.look === 'held' || !current;
  const status = [!isQuiet && badge?.text, why].filter(Boolean).join(' · ');
  const helpers = new Set(room.problems.flatMap(({ acknowledged }) => acknowledged?.by ?? []));
  return (
    <li class={`tile ${look}`}>
      <button type="button" title={told.join('\n')} aria-haspopup="dialog" onClick={() => open(id)}>
        <span class="head">
          <bdi class="name">{name}</bdi>
          <span class={`sign ${badge?.look ?? ''}`}>{badge && signs && <Icon name={badge.icon} />}</span>
        </span>
        {isQuiet && <span class="unseen">{badge?.text}</span>}
        {status && <span class="why">{status}</span>}
        {helpers.size > 0 && (
          <span class="remark">
            <Icon name="person" />
            <bdi>{[...helpers].join(', ')}</bdi>
          </span>
        )}
        <span class="signs" aria-hidden="true">
          {signs}
        </span>
      </button>
    </li>
  );
}

/** A room with a line for each microphone and charger. */
export function Card({ room, current, send, open, search, isGrouped }: RoomProps & { isGrouped: boolean }) {
  const { id, name, building } = room.facts;
  const { look, badge, why } = standingOf(room, current);
  const microphones = microphonesOf(room);
  const Title = isGrouped ? 'h4' : 'h3';
  return (
    <li class={`card ${look}`}>
      <Title class="title">
        <button type="button" class="head" aria-haspopup="dialog" onClick={() => open(id)}>
          <span class="label">
            <Place name={name} building={isGrouped ? null : building} />{' '}
            {why && <span class="why">{why}</span>}
          </span>{' '}
          <Badge badge={badge} />
          <Icon name="open" />
        </button>
      </Title>
      <Pause room={room.facts} team={undefined} now={undefined} />
      <ul
        class={microphones.length > 4 ? 'rows many' : 'rows'}
        style={{ '--lines': Math.ceil(microphones.length / 2) }}
      >
        {microphones.map((microphone) => (
          <Microphone
            key={`${microphone.device.id}/${microphone.channel.channel}`}
            {...{ room, current, send, ...microphone }}
            found={isFound(search, room, microphone.device, microphone.channel)}
          />
        ))}
        {strangersOf(room).map((device) => (
          <li key={device.id} class="aside">
            <Icon name="unknown" />
            <Name text={device.name ?? device.id} found={isFound(search, room, device)} />
            <span>{presenceOf(device, current)}</span>
          </li>
        ))}
        {chargersOf(room).map((device) => (
          <li key={device.id} class="aside">
            <Icon name="charger" />
            <Name text={words.charger} found={isFound(search, room, device)} />{' '}
            <span>{chargerSummary(device, current).text}</span>
          </li>
        ))}
      </ul>
    </li>
  );
}

export function Legend() {
  return (
    <p class="legend" aria-hidden="true">
      {(['live', 'muted', 'held', 'docked', 'away', 'unknown'] as const).map((look) => (
        <span>
          <Pip state={look === 'held' ? 'muted' : look} held={look === 'held'} />
          {look === 'held' ? words.held : words.states[look]}
        </span>
      ))}
    </p>
  );
}
