import type { Value } from '../protocol/value';
import type { State } from './state';
import {
  parseDetails,
  parsePosition,
  positions,
  TRANSMITTER_TYPES,
  type LooseDetails,
  type TransmitterDetails,
} from './transmitter';
import { linkValues, transmitterValues } from './transmitter-values';

const BATTERY_VALUE = /^(\/mates\/tx\d)\/bat_(?:gauge|lifetime)$/;

/** The radio side of a receiver: transmitters that come and go. */
export class Receiver {
  /** Each channel's mute when its link was lost. */
  private readonly mutes = new Map<number, Value>();

  constructor(
    private readonly state: State,
    private readonly endSubscriptions: (address: string) => void,
  ) {}

  link(channelInput: unknown, input: LooseDetails): void {
    const channel = this.parseChannel(channelInput);
    const details = parseDetails(input, TRANSMITTER_TYPES);
    const paired = this.state.get(`/rx${channel}/last_paired_ipei`);
    if (details.ipei !== undefined && details.ipei !== paired) this.setLinked(channel, false);
    this.show(channel, details);
    this.setLinked(channel, true);
  }

  /** The details are kept for the next link. */
  unlink(channelInput: unknown, input: LooseDetails = {}): void {
    const channel = this.parseChannel(channelInput);
    const details = parseDetails(input, TRANSMITTER_TYPES);
    this.setLinked(channel, false);
    this.show(channel, details);
  }

  /** Sets one value, and those that cannot disagree with it. */
  set(address: string, value: Value): void {
    const { state } = this;
    const { catalogue } = state;
    const channel = positions(catalogue.channels).find((n) => catalogue.linkAddress(n) === address);
    const linked = catalogue.isLinked(value);
    if (channel !== undefined && linked !== undefined) this.setLinked(channel, linked);
    state.set(address, value);
    const tx = BATTERY_VALUE.exec(address)?.[1];
    if (tx) {
      const lifetime = state.get(`${tx}/bat_lifetime`);
      state.set(`${tx}/bat_state`, lifetime === 0 ? state.get(`${tx}/bat_gauge`) : lifetime);
    }
  }

  /** Takes one per cent from each linked transmitter. An empty pack is swapped, so that a demo never runs down. */
  drain(): void {
    for (const channel of positions(this.state.catalogue.channels)) {
      const battery = this.state.get(`/mates/tx${channel}/bat_gauge`);
      if (typeof battery !== 'number' || !this.state.isLinked(channel)) continue;
      this.show(channel, { battery: battery > 1 ? battery - 1 : 100 });
    }
  }

  private parseChannel(input: unknown): number {
    return parsePosition(input, 'channel', this.state.catalogue.channels, this.state.catalogue.label);
  }

  private show(channel: number, details: TransmitterDetails): void {
    for (const entry of transmitterValues(this.state.catalogue, channel, details)) this.state.set(...entry);
  }

  private setLinked(channel: number, linked: boolean): void {
    const { state } = this;
    if (state.isLinked(channel) === linked) return;
    const mute = `/rx${channel}/mute_state`;
    if (!linked) this.mutes.set(channel, state.get(mute));
    else if (state.quirks.muteWithoutLink === 'forgotten') state.set(mute, this.mutes.get(channel) ?? false);
    for (const entry of linkValues(state.catalogue, channel, linked)) state.set(...entry);
    if (!linked) state.set(`/rx${channel}/walktest`, false);
    for (const method of state.addressTree.methods.values()) {
      if (method.needsLink !== channel) continue;
      // The one hardware-tested client subscribes again at each link-up, so assume that it has to.
      if (state.refusalOf(method) === undefined) state.announce(method.address);
      else this.endSubscriptions(method.address);
    }
  }
}
