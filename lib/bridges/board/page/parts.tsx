// The small things that tiles, cards and a room's details have in common.
import type { ChannelFacts, DeviceFacts, ProblemFacts } from '../wire';
import { Icon } from './icon';
import type { MicrophoneState, Room } from './model';
import { words } from './words';

export function nameOf(device: DeviceFacts, { name, channel }: ChannelFacts): string {
  return name ?? (device.channels.length === 1 ? device.name : null) ?? words.channel(channel);
}

export function kindOf({ kind, family, channel }: ProblemFacts): string {
  if (kind === 'unstable') return words.unstable[channel === null ? 'network' : 'radio'];
  if (kind === 'device-fault' && channel !== null) return words.channelFault;
  return (kind === 'offline' || kind === 'device-fault') && family ? words[kind][family] : words.kinds[kind];
}

/** The problems of a microphone that its state and its battery do not show. */
export function faultsOf({ problems }: Room, { id }: DeviceFacts, { channel, transmitter }: ChannelFacts) {
  return problems.filter((each) =>
    each.kind === 'not-charging'
      ? each.ipei === transmitter?.ipei
      : (each.kind === 'device-fault' || each.kind === 'unstable') &&
        each.device === id &&
        each.channel === channel,
  );
}

export function isLow({ problems }: Room, { id }: DeviceFacts, { channel }: ChannelFacts): boolean {
  return problems.some(
    (each) => each.kind === 'battery-low' && each.device === id && each.channel === channel,
  );
}

/** Only a transmitter that is linked or docked tells its battery. */
export const tellsBattery = (state: MicrophoneState) => ['live', 'muted', 'docked'].includes(state);

/** A name, marked if the search has found what it names. */
export function Name({ text, found }: { text: string; found: boolean }) {
  return <bdi class="name">{found ? <mark>{text}</mark> : text}</bdi>;
}

/** A room's name after that of its building, unless it begins with that anyway. */
export function Place({ name, building }: { name: string; building: string | null }) {
  const isNeeded = building !== null && !name.startsWith(`${building} `);
  return (
    <>
      {isNeeded && <bdi class="in">{building}</bdi>} <bdi class="name">{name}</bdi>
    </>
  );
}

/** A hold shows as a lock only where the channel is confirmed muted. */
export function Pip({ state, held = false }: { state: MicrophoneState; held?: boolean }) {
  const look = held && state === 'muted' ? 'held' : state;
  return (
    <span class={`pip ${look}`}>
      <Icon name={look} />
    </span>
  );
}

export function Battery({ level, fresh, low }: { level: number | null; fresh: boolean; low: boolean }) {
  if (level === null) return <span class="battery" />;
  return (
    <span
      class={`battery${fresh ? '' : ' old'}${low ? ' low' : ''}`}
      title={fresh ? words.battery : `${words.battery}, ${words.lastSeen}`}
    >
      {low ? <Icon name="warning" /> : <span class="cell" style={{ '--level': `${level}%` }} />}
      <span class="unseen">{fresh ? words.battery : `${words.battery}, ${words.lastSeen}`} </span>
      {fresh ? `${level} %` : `(${level} %)`}
    </span>
  );
}

/** How a charger stands, in a word or a few. `occupied` is undefined unless it is known. */
export function chargerSummary({ state, bays }: DeviceFacts, current: boolean) {
  if (!current || state !== 'online') return { text: words.presence[current ? state : 'unknown'] };
  if (bays.some((bay) => bay.occupied === null)) return { text: words.presence.unknown };
  const occupied = bays.filter((bay) => bay.occupied).length;
  return { text: words.baysInUse(occupied, bays.length), occupied };
}
