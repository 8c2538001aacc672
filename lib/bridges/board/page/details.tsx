import { useLayoutEffect, useRef } from 'preact/hooks';
import type { BayFacts, ChannelFacts, DeviceFacts, TransmitterFacts } from '../wire';
import { useCommand, type Send } from './command';
import { Icon } from './icon';
import { Microphone } from './microphone';
import type { Room } from './model';
import { Battery, Name, Pip } from './parts';
import { ProblemItem } from './problems';
import type { Search } from './search';
import { moment } from './time';
import { words } from './words';

interface Props {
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

function whereaboutsOf({ transmitter, linked }: ChannelFacts, { room, now }: Props): string | false {
  if (!transmitter || transmitter.state === 'unknown' || linked === null) return false;
  const { dock, state } = transmitter;
  const since = words.since(moment(transmitter.since, now));
  if (!dock) return state === 'away' && `${words.states.away} ${since}`;
  return `${dock.room === room.facts.name || dock.room === null ? '' : `${dock.room}, `}${words.bay(dock.bay)} ${since}`;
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

function Device(props: Props & { device: DeviceFacts }) {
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
        <h3>
          <Name text={name} found={search.marks(room.facts, device)} />{' '}
          <span class={`state ${current ? state : 'unknown'}`}>
            {words.presence[current ? state : 'unknown']} {hasSince && words.since(moment(since, now))}
          </span>
        </h3>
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
      <ul class="rows">
        {device.channels.map((channel) => (
          <Microphone
            key={channel.channel}
            {...{ room, device, channel, current, send }}
            found={search.marks(room.facts, device, channel)}
          >
            <Facts
              items={[
                words.channel(channel.channel),
                ...identityOf(channel.transmitter),
                ...(current ? [whereaboutsOf(channel, props), ...channel.warnings] : []),
              ]}
            />
          </Microphone>
        ))}
        {device.bays.map((bay) => (
          <Bay key={bay.bay} {...{ bay, current }} found={search.marks(room.facts, device, bay)} />
        ))}
      </ul>
    </section>
  );
}

/** All about one room, over the board, which so keeps its place. `doubt` says why nothing is current. */
export function Details(props: Props & { doubt: string | undefined; closed: () => void }) {
  const { room, now, doubt, closed } = props;
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    dialog.current?.showModal();
    dialog.current?.querySelector('mark')?.closest('li, .about')?.scrollIntoView({ block: 'nearest' });
  }, []);
  // The second half of the double click that opened the room does not close it.
  const close = ({ detail }: MouseEvent) => {
    if (detail <= 1) dialog.current?.close();
  };
  return (
    <dialog
      ref={dialog}
      aria-labelledby="room"
      onClose={closed}
      onMouseDown={(event) => {
        if (event.target === dialog.current) close(event);
      }}
    >
      <div class="top">
        <h2 id="room">
          <bdi>{room.facts.name}</bdi>
        </h2>
        <button type="button" class="action" aria-label={words.close} onClick={close}>
          <Icon name="close" />
        </button>
        {doubt && (
          <p class="doubt" role="alert">
            <Icon name="lost" /> {doubt}
          </p>
        )}
      </div>
      <div class="inside" tabIndex={0} role="group" aria-labelledby="room">
        {room.problems.length > 0 && (
          <ul class="problems">
            {room.problems.map((problem) => (
              <ProblemItem {...{ problem, now }} />
            ))}
          </ul>
        )}
        {room.facts.devices.map((device) => (
          <Device key={device.id} {...props} device={device} />
        ))}
      </div>
    </dialog>
  );
}
