import type { ComponentChildren } from 'preact';
import type { ChannelFacts, DeviceFacts } from '../wire';
import { useCommand, type Send } from './command';
import { isMutedUnheard, stateOf, type Room } from './model';
import { Battery, isLow, Name, nameOf, Pip, tellsBattery } from './parts';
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

export function Microphone({ room, device, channel, current, found, send, children }: Props) {
  const state = stateOf(device, channel, current);
  const name = nameOf(device, channel);
  const muted = state === 'unknown' || state === 'standby' ? null : channel.muted;
  const heldBy = current ? channel.heldBy : [];
  const target = { device: device.id, channel: channel.channel };
  const command = useCommand(send, target, name, {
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
          {heldBy.length > 0 && <span class="held-by"> · {words.heldBy(heldBy)}</span>}
        </span>
      </div>
      <Battery level={channel.battery} fresh={tellsBattery(state)} low={isLow(room, device, channel)} />
      {command.button(muted ? 'unmute' : 'mute')}
      {children && (
        <div class="more">
          {children}
          {command.button('identify')}
        </div>
      )}
      {command.notice}
    </li>
  );
}
