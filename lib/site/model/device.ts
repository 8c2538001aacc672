import { catalogueFor } from '../../catalogue';
import type { Catalogue } from '../../catalogue/types';
import type { Lease } from '../../client';
import { formatEndpoint } from '../../protocol/endpoint';
import type { Value } from '../../protocol/value';
import type { Bay } from '../../watch/bay';
import type { Microphone } from '../../watch/microphone';
import { asBoolean } from '../../watch/unit';
import type { BayRecord, ChannelRecord, DeviceRecord } from '../storage/format';

export type Presence = 'connecting' | 'online' | 'offline';

/** The values of a device, while they are up to date. */
export interface Readings {
  readonly current: boolean;
  value(address: string): Value | undefined;
}

const MUTE_ADDRESSES = [1, 2, 3, 4].map((channel) => `/rx${channel}/mute_state`);

export class Channel {
  /** Its last known state, or undefined if it has not answered since the site was opened. */
  told: Microphone | undefined;
  /** Its last known mute, which may be newer than the one in `told`, because a mute comes without an event. */
  toldMuted: boolean | null = null;
  /** What our own requests have found, which stands in until the readings are current. */
  answeredMuted: boolean | null = null;
  answeredLinked: boolean | null = null;

  constructor(
    readonly member: Member,
    readonly number: number,
    readonly record: ChannelRecord,
  ) {}

  get key(): string {
    return `${this.member.key}/${this.number}`;
  }

  get muteAddress(): string {
    return MUTE_ADDRESSES[this.number - 1] ?? `/rx${this.number}/mute_state`;
  }

  get linkAddress(): string {
    return this.member.catalogue.linkAddress(this.number) ?? '';
  }

  /** Null unless the device has confirmed it and still answers. */
  get muted(): boolean | null {
    const { readings } = this.member;
    return readings?.current ? asBoolean(readings.value(this.muteAddress)) : this.answeredMuted;
  }

  /** Null as for `muted`. */
  get linked(): boolean | null {
    const { readings, catalogue } = this.member;
    if (!readings?.current) return this.answeredLinked;
    return catalogue.isLinked(readings.value(this.linkAddress)) ?? null;
  }
}

export class ChargerBay {
  /** As in `Channel`. */
  told: Bay | undefined;
  /** The channel that its transmitter was last paired with. */
  rfpi: string | null = null;

  constructor(
    readonly member: Member,
    readonly number: number,
    readonly record: BayRecord,
  ) {}
}

const newChannel = (): ChannelRecord => ({
  name: null,
  ipei: null,
  rfpi: null,
  linked: false,
  linkedAt: null,
  battery: null,
  held: null,
  leftMuted: null,
});

/** One device of a site, or an expected one that has never answered. No I/O. */
export class Member {
  presence: Presence = 'connecting';
  /** Null while it is not known. */
  room: string | null = null;
  lease: Lease | undefined;
  readings: Readings | undefined;
  readonly catalogue: Catalogue;
  readonly channels: readonly Channel[];
  readonly bays: readonly ChargerBay[];

  constructor(readonly record: DeviceRecord) {
    this.catalogue = catalogueFor(record.model ?? 'unknown');
    this.channels = Array.from(
      { length: this.catalogue.channels },
      (_, index) => new Channel(this, index + 1, (record.channels[index] ??= newChannel())),
    );
    this.bays = Array.from(
      { length: this.catalogue.bays },
      (_, index) => new ChargerBay(this, index + 1, (record.bays[index] ??= { ipei: null, faults: null })),
    );
  }

  get key(): string {
    return this.record.key;
  }

  get neverAnswered(): boolean {
    return this.record.model === null;
  }

  /** Where it was last, as `host:port`. */
  get address(): string | null {
    const { host, port } = this.record;
    return host === null || port === null ? null : formatEndpoint({ host, port });
  }

  get name(): string {
    return this.record.name ?? this.record.host ?? this.key;
  }

  /** The channel whose mute has this address. */
  channelAt(address: string): Channel | undefined {
    return this.channels[MUTE_ADDRESSES.indexOf(address)];
  }
}

export function newDeviceRecord(key: string, known: Partial<DeviceRecord>): DeviceRecord {
  return {
    key,
    host: null,
    port: null,
    model: null,
    product: null,
    serial: null,
    firmware: null,
    name: null,
    mac: null,
    ownRoom: null,
    inheritedRoom: null,
    foundAt: null,
    hosts: [],
    replaces: [],
    online: false,
    standby: false,
    since: Date.now(),
    channels: [],
    bays: [],
    ...known,
  };
}
