import { channelAddresses, type ChannelAddresses } from '../catalogue/addresses';
import { NO_LINK_WARNING } from '../catalogue/receiver';
import type { Catalogue } from '../catalogue/types';
import { IDENTITY } from '../protocol/osc';
import type { Value } from '../protocol/value';
import { asBoolean, asNumber, asPercent, asText, changesOf, optionLabel } from './unit';
import type { Change, Tracker, UnitKind, Values } from './unit';

export const MICROPHONE_EVENTS = [
  'initial',
  'linked',
  'unlinked',
  'muted',
  'unmuted',
  'battery-low',
  'warning',
  'speaking',
  'silent',
  'update',
] as const;

export interface Microphone {
  channel: number;
  name: string | null;
  linked: boolean | null;
  muted: boolean | null;
  type: string | null;
  ipei: string | null;
  battery: number | null;
  minutesLeft: number | null;
  charging: boolean | null;
  health: number | null;
  rfQuality: number | null;
  warnings: string[];
  /** Only a watch that also follows the meters has this. */
  speaking?: boolean;
}

export interface MicrophoneOptions {
  /** Per cent. */
  lowBattery: number;
  rf: boolean;
}

/** A battery gauge fluctuates, so it must rise this far above the threshold before it can alert again. */
const REARM_POINTS = 5;
const MAX_WARNINGS = 16;

/** "No warning" comes as "", [""] or []. */
function warningsIn(receiver: Value | undefined, transmitter: Value | undefined): string[] {
  const texts: string[] = [];
  for (const list of [receiver, transmitter]) {
    for (const value of Array.isArray(list) ? list : [list]) {
      const text = asText(value);
      if (text !== null && texts.length < MAX_WARNINGS && !texts.includes(text)) texts.push(text);
    }
  }
  return texts;
}

const flipped = (before: boolean | null, now: boolean | null) => before !== null && now === !before;

class MicrophoneTracker implements Tracker<Microphone> {
  private readonly address: ChannelAddresses;
  /** The transmitter for which `battery-low` has been emitted. */
  private alerted: { ipei: string | null } | undefined;
  /**
   * The last known link and mute. They are kept while the values are unknown, so that a change meanwhile is still
   * an event.
   */
  private lastLinked: boolean | null = null;
  private lastMuted: boolean | null = null;

  constructor(
    private readonly channel: number,
    private readonly options: MicrophoneOptions,
  ) {
    this.address = channelAddresses(channel);
  }

  addresses(catalogue: Catalogue): string[] {
    const all = Object.values({ ...this.address, name: this.nameAddress(catalogue) });
    const wanted = all.filter((address) => this.options.rf || address !== this.address.rfQuality);
    return [catalogue.linkAddress(this.channel) ?? [], wanted].flat();
  }

  snapshot(values: Values, catalogue: Catalogue): Microphone {
    const { address, channel } = this;
    const linked = catalogue.isLinked(values(catalogue.linkAddress(channel) ?? '')) ?? null;
    const transmitter: Values = (each) => (linked === false ? undefined : values(each));
    return {
      channel,
      name: asText(values(this.nameAddress(catalogue))),
      linked,
      muted: asBoolean(values(address.muted)),
      type: optionLabel(catalogue, address.type, transmitter(address.type)),
      ipei: asText(values(address.ipei)),
      battery: asPercent(transmitter(address.battery)),
      minutesLeft: asNumber(
        catalogue.control('minutes-left', channel)?.decode(transmitter(address.secondsLeft)),
      ),
      charging: asBoolean(transmitter(address.charging)),
      health: asPercent(transmitter(address.health)),
      rfQuality: asPercent(transmitter(address.rfQuality)),
      warnings: warningsIn(values(address.receiverWarnings), transmitter(address.transmitterWarnings)),
    };
  }

  isPresent({ linked }: Microphone): boolean {
    return linked === true;
  }

  // A gauge of 0 may be the first sign of a transmitter that is being switched off.
  isComplete(_values: Values, { linked, type, battery }: Microphone): boolean {
    return !linked || (type !== null && battery !== null && battery !== 0);
  }

  urgent(lastEmitted: Microphone, address: string, muted: Value | undefined): Microphone | undefined {
    return address === this.address.muted && typeof muted === 'boolean'
      ? { ...lastEmitted, muted }
      : undefined;
  }

  isNoisy(address: string): boolean {
    return address === this.address.rfQuality;
  }

  changes(previous: Microphone | undefined, next: Microphone): Change<Microphone>[] {
    const events: string[] = [];
    if (!previous) events.push('initial');
    else {
      if (flipped(this.lastLinked, next.linked)) events.push(next.linked ? 'linked' : 'unlinked');
      if (flipped(this.lastMuted, next.muted)) events.push(next.muted ? 'muted' : 'unmuted');
    }
    this.lastLinked = next.linked ?? this.lastLinked;
    this.lastMuted = next.muted ?? this.lastMuted;
    if (this.batteryBecameLow(next)) events.push('battery-low');
    const isNew = (warning: string) =>
      warning !== NO_LINK_WARNING && previous?.warnings.includes(warning) === false;
    const warnings = next.warnings.filter(isNew);
    const changes = changesOf([...events, ...warnings.map(() => 'warning')], previous, next);
    return changes.map((change) =>
      change.event === 'warning' ? { ...change, warning: warnings.shift() } : change,
    );
  }

  /** A rack receiver has one channel, which goes by the device's name. */
  private nameAddress(catalogue: Catalogue): string {
    return catalogue.find(this.address.name) ? this.address.name : IDENTITY.name;
  }

  private batteryBecameLow({ battery, charging, ipei }: Microphone): boolean {
    if (battery === null) return false;
    const { lowBattery } = this.options;
    const another = ipei !== null && ipei !== (this.alerted?.ipei ?? ipei);
    if (charging || another || battery >= lowBattery + REARM_POINTS) this.alerted = undefined;
    if (charging || battery > lowBattery) return false;
    const isNew = !this.alerted;
    this.alerted = { ipei: ipei ?? this.alerted?.ipei ?? null };
    return isNew;
  }
}

export function microphones(options: MicrophoneOptions): UnitKind<Microphone> {
  return {
    noun: 'channel',
    device: 'a receiver',
    quietMs: 60,
    count: (catalogue) => catalogue.channels,
    track: (channel) => new MicrophoneTracker(channel, options),
    copy: (microphone) => ({ ...microphone, warnings: [...microphone.warnings] }),
    identify: (catalogue, units) => units.map((channel) => [catalogue.identifyAddress(channel) ?? '', true]),
  };
}
