import type { ComponentChildren } from 'preact';
import type { DeviceAction, ChannelFacts, DeviceFacts } from '../wire';
import { useCommand, type Send } from './command';
import { isMutedUnheard, severityOf, stateOf, type Room } from './model';
import { Battery, faultsOf, isLow, kindOf, Name, nameOf, Pip, tellsBattery } from './parts';
import { words } from './words';

interface Props {
  room: Room;
  device: DeviceFacts;
  channel: ChannelFacts;
  current: boolean;
  /** By the search. */
  found: boolean;
  /** Missing on a board that only shows. */
  send: Send | undefined;
  /** Its details. With them it can also be identified. */
  children?: ComponentChildren;
}

/** The bay of this room that holds a channel's transmitter, as a command names it. */
function dockOf({ facts }: Room, { transmitter }: ChannelFacts) {
  if (transmitter?.state !== 'docked') return undefined;
  const docks = facts.devices.flatMap(({ id, bays }) =>
    bays
      .filter((bay) => bay.occupied && bay.transmitter?.ipei === transmitter.ipei)
      .map(({ bay }) => ({ device: id, bay })),
  );
  return docks[0];
}

export function Microphone({ room, device, channel, current, found, send, children }: Props) {
  const state = stateOf(device, channel, current);
  const name = nameOf(device, channel);
  const muted = state === 'unknown' || state === 'standby' ? null : channel.muted;
  const heldBy = current ? channel.heldBy : [];
  const target = { device: device.id, channel: channel.channel };
  // A receiver may confirm for a microphone that it cannot reach, so one without a link blinks only by its bay.
  const dock = dockOf(room, channel);
  const sendOwn = send && ((action: DeviceAction) => send(action, (action === 'identify' && dock) || target));
  const command = useCommand(sendOwn, name, {
    reachable: current && device.state === 'online',
    muted,
    linked: channel.linked,
    held: heldBy.length > 0,
  });
  return (
    <li class="row">
      <Pip state={state} held={heldBy.length > 0} />
      <div class="what">
        <Name text={name} found={found} />{' '}
        <span class={`state ${state}`}>
          {words.states[state]}
          {isMutedUnheard(state, channel) && `, ${words.alsoMuted}`}
          {current &&
            faultsOf(room, device, channel).map((problem) => (
              <b class={`fault ${severityOf([problem]) ?? ''}`}> · {kindOf(problem)}</b>
            ))}
          {heldBy.length > 0 && <span class="held-by"> · {words.heldBy(heldBy)}</span>}
        </span>
      </div>
      <Battery level={channel.battery} fresh={tellsBattery(state)} low={isLow(room, device, channel)} />
      {command.button(muted ? 'unmute' : 'mute')}
      {children && (
        <div class="more">
          {children}
          {(channel.linked === true || dock) && command.button('identify')}
        </div>
      )}
      {command.notice}
    </li>
  );
}
