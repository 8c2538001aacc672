// The microphones and devices in a room's panel, with their product codes and addresses.
import type { BayFacts, ChannelFacts, DeviceFacts, TransmitterFacts } from '../wire';
import { useCommand, type Send } from './command';
import { Microphone } from './microphone';
import type { Room } from './model';
import { Battery, Name, Pip } from './parts';
import type { Search } from './search';
import { moment } from './time';
import { words } from './words';

export interface DetailProps {
  room: Room;
  current: boolean;
  now: number | undefined;
  send: Send | undefined;
  search: Search;
}

const TYPES: Partial<Record<string, string>> = words.types;

function Facts({ items }: { items: (string | null | false | undefined)[] }) {
  return <p class="facts">{items.flatMap((item) => (item ? [<bdi>{item}</bdi>, ' '] : []))}</p>;
}

function identityOf(transmitter: TransmitterFacts | null) {
  if (!transmitter) return [];
  const { type, ipei, serial, health } = transmitter;
  return [
    type && (TYPES[type] ?? type),
    `IPEI ${ipei}`,
    serial && `${words.serial} ${serial}`,
    health !== null && words.health(health),
  ];
}

function whereaboutsOf({ transmitter, linked }: ChannelFacts, { room, now }: DetailProps): string | false {
  if (!transmitter || transmitter.state === 'unknown' || linked === null) return false;
  const { dock, state } = transmitter;
  const since = words.since(moment(transmitter.since, now));
  if (!dock) return state === 'away' && `${words.states.away} ${since}`;
  return `${dock.roomId === room.facts.id || dock.room === null ? '' : `${dock.room}, `}${words.bay(dock.bay)} ${since}`;
}

function bayState({ occupied, charging, battery, fault }: BayFacts): string {
  if (fault) return words.kinds['bay-fault'];
  if (occupied === null) return words.states.unknown;
  if (!occupied) return words.empty;
  if (battery === 100) return words.charged;
  return charging ? words.charging : words.occupied;
}

function Bay({ bay, current, found }: { bay: BayFacts; current: boolean; found: boolean }) {
  const known = current && bay.occupied !== null;
  const transmitter = known && bay.occupied ? bay.transmitter : null;
  return (
    <li class="row">
      <Pip state={known ? (bay.occupied ? 'docked' : 'away') : 'unknown'} />
      <div class="what">
        <Name text={words.bay(bay.bay)} found={found} />{' '}
        <span class="state">
          {current ? bayState(bay) : words.states.unknown}
          {transmitter && (
            <bdi> · {[transmitter.name, `IPEI\u00a0${transmitter.ipei}`].filter(Boolean).join(' · ')}</bdi>
          )}
        </span>
      </div>
      <Battery level={known ? bay.battery : null} fresh low={false} />
    </li>
  );
}

function Device(props: DetailProps & { device: DeviceFacts }) {
  const { room, device, current, now, send, search } = props;
  const { id, product, address, serial, firmware, state, since } = device;
  const name = device.name ?? id;
  const command = useCommand(send && ((action) => send(action, { device: id })), name, {
    reachable: current && state === 'online',
  });
  const hasSince = current && (state === 'online' || state === 'offline');
  return (
    <section class="device">
      <div class="about">
        <h4>
          <Name text={name} found={search.marks(room.facts, device)} />{' '}
          <span class={`state ${current ? state : 'unknown'}`}>
            {words.presence[current ? state : 'unknown']} {hasSince && words.since(moment(since, now))}
          </span>
        </h4>
        <Facts
          items={[
            device.channels.length > 0 && words.receiver,
            device.bays.length > 0 && words.charger,
            product !== name && product,
            address,
            serial && `${words.serial} ${serial}`,
            firmware && `${words.firmware} ${firmware}`,
          ]}
        />
        {command.button('identify')}
        {command.notice}
      </div>
      {device.bays.length > 0 && (
        <ul class="rows">
          {device.bays.map((bay) => (
            <Bay key={bay.bay} {...{ bay, current }} found={search.marks(room.facts, device, bay)} />
          ))}
        </ul>
      )}
    </section>
  );
}

export function Devices(props: DetailProps) {
  return (
    <>
      {props.room.facts.devices.map((device) => (
        <Device key={device.id} {...props} device={device} />
      ))}
    </>
  );
}

export function Microphones(props: DetailProps) {
  const { room, current, send, search } = props;
  const receivers = room.facts.devices.filter(({ channels }) => channels.length > 0);
  return (
    <ul class="rows device">
      {receivers.flatMap((device) =>
        device.channels.map((channel) => (
          <Microphone
            key={`${device.id}/${channel.channel}`}
            {...{ room, device, channel, current, send }}
            found={search.marks(room.facts, device, channel)}
          >
            <Facts
              items={[
                receivers.length > 1 && device.name,
                words.channel(channel.channel),
                ...identityOf(channel.transmitter),
                ...(current ? [whereaboutsOf(channel, props), ...channel.warnings] : []),
              ]}
            />
          </Microphone>
        )),
      )}
    </ul>
  );
}
