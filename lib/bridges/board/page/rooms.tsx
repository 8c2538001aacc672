import type { ChannelFacts, DeviceFacts } from '../wire';
import type { Send } from './command';
import { Icon } from './icon';
import { Microphone } from './microphone';
import { isMutedUnheard, severityOf, stateOf, type Room } from './model';
import { chargerSummary, isLow, kindOf, Name, nameOf, Pip, tellsBattery } from './parts';
import type { Search } from './search';
import { words } from './words';

export interface RoomProps {
  room: Room;
  current: boolean;
  send: Send | undefined;
  open: (room: string) => void;
  search: Search;
}

const chargersOf = ({ facts }: Room) => facts.devices.filter(({ bays }) => bays.length > 0);
const microphonesOf = ({ facts }: Room) =>
  facts.devices.flatMap((device) => device.channels.map((channel) => ({ device, channel })));
/** A device that has never answered is neither a receiver nor a charger yet. */
const strangersOf = ({ facts }: Room) =>
  facts.devices.filter(({ channels, bays }) => channels.length + bays.length === 0);
const presenceOf = ({ state }: DeviceFacts, current: boolean) => words.presence[current ? state : 'unknown'];
const kindsOf = ({ problems }: Room) => [...new Set(problems.map(kindOf))].join(', ');

/** Cards and tiles have no line for a receiver or a bay, so its microphones or its charger take the mark. */
function isFound({ marks }: Search, { facts }: Room, device: DeviceFacts, channel?: ChannelFacts): boolean {
  return (
    marks(facts, device) || (channel ? [channel] : device.bays).some((unit) => marks(facts, device, unit))
  );
}

/** A room in two lines: its name, and a sign for each microphone and charger. */
export function Tile({ room, current, open, search, signs }: RoomProps & { signs: boolean }) {
  const { name } = room.facts;
  const severity = severityOf(room.problems[0]);
  const told = severity ? [kindsOf(room)] : [];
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
        class={`gauge${low ? ' low' : ''}${signs && isFound(search, room, device, channel) ? ' found' : ''}`}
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
      <span class={signs && isFound(search, room, device) ? 'plug found' : 'plug'}>
        <Icon name="charger" />
        {occupied ?? '?'}
      </span>
    );
  });
  const strangers = strangersOf(room).map((device) => {
    told.push(`${device.name ?? device.id}: ${presenceOf(device, current)}`);
    return <Pip state="unknown" />;
  });
  return (
    <li class={`tile ${severity ?? ''}`}>
      <button
        type="button"
        title={[name, ...told].join('\n')}
        aria-haspopup="dialog"
        onClick={() => open(name)}
      >
        <span class="head">
          <bdi class="name">{name}</bdi>
          {severity && <Icon name={severity} />}
        </span>
        {signs && (
          <span class="signs" aria-hidden="true">
            {microphones}
            {strangers}
            {chargers}
          </span>
        )}
      </button>
    </li>
  );
}

/** A room with a line for each microphone and charger. */
export function Card({ room, current, send, open, search }: RoomProps) {
  const { name } = room.facts;
  const severity = severityOf(room.problems[0]);
  return (
    <li class={`card ${severity ?? ''}`}>
      <h3>
        <button type="button" class="head" aria-haspopup="dialog" onClick={() => open(name)}>
          <bdi class="name">{name}</bdi>
          {severity && (
            <span class="flag">
              <Icon name={severity} />
              <span>{kindsOf(room)}</span>
            </span>
          )}
          <Icon name="open" />
        </button>
      </h3>
      <ul class="rows">
        {microphonesOf(room).map((microphone) => (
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
