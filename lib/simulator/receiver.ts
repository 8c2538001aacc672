import type { Catalogue } from '../catalogue/types';
import type { Value } from '../protocol/value';
import type { State } from './state';
import {
  batteryBars,
  parseDetails,
  parsePosition,
  positions,
  TRANSMITTER_TYPES,
  type LooseDetails,
  type TransmitterDetails,
} from './transmitter';

type Entry = [address: string, value: Value];

const SECONDS_PER_PERCENT = 540;
const LOW_BATTERY = 5;
const GOOD_RF_QUALITY = 95;
const BATTERY_VALUE = /^(\/mates\/tx\d)\/bat_(?:gauge|lifetime)$/;

/** What a receiver shows for the details given. */
export function transmitterValues(
  { family }: Catalogue,
  channel: number,
  { type, battery, ipei }: TransmitterDetails,
): Entry[] {
  const tx = `/mates/tx${channel}`;
  const entries: Entry[] = [];
  if (ipei !== undefined) entries.push([`/rx${channel}/last_paired_ipei`, ipei]);
  if (type !== undefined) {
    entries.push(
      [`${tx}/device_type`, family === 'rack' ? TRANSMITTER_TYPES.indexOf(type) : type.toUpperCase()],
      [`${tx}/bat_type`, family === 'rack' ? 1 : 'RECHARGEABLE'],
    );
  }
  if (battery !== undefined) {
    entries.push(
      [`${tx}/bat_gauge`, battery],
      [`${tx}/bat_lifetime`, battery * SECONDS_PER_PERCENT],
      [`${tx}/bat_state`, battery * SECONDS_PER_PERCENT],
      [`${tx}/bat_bars`, batteryBars(battery)],
      [`${tx}/warnings`, [battery <= LOW_BATTERY ? 'Low Bat' : '']],
    );
  }
  return entries;
}

/** What follows from a link, the link state itself first. */
export function linkValues({ family }: Catalogue, channel: number, linked: boolean): Entry[] {
  const rx = `/rx${channel}`;
  const link: Entry[] =
    family === 'rack'
      ? [['/mates/active', linked ? ['tx1'] : []]]
      : [
          [`/mates/tx${channel}/active`, linked],
          [`${rx}/state`, linked ? 'CONNECTED' : 'NOT_CONNECTED'],
          [`${rx}/mates`, linked ? [`mates/tx${channel}`] : []],
        ];
  return [
    ...link,
    [`${rx}/warnings`, [linked ? '' : 'No Link']],
    [`${rx}/rf_quality`, linked ? GOOD_RF_QUALITY : 0],
    [`/mates/tx${channel}/acoustic`, linked ? 'MD42' : ''],
  ];
}

/** The radio side of a receiver: transmitters that come and go. */
export class Receiver {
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

  unlink(channel: unknown): void {
    this.setLinked(this.parseChannel(channel), false);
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
    for (const entry of linkValues(state.catalogue, channel, linked)) state.set(...entry);
    for (const method of state.layout.methods.values()) {
      if (method.needsLink !== channel) continue;
      // The one hardware-tested client subscribes again at each link-up, so assume that it has to.
      if (state.linkRefusal(method) === undefined) state.announce(method.address);
      else this.endSubscriptions(method.address);
    }
  }
}
