// The settings that can end a mute, and the guard that keeps them from a held channel.
import { channelAddresses, muteSwitchAddress } from '../catalogue/addresses';
import type { Catalogue } from '../catalogue/types';
import { guardWrites, objectionTo, type Lease } from '../client';
import { formatEndpoint } from '../protocol/endpoint';
import type { Value } from '../protocol/value';
import { isOption } from './compare';

/** Under the other modes the channel is live unless a button is held, or follows other receivers. */
const MODES_THAT_KEEP_A_MUTE = ['ON', 'PUSH_TO_TALK'];

export const channelsOf = ({ channels }: Catalogue) =>
  Array.from({ length: channels }, (_, index) => index + 1);

/** The channel whose mute mode or mute switch an address sets. */
export function channelGovernedBy(catalogue: Catalogue, address: string): number | undefined {
  return channelsOf(catalogue).find(
    (channel) =>
      address === catalogue.control('mute-mode', channel)?.address || address === muteSwitchAddress(channel),
  );
}

export function keepsMute(catalogue: Catalogue, address: string, value: Value): boolean {
  const method = catalogue.find(address);
  return value === true || MODES_THAT_KEEP_A_MUTE.some((mode) => method && isOption(method, value, mode));
}

/** The channels that follow the mute of their location's group, by these values of the device. */
export function channelsInMuteGroup(catalogue: Catalogue, values: ReadonlyMap<string, Value>): number[] {
  return channelsOf(catalogue).filter((channel) => {
    const mode = catalogue.control('mute-mode', channel);
    return mode !== undefined && isOption(mode.method, values.get(mode.address) ?? null, 'ROOM_MUTE');
  });
}

/**
 * Refuses writes to one address whenever an unmute of one of these channels would be refused. The client asks just
 * before it sends, so this also covers a hold that begins meanwhile. Gives the function that ends it.
 */
export function guardAsUnmute(lease: Lease, address: string, channels: readonly number[]): () => void {
  return guardWrites((write) => {
    const isMeant =
      write.address === address && formatEndpoint(write.endpoint) === formatEndpoint(lease.endpoint);
    for (const channel of isMeant ? channels : []) {
      const unmute = { ...write, address: channelAddresses(channel).muted, value: false, origin: undefined };
      const objection = objectionTo(unmute);
      if (objection) return objection;
    }
    return undefined;
  });
}
